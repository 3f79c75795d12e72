// What the results mean, for every section to say in the same way.
import { definitions } from "../../schemas/strategy.schema.json";
import { roundedWeights } from "../../server/src/contract/format.js";
import type {
  BenchmarkReport,
  ByAsset,
  MethodResult,
  OptimizeResult,
  Point,
  Realized,
  Scored,
  Trade,
} from "../../server/src/contract/results.js";
import { brief, percentTick, shorten } from "./parts/format.js";

/** A name such as "constructor" must not find an inherited property. */
export const lookUp = <T>(map: ByAsset<T> | undefined, name: string): T | undefined =>
  map && Object.hasOwn(map, name) ? map[name] : undefined;

export const chosenPoint = (method: MethodResult): Point => method.points[method.chosen];

/** The sentence that the editor shows for the method's preset or rule. */
export function ruleText({ rule, preset }: MethodResult): string {
  const { enum: names, enumDescriptions } = preset ? definitions.preset : definitions.rule;
  return enumDescriptions[names.indexOf(preset ?? rule)] ?? "";
}

const PERIOD_NAMES: Record<number, string> = {
  365: "day",
  252: "day",
  52: "week",
  12: "month",
  4: "quarter",
  1: "year",
};

export const periodName = ({ periodsPerYear }: { periodsPerYear: number }): string =>
  PERIOD_NAMES[periodsPerYear] ?? "period";

/** A longer name of a benchmark does not fit in a label. */
const LONGEST_NAME = 12;

/** The one name of each figure. Mean and risk are of the return over the benchmark when that is the objective. */
export function termsOf(
  { benchmark: { name, isRiskless } }: { benchmark: BenchmarkReport },
  { objective }: Pick<MethodResult, "objective"> = { objective: "excess" },
) {
  const against = objective === "excess" && name !== null ? shorten(name, 28) : null;
  const isActive = against !== null && !isRiskless;
  const briefly = against !== null && against.length > LONGEST_NAME ? "benchmark" : against;
  return {
    against,
    briefly,
    isActive,
    mean: against === null ? "Return" : `Return over ${briefly}`,
    risk: isActive ? "Tracking error" : "Volatility",
    ratio: isRiskless ? "Sharpe ratio" : "Information ratio",
  };
}

/** A name within a sentence. Sharpe keeps his capital. */
export const inSentence = (term: string): string =>
  term.startsWith("Sharpe") ? term : term[0].toLowerCase() + term.slice(1);

/** The realised ratio and its margin, or nulls where they would mean nothing. */
export const ratioOf = (realized: Realized): Pick<Realized, "informationRatio" | "margin"> =>
  realized.isMeaningless ? { informationRatio: null, margin: null } : realized;

/** A forecast of a ratio that means nothing means nothing either. */
export const unlessMeaningless = ({ realized }: { realized: Realized }, ratio: number | null | undefined) =>
  realized.isMeaningless ? null : ratio;

/** Methods are compared at the main method's λ. One that lacks it stands at its own choice. */
export function comparedPoint({ methods: [main] }: OptimizeResult, method: MethodResult): Point {
  const { lambda } = chosenPoint(main);
  const isAtLambda = (point: Point) => lambda !== null && point.lambda === lambda;
  return [chosenPoint(method), ...method.points].find(isAtLambda) ?? chosenPoint(method);
}

/** A portfolio's expected mean and risk in the terms of the method `shown`, where they can be had. */
export function expectedIn(result: OptimizeResult, shown: MethodResult, { expected, own }: Scored, of: MethodResult) {
  const { against, isActive } = termsOf(result, shown);
  if (termsOf(result, of).against === against) return expected;
  if (against === null) return own;
  // A rate has no risk, so the Sharpe ratio gives the return over it.
  const ratio = expected?.informationRatio;
  return isActive || !own || ratio == null ? null : { mean: ratio * own.volatility, volatility: own.volatility };
}

export const rewardAt = (lambda: number, { mean, volatility }: { mean: number; volatility: number }): number =>
  mean - lambda * volatility ** 2;

/** Among three or more, the one that looks best owes part of its lead to luck. */
export const flatteredText = (compared: number): string | false =>
  compared > 2 && `The best of ${compared} is flattered by the choice: part of its lead is luck.`;

type Setting = Pick<Point, "lambda" | "target">;

export const settingOf = ({ lambda, target }: Setting): number | null => lambda ?? target ?? null;

/** "λ = 2", "target 8%", or nothing for a rule with no setting. */
export function settingText({ lambda, target }: Setting): string {
  if (lambda !== null) return `λ\u00A0=\u00A0${brief(lambda)}`;
  return target === undefined ? "" : `target ${percentTick(target)}`;
}

export const pointName = (method: { name: string }, point: Setting): string =>
  [shorten(method.name, 40), settingText(point)].filter(Boolean).join(", ");

export const bySetting = <P extends Setting>(points: readonly P[]): P[] =>
  points.toSorted((a, b) => (settingOf(a) ?? 0) - (settingOf(b) ?? 0));

export interface Holding {
  asset: string;
  weight: number;
  /** Rounded to a tenth of a percent, so that all keep their sum. */
  shown: number;
}

/** Every asset, the largest position first, whether long or short. */
export function holdingsOf(universe: readonly string[], weights: ByAsset): Holding[] {
  // A kept holding, or a method with its own window, may lie outside the universe.
  const assets = [...new Set([...universe, ...Object.keys(weights)])];
  const exact = assets.map((asset) => lookUp(weights, asset) ?? 0);
  const rounded = roundedWeights(exact, 1);
  return assets
    .map((asset, i) => ({ asset, weight: exact[i], shown: rounded[i] / 100 }))
    .sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight));
}

/** Smaller weights are the solver's rounding, not positions. */
export const isHeld = ({ weight }: { weight: number }): boolean => Math.abs(weight) > 1e-6;

/** In shares, or in weight where there are no prices. A sale is negative. */
export const changeOf = ({ order, finalWeight, heldWeight }: Trade): number =>
  order?.shares ?? finalWeight - heldWeight;

export const isOrder = (trade: Trade): boolean => isHeld({ weight: changeOf(trade) });

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
