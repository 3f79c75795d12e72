// The assets and periods that one decision rests on, and their data.
import { count } from "../../contract/wording.js";
import type { Benchmark, WindowData } from "../../estimators/window.js";
import type { Finding } from "../../findings/finding.js";
import { average, dot, normalized, pick, submatrix, sum, type Vector } from "../../numerics/dense.js";
import { equalWeights } from "../../numerics/weighted-moments.js";
import type { History } from "../history.js";
import { requireWithin } from "../limits.js";
import type { BenchmarkPlan, DataPlan, Universe, Weights, WeightsPlan } from "../plan.js";
import { eligible } from "./eligibility.js";
import { type Stretches, stretchesOf, valuesOver } from "./gaps.js";
import {
  benchmarkSeries,
  type Coverage,
  coverageOf,
  isKnown,
  labelled,
  seriesOf,
  trainingRows,
  withBenchmarkGaps,
} from "./periods.js";

export interface Selection {
  /** Sorted by name, as every vector is. `listed` has the user's order. */
  assets: string[];
  listed: string[];
  /** The periods of the history; absent without data. */
  rows?: number[];
  merged?: Stretches["merged"];
  caps?: Weights;
  benchmarkWeights?: Weights;
  leftOut: { asset: string; reason: string }[];
  findings: Finding[];
}

export function weightsOf(plan: WeightsPlan, assets: string[], caps: Vector | undefined): Weights {
  if (typeof plan !== "string") return plan;
  const shares = plan === "equal" || !caps ? equalWeights(assets.length) : normalized(caps);
  return new Map(assets.map((asset, i) => [asset, shares[i]]));
}

export const vectorOf = (weights: Weights, assets: string[]): Vector =>
  Float64Array.from(assets, (asset) => weights.get(asset) ?? 0);

const benchmarkWeightsOf = (benchmark: BenchmarkPlan, assets: string[], caps?: Weights) =>
  benchmark.kind === "weights" ? weightsOf(benchmark.weights, assets, caps && vectorOf(caps, assets)) : undefined;

function benchmarkOver(
  benchmark: BenchmarkPlan,
  history: History,
  periods: Stretches,
  weights: Weights | undefined,
): Vector {
  const returns = new Float64Array(periods.rows.length).fill(benchmark.kind === "rate" ? benchmark.rate : 0);
  const parts = benchmark.kind === "series" ? benchmark.names.map((name) => [name, 1] as const) : (weights ?? []);
  for (const [name, weight] of parts) {
    valuesOver(history, name, periods).forEach((value, row) => (returns[row] += weight * value));
  }
  return returns;
}

function selected(
  { select, benchmark }: Universe,
  history: History,
  periods: Stretches,
  assets: string[],
  caps?: Weights,
): string[] {
  if (!select || assets.length <= select.top) return assets;
  const u =
    select.by === "market-cap"
      ? undefined
      : benchmarkOver(benchmark, history, periods, benchmarkWeightsOf(benchmark, assets, caps));
  const score = (asset: string) => {
    if (!u) return caps?.get(asset) ?? 0;
    const excess = valuesOver(history, asset, periods).map((value, row) => value - u[row]);
    const mean = average(excess);
    const spread = excess.map((value) => value - mean);
    return mean / Math.sqrt(dot(spread, spread) + 1e-24);
  };
  const ranked = assets.map((asset) => ({ asset, score: score(asset) })).sort((a, b) => b.score - a.score);
  return ranked.slice(0, select.top).map(({ asset }) => asset);
}

