import type { MethodResult, OptimizeResult, Point } from "../../server/src/contract/results.js";
import type { Child } from "./parts/dom.js";
import { type Look, lineLook } from "./parts/palette.js";
import { chosenPoint, settingOf } from "./reading.js";
import type { View } from "./view.js";

/** The portfolio that the reader is looking at: the strategy's own answer, until they pick another. */
export interface Selection {
  result: OptimizeResult;
  method: MethodResult;
  point: Point;
  look: Look;
  isAnswer: boolean;
}

const SELECTION = ["method", "setting"];

/** Kept by name and λ, not by position, so that it means the same after a save that reorders either list. */
function selectionOf(view: View, result: OptimizeResult): Selection {
  // A printed page must show the answer, since its reader cannot see that another portfolio was picked.
  const choices = view.isPrinting ? {} : view.choices;
  const [main] = result.methods;
  const method = result.methods.find(({ name }) => name === choices.method) ?? main;
  const point = method.points.find((p) => settingOf(p) === choices.setting) ?? chosenPoint(method);
  return {
    result,
    method,
    point,
    look: lineLook(result.methods.indexOf(method)),
    isAnswer: point === chosenPoint(main),
  };
}

/** A part that is drawn again when the selection changes, or only the part of it in `keys`. */
export const withSelection = (
  view: View,
  result: OptimizeResult,
  render: (selection: Selection) => Child,
  keys: readonly string[] = SELECTION,
): HTMLElement => view.following(keys, () => render(selectionOf(view, result)));

/** A method's chosen point is remembered as no choice, so that the page goes on following the answer. */
export const settingChoice = (method: MethodResult, point: Point) => ({
  setting: point === chosenPoint(method) ? undefined : (settingOf(point) ?? undefined),
});
