// The assets and periods that one decision rests on.
import { type Finding, refuse } from "../../findings/finding.js";
import { indices, normalized, type Vector } from "../../numerics/dense.js";
import { equalWeights } from "../../numerics/weighted-moments.js";
import type { History } from "../history.js";
import { requireWithin } from "../limits.js";
import {
  type BenchmarkPlan,
  type DataPlan,
  UNINVESTED,
  type Universe,
  type Weights,
  type WeightsPlan,
} from "../plan.js";
import { eligible, type LeftOut } from "./eligibility.js";
import { type Stretches, stretchesOf, valuesOver } from "./gaps.js";
import { benchmarkSeries, type Coverage, coverageOf, isKnown, trainingRows, withBenchmarkGaps } from "./periods.js";
import { leadingByScore, screeningScore } from "./screen.js";
import { seenIn, seenValues } from "./short-history.js";

export interface Selection {
  /** Sorted by name, as every vector is. `listed` has the user's order. */
  assets: string[];
  listed: string[];
  /** Those of the assets that the universe adds to its candidates. */
  added: string[];
  /** Where the assets were picked by their returns or scores: all that were eligible. */
  screened?: string[];
  /** The periods of the history; absent without data. */
  rows?: number[];
  merged?: Stretches["merged"];
  /** The last period that has ended when the decision is made. */
  asOf?: number;
  emptyShare?: number;
  caps?: Weights;
  benchmarkWeights?: Weights;
  leftOut: LeftOut[];
  findings: Finding[];
}

export function weightsOf(plan: WeightsPlan, assets: string[], caps: Vector | undefined): Weights {
  if (typeof plan !== "string") return plan;
  const shares = plan === "equal" || !caps ? equalWeights(assets.length) : normalized(caps);
  return new Map(assets.map((asset, i) => [asset, shares[i]]));
}

/** Where each of `assets` stands among `all`. */
export function positionsIn(all: string[], assets: string[]): number[] {
  const positions = new Map(all.map((name, i) => [name, i]));
  return assets.map((asset) => positions.get(asset) ?? -1);
}

export const vectorOf = (weights: Weights, assets: string[]): Vector =>
  Float64Array.from(assets, (asset) => weights.get(asset) ?? 0);

/** Without the zeros. */
export function weightsByName(w: Vector, assets: string[]): Weights {
  const weights: Weights = new Map();
  w.forEach((weight, i) => weight !== 0 && weights.set(assets[i], weight));
  return weights;
}

export const benchmarkWeightsOf = (benchmark: BenchmarkPlan, assets: string[], caps?: Weights) =>
  benchmark.kind === "weights" ? weightsOf(benchmark.weights, assets, caps && vectorOf(caps, assets)) : undefined;

export function benchmarkOver(
  benchmark: BenchmarkPlan,
  history: History,
  periods: Stretches,
  weights: Weights | undefined,
): Vector {
  const returns = new Float64Array(periods.rows.length).fill(benchmark.kind === "weights" ? 0 : (benchmark.rate ?? 0));
  const parts = benchmark.kind === "series" ? benchmark.names.map((name) => [name, 1] as const) : (weights ?? []);
  for (const [name, weight] of parts) {
    valuesOver(history, name, periods).forEach((value, row) => (returns[row] += weight * value));
  }
  return returns;
}

