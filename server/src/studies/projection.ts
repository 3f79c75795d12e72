// The range of wealth that a portfolio may grow to, in today's money, by simulation.
//
// One of a year's k periods has the expected mean μ and variance σ², and a lognormal gross return. A year's log return
// is then normal, with variance v = k·ln(1 + σ²/(1 + μ)²) and mean k·ln(1 + μ) − v/2. But μ is only an estimate, and its
// error does not average out over the years as the returns' own noise does (Jacquier, Kane and Marcus, 2005). So each
// path first draws its mean, with the standard error of the estimate.
import type { Own, Projection } from "../contract/results.js";
import { checkpoint } from "../numerics/checkpoint.js";
import { quantile, tabulate, type Vector } from "../numerics/dense.js";
import { Random } from "../numerics/random.js";

export interface ProjectionPlan {
  years: number;
  /** Default: the value of the holdings. */
  start?: number;
  contribution: number;
  /** The share of the wealth that is paid out at the end of each year. */
  spending: number;
  inflation: number;
  goal: number | null;
}

const MOST_PATHS = 10_000;
/** Paths × years. A long projection has fewer paths, so that it takes no longer. */
const MOST_STEPS = 120_000;
const FEWEST_PATHS = 2000;
const MARGIN_IN_ERRORS = 1.96;

interface Investment {
  own: Pick<Own, "mean" | "volatility" | "meanMargin">;
  periodsPerYear: number;
  /** The share of the wealth that the first trades cost. */
  cost: number;
}

/** Each draw comes with its opposite, which steadies the percentiles. */
function normals(random: Random, draws: Vector): Vector {
  for (let path = 0; path < draws.length; path += 2) draws[path + 1] = -(draws[path] = random.normal());
  return draws;
}

/** The same seed gives the same draws, so two portfolios meet the same luck. */
export function project(
  { years, start, contribution, spending, inflation, goal }: ProjectionPlan & { start: number },
  { own, periodsPerYear: k, cost }: Investment,
  seed: number,
): Projection {
  const paths = 2 * Math.floor(Math.min(MOST_PATHS, Math.max(FEWEST_PATHS, MOST_STEPS / years)) / 2);
  const random = new Random("projection", seed, 0);
  const growth = Math.max(1 + own.mean / k, 1e-9);
  const variance = k * Math.log1p(own.volatility ** 2 / k / growth ** 2);
  const [drift, deviation] = [k * Math.log(growth) - variance / 2 - Math.log1p(inflation), Math.sqrt(variance)];
  const draws = normals(random, new Float64Array(paths));
  const drifts = draws.map((z) => drift + (z * own.meanMargin) / MARGIN_IN_ERRORS / growth);

  const wealth = tabulate(paths, () => start * (1 - cost));
  const paid = new Float64Array(paths);
  const startingAt = (value: number) => ({ "5": [value], "25": [value], "50": [value], "75": [value], "95": [value] });
  const [percentiles, payments] = [startingAt(start), spending > 0 ? startingAt(0) : undefined];
  const record = (into: typeof percentiles, values: Vector) => {
    const sorted = values.toSorted();
    for (const [level, byYear] of Object.entries(into)) byYear.push(quantile(sorted, Number(level) / 100));
  };
  for (let year = 1; year <= years; year++) {
    checkpoint();
    normals(random, draws);
    for (let path = 0; path < paths; path++) {
      const grown = wealth[path] * Math.exp(drifts[path] + deviation * draws[path]);
      paid[path] = spending * grown;
      wealth[path] = Math.max(0, grown - paid[path] + contribution);
    }
    record(percentiles, wealth);
    if (payments) record(payments, paid);
  }
  const chanceOf = (happens: (final: number) => boolean) => wealth.filter(happens).length / paths;
  return {
    percentiles,
    goal,
    chanceOfGoal: goal === null ? null : chanceOf((final) => final >= goal && final > 0),
    chanceOfRuin: contribution < 0 ? chanceOf((final) => final === 0) : 0,
    spending: payments,
  };
}
