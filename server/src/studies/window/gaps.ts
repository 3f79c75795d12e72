// After a missing price, one series' return covers several periods. The others must then cover the same ones.
import { average, pick, tabulate, type Vector } from "../../numerics/dense.js";
import type { History } from "../history.js";
import { isKnown, seriesOf } from "./periods.js";

/** Periods of the history. */
export interface Stretches {
  rows: number[];
  /** Present if some rows take in periods that were left out: where each starts, and the rows for each period. */
  merged?: { starts: number[]; rowsPerPeriod: number };
}

export const isDeferred = ({ deferred }: History, name: string, row: number): boolean =>
  deferred.get(name)?.[row] === 1;

/** Starts each row where the longest of these series' returns does, but not before the span of periods that they come from. */
export function stretchesOf(history: History, names: string[], rows: number[], spanOf: () => number[]): Stretches {
  const gapped = names.filter((name) => history.deferred.has(name));
  if (gapped.length === 0) return { rows };
  const span = spanOf();
  const starts = rows.map((row, k) => {
    const earliest = k === 0 ? span[0] : rows[k - 1] + 1;
    let start = row;
    while (start > earliest && gapped.some((name) => isDeferred(history, name, start - 1))) start--;
    return start;
  });
  if (starts.every((start, k) => start === rows[k])) return { rows };
  let [next, covered] = [0, 0];
  for (const t of span) {
    while (rows[next] < t) next++;
    if (t >= starts[next]) covered++;
  }
  return { rows, merged: { starts, rowsPerPeriod: rows.length / covered } };
}

/** The series' return in `row`, compounded with those that it has from `start` on. */
export function compounded(series: Vector, start: number, row: number): number {
  let total = series[row];
  for (let t = start; t < row; t++) if (isKnown(series[t])) total += series[t] + total * series[t];
  return total;
}

/**
 * A predictor has its last value in each stretch. Returns compound, and are then scaled so that their mean and variance
 * are those of one period.
 */
export function valuesOver(history: History, name: string, { rows, merged }: Stretches): Vector {
  const series = seriesOf(history, name);
  if (!merged || !history.returns.has(name)) return pick(series, rows);
  const { starts, rowsPerPeriod } = merged;
  const returns = tabulate(rows.length, (k) => compounded(series, starts[k], rows[k]));
  const mean = average(returns);
  return returns.map((value) => rowsPerPeriod * mean + Math.sqrt(rowsPerPeriod) * (value - mean));
}
