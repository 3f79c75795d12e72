// What a series of returns says about an information ratio, and how sure it is.
import type { BacktestMethod, Realized } from "../contract/results.js";
import { average, dot, indices, sum, tabulate, type Vector } from "./dense.js";
import { Random } from "./random.js";

/** With fewer periods no interval or test is given. */
const FEWEST = 12;
const COMPARISONS = 1999;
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

/** The ratio over blocks that start at `starts`, from running sums around the circle. */
function blockRatio(returns: number[], block: number): (starts: Int32Array) => number {
  const n = returns.length;
  const [sums, squares] = [new Float64Array(n + block + 1), new Float64Array(n + block + 1)];
  for (let t = 0; t < n + block; t++) {
    sums[t + 1] = sums[t] + returns[t % n];
    squares[t + 1] = squares[t] + returns[t % n] ** 2;
  }
  return (starts) => {
    let total = 0;
    let square = 0;
    for (let k = 0; k < starts.length; k++) {
      const end = starts[k] + Math.min(block, n - k * block);
      total += sums[end] - sums[starts[k]];
      square += squares[end] - squares[starts[k]];
    }
    return total / n / Math.sqrt(Math.max((square - (total * total) / n) / (n - 1), NO_RISK ** 2));
  };
}

type Contender = Pick<BacktestMethod, "name" | "excessReturns" | "realized">;

/** A paired circular block bootstrap of the difference between two ratios. */
export function compareRatios(
  other: Contender,
  main: Contender,
  k: number,
  seed: number,
): BacktestMethod["versusMain"] {
  const n = main.excessReturns.length;
  const [theirs, ours] = [other.realized.informationRatio, main.realized.informationRatio];
  if (theirs === null || ours === null || n < FEWEST) return null;
  const difference = theirs - ours;
  const same = [other, main].find(({ realized }) => realized.isMeaningless);
  const block = Math.ceil(Math.cbrt(n));
  const [theirRatio, ourRatio] = [other, main].map(({ excessReturns }) => blockRatio(excessReturns, block));
  const random = new Random("comparison", seed, 0);
  const starts = new Int32Array(Math.ceil(n / block));
  let asFar = 1;
  for (let b = 0; b < COMPARISONS; b++) {
    for (let j = 0; j < starts.length; j++) starts[j] = random.below(n);
    const resampled = Math.sqrt(k) * (theirRatio(starts) - ourRatio(starts));
    if (Math.abs(resampled - difference) >= Math.abs(difference) - 1e-9) asFar++;
  }
  const pValue = asFar / (COMPARISONS + 1);
  const distinguishable = pValue < 0.05;
  const odds = `(p ${pValue < 0.01 ? "< 0.01" : `= ${pValue.toFixed(2)}`})`;
  const verdict = same
    ? `${same.name} all but equals the benchmark, so its ratio cannot be compared.`
    : distinguishable
      ? `${other.name} did ${difference > 0 ? "better" : "worse"} than ${main.name}, by more than chance explains ${odds}.`
      : `The data cannot tell ${other.name} from ${main.name} ${odds}.`;
  return { difference, pValue, distinguishable, verdict };
}
