// How `assumptions` enter a window. What is stated is used as given, and the rest comes from the returns.
import { trackingMix } from "../../estimators/benchmark.js";
import { carryOver, type StatedMoments, withStated } from "../../estimators/stated.js";
import { type Benchmark, periodsIn, type WindowData } from "../../estimators/window.js";
import {
  average,
  cholesky,
  diagonal,
  dot,
  indices,
  others,
  pick,
  tabulate,
  tabulateMatrix,
  times,
  type Vector,
} from "../../numerics/dense.js";
import { equalWeights, type Moments, weightedMoments } from "../../numerics/weighted-moments.js";
import type { BenchmarkPlan, Universe } from "../plan.js";
import { positionsIn, vectorOf } from "../window/selection.js";
import type { Stated } from "./stated.js";

/** The arithmetic mean a of a growth rate g: (1 + a)² = (G + √(G² + 4Gσ²)) / 2, with G = (1 + g)². */
function arithmeticMean(growth: number, volatility: number): number {
  const squared = (1 + growth) ** 2;
  return Math.sqrt((squared + Math.sqrt(squared ** 2 + 4 * squared * volatility ** 2)) / 2) - 1;
}

/** The annual figures of `assets`, with NaN where nothing is stated. */
function annualOn(stated: Stated, assets: string[]): StatedMoments {
  const at = positionsIn(stated.assets, assets);
  const { mean, volatility, correlation } = stated;
  const entry = (i: number, j: number) =>
    at[i] < 0 || at[j] < 0 ? NaN : (correlation?.[at[i] * stated.assets.length + at[j]] ?? NaN);
  return {
    mean: mean && pick(mean, at),
    deviation: volatility && pick(volatility, at),
    correlation: correlation && tabulateMatrix(at.length, at.length, entry),
  };
}

/** Without data. A column that the assumptions do not cover earns what cash does. */
export function knownMoments(stated: Stated, assets: string[], cashReturn: number): Moments {
  const m = assets.length;
  const { mean, ...risk } = annualOn(stated, assets);
  const { covariance } = withStated({ mean: new Float64Array(m), covariance: new Float64Array(m * m) }, risk);
  const covered = new Set(stated.assets);
  const meanOf = (i: number) =>
    !mean ? 0 : stated.isCompound ? arithmeticMean(mean[i], Math.sqrt(covariance[i * m + i])) : mean[i];
  return { mean: tabulate(m, (i) => (covered.has(assets[i]) ? meanOf(i) : cashReturn)), covariance };
}

/** The errors of the means are correlated as the returns are. One figure is the error at the average volatility. */
function meanErrorsOf(
  { uncertainty, assets: covered }: Stated,
  { assets, added }: WindowData,
  covariance: Vector,
  periodsPerYear: number,
) {
  if (uncertainty === undefined) return undefined;
  const m = assets.length;
  const deviations = diagonal(covariance, m).map(Math.sqrt);
  const usual = average(pick(deviations, others(m, added)));
  const written = typeof uncertainty === "number" ? undefined : pick(uncertainty, positionsIn(covered, assets));
  const typical = written ? average(pick(written, others(m, added))) : Number(uncertainty);
  const errors = tabulate(m, (i) => {
    const error = written?.[i] ?? NaN;
    return (Number.isNaN(error) ? (typical * deviations[i]) / usual || 0 : error) / periodsPerYear;
  });
  return cholesky(withStated({ mean: errors, covariance }, { deviation: errors }).covariance, m);
}

/** A benchmark moves with the mix of assets that tracks it. One that is no such mix then takes what is stated of it. */
function statedBenchmark(
  data: WindowData,
  moved: Vector,
  stated: Stated,
  planned: BenchmarkPlan,
  periodsPerYear: number,
): Benchmark {
  const { benchmark, returns, assets } = data;
  if (benchmark.kind === "weights" || planned.kind === "rate") return benchmark;
  const parts =
    planned.kind === "series"
      ? new Map(planned.names.map((name) => [name, 1]))
      : (data.benchmarkWeights ?? new Map<string, number>());
  const at = positionsIn(stated.assets, [...parts.keys()]);
  const written = stated.mean ? dot(pick(stated.mean, at), Float64Array.from(parts.values())) : NaN;
  if (benchmark.kind === "rate")
    return Number.isNaN(written) ? benchmark : { kind: "rate", rate: written / periodsPerYear };

  const isOfAssets = [...parts.keys()].every((name) => assets.includes(name));
  const mix = isOfAssets ? vectorOf(parts, assets) : trackingMix(benchmark.returns, returns).mix;
  const changes = times(
    moved.map((value, cell) => value - returns[cell]),
    mix,
  );
  const followed = benchmark.returns.map((value, t) => value + changes[t]);
  if (isOfAssets) return { kind: "series", returns: followed };
  const level = average(followed);
  const volatility = Math.sqrt(periodsPerYear * average(followed.map((value) => (value - level) ** 2)));
  const wanted = (parts.size === 1 && stated.volatility?.[at[0]]) || volatility;
  const annual = stated.isCompound ? arithmeticMean(written, wanted) : written;
  const mean = Number.isNaN(annual)
    ? level
    : annual / periodsPerYear + (planned.kind === "series" ? (planned.rate ?? 0) : 0);
  return { kind: "series", returns: followed.map((value) => mean + (wanted / volatility || 1) * (value - level)) };
}

/** The history's columns are shifted and scaled to what is stated, so that its correlations and tails remain. */
export function withAssumptions(data: WindowData, universe: Universe): WindowData {
  const { stated } = universe;
  if (!stated) return data;
  if (data.known) return { ...data, meanErrors: meanErrorsOf(stated, data, data.known.covariance, 1) };
  const [m, periodsPerYear] = [data.assets.length, universe.data?.history.periodsPerYear ?? 1];
  const sample = weightedMoments(data.returns, m, equalWeights(periodsIn(data)));
  // Cash has the forecast of the series that it earns, if that has one.
  const { cash, cashReturn } = universe;
  const annual = annualOn(
    stated,
    data.assets.map((asset) => (typeof cashReturn === "string" && cash.includes(asset) ? cashReturn : asset)),
  );
  const deviation = annual.deviation?.map((value, i) =>
    data.riskless.includes(i) ? NaN : value / Math.sqrt(periodsPerYear),
  );
  const { covariance } = withStated(sample, { deviation, correlation: annual.correlation });
  const written = annual.mean?.map(
    (value, i) =>
      (stated.isCompound ? arithmeticMean(value, Math.sqrt(periodsPerYear * covariance[i * m + i])) : value) /
      periodsPerYear,
  );
  // A holding outside the universe may have no forecast. Its mean then moves with those of the assets.
  const given = indices(m).filter((i) => written && !Number.isNaN(written[i]));
  const shifts = carryOver(covariance, m, given)(sample.mean.map((value, i) => (written?.[i] ?? value) - value));
  const mean = sample.mean.map((value, i) => value + shifts[i]);
  const scales = tabulate(m, (i) =>
    data.riskless.includes(i) ? 1 : Math.sqrt(covariance[i * m + i] / sample.covariance[i * m + i]),
  );
  const returns = data.returns.map(
    (value, cell) => mean[cell % m] + scales[cell % m] * (value - sample.mean[cell % m]),
  );
  return {
    ...data,
    returns,
    benchmark: statedBenchmark(data, returns, stated, universe.benchmark, periodsPerYear),
    stated: { mean: written && mean, deviation, correlation: annual.correlation },
    meanErrors: meanErrorsOf(stated, data, covariance, periodsPerYear),
  };
}
