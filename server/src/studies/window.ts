// The assets, evidence and benchmark that one decision rests on.
import type { Benchmark, Evidence } from "../estimators/choices.js";
import { type Finding, refuse } from "../findings/finding.js";
import { average, dot, normalized, pick, submatrix, sum, type Vector } from "../numerics/dense.js";
import { eligible } from "./eligibility.js";
import { type Stretches, stretchesOf, valuesOver } from "./gaps.js";
import type { History } from "./history.js";
import { requireWithin } from "./limits.js";
import { benchmarkSeries, type Coverage, trainingRows, withBenchmarkGaps } from "./periods.js";
import { type Past, type Plan, seriesUsedBy, type Weights, type WeightsPlan } from "./plan.js";

export interface Window {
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

export function weightsOf(plan: WeightsPlan, assets: string[], caps: Weights | undefined): Weights {
  if (typeof plan !== "string") return plan;
  const shares = normalized(Float64Array.from(assets, (asset) => (plan === "equal" ? 1 : (caps?.get(asset) ?? NaN))));
  return new Map(assets.map((asset, i) => [asset, shares[i]]));
}

export const vectorOf = (weights: Weights, assets: string[]): Vector =>
  Float64Array.from(assets, (asset) => weights.get(asset) ?? 0);

const benchmarkWeightsOf = ({ benchmark }: Plan, assets: string[], caps?: Weights) =>
  benchmark.kind === "weights" ? weightsOf(benchmark.weights, assets, caps) : undefined;

function benchmarkOver(
  { benchmark }: Plan,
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

function selected(plan: Plan, history: History, periods: Stretches, assets: string[], caps?: Weights): string[] {
  const { select } = plan;
  if (!select || assets.length <= select.top) return assets;
  const u =
    select.by === "market-cap"
      ? undefined
      : benchmarkOver(plan, history, periods, benchmarkWeightsOf(plan, assets, caps));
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
export function windowBefore(plan: Plan, past: Past, coverage: Coverage, end: number, expanding = false): Window {
  const findings: Finding[] = [];
  const span = trainingRows(past, coverage, end, expanding, findings);
  const { rows, leftOut, caps, assets: whole } = eligible(plan, past, span, findings);
  const used = [...whole, ...benchmarkSeries(plan), ...plan.methods.flatMap(seriesUsedBy)];
  const periods = stretchesOf(past.history, used, rows, withBenchmarkGaps(span, coverage));
  const assets = selected(plan, past.history, periods, whole.toSorted(), caps).sort();
  const isHeld = new Set(assets);
  const reason = `not among the top ${plan.select?.top} by ${plan.select?.by}`;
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
    benchmarkWeights: benchmarkWeightsOf(plan, assets, caps),
    leftOut,
    findings,
  };
}

export function windowWithoutData(plan: Plan): Window {
  const assets = plan.candidates.toSorted();
  requireWithin("assets", assets.length, "The assets", ["universe"], "List fewer.");
  return {
    assets,
    listed: plan.candidates,
    benchmarkWeights: benchmarkWeightsOf(plan, assets),
    leftOut: [],
    findings: [],
  };
}

/** Where each of the window's assets stands among the candidates. */
export function positionsIn({ candidates }: Plan, { assets }: Window): number[] {
  const positions = new Map(candidates.map((name, i) => [name, i]));
  return assets.map((asset) => positions.get(asset) ?? -1);
}

export function evidenceOf(plan: Plan, window: Window): Evidence {
  const { past, assumed, candidates } = plan;
  const { assets, rows, merged } = window;
  const size = assets.length;
  if (past && rows) {
    const returns = new Float64Array(rows.length * size);
    assets.forEach((asset, i) => {
      const values = valuesOver(past.history, asset, { rows, merged });
      for (let row = 0; row < rows.length; row++) returns[row * size + i] = values[row];
    });
    return { kind: "sample", size, returns };
  }
  if (!assumed)
    refuse("missing-setting", [], "There is nothing to optimise on. Add data or assumptions, or run the simulation.");
  const positions = positionsIn(plan, window);
  const covariance = submatrix(assumed.covariance, candidates.length, positions);
  return { kind: "known", size, mean: pick(assumed.mean, positions), covariance };
}

export function benchmarkOf(plan: Plan, { assets, rows, merged, benchmarkWeights }: Window): Benchmark {
  const { benchmark, past } = plan;
  if (benchmark.kind === "rate") return { kind: "rate", rate: benchmark.rate };
  const weights = benchmarkWeights && vectorOf(benchmarkWeights, assets);
  const isWithin = weights && sum(weights.map((weight) => Number(weight !== 0))) === benchmarkWeights.size;
  if (isWithin) return { kind: "weights", weights };
  if (!past || !rows) throw new Error("A benchmark outside the assets needs data.");
  return { kind: "series", returns: benchmarkOver(plan, past.history, { rows, merged }, benchmarkWeights) };
}