function selected(
  { select, benchmark, signals }: Universe,
  history: History,
  periods: Stretches & { asOf: number },
  assets: string[],
  caps?: Weights,
): string[] {
  if (select?.by === "signal") {
    const scores = Float64Array.from(assets, (asset) => signals?.get(select.signal)?.get(asset)?.[periods.asOf] ?? NaN);
    const leading = leadingByScore(scores, indices(assets.length), select.top, select.above);
    const message = `No asset has a score of ${select.signal} when ${history.periods[periods.asOf]} ends, so none can be ranked. Bring the scores up to date, or add history.`;
    return (leading ?? refuse("missing-values", ["signals", select.signal], message)).map((i) => assets[i]);
  }
  if (!select || assets.length <= select.top) return assets;
  // A benchmark of the window's assets needs a return from each of its members in every period.
  const complete = () => assets.filter((asset) => !seenIn(history, asset, periods).includes(0));
  const u =
    select.by === "market-cap"
      ? undefined
      : benchmarkOver(benchmark, history, periods, benchmarkWeightsOf(benchmark, complete(), caps));
  const score = (asset: string) => {
    if (!u) return caps?.get(asset) ?? 0;
    const own = seenValues(history, asset, periods, seenIn(history, asset, periods));
    return screeningScore(own.map((value, row) => value - u[row]).filter(isKnown));
  };
  const ranked = assets.map((asset) => ({ asset, score: score(asset) })).sort((a, b) => b.score - a.score);
  return ranked.slice(0, select.top).map(({ asset }) => asset);
}

/** The selection with more columns, which are no part of the universe. */
export function withAdded(selection: Selection, names: string[]): Selection {
  const isColumn = new Set(selection.assets);
  const more = [...new Set(names)].filter((name) => !isColumn.has(name));
  if (more.length === 0) return selection;
  return {
    ...selection,
    assets: [...selection.assets, ...more].sort(),
    listed: [...selection.listed, ...more.filter((name) => name !== UNINVESTED)],
    added: [...selection.added, ...more],
  };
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
  const stretches = stretchesOf(data.history, used, rows, () => withBenchmarkGaps(span, coverage));
  const periods = { ...stretches, asOf: end - 1 };
  const assets = selected(universe, data.history, periods, whole.toSorted(), caps).sort();
  const isHeld = new Set(assets);
  const reason = `not among the top ${select?.top} by ${select?.by === "signal" ? select.signal : select?.by}`;
  for (const asset of whole) if (!isHeld.has(asset)) leftOut.push({ asset, cause: "not-selected", reason });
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
  const isScreened = select?.by === "signal" || (select?.by === "information-ratio" && assets.length < whole.length);
  const selection = {
    assets,
    listed: whole.filter((asset) => isHeld.has(asset)),
    added: [],
    screened: isScreened ? whole : undefined,
    ...periods,
    caps,
    emptyShare: select?.by === "signal" ? 1 - assets.length / Math.min(select.top, whole.length) : undefined,
    // A signal is a bet against the benchmark, so that holds all of the assets.
    benchmarkWeights: benchmarkWeightsOf(benchmark, select?.by === "signal" ? whole.toSorted() : assets, caps),
    leftOut,
    findings,
  };
  return withAdded(selection, universe.added);
}

/** A fixed mix holds what it names, whether or not universe.select has picked that. No screen may flatter its means. */
export function withMix(selection: Selection, mix: Weights | undefined): Selection {
  if (!mix) return selection;
  const more = selection.leftOut.flatMap(({ asset, cause }) =>
    cause === "not-selected" && (selection.screened || mix.has(asset)) ? asset : [],
  );
  if (more.length === 0 && !selection.screened) return selection;
  const { assets, listed } = withAdded(selection, more);
  return { ...selection, assets, listed, screened: undefined, emptyShare: undefined };
}

/** All candidates, for a decision that needs no window. */
export function selectAll(universe: Universe, caps?: Weights): Selection {
  const { candidates: listed, benchmark } = universe;
  const assets = listed.toSorted();
  requireWithin("assets", assets.length, "The assets", ["universe"], "List fewer.");
  const benchmarkWeights = benchmarkWeightsOf(benchmark, assets, caps);
  return withAdded({ assets, listed, added: [], benchmarkWeights, leftOut: [], findings: [] }, universe.added);
}

export function selectLatest(universe: Universe): Selection {
  const { data } = universe;
  return data
    ? selectBefore(universe, data, coverageOf(universe, data.history), data.history.periods.length)
    : selectAll(universe);
}
