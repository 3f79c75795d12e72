import { refuse, type KeyPath } from "../findings/finding.js";

export const MEGABYTE = 2 ** 20;

/** docs/data.md states those that an ordinary file can meet. */
export const DATA_LIMITS = {
  fileBytes: 400 * MEGABYTE,
  unpackedBytes: 300 * MEGABYTE,
  /** Unpacked size over packed size, once past `unpackedAtAnyRatio`. Real tables stay under 30. */
  packingRatio: 100,
  unpackedAtAnyRatio: 32 * MEGABYTE,
  /** In a glob or a zip. */
  files: 10_000,
  /** Files and folders that the search for a glob may look through. */
  globEntries: 100_000,
  /** Each star multiplies the time that a failing match can take. */
  globStars: 6,
  rows: 10_000_000,
  undatedRows: 200_000,
  columns: 50_000,
  /** Of a line of text, or of one cell in a workbook. */
  lineLength: 2_000_000,
  xmlLevels: 100,
  /** Rows that are not data: titles, notes and footers. */
  textRows: 20_000,
  /** Empty cells to the left of filled ones in a sheet. They take memory, but no room in the file. */
  emptyCells: 10_000_000,
  /** JSON is held whole, at some tens of bytes for each value. */
  jsonValues: 10_000_000,
  series: 50_000,
  /** Series × periods, or the rows × columns of a sheet. */
  cells: 50_000_000,
} as const;

export function checkLimit(amount: number, limit: number, at: KeyPath, subject: string, unit: string): void {
  if (amount <= limit) return;
  const most = limit.toLocaleString("en-US");
  refuse("limit-exceeded", at, `${subject} has more than ${most} ${unit}, which is the limit. Use less data.`);
}
