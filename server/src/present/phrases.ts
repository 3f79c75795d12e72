// The one name of each figure and setting.
import { definitions } from "../../../schemas/strategy.schema.json";
import { brief, percentage } from "../contract/format.js";
import type {
  BenchmarkReport,
  EstimateBasis,
  LevelMeasure,
  MethodResult,
  Point,
  Realized,
  Scored,
} from "../contract/results.js";
import { percent, sentences } from "../contract/wording.js";
import type { Figure } from "./cells.js";
import { isFixedMix } from "./comparison.js";

/** A longer name of a benchmark does not fit in a label. */
const LONGEST_NAME = 12;

/**
 * Mean and risk are of the return over the benchmark when that is the objective.
 * Against a rate the ratio is Sharpe's, and the risk is no tracking error.
 */
export function termsOf(
  { benchmark: { name, isRiskless } }: { benchmark: BenchmarkReport },
  { objective }: Pick<MethodResult, "objective"> = { objective: "excess" },
) {
  const against = objective === "excess" ? name : null;
  const isActive = against !== null && !isRiskless;
  const briefly = against !== null && against.length > LONGEST_NAME ? "benchmark" : against;
  return {
    against,
    briefly,
    isActive,
    mean: against === null ? "return" : `return over ${briefly}`,
    risk: isActive ? "tracking error" : "volatility",
    ratio: isRiskless ? "Sharpe ratio" : "information ratio",
    shortRatio: isRiskless ? "Sharpe" : "IR",
  };
}

export const benchmarkName = ({ name }: BenchmarkReport): string => name ?? "a rate of 0";

/** Figures from the data that chose the weights, by how they were had. `fitted` figures are always the textbook's. */
export const IN_SAMPLE: Record<EstimateBasis, { name: string; meaning: string }> = {
  bootstrap: { name: "bootstrap", meaning: "Bootstrap is the paper's estimate, from resamples of the window." },
  "out-of-bag": { name: "out-of-bag", meaning: "Out-of-bag is scored on the rows that each resample left out." },
  posterior: { name: "posterior", meaning: "Posterior is the Bayesian estimate, from the prior and the window." },
  fitted: { name: "textbook", meaning: "Textbook takes the estimated means and covariances for the truth." },
};

/** The schema's sentence on the method's preset or rule. */
export function ruleText({ rule, preset }: MethodResult): string {
  const { enum: names, enumDescriptions } = preset ? definitions.preset : definitions.rule;
  return enumDescriptions[names.indexOf(preset ?? rule)] ?? "";
}

const PERIOD_NOUNS: Partial<Record<number, string>> = { 1: "year", 4: "quarter", 12: "month", 52: "week" };

export const periodNoun = ({ periodsPerYear }: { periodsPerYear: number }): string =>
  PERIOD_NOUNS[periodsPerYear] ?? (periodsPerYear > 200 && periodsPerYear < 367 ? "day" : "period");

export type Setting = Pick<Point, "lambda" | "target" | "isBest" | "level" | "levelsInReach">;

/** A method of any study. */
export interface Named {
  name: string;
  levelMeasure?: LevelMeasure;
}

export const settingOf = ({ level, target, lambda }: Setting): number | null => level ?? target ?? lambda;

export const bySetting = <P extends Setting>(points: readonly P[]): P[] =>
  points.toSorted((a, b) => (settingOf(a) ?? 0) - (settingOf(b) ?? 0));

export const measureName = (measure?: LevelMeasure): string =>
  measure === "trackingError" ? "tracking error" : "volatility";

/** What a point was asked for: "λ 4", "target 6%", "volatility 10%", or nothing for a rule that takes none. */
export function settingText({ lambda, target, isBest, level }: Setting, method?: Named): string {
  if (level !== undefined) return `${measureName(method?.levelMeasure)} ${percent(level)}`;
  if (target !== undefined) return `target ${percent(target)}`;
  if (isBest) return lambda === null ? "best λ" : `best λ ${brief(lambda, 3)}`;
  return lambda === null ? "" : `λ ${brief(lambda)}`;
}

/** The λ that a level of risk stands for. */
export const impliedLambda = ({ level, lambda }: Setting): string | undefined =>
  level === undefined || lambda === null ? undefined : `λ ${brief(lambda, 3)}`;

/** "at λ 4", or "nearest to volatility 2%" for a level that is not met. */
export const atSetting = (point: Setting, method: Named): string =>
  settingText(point, method) && `${point.levelsInReach ? "nearest to" : "at"} ${settingText(point, method)}`;

export const pointName = (method: Named, point: Setting): string => sentences(method.name, atSetting(point, method));

/**
 * A ratio with its 95% interval, where it has one. That of a portfolio which all but equals its benchmark is one of
 * two tiny numbers, so it is not shown.
 */
export const ratioCell = (
  figures: Pick<Realized, "informationRatio" | "isMeaningless"> & { margin?: number | null },
): Figure =>
  figures.isMeaningless
    ? { value: null, unit: "ratio" }
    : { value: figures.informationRatio, unit: "ratio", margin: figures.margin };

/** The confidence of a backtest's tail figures, and of `maxCvar`. */
export const USUAL_CONFIDENCE = 0.95;

export const worstPeriods = (confidence: number, result: { periodsPerYear: number }): string =>
  `mean loss in the worst ${percent(1 - confidence)} of ${periodNoun(result)}s`;

export const cvarMeaning = (confidence: number, result: { periodsPerYear: number }): string =>
  `CVaR is the ${worstPeriods(confidence, result)}.`;

/** The cross-validated CVaR beside that of the window, which is usually lower. */
export function cvarText({ expected, tail }: Scored): string | undefined {
  const past = tail && `${percentage(tail.cvar)} in the window`;
  if (!past) return undefined;
  return expected?.cvar == null ? `CVaR ${past}` : `CVaR ${percentage(expected.cvar)} expected, ${past}`;
}

/** From this many fitted methods, luck has a fair chance to pick the winner. */
const MANY_METHODS = 3;

/** Equal weights and the user's own mixes were not fitted to the data, so it cannot flatter them. */
export function selectionWarning(methods: Partial<Pick<MethodResult, "rule" | "isEqualWeight">>[]): string | false {
  const fitted = methods.filter((method) => !method.isEqualWeight && !isFixedMix(method)).length;
  return fitted >= MANY_METHODS && `The best of ${fitted} fitted methods owes part of its lead to luck.`;
}
