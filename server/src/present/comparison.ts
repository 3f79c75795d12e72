// Which portfolio stands for each method when methods are set side by side, and how it scores.
import { roundedWeights } from "../contract/format.js";
import type { Figures, MethodResult, OptimizeResult, Point, Scored } from "../contract/results.js";

export const chosenPoint = ({ points, chosen }: MethodResult): Point => points[chosen];

/** Rewards at different λ cannot be compared, so every method is scored at the main one's. */
export const commonLambda = ({ methods }: OptimizeResult): number | null => chosenPoint(methods[0]).lambda;

/** A method's portfolio at the common λ. One that has none there, or that seeks the best λ, keeps its own choice. */
export function comparedPoint(result: OptimizeResult, method: MethodResult): Point {
  const [chosen, lambda] = [chosenPoint(method), commonLambda(result)];
  if (lambda === null || chosen.isBest || chosen.lambda === lambda) return chosen;
  return method.points.find((point) => point.lambda === lambda) ?? chosen;
}

/** Whether the method's means and volatilities are of the return over a benchmark. */
export const isExcessOf = ({ benchmark }: OptimizeResult, { objective }: MethodResult): boolean =>
  objective === "excess" && benchmark.name !== null;

type Moments = Pick<Figures, "mean" | "volatility">;

/** A constant rate moves the mean and leaves the volatility, as the main method's two sets of figures show. */
function overRate({ methods, benchmark }: OptimizeResult, { mean, volatility }: Moments): Moments | null {
  const { own, expected } = chosenPoint(methods[0]);
  const isConstant = own && expected && benchmark.isRiskless && Math.abs(own.volatility - expected.volatility) < 1e-9;
  return isConstant ? { mean: mean - (own.mean - expected.mean), volatility } : null;
}

/**
 * The reward at the common λ, of the same returns as the main method's. `figures` are of the method's objective.
 * A method that seeks its own return has no figures over a benchmark that varies, and then no such reward.
 */
export function commonReward(
  result: OptimizeResult,
  method: MethodResult,
  figures: Moments | null,
  own?: Moments | null,
): number | null {
  const lambda = commonLambda(result);
  const [isMainExcess, isExcess] = [result.methods[0], method].map((one) => isExcessOf(result, one));
  const alike = isMainExcess === isExcess ? figures : isExcess ? own : figures && overRate(result, figures);
  return lambda === null || !alike ? null : alike.mean - lambda * alike.volatility ** 2;
}

/** Each weight as a fraction, rounded for display so that the percentages add up. */
export function shownWeights({ weights }: Pick<Scored, "weights">, decimals = 1): Map<string, number> {
  const rounded = roundedWeights(Object.values(weights), decimals);
  return new Map(Object.keys(weights).map((asset, i) => [asset, rounded[i] / 100]));
}

/** The assets that are held, the largest position first. */
export const positionsOf = (portfolio: Pick<Scored, "weights">): [string, number][] =>
  [...shownWeights(portfolio)].filter(([, weight]) => weight !== 0).sort((a, b) => Math.abs(b[1]) - Math.abs(a[1]));
