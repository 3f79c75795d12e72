// Which portfolio stands for each method, and how portfolios are scored alike.
import type { Figures, MethodResult, OptimizeResult, Point, Scored } from "../contract/results.js";

/** Looks a user's name up without finding `constructor` or `__proto__` on every object. */
export const lookUp = <T>(record: Record<string, T> | undefined, name: string): T | undefined =>
  record && Object.hasOwn(record, name) ? record[name] : undefined;

export const chosenPoint = ({ points, chosen }: MethodResult): Point => points[chosen];

/** Rewards at different λ cannot be compared, so every method is scored at the main one's. */
export const commonLambda = ({ methods }: OptimizeResult): number | null => chosenPoint(methods[0]).lambda;

/** Whether a point was asked for what the main method's portfolio was: the same level of risk, or else the same λ. */
export function isAtCommonSetting({ methods: [main] }: OptimizeResult, method: MethodResult, point: Point): boolean {
  const { level, lambda } = chosenPoint(main);
  if (level !== undefined || point.level !== undefined)
    return point.level === level && method.levelMeasure === main.levelMeasure;
  return lambda !== null && point.lambda === lambda;
}

/**
 * The portfolio that stands for a method on every surface: the one at the main method's setting.
 * A method that has none there, or that seeks the best λ, keeps its own choice.
 */
export function comparedPoint(result: OptimizeResult, method: MethodResult): Point {
  const chosen = chosenPoint(method);
  if (chosen.isBest) return chosen;
  return [chosen, ...method.points].find((point) => isAtCommonSetting(result, method, point)) ?? chosen;
}

/** A portfolio among those that are set side by side. The holdings are scored as the main method is, and have no point. */
export interface Compared {
  name: string;
  method: MethodResult;
  scored: Scored;
  point?: Point;
}

export const HOLDINGS = "holdings";

export function comparedPortfolios(result: OptimizeResult): Compared[] {
  const { methods, current } = result;
  return [
    ...methods.map((method) => {
      const point = comparedPoint(result, method);
      return { name: method.name, method, scored: point, point };
    }),
    ...(current ? [{ name: HOLDINGS, method: methods[0], scored: current }] : []),
  ];
}

export const isFixedMix = ({ rule }: Partial<Pick<MethodResult, "rule">>): boolean => rule === "fixed";

/** Whether the method's means and volatilities are of the return over a benchmark. */
export const isExcessOf = ({ benchmark }: OptimizeResult, { objective }: MethodResult): boolean =>
  objective === "excess" && benchmark.name !== null;

export type Moments = Pick<Figures, "mean" | "volatility">;

/** The figures of a method's objective, and those of the portfolio's own return. */
interface Expectation {
  expected?: Figures | null;
  own?: Moments | null;
}

/** The expected mean and risk of a portfolio of the method `of`, in the terms of the method `shown`, where they can be had. */
export function expectedIn(
  result: OptimizeResult,
  shown: MethodResult,
  { expected = null, own = null }: Expectation,
  of: MethodResult,
): Moments | null {
  if (isExcessOf(result, of) === isExcessOf(result, shown)) return expected;
  if (!isExcessOf(result, shown)) return own;
  // A rate has no risk, so the Sharpe ratio gives the return over it.
  const ratio = expected?.informationRatio;
  if (!result.benchmark.isRiskless || !own || ratio == null) return null;
  return { mean: ratio * own.volatility, volatility: own.volatility };
}

export const rewardAt = (lambda: number, { mean, volatility }: Moments): number => mean - lambda * volatility ** 2;

/** The reward at the common λ, of the same returns as the main method's. */
export function commonReward(result: OptimizeResult, method: MethodResult, of: Expectation): number | undefined {
  const lambda = commonLambda(result);
  const moments = expectedIn(result, result.methods[0], of, method);
  return lambda === null || !moments ? undefined : rewardAt(lambda, moments);
}
