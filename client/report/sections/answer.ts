// The first screen: the verdict, the large figures, the weights and the frontier.
import type { Report } from "../../../server/src/contract/protocol.js";
import type { OptimizeResult } from "../../../server/src/contract/results.js";
import { answerText, basisText, betterText, verdictOf } from "../../../server/src/present/answer.js";
import { type Headline, headlinesOf } from "../../../server/src/present/headline.js";
import { pointName, ruleText } from "../../../server/src/present/phrases.js";
import { tradingVerdict } from "../../../server/src/present/trading.js";
import { button, type Child, h, note, verdict } from "../parts/dom.js";
import { typeset } from "../parts/text.js";
import { type Selection, THE_ANSWER, withSelection } from "../selection.js";
import type { View } from "../view.js";
import { changes } from "./changes.js";
import { controls } from "./controls.js";
import { frontier } from "./frontier.js";
import { weights } from "./weights.js";

const tile = ({ label, value, now, notes }: Headline) =>
  h(
    "div",
    {},
    h("dt", {}, label),
    h("dd", { class: "value" }, typeset(value)),
    notes.map((text) => h("dd", {}, typeset(text))),
    now && h("dd", { class: "now" }, typeset(`Now ${now}`)),
  );

function headline({ result, method, point, isAnswer }: Selection): Child {
  const figures = headlinesOf(result, method, point);
  if (figures.length === 0) return h("p", { id: "no-expected", class: "flag" }, answerText(result, method, point));
  return [h("dl", { class: isAnswer ? "headline" : "headline exploring" }, figures.map(tile)), note(basisText(result))];
}

function betterMethod(view: View, result: OptimizeResult): Child {
  const { better, methods } = result;
  if (!better) return null;
  const use = () => {
    view.host.request({ type: "useMethod", method: better.method });
    view.choose(THE_ANSWER);
  };
  const offer = view.host.inEditor && button("use-method", `Use ${methods[better.method].name}`, use);
  return h("p", { class: "advice" }, betterText(result), " ", offer);
}

export function answerSection(view: View, report: Report): Child {
  const { optimize: result, previous } = report;
  const trading = result ? tradingVerdict(result) : [];
  const others = verdictOf(report).filter((sentence) => !trading.includes(sentence));
  const chosenBy = ({ method, point }: Selection) =>
    h("p", {}, h("strong", {}, `Method: ${pointName(method, point)}. `), ruleText(method));
  return [
    trading.length > 0 ? verdict(trading, others) : verdict(others),
    result && [
      withSelection(view, result, headline),
      view.isPrinting ? withSelection(view, result, chosenBy) : controls(view, result),
      betterMethod(view, result),
      withSelection(view, result, (selection) =>
        h("div", { class: "portfolio" }, weights(view, selection), frontier(view, selection)),
      ),
      previous && changes(view, result, previous),
    ],
  ];
}
