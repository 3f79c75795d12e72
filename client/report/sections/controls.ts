// The row with which the reader looks at other portfolios than the strategy's answer.
import type { OptimizeResult } from "../../../server/src/contract/results.js";
import { button, type Child, h, menu } from "../parts/dom.js";
import { bySetting, settingText } from "../reading.js";
import { type Selection, settingChoice, withSelection } from "../selection.js";
import type { View } from "../view.js";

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
  const [left, right] = byLambda ? ["Bold", "Cautious"] : ["Low", "High"];
  return h("div", { class: "slider" }, left, input, right);
}

function methodAndSlider(view: View, selection: Selection): Child {
  const names = selection.result.methods.map(({ name }) => name);
  const { name } = selection.method;
  const pick = (method: string) => view.choose({ method, setting: undefined });
  return [names.length > 1 ? menu("method", "Method", names, name, pick) : `Method: ${name}`, slider(view, selection)];
}

function setting(view: View, { method, point, isAnswer }: Selection): Child {
  const { lambda } = point;
  const back = () => view.choose({ method: undefined, setting: undefined });
  const write =
    view.host.inEditor &&
    lambda !== null &&
    method.points.length > 1 &&
    button("write-lambda", "Write to file", () => view.host.request({ type: "setLambda", lambda }), {
      class: "link",
      "aria-label": `Write ${settingText(point)} to the file`,
    });
  const parts = [
    settingText(point) && h("strong", { id: "selected" }, settingText(point)),
    write,
    !isAnswer && button("back", "Reset", back, { class: "link", title: "Back to the strategy’s own answer" }),
  ].filter(Boolean);
  return h(
    "span",
    { class: "setting" },
    parts.map((part, i) => [i > 0 && " · ", part]),
  );
}

/** The slider is not redrawn as it moves, which would end the drag. */
export const controls = (view: View, result: OptimizeResult): Child =>
  h(
    "div",
    { class: "controls" },
    withSelection(view, result, (selection) => methodAndSlider(view, selection), ["method"]),
    withSelection(view, result, (selection) => setting(view, selection)),
  );
