// Whether two tracks differ by more than chance explains, by a paired circular block bootstrap.
import type { BacktestMethod } from "../../contract/results.js";
import { Random } from "../../numerics/random.js";
import { NO_RISK } from "../../numerics/ratios.js";

/** With fewer periods there is no test. */
const FEWEST = 12;
const RESAMPLES = 1999;

type Statistic = (mean: number, variance: number) => number;

/** The statistic over blocks that start at `starts`, from running sums around the circle. */
function overBlocks(returns: number[], block: number, statistic: Statistic): (starts: Int32Array) => number {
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
    return statistic(total / n, Math.max((square - (total * total) / n) / (n - 1), NO_RISK ** 2));
  };
}

function pairedTest(other: number[], main: number[], statistic: Statistic, seed: number) {
  const n = main.length;
  const block = Math.ceil(Math.cbrt(n));
  const [theirs, ours] = [other, main].map((returns) => overBlocks(returns, block, statistic));
  const starts = new Int32Array(Math.ceil(n / block)).map((_, k) => k * block);
  const difference = theirs(starts) - ours(starts);
  const random = new Random("comparison", seed, 0);
  let asFar = 1;
  for (let b = 0; b < RESAMPLES; b++) {
    for (let j = 0; j < starts.length; j++) starts[j] = random.below(n);
    if (Math.abs(theirs(starts) - ours(starts) - difference) >= Math.abs(difference) - 1e-9) asFar++;
  }
  const pValue = asFar / (RESAMPLES + 1);
  return { difference, pValue, distinguishable: pValue < 0.05 };
}

type Track = Pick<BacktestMethod, "name" | "excessReturns" | "realized">;

export function compareRatios(other: Track, main: Track, perYear: number, seed: number): BacktestMethod["versusMain"] {
  if ([other, main].some(({ realized }) => realized.informationRatio === null) || main.excessReturns.length < FEWEST)
    return null;
  const test = pairedTest(
    other.excessReturns,
    main.excessReturns,
    (mean, variance) => mean * Math.sqrt(perYear / variance),
    seed,
  );
  const same = [other, main].find(({ realized }) => realized.isMeaningless);
  const odds = `(p ${test.pValue < 0.01 ? "< 0.01" : `= ${test.pValue.toFixed(2)}`})`;
  const verdict = same
    ? `${same.name} all but equals the benchmark, so its ratio cannot be compared.`
    : test.distinguishable
      ? `${other.name} did ${test.difference > 0 ? "better" : "worse"} than ${main.name}, by more than chance explains ${odds}.`
      : `The data cannot tell ${other.name} from ${main.name} ${odds}.`;
  return { ...test, verdict };
}

/** The paper's criterion, mean − λ · variance. */
export function compareRewards(
  other: number[],
  main: number[],
  lambda: number,
  perYear: number,
  seed: number,
): BacktestMethod["rewardVersusMain"] {
  if (main.length < FEWEST) return undefined;
  return { lambda, ...pairedTest(other, main, (mean, variance) => perYear * (mean - lambda * variance), seed) };
}
