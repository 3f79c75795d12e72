// Finds the tables of positions among a file's titles, footers and other tables.
import { count } from "../../contract/wording.js";
import { countOf } from "../grid.js";
import { type Reading, refuseFile } from "../model.js";
import { isGap, isNumber } from "../parse/numbers.js";
import { type Columns, columnsOf } from "./columns.js";
import type { Row } from "./model.js";

/** A row, with the header that it stands under. */
export type Entry = Row & { columns: Columns };

export const TICKER = /^[A-Z][A-Z\d./-]{0,11}$/;

/** Empty for a gap. NA and NAN may be tickers. */
export const cellOf = ({ cells }: Row, index: number | undefined) => {
  const text = cells[index ?? -1] ?? "";
  return isGap(text) && !/^NAN?$/.test(text) ? "" : text;
};

/** A row of words alone, with one where the numbers stand. The rows below it must not be read as positions. */
const headsOtherTable = (row: Row, { quantity, value, symbol }: Columns) =>
  countOf(row.cells, Boolean) > 2 &&
  !row.cells.some(isNumber) &&
  cellOf(row, quantity ?? value) !== "" &&
  !TICKER.test(cellOf(row, symbol));

/** The rows under a header of positions. Each account may repeat the header, and a list of trades may follow. */
export function entriesOf(rows: Row[], reading: Reading): { entries: Entry[]; tables: number } {
  const entries: Entry[] = [];
  const unread: number[] = [];
  let columns: ReturnType<typeof columnsOf>;
  let [tables, hasTrades] = [0, false];
  for (const row of rows) {
    const header = columnsOf(row.cells);
    if (header === "trades") hasTrades = true;
    else if (header) tables++;
    if (header || (typeof columns === "object" && headsOtherTable(row, columns))) columns = header;
    else if (typeof columns === "object") entries.push({ ...row, columns });
    else if (!columns && row.cells.some(isNumber) && row.cells.some((cell) => TICKER.test(cell))) unread.push(row.line);
  }
  if (tables > 0 && unread.length > 0) {
    const message = `left out ${count(unread.length, "row")} from here on, under no header of positions. If that is held, head it with Symbol and Quantity.`;
    reading.remarks.push({ code: "data-left-out", line: unread[0], message });
  }
  if (tables > 0) return { entries, tables };
  const message = hasTrades
    ? "this is a list of transactions. Download the positions or the portfolio instead."
    : "no row names the columns of a table of positions. It needs Symbol and Quantity, or the like.";
  return refuseFile(reading, "bad-positions", message);
}

export const hasAmount = (entry: Entry): boolean =>
  [entry.columns.quantity, entry.columns.value].some((index) => isNumber(cellOf(entry, index)));

/** Whether it is a position, sound or not. Otherwise it is a title or a note. */
export function isMeantAsPosition(entry: Entry): boolean {
  const { symbol, quantity, price } = entry.columns;
  const isNumberLike = (index: number | undefined) => /^\W?\d[^:/]{0,14}$/.test(cellOf(entry, index));
  return hasAmount(entry) || TICKER.test(cellOf(entry, symbol)) || isNumberLike(quantity) || isNumberLike(price);
}
