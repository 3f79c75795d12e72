import type { MethodResult, OptimizeResult, Point } from "../../server/src/contract/results.js";
import { chosenPoint, settingOf } from "./reading.js";
import type { View } from "./view.js";

/** The portfolio that the reader is looking at: the strategy's own answer, until they pick another. */
export interface Selection {
  result: OptimizeResult;
  method: MethodResult;
  point: Point;
  isAnswer: boolean;
}

export const SELECTION = ["method", "setting"];

/** Kept by name and λ, not by position, so that it means the same after a save that reorders either list. */
export function selectionOf({ choices }: View, result: OptimizeResult): Selection {
  const [main] = result.methods;
  const method = result.methods.find(({ name }) => name === choices.method) ?? main;
  const point = method.points.find((p) => settingOf(p) === choices.setting) ?? chosenPoint(method);
  return { result, method, point, isAnswer: point === chosenPoint(main) };
}

/** A method's chosen point is remembered as no choice, so that the page goes on following the answer. */
export const settingChoice = (method: MethodResult, point: Point) => ({
  setting: point === chosenPoint(method) ? undefined : (settingOf(point) ?? undefined),
});
