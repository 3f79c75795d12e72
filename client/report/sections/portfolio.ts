import type { Report } from "../../../server/src/contract/protocol.js";
import type { BacktestResult, OptimizeResult } from "../../../server/src/contract/results.js";
import { button, type Child, grid, h, menu } from "../parts/dom.js";
import { decimal, orDash, percent, shorten, withMargin } from "../parts/format.js";
import { BASIS, bySetting, chosenPoint, expectedOf, pointName, settingText, termsOf, trackOf } from "../reading.js";
import { SELECTION, type Selection, selectionOf, settingChoice } from "../selection.js";
import type { View } from "../view.js";
import { changes } from "./changes.js";
import { composition } from "./composition.js";
import { frontier } from "./frontier.js";
import { riskShares, weights } from "./weights.js";

function slider(view: View, { method, point }: Selection): Child {
  const points = bySetting(method.points);
  if (points.length < 2) return null;
  const byLambda = point.lambda !== null;
  const input = h("input", {
    id: "setting",
    type: "range",
    max: points.length - 1,
    value: points.indexOf(point),
    "aria-label": byLambda ? "Risk aversion λ" : "Target return",
    "aria-valuetext": settingText(point),
    input: () => {
      const picked = points[input.valueAsNumber];
      input.setAttribute("aria-valuetext", settingText(picked));
      view.choose(settingChoice(method, picked));
    },
  });
  const [left, right] = byLambda ? ["Bold", "Cautious"] : ["Low target", "High target"];
  return h("div", { class: "slider" }, left, input, right);
}

function controls(view: View, selection: Selection): Child {
  const names = selection.result.methods.map(({ name }) => name);
  const pick = (method: string) => view.choose({ method, setting: undefined });
  const methods = names.length > 1 && menu("method", "Method", names, selection.method.name, pick);
  return h("div", { class: "controls" }, methods, slider(view, selection));
}

function readout(view: View, { result, method, point, isAnswer }: Selection, backtest?: BacktestResult): Child {
  const { mean, volatility, informationRatio, basis } = expectedOf(point);
  const terms = termsOf(result, method);
  const realized = trackOf(
    backtest?.methods.find(({ name }) => name === method.name),
    point,
  )?.realized;
  const { lambda } = point;
  const { name: benchmark } = result.benchmark;
  const over = terms.against === null && benchmark !== null ? ` against ${shorten(benchmark, 28)}` : "";
  const back = () => view.choose({ method: undefined, setting: undefined });
  const write =
    view.host.inEditor &&
    lambda !== null &&
    method.points.length > 1 &&
    button("write-lambda", `Write ${settingText(point)} to the file`, () =>
      view.host.request({ type: "setLambda", lambda }),
    );
  const role = isAnswer ? "the strategy’s choice" : point === chosenPoint(method) ? "for comparison" : "exploring";
  return h(
    "div",
    { class: "readout" },
    h(
      "div",
      { class: "controls" },
      h("span", {}, h("strong", { id: "selected" }, pointName(method, point)), ` · ${role}`),
      write,
      !isAnswer && button("back", "Reset", back, { class: "link" }),
    ),
    h(
      "p",
      {},
      `${terms.mean} ${percent(mean)}, ${terms.risk.toLowerCase()} ${percent(volatility)}, `,
      `information ratio${over} ${orDash(informationRatio, decimal)} (${BASIS[basis]}s).`,
      realized?.informationRatio != null &&
        ` Realised ratio${settingText(point) && " with this setting throughout"}: ${withMargin(realized.informationRatio, realized.margin)}.`,
    ),
  );
}

export function portfolioSection(view: View, { backtest, previous }: Report, result: OptimizeResult): Child {
  const following = (keys: string[], render: (selection: Selection) => Child) =>
    view.following(keys, () => render(selectionOf(view, result)));
  return [
    following(["method"], (selection) => controls(view, selection)),
    following(SELECTION, (selection) => readout(view, selection, backtest)),
    grid(
      following(SELECTION, (selection) => [
        weights(view, selection),
        frontier(view, selection),
        riskShares(view, selection),
      ]),
      following(["method"], (selection) => composition(view, selection)),
      previous && changes(view, result, previous),
    ),
  ];
}
