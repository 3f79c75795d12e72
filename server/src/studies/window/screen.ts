// universe.select by information ratio. It looks at the returns, so each fold must do it again on its own periods.
import { benchmarkReturns, excessReturns, shifted } from "../../estimators/benchmark.js";
import { dataOfRows, extended } from "../../estimators/rows.js";
import type { Benchmark, WindowData } from "../../estimators/window.js";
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

/** All periods of the assets that the screen picks from `rows` alone. */
export function screenedOn(data: WindowData, rows: number[]): WindowData {
  if (!data.screen) return data;
  const { candidates, top, benchmarkFollows } = data.screen;
  const { assets, returns, benchmark, caps, added, riskless } = candidates;
  const excess = excessReturns(dataOfRows(candidates, rows));
  const ranked = others(assets.length, added)
    .map((i) => ({ i, score: screeningScore(column(excess, assets.length, i)) }))
    .sort((a, b) => b.score - a.score);
  const columns = [...ranked.slice(0, top).map(({ i }) => i), ...added].sort((a, b) => a - b);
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
    caps: caps && pick(caps, columns),
  };
  const young = (candidates.young ?? []).filter(({ column }) => columns.includes(column));
  return extended(picked, new Map(young.map(({ column, isSeen }) => [columns.indexOf(column), isSeen])));
}
