// A broker's export of positions, as downloaded: with titles, footers, totals, rows of cash and several accounts.
// Messages name a line and a column, and quote no cell, since any cell may hold an account's number.
import { amount } from "../../contract/format.js";
import { fold, type Grid, textsOf } from "../grid.js";
import { type Reading, refuseFile } from "../model.js";
import { mayBeOneCurrency } from "../parse/currencies.js";
import { isNumber } from "../parse/numbers.js";
import { cellOf, entriesOf, type Entry, hasAmount, isMeantAsPosition } from "./entries.js";
import type { Position, Positions } from "./model.js";
import { numberReader, positionOf, withCashAmount } from "./position.js";
import { isStatement, tablesOfStatement } from "./statement.js";

const TOTAL =
  /^((account|positions?|portfolio|grand|sub)?totals?(account|portfolio|(account|market|portfolio)?value|assets|holdings|for.*)?|totaal|totale|gesamt(summe|wert)?|summe)$/;

/** In text, a row with a cell too many, or cut short, has its numbers under the wrong names. */
function checkWidth({ cells, columns, line }: Entry, isLast: boolean, grid: Grid, reading: Reading): void {
  if (grid.separator === undefined) return;
  if (cells.slice(columns.headers.length).some(isNumber)) {
    const message = "the row has more cells than the header. Put numbers with a separator in them in quotes.";
    refuseFile(reading, "ragged-row", message, { line });
  }
  if (isLast && grid.endsAbruptly && cells.length < columns.headers.findLastIndex(Boolean) + 1)
    refuseFile(reading, "file-incomplete", "the file stops inside this row. Get it again.", { line });
}

/** A total that the rows above it do not reach shows that some were lost. */
function checkTotal(total: number, rows: Position[], since: number, line: number, reading: Reading): void {
  if (!mayBeOneCurrency(rows.flatMap(({ value }) => value?.currency ?? []))) return;
  const sumOf = (some: Position[]) => some.reduce((sum, { value }) => sum + (value?.amount ?? 0), 0);
  // It may be that of the file, of an account, or of the last few rows.
  const starts = [0, since, ...[...rows.keys()].slice(-200)];
  const endings = starts.map((from) => sumOf(rows.slice(from)));
  const sums = [...endings, sumOf(rows.slice(since).filter(({ isCash }) => !isCash))];
  if (sums.some((sum) => Math.abs(sum - total) <= 1 + 1e-4 * Math.abs(total))) return;
  const message = `the total is ${amount(total)}, but the rows above it add up to ${amount(endings[1])}. Check that none is missing.`;
  reading.remarks.push({ code: "positions-total", line, message });
}

export function readPositions(grid: Grid, reading: Reading): Positions {
  const all = Array.from({ length: grid.length }, (_, index) => ({
    cells: textsOf(grid, index).map((text) => text.normalize("NFKC")),
    line: grid.line(index),
  }));
  const statement = isStatement(all) ? tablesOfStatement(all) : undefined;
  const { entries: written, tables } = entriesOf(statement?.rows ?? all, reading);
  const entries = written.map((entry) => withCashAmount(entry, reading)).filter(isMeantAsPosition);
  // Lots repeat the position that they make up.
  const summaries = entries.filter((entry) => !/^lot$/i.test(cellOf(entry, entry.columns.detail)));
  if (new Set(entries.filter(hasAmount).map((entry) => cellOf(entry, entry.columns.date))).add("").size > 2) {
    const message =
      "its rows are of several dates, as in a history. If they are all held today, remove the column of dates.";
    refuseFile(reading, "bad-positions", message);
  }
  const numberIn = numberReader(entries.filter(hasAmount), grid, reading);

  const rows: Position[] = [];
  const accounts = new Set<string>();
  let sinceTotal = 0;
  for (const entry of summaries.length > 0 ? summaries : entries) {
    const { columns, line, cells } = entry;
    const symbol = cellOf(entry, columns.symbol);
    const isTotal = cells.some((cell) => TOTAL.test(fold(cell))) && !isNumber(cellOf(entry, columns.price));
    const position = positionOf(entry, numberIn);
    const { quantity, value, description } = position;
    if (isTotal || (symbol === "" && description === "" && quantity === undefined)) {
      if (value) checkTotal(value.amount, rows, sinceTotal, line, reading);
      sinceTotal = rows.length;
      continue;
    }
    if (!statement) checkWidth(entry, line === all[all.length - 1].line, grid, reading);
    const lacks = symbol === "" && description === "" ? "symbol" : quantity === undefined && !value && "quantity";
    // A word alone above a header is the title of the next account.
    const isTitle = () =>
      columns !== written.at(-1)?.columns && entry === written.findLast((one) => one.columns === columns);
    if (lacks === "quantity" && isTitle()) continue;
    if (lacks) refuseFile(reading, "bad-positions", `the row has no ${lacks}. Mend it, or remove it.`, { line });
    accounts.add(cellOf(entry, columns.account));
    if (quantity || value?.amount) rows.push(position);
  }
  if (rows.length === 0) refuseFile(reading, "bad-positions", "it lists no position and no cash. Get it again.");

  const numbers = [...accounts].filter((account) => /\d{4}/.test(account));
  const masked = (text: string) => numbers.reduce((rest, number) => rest.replaceAll(number, "…"), text);
  return {
    rows: rows.map((row) => ({ ...row, symbol: masked(row.symbol), description: masked(row.description) })),
    accounts: Math.max(accounts.size, statement ? 1 : tables),
    currency: statement?.currency ?? entries[0].columns.valuesIn,
  };
}
