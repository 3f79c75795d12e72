// universe.select by information ratio or by a signal. Both change with the periods, so each fold must select again.
import { benchmarkReturns, excessReturns, shifted } from "../../estimators/benchmark.js";
import { dataOfRows, extended } from "../../estimators/rows.js";
import { signalOfColumns } from "../../estimators/signals.js";
import type { Benchmark, Screen, WindowData } from "../../estimators/window.js";
import {
  average,
  column,
  dot,
  indices,
  normalized,
  others,
  pick,
  pickColumns,
  sum,
  type Vector,
} from "../../numerics/dense.js";

/** In proportion to the information ratio. */
export function screeningScore(excess: Vector): number {
  const spread = shifted(excess, -average(excess));
  return average(excess) / Math.sqrt(dot(spread, spread) + 1e-24);
}

/** The best of the columns `among`. A missing score is the average score. Undefined where all are missing. */
export function leadingByScore(scores: Vector, among: number[], top: number, above: number): number[] | undefined {
  const usual = average(pick(scores, among).filter((score) => !Number.isNaN(score)));
  if (Number.isNaN(usual)) return undefined;
  const scoreOf = (i: number) => (Number.isNaN(scores[i]) ? usual : scores[i]);
  return among
    .filter((i) => scoreOf(i) > above)
    .sort((a, b) => scoreOf(b) - scoreOf(a))
    .slice(0, top);
}

/** All periods of the assets that a screen by information ratio picks from `rows` alone. */
export function screenedOn(data: WindowData, rows: number[]): WindowData {
  if (!data.screen) return data;
  const { candidates, top } = data.screen;
  const { assets, added } = candidates;
  const excess = excessReturns(dataOfRows(candidates, rows));
  const ranked = others(assets.length, added)
    .map((i) => ({ i, score: screeningScore(column(excess, assets.length, i)) }))
    .sort((a, b) => b.score - a.score);
  return dataOfPicked(
    data.screen,
    ranked.slice(0, top).map(({ i }) => i),
  );
}

/** All periods of some of the candidates. */
export function dataOfPicked({ candidates, top, benchmarkFollows, signal }: Screen, leading: number[]): WindowData {
  const { assets, returns, benchmark, caps, fees, signals, added, riskless } = candidates;
  const columns = [...leading, ...added].sort((a, b) => a - b);
  const among = (all: number[]) => indices(columns.length).filter((k) => all.includes(columns[k]));
  const benchmarkOfPicked = (): Benchmark => {
    if (benchmark.kind !== "weights") return benchmark;
    const weights = pick(benchmark.weights, columns);
    if (benchmarkFollows || Math.abs(sum(weights) - 1) < 1e-12)
      return { kind: "weights", weights: normalized(weights) };
    return { kind: "series", returns: benchmarkReturns(candidates) };
  };
  const picked = {
    ...candidates,
    assets: columns.map((i) => assets[i]),
    returns: pickColumns(returns, assets.length, columns),
    added: among(added),
    riskless: among(riskless),
    benchmark: benchmarkOfPicked(),
    benchmarkWeights:
      benchmark.kind === "weights"
        ? new Map(assets.map((asset, i) => [asset, benchmark.weights[i]]))
        : candidates.benchmarkWeights,
    caps: caps && pick(caps, columns),
    fees: fees && pick(fees, columns),
    signals: signals?.map((one) => signalOfColumns(one, columns)),
    emptyShare: signal && 1 - leading.length / Math.min(top, assets.length - added.length),
  };
  const young = (candidates.young ?? []).filter(({ column }) => columns.includes(column));
  return extended(picked, new Map(young.map(({ column, isSeen }) => [columns.indexOf(column), isSeen])));
}
