import { select } from "../numerics/tail.js";

/** Only a workbook has cells that are numbers already. One that it shows as a percentage is a fraction. */
export type Cell = string | number | { fraction: number };

/** Stands in a workbook's cell whose formula was saved without a result. */
export const UNCALCULATED = "a formula that was never calculated";
export const TO_CALCULATE = "Open the workbook in a spreadsheet program, and save it again.";

/** Rows of cells, before anything is known of what they mean. */
export interface Grid {
  length: number;
  row(index: number): Cell[];
  /** As trimmed text. Quicker than `row` in a long file. */
  text(index: number, column: number): string;
  /** `column` matters only where the rows were put together from several lines. */
  line(index: number, column?: number): number;
  /** The 1-based position of each cell within its line, in a text file. */
  positions?(index: number): number[];
  /** In a text file. */
  separator?: string;
  /** The text stops without a line break. */
  endsAbruptly?: boolean;
  /** In a workbook. */
  sheet?: string;
}

export const textOf = (cell: Cell | undefined): string =>
  String(typeof cell === "object" ? cell.fraction : (cell ?? "")).trim();
export const textsOf = (grid: Grid, index: number): string[] => grid.row(index).map(textOf);

export function gridOf(rows: Cell[][], lines: number[]): Grid {
  return {
    length: rows.length,
    row: (index) => rows[index],
    text: (index, column) => textOf(rows[index][column]),
    line: (index) => lines[index],
  };
}

/** The positions of the values that are not gaps. */
export function knownRows(values: Float64Array): number[] {
  const rows: number[] = [];
  for (let row = 0; row < values.length; row++) if (!Number.isNaN(values[row])) rows.push(row);
  return rows;
}

/** At most `most` of the items, evenly spread, with the first and the last. */
export function spread<T>(items: ArrayLike<T>, most: number): T[] {
  if (items.length <= most) return Array.prototype.slice.call(items) as T[];
  const chosen: T[] = [];
  for (let i = 0; i < most; i++) chosen.push(items[Math.round((i * (items.length - 1)) / (most - 1))]);
  return chosen;
}

/** The lower of two middle values. NaN counts as the largest. */
export function median(values: ArrayLike<number>): number {
  const [copy, middle] = [new Float64Array(values), (values.length - 1) >> 1];
  if (copy.some(Number.isNaN)) copy.sort();
  else select(copy, middle);
  return copy[middle];
}

/** Lower case, without accents, spaces or punctuation: the form in which headers and titles are compared. */
export const fold = (text: string): string =>
  // Classes of Unicode take long to compile, and most headers need none.
  /^[ -~]*$/.test(text)
    ? text.toLowerCase().replace(/[^a-z\d%]/g, "")
    : text
        .normalize("NFD")
        .toLowerCase()
        .replace(/[^\p{L}\p{N}%]/gu, "");

/** The first of the items with the highest score. */
export function best<T>(items: readonly T[], score: (item: T) => number): T | undefined {
  let [found, highest]: [T | undefined, number] = [undefined, -Infinity];
  for (const item of items) {
    const value = score(item);
    if (value > highest) [found, highest] = [item, value];
  }
  return found;
}

export const countOf = <T>(items: readonly T[], test: (item: T) => unknown): number =>
  items.reduce((sum, item) => (test(item) ? sum + 1 : sum), 0);

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** A column as its distinct texts, and for each row the position of its own among them. */
export interface Keys {
  texts: string[];
  ofRow: Int32Array;
}

export function keysOf(rows: readonly number[], textAt: (row: number) => string): Keys {
  const positions = new Map<string, number>();
  const ofRow = new Int32Array(rows.length);
  const texts: string[] = [];
  for (let i = 0, position = 0; i < rows.length; i++) {
    const text = textAt(rows[i]);
    // In a long table a key mostly repeats, or follows the one that it followed before.
    if (text !== texts[position] && text !== texts[++position]) {
      position = positions.get(text) ?? texts.push(text) - 1;
      positions.set(text, position);
    }
    ofRow[i] = position;
  }
  return { texts, ofRow };
}
