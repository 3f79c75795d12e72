// The numbers of a selection: its returns, its benchmark, and the other series that the methods read.
import { count } from "../../contract/wording.js";
import type { Benchmark, WindowData } from "../../estimators/window.js";
import { refuse } from "../../findings/finding.js";
import { average, indices, sum, tabulate, tabulateMatrix, type Vector } from "../../numerics/dense.js";
import type { Moments } from "../../numerics/weighted-moments.js";
import type { History } from "../history.js";
import type { Universe } from "../plan.js";
import { type Stretches, valuesOver } from "./gaps.js";
import { isKnown, labelled, seriesOf } from "./periods.js";
import { benchmarkOver, benchmarkWeightsOf, type Selection, vectorOf } from "./selection.js";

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
  const returns = benchmarkOver(benchmark, data.history, { rows, merged }, benchmarkWeights);
  return benchmark.isRiskless ? { kind: "rate", rate: average(returns) } : { kind: "series", returns };
}

function knownMoments({ assumed, candidates, cashReturn }: Universe, assets: string[]): Moments | undefined {
  if (!assumed) return undefined;
  const at = positionsIn(candidates, assets);
  const entry = (i: number, j: number) =>
    at[i] < 0 || at[j] < 0 ? 0 : assumed.covariance[at[i] * candidates.length + at[j]];
  return {
    mean: tabulate(at.length, (i) => (at[i] < 0 ? Number(cashReturn) : assumed.mean[at[i]])),
    covariance: tabulateMatrix(at.length, at.length, entry),
  };
}

/** Constant but for the rounding of prices that grow at a fixed rate. */
const isConstant = (values: Vector) => values.every((value) => Math.abs(value - values[0]) <= 1e-12);

function gapsOf(history: History, name: string, rows: number[]): string | undefined {
  const series = seriesOf(history, name);
  const gaps = rows.filter((t) => !isKnown(series[t]));
  return gaps.length > 0 ? `${count(gaps.length, "period")} of the window (${labelled(history, gaps)})` : undefined;
}

/** The next period's rate is not in doubt, so cash earns the average of its series in every period of a window. */
function cashRate(cashReturn: number | string, history: History, periods: Stretches): number {
  if (typeof cashReturn === "number") return cashReturn;
  const gaps = gapsOf(history, cashReturn, periods.rows);
  if (gaps)
    refuse(
      "missing-values",
      ["cash", "series"],
      `${cashReturn} has no value in ${gaps}. Move the window, or give cash a rate.`,
    );
  return average(valuesOver(history, cashReturn, periods));
}

function screenOf(universe: Universe, selection: Selection): WindowData["screen"] {
  const { benchmark, select } = universe;
  const { screened, added, caps } = selection;
  if (!screened || !select) return undefined;
  const assets = [...new Set([...screened, ...added])].sort();
  const benchmarkWeights = benchmarkWeightsOf(benchmark, screened, caps);
  return {
    candidates: windowDataOf(universe, {
      ...selection,
      assets,
      added: universe.added,
      benchmarkWeights,
      screened: undefined,
    }),
    top: select.top,
    benchmarkFollows: benchmark.kind === "weights" && typeof benchmark.weights === "string",
  };
}

export function windowDataOf(universe: Universe, selection: Selection): WindowData {
  const { assets, rows = [], merged, caps } = selection;
  const [m, history, periods] = [assets.length, universe.data?.history, { rows, merged }];
  const known = knownMoments(universe, assets);
  const data: WindowData = {
    assets,
    returns: new Float64Array(rows.length * m),
    known,
    added: positionsIn(assets, selection.added),
    riskless: known ? indices(m).filter((i) => known.covariance[i * m + i] === 0) : [],
    benchmark: benchmarkOf(universe, selection),
    series: new Map(),
    seriesGaps: new Map(),
    caps: caps && vectorOf(caps, assets),
    screen: screenOf(universe, selection),
  };
  if (!history) return data;
  assets.forEach((asset, i) => {
    const values = universe.cash.includes(asset)
      ? new Float64Array(rows.length).fill(cashRate(universe.cashReturn, history, periods))
      : valuesOver(history, asset, periods);
    for (let row = 0; row < rows.length; row++) data.returns[row * m + i] = values[row];
    if (isConstant(values)) data.riskless.push(i);
  });
  for (const name of universe.series) {
    const gaps = gapsOf(history, name, rows);
    if (gaps) data.seriesGaps?.set(name, gaps);
    else data.series.set(name, valuesOver(history, name, periods));
  }
  return data;
}