/** From the periods before `end` alone. */
export function selectBefore(
  universe: Universe,
  data: DataPlan,
  coverage: Coverage,
  end: number,
  expanding = false,
): Selection {
  const { benchmark, select, series } = universe;
  const findings: Finding[] = [];
  const span = trainingRows(data, coverage, end, expanding, findings);
  const { rows, leftOut, caps, assets: whole } = eligible(universe, data, span, findings);
  const used = [...whole, ...benchmarkSeries(benchmark), ...series];
  const periods = stretchesOf(data.history, used, rows, withBenchmarkGaps(span, coverage));
  const assets = selected(universe, data.history, periods, whole.toSorted(), caps).sort();
  const isHeld = new Set(assets);
  const reason = `not among the top ${select?.top} by ${select?.by}`;
  for (const asset of whole) if (!isHeld.has(asset)) leftOut.push({ asset, reason });
  requireWithin(
    "assets",
    assets.length,
    "The assets",
    ["universe"],
    "Narrow them with universe.select or universe.assets.",
  );
  requireWithin(
    "windowCells",
    assets.length * rows.length,
    "Periods × assets",
    ["data", "window"],
    "Shorten the window, or use a longer frequency.",
  );
  const listed = whole.filter((asset) => isHeld.has(asset));
  return {
    assets,
    listed,
    ...periods,
    caps,
    benchmarkWeights: benchmarkWeightsOf(benchmark, assets, caps),
    leftOut,
    findings,
  };
}

export function selectLatest(universe: Universe): Selection {
  const { data, candidates: listed, benchmark } = universe;
  if (data) return selectBefore(universe, data, coverageOf(universe, data.history), data.history.periods.length);
  const assets = listed.toSorted();
  requireWithin("assets", assets.length, "The assets", ["universe"], "List fewer.");
  return { assets, listed, benchmarkWeights: benchmarkWeightsOf(benchmark, assets), leftOut: [], findings: [] };
}

/** Where each of `assets` stands among `all`. */
export function positionsIn(all: string[], assets: string[]): number[] {
  const positions = new Map(all.map((name, i) => [name, i]));
  return assets.map((asset) => positions.get(asset) ?? -1);
}

function benchmarkOf(
  { benchmark, data }: Universe,
  { assets, rows = [], merged, benchmarkWeights }: Selection,
): Benchmark {
  if (benchmark.kind === "rate") return { kind: "rate", rate: benchmark.rate };
  const weights = benchmarkWeights && vectorOf(benchmarkWeights, assets);
  const isWithin = weights && sum(weights.map((weight) => Number(weight !== 0))) === benchmarkWeights.size;
  if (isWithin) return { kind: "weights", weights };
  if (!data) throw new Error("A benchmark outside the assets needs data.");
  return { kind: "series", returns: benchmarkOver(benchmark, data.history, { rows, merged }, benchmarkWeights) };
}

export function windowDataOf(universe: Universe, selection: Selection): WindowData {
  const { data, assumed, candidates } = universe;
  const { assets, rows = [], merged, caps } = selection;
  const m = assets.length;
  const [returns, series, seriesGaps] = [
    new Float64Array(rows.length * m),
    new Map<string, Vector>(),
    new Map<string, string>(),
  ];
  const window = {
    assets,
    returns,
    series,
    seriesGaps,
    benchmark: benchmarkOf(universe, selection),
    caps: caps && vectorOf(caps, assets),
  };
  if (!data) {
    const positions = positionsIn(candidates, assets);
    return {
      ...window,
      known: assumed && {
        mean: pick(assumed.mean, positions),
        covariance: submatrix(assumed.covariance, candidates.length, positions),
      },
    };
  }
  assets.forEach((asset, i) => {
    const values = valuesOver(data.history, asset, { rows, merged });
    for (let row = 0; row < rows.length; row++) returns[row * m + i] = values[row];
  });
  for (const name of universe.series) {
    const gaps = rows.filter((t) => !isKnown(seriesOf(data.history, name)[t]));
    if (gaps.length > 0)
      seriesGaps.set(name, `${count(gaps.length, "period")} of the window (${labelled(data.history, gaps)})`);
    else series.set(name, valuesOver(data.history, name, { rows, merged }));
  }
  return window;
}
