import type { MethodResult, OptimizeResult, Point } from "../../server/src/contract/results.js";
import { chosenPoint, comparedPoint } from "../../server/src/present/comparison.js";
import { settingOf } from "../../server/src/present/phrases.js";
import type { Child } from "./parts/dom.js";
import { INK, methodColor } from "./parts/palette.js";
import type { Choices, View } from "./view.js";

/** The portfolio that the reader is looking at: the strategy's own answer, until they pick another. */
export interface Selection {
  result: OptimizeResult;
  method: MethodResult;
  point: Point;
  color: string;
  isAnswer: boolean;
}

const SELECTION = ["method", "setting"];

/** The choices that show the strategy's own answer. */
export const THE_ANSWER: Choices = { method: undefined, setting: undefined };

/** The holdings have no method of their own, and are drawn in ink. */
export const colorOf = ({ methods }: OptimizeResult, method?: MethodResult): string =>
  method ? methodColor(methods.indexOf(method)) : INK;

/**
 * A method is remembered by its name, so that a choice means the same after a save that reorders the list.
 * Those that share a name are told apart by their order.
 */
export const methodKeys = (methods: readonly { name: string }[]): string[] =>
  methods.map(({ name }, k) => `${methods.slice(0, k).filter((other) => other.name === name).length} ${name}`);

export const methodWithKey = <Method extends { name: string }>(methods: readonly Method[], key: Choices[string]) =>
  methods[Math.max(0, methodKeys(methods).indexOf(String(key)))];

function selectionOf(view: View, result: OptimizeResult): Selection {
  // A printed page must show the answer, since its reader cannot see that another portfolio was picked.
  const choices = view.isPrinting ? THE_ANSWER : view.choices;
  const method = methodWithKey(result.methods, choices.method);
  const point = method.points.find((one) => settingOf(one) === choices.setting) ?? comparedPoint(result, method);
  return { result, method, point, color: colorOf(result, method), isAnswer: point === chosenPoint(result.methods[0]) };
}

/** A part that is drawn again when the selection changes, or only the part of it in `keys`. */
export const withSelection = (
  view: View,
  result: OptimizeResult,
  render: (selection: Selection) => Child,
  keys: readonly string[] = SELECTION,
): HTMLElement => view.following(keys, () => render(selectionOf(view, result)));

/** The main method is remembered as no choice, so that the page goes on following the answer. */
export const methodChoice = ({ methods }: OptimizeResult, position: number): Choices => ({
  method: position === 0 ? undefined : methodKeys(methods)[position],
  setting: undefined,
});

/** So is the point that stands for a method. */
export const settingChoice = (result: OptimizeResult, method: MethodResult, point: Point): Choices => ({
  setting: point === comparedPoint(result, method) ? undefined : (settingOf(point) ?? undefined),
});
