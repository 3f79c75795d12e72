// What a series of returns says about an information ratio, and how sure it is.
import type { Realized } from "../contract/results.js";
import { average, dot, indices, sum, tabulate, type Vector } from "./dense.js";

/** With fewer periods no interval or test is given. */
const FEWEST = 12;
/** A deviation this small is the rounding in a portfolio that is the benchmark. */
export const NO_RISK = 1e-8;

export function meanAndDeviation(returns: ArrayLike<number>): { mean: number; deviation: number } {
  const mean = average(returns);
  let squares = 0;
  for (let t = 0; t < returns.length; t++) squares += (returns[t] - mean) ** 2;
  return { mean, deviation: Math.sqrt(squares / (returns.length - 1)) };
}

/** Student's 97.5% point, by its expansion in 1/degrees. */
function criticalValue(degrees: number): number {
  const z = 1.959964;
  return z + (z ** 3 + z) / (4 * degrees) + (5 * z ** 5 + 16 * z ** 3 + 3 * z) / (96 * degrees ** 2);
}

/** What each return adds to the error of mean / deviation. This is the delta method, which allows for fat tails. */
export function ratioInfluence(returns: ArrayLike<number>): Vector {
  const { mean, deviation } = meanAndDeviation(returns);
  return tabulate(returns.length, (t) => {
    const z = (returns[t] - mean) / deviation;
    return z - (mean / deviation / 2) * (z * z - 1);
  });
}

/** Half the 95% interval of an estimate, from each period's part x in its error, by Newey and West's (1987) variance where that is the larger. */
export function marginOf(x: Vector): number {
  const n = x.length;
  const lags = Math.floor(4 * (n / 100) ** (2 / 9));
  const serial = sum(indices(lags).map((k) => 2 * (1 - (k + 1) / (lags + 1)) * dot(x.subarray(k + 1), x)));
  return criticalValue(n - 1) * Math.sqrt((dot(x, x) + Math.max(serial, 0)) / (n * (n - 1)));
}

/** A portfolio all but equals its benchmark if the deviation between them is under this share of its own. */
const SAME_AS_BENCHMARK = 0.01;

export const hasActiveRisk = (active: number, own: number): boolean =>
  active > Math.max(NO_RISK, SAME_AS_BENCHMARK * own);

export function realized(excess: number[], k: number): Realized {
  const { mean, deviation } = meanAndDeviation(excess);
  const hasRisk = deviation > NO_RISK;
  const hasInterval = hasRisk && excess.length >= FEWEST;
  return {
    mean: k * mean,
    volatility: Math.sqrt(k) * deviation,
    informationRatio: hasRisk ? (Math.sqrt(k) * mean) / deviation : null,
    margin: hasInterval ? Math.sqrt(k) * marginOf(ratioInfluence(excess)) : null,
  };
}

/** The fall of the compounded value from its peak so far, as a positive fraction. */
export function drawdowns(returns: number[]): number[] {
  let ofPeak = 1;
  return returns.map((value) => 1 - (ofPeak = Math.min(1, ofPeak * Math.max(0, 1 + value))));
}
