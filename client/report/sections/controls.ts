// The row with which the reader looks at other portfolios than the strategy's answer.
import type { OptimizeResult, Point } from "../../../server/src/contract/results.js";
import { capitalized, joined } from "../../../server/src/contract/wording.js";
import { forecastsOf } from "../../../server/src/present/beliefs.js";
import { bySetting, impliedLambda, pointName, settingText, termsOf } from "../../../server/src/present/phrases.js";
import type { Choice } from "../messages.js";
import { button, type Child, h, menu } from "../parts/dom.js";
import { shown } from "../parts/text.js";
import { methodChoice, type Selection, settingChoice, THE_ANSWER, withSelection } from "../selection.js";
import type { View } from "../view.js";

/** A portfolio by its expected risk, which a reader knows better than a λ, and by its setting. */
function reading({ result, method }: Selection, point: Point): string {
  const [{ own, expected }] = forecastsOf(result, method, point);
  const { isActive, risk } = termsOf(result, method);
  const isLevelShown = own && point.level !== undefined && !point.levelsInReach;
  const parts = joined(
    own && `volatility ${shown(own.volatility, "percent")}`,
    isActive && expected && `${risk} ${shown(expected.volatility, "percent")}`,
    !isLevelShown && `${point.levelsInReach ? "asked for " : ""}${settingText(point, method)}`,
    impliedLambda(point),
  );
  return own ? capitalized(parts) : parts;
}

/** Risk rises to the right, and so λ falls. */
function slider(view: View, selection: Selection): Child {
  const { result, method, point } = selection;
  if (method.points.length < 2) return null;
  const isByLambda = point.level === undefined && point.target === undefined;
  const points = isByLambda ? bySetting(method.points).reverse() : bySetting(method.points);
  const input = h("input", {
    id: "setting",
    type: "range",
    max: points.length - 1,
    value: points.indexOf(point),
    "aria-label": "Risk",
    "aria-valuetext": reading(selection, point),
    input: () => {
      const picked = points[input.valueAsNumber];
      input.setAttribute("aria-valuetext", reading(selection, picked));
      view.choose(settingChoice(result, method, picked));
    },
  });
  return h("div", { class: "slider" }, "Cautious", input, "Bold");
}

function methodAndSlider(view: View, selection: Selection): Child {
  const { result, method } = selection;
  const names = result.methods.map(({ name }) => name);
  const pick = (position: number) => view.choose(methodChoice(result, position));
  return [
    names.length > 1 ? menu("method", "Method", names, result.methods.indexOf(method), pick) : `Method: ${method.name}`,
    slider(view, selection),
  ];
}

/** What was asked for. The λ of a level only follows from it. */
function askedFor({ level, target, lambda }: Point): Omit<Choice, "method"> {
  if (level !== undefined) return { level };
  if (target !== undefined) return { target };
  return lambda === null ? {} : { lambda };
}

function setting(view: View, selection: Selection): Child {
  const { result, method, point, isAnswer } = selection;
  const back = () => view.choose(THE_ANSWER);
  const write = () => {
    view.host.request({ type: "writeChoice", method: result.methods.indexOf(method), ...askedFor(point) });
    // From here on the page follows the file, also when the edit is undone or refused.
    back();
  };
  // To write the answer itself is of use only where it was picked from several λ or targets.
  const isWritable = !isAnswer || (method.points.length > 1 && point.level === undefined);
  const label = `Make ${pointName(method, point)} the file’s answer`;
  return h(
    "span",
    { class: "setting" },
    settingText(point, method) && h("strong", { id: "selected" }, reading(selection, point)),
    view.host.inEditor && isWritable && button("write-lambda", "Write to file", write, { class: "link", title: label }),
    !isAnswer && button("back", "Reset", back, { class: "link", title: "Back to the strategy’s own answer" }),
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
