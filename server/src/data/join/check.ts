// What a check on the values of one series is given, and what it returns.
import type { FileFinding, Series, Source } from "../model.js";
import type { PeriodIndex } from "./period-index.js";

/** The rows of a series that have a value and lie in the span in use. */
export interface RowsInUse {
  series: Series;
  rows: number[];
  when(row: number): string;
  /** Whether the user has marked the row's move as real. */
  isMarked(row: number): boolean;
}

/** A fault that ends at `row`. Of several alike, the one of the greatest `weight` is told. */
export interface Weighted {
  row: number;
  weight: number;
}
export type RowFinding = FileFinding & Weighted;

export interface CheckContext {
  source: Source;
  index: PeriodIndex;
  /** The days on which any daily series has a value, in order. */
  openDays(): number[];
}

export type Check = (inUse: RowsInUse, context: CheckContext) => RowFinding[];

/** Keeps each fault that is worse than all later ones. Whichever row a window starts at, its worst fault is kept. */
export function worstFromEachStart<T extends Weighted>(places: T[]): T[] {
  const kept: T[] = [];
  for (const place of places.toReversed()) if (place.weight > (kept.at(-1)?.weight ?? -Infinity)) kept.push(place);
  return kept;
}
