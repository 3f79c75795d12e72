// After a missing price, one series' return covers several periods. The others must then cover the same ones.
import type { Vector } from "../numerics/dense.js";
import type { History } from "./history.js";
import { isKnown, seriesOf } from "./periods.js";

/** Periods of the history. With `starts`, each covers all from its start to its row. */
export interface Stretches {
  rows: number[];
  starts?: number[];
}

export const isDeferred = ({ deferred }: History, name: string, row: number): boolean =>
  deferred.get(name)?.[row] === 1;

/** Starts each row where the longest of these series' returns does, but not before `first`. */
export function stretchesOf(history: History, names: string[], rows: number[], first: number): Stretches {
  const gapped = names.filter((name) => history.deferred.has(name));
  if (gapped.length === 0) return { rows };
  const starts = rows.map((row, k) => {
    const earliest = k === 0 ? first : rows[k - 1] + 1;
    let start = row;
    while (start > earliest && gapped.some((name) => isDeferred(history, name, start - 1))) start--;
    return start;
  });
  return starts.some((start, k) => start < rows[k]) ? { rows, starts } : { rows };
}

/** The series' return in `row`, compounded with those that it has from `start` on. */
export function compounded(series: Vector, start: number, row: number): number {
  let total = series[row];
  for (let t = start; t < row; t++) if (isKnown(series[t])) total += series[t] + total * series[t];
  return total;
}

/** Returns compound over a stretch, and a predictor has its last value. */
export function valuesOver(history: History, name: string, { rows, starts }: Stretches): Vector {
  const series = seriesOf(history, name);
  const from = starts && history.returns.has(name) ? starts : rows;
  const values = new Float64Array(rows.length);
  for (let k = 0; k < rows.length; k++) values[k] = compounded(series, from[k], rows[k]);
  return values;
}
