// What the results mean, for every section to say in the same way.
import { roundedWeights } from "../../server/src/contract/format.js";
import type {
  BacktestMethod,
  EstimateBasis,
  ByAsset,
  MethodResult,
  OptimizeResult,
  Point,
  SimulatedPoint,
} from "../../server/src/contract/results.js";
import { brief, percentTick, shorten } from "./parts/format.js";

/** A name such as "constructor" must not find an inherited property. */
export const lookUp = <T>(map: ByAsset<T> | undefined, name: string): T | undefined =>
  map && Object.hasOwn(map, name) ? map[name] : undefined;

export const chosenPoint = (method: MethodResult): Point => method.points[method.chosen];

export const BASIS: Record<EstimateBasis, string> = {
  bootstrap: "bootstrap estimate",
  "out-of-bag": "out-of-bag estimate",
  posterior: "posterior estimate",
  fitted: "fitted estimate",
};

const RULES: Record<string, string> = {
  npeb: "balances return and risk, and counts the risk that its own estimates are wrong",
  bayes: "balances return and risk on a blend of the prior and the data",
  "plug-in": "balances return and risk, taking its estimates for the truth",
  michaud: "averages the best portfolios of many resampled histories",
  "min-variance": "seeks the least risk, whatever the return",
  "equal-weight": "holds the same weight in every asset",
  "market-cap": "holds each asset in proportion to its market value",
  "risk-parity": "gives each asset the same share of the risk",
  hrp: "splits the risk between clusters of similar assets",
};

/** What a method does, as the rest of a sentence that starts with its name. */
export const ruleText = ({ rule }: MethodResult): string => lookUp(RULES, rule) ?? `follows the ${rule} rule`;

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

/** Names for a method's figures, which are of the return over the benchmark when that is its objective. */
export function termsOf({ benchmark }: OptimizeResult, { objective }: MethodResult) {
  const against = objective === "excess" && benchmark.name !== null ? shorten(benchmark.name, 28) : null;
  return against === null
    ? { against, mean: "Return", risk: "Volatility" }
    : { against, mean: `Return over ${against}`, risk: "Tracking error" };
}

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

/** The backtest of this very setting, held fixed. */
export const trackOf = (tested: BacktestMethod | undefined, point: Setting) =>
  settingOf(point) === null ? tested : tested?.fixed.find((track) => settingOf(track) === settingOf(point));

/** A simulated point's rewards: one at its own λ, or one at each λ of the grid if it has none. */
export const scoresOf = (point: SimulatedPoint): Pick<SimulatedPoint, "lambda" | "reward" | "standardError">[] =>
  point.rewards ?? [point];

export interface Holding {
  asset: string;
  weight: number;
  /** Rounded to a tenth of a percent, so that all add up to 100%. */
  shown: number;
}

/** Every asset, the largest position first, whether long or short. */
export function holdingsOf(assets: readonly string[], weights: ByAsset): Holding[] {
  const exact = assets.map((asset) => lookUp(weights, asset) ?? 0);
  const rounded = roundedWeights(exact, 1);
  return assets
    .map((asset, i) => ({ asset, weight: exact[i], shown: rounded[i] / 100 }))
    .sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight));
}

/** Smaller weights are the solver's rounding, not positions. */
export const isHeld = ({ weight }: { weight: number }): boolean => Math.abs(weight) > 1e-6;

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** Where limits have changed the weights, the bootstrap leaves out the limits and the fit the errors: the lower counts. */
export const expectedOf = ({ estimated, fitted, estimatedBeforeLimits }: Point): Point["estimated"] =>
  estimatedBeforeLimits && fitted.mean < estimated.mean ? { ...fitted, basis: "fitted" } : estimated;
