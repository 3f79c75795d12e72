// The first screen: the verdict, the large figures, the weights and the frontier.
import type { Report } from "../../../server/src/contract/protocol.js";
import type { OptimizeResult } from "../../../server/src/contract/results.js";
import { sentences } from "../../../server/src/contract/wording.js";
import { type Headline, headlinesOf } from "../headline.js";
import { button, type Child, h, note } from "../parts/dom.js";
import { decimal, percent, shorten, withMargin } from "../parts/format.js";
import { inSentence, pointName, ruleText, settingText, termsOf } from "../reading.js";
import { type Selection, withSelection } from "../selection.js";
import { verdictOf } from "../verdict.js";
import type { View } from "../view.js";
import { changes } from "./changes.js";
import { controls } from "./controls.js";
import { frontier } from "./frontier.js";
import { weights } from "./weights.js";

function verdict(report: Report): Child {
  const [lead, ...rest] = verdictOf(report);
  return lead && h("p", { class: "verdict" }, h("strong", {}, lead), " ", rest.join(" "));
}

const tile = ({ label, value, now, notes }: Headline) =>
  h(
    "div",
    {},
    h("dt", { title: label }, label),
    h("dd", { class: "value" }, value),
    notes.map((text) => text && h("dd", {}, text)),
    now && h("dd", { class: "now" }, `Now ${now}`),
  );

function viewsText({ result, method, point: { ifViewsHold, expected } }: Selection): Child {
  if (!ifViewsHold || !expected) return null;
  const terms = termsOf(result, method);
  const said = ({ mean, informationRatio }: typeof ifViewsHold) =>
    `${percent(mean)}${informationRatio === null ? "" : ` (${inSentence(terms.ratio)} ${decimal(informationRatio)})`}`;
  const text = ` the ${inSentence(terms.mean)} is ${said(ifViewsHold)}. History alone supports ${said(expected)}.`;
  return h("p", { id: "if-views-hold" }, h("strong", {}, "If your views hold,"), text);
}

function basisText(result: OptimizeResult): string {
  return sentences(
    result.window
      ? "Forecast from periods that the method did not see. Ranges hold the long-run average with 95% confidence; one year can lie far outside."
      : "These follow from your assumptions, and make no allowance for errors in them.",
    Boolean(result.trades?.cost) && "The return is that of the first year, after the trades’ cost.",
  );
}

function headline(selection: Selection): Child {
  const { result, point, isAnswer } = selection;
  const figures = headlinesOf(selection);
  if (figures.length === 0) {
    const lead = h("strong", { class: "flag" }, "There are no expected figures. ");
    return h("p", { id: "no-expected" }, lead, point.whyNoExpected);
  }
  return [h("dl", { class: isAnswer ? "headline" : "headline exploring" }, figures.map(tile)), note(basisText(result))];
}

function betterMethod(view: View, { better, methods }: OptimizeResult): Child {
  if (!better) return null;
  const name = shorten(methods[better.method].name, 40);
  const use = () => view.host.request({ type: "useMethod", method: better.method });
  const gain = withMargin(better.difference, better.margin || null, percent);
  return h(
    "p",
    { class: "advice" },
    `At ${settingText(better)}, ${name} has a higher expected reward, by ${gain} a year. `,
    view.host.inEditor && button("use-method", `Use ${name}`, use),
  );
}

export function answerSection(view: View, report: Report): Child {
  const { optimize: result, previous } = report;
  if (!result) return verdict(report);
  const chosenBy = ({ method, point }: Selection) =>
    h("p", {}, h("strong", {}, `Method: ${pointName(method, point)}. `), ruleText(method));
  return [
    verdict(report),
    withSelection(view, result, headline),
    view.isPrinting ? withSelection(view, result, chosenBy) : controls(view, result),
    withSelection(view, result, viewsText),
    betterMethod(view, result),
    withSelection(view, result, (selection) =>
      h("div", { class: "portfolio" }, weights(view, selection), frontier(view, selection)),
    ),
    previous && changes(view, result, previous),
  ];
}
