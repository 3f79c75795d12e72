// A broker's export of positions, as downloaded: with titles, footers, totals, rows of cash and several accounts.
// Messages name a line and a column, and quote no cell, since any cell may hold an account's number.
import { amount } from "../../contract/format.js";
import { countOf, fold, type Grid, textsOf } from "../grid.js";
import { type Reading, refuseFile } from "../model.js";
import { currencyInCell, mayBeOneCurrency } from "../parse/currencies.js";
import { type DecimalMark, decimalMarkOf, isGap, isNumber, readNumber } from "../parse/numbers.js";
import { type Columns, columnsOf } from "./columns.js";
import type { Position, Positions, Row } from "./model.js";
import { isStatement, tablesOfStatement } from "./statement.js";

type Entry = Row & { columns: Columns };

const TOTAL =
  /^((account|positions?|portfolio|grand|sub)?totals?(account|portfolio|(account|market|portfolio)?value|assets|holdings|for.*)?|totaal|totale|gesamt(summe|wert)?|summe)$/;
const CASH =
  /\bcash\b|money market|pending activity|\bsweep\b|settlement fund|core position|fdic|\bbarbestand\b|\bguthaben\b|\bliquidit/i;
/** American money-market funds have five letters that end in XX. Fidelity marks the one that holds the cash with **. */
const MONEY_FUND = /^[A-Z]{3}XX$|\*\*$/;
const TICKER = /^[A-Z][A-Z\d./-]{0,11}$/;

const cellOf = ({ cells }: Row, index: number | undefined) => {
  const text = cells[index ?? -1] ?? "";
  return isGap(text) && !/^N[A-Z]+$/.test(text) ? "" : text;
};

/** The rows under a header of positions. Each account may repeat the header, and a list of trades may follow. */
function entriesOf(rows: Row[], reading: Reading): { entries: Entry[]; tables: number } {
  const entries: Entry[] = [];
  let columns: ReturnType<typeof columnsOf>;
  let [tables, hasTrades] = [0, false];
  for (const row of rows) {
    const header = columnsOf(row.cells);
    if (header === "trades") hasTrades = true;
    else if (header) tables++;
    if (header) columns = header;
    else if (typeof columns === "object") entries.push({ ...row, columns });
  }
  if (tables > 0) return { entries, tables };
  const message = hasTrades
    ? "this is a list of transactions. Download the positions or the portfolio instead."
    : "no row names the columns of a table of positions. It needs Symbol and Quantity, or the like.";
  return refuseFile(reading, "bad-positions", message);
}

function provenMark(cells: string[]): DecimalMark | undefined {
  const marks = cells.map(decimalMarkOf);
  const [points, commas] = [".", ","].map((mark) => countOf(marks, (one) => one === mark));
  return points + commas === 0 ? undefined : commas > points ? "," : ".";
}

/** Reads a row's number. One file may have decimal commas in one column and points in the next. */
function numberReader(entries: Entry[], grid: Grid, reading: Reading) {
  const kinds = ["quantity", "price", "value"] as const;
  const cells = kinds.map((kind) => entries.map((entry) => cellOf(entry, entry.columns[kind])));
  const ofFile = provenMark(cells.flat()) ?? provenMark(entries.flatMap((entry) => entry.cells));
  const marks = cells.map((own) => provenMark(own) ?? ofFile);
  return (entry: Entry, kind: (typeof kinds)[number]): number | undefined => {
    const { line, columns } = entry;
    const [text, mark] = [cellOf(entry, columns[kind]), marks[kinds.indexOf(kind)]];
    if (text === "" || isGap(text)) return undefined;
    const isOpen = !mark && decimalMarkOf(text) === "either" && (!text.includes(".") || grid.separator === ";");
    if (isOpen && !text.includes("$")) {
      const message = `the ${kind} may have a decimal mark or a thousands separator, and no other cell settles it. Write it without the separator, or with two decimals.`;
      refuseFile(reading, "ambiguous-decimal", message, { line });
    }
    // A workbook's numbers come as text with a point, whatever its texts have.
    const value = readNumber(text, grid.sheet !== undefined && /^-?\d+\.\d+$/.test(text) ? "." : (mark ?? "."));
    if (!Number.isNaN(value) && !text.includes("%")) return value;
    if (kind === "price") return undefined;
    return refuseFile(reading, "bad-number", `the ${kind} is not a number. Mend it, or get the file again.`, { line });
  };
}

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

function positionOf(entry: Entry, numberIn: ReturnType<typeof numberReader>): Position {
  const { columns } = entry;
  const [symbol, description] = [columns.symbol, columns.description].map((index) => cellOf(entry, index));
  const [quantity, price, worth] = (["quantity", "price", "value"] as const).map((kind) => numberIn(entry, kind));
  const markIn = (index: number | undefined) => currencyInCell(cellOf(entry, index));
  const quotedIn = markIn(columns.localValue) ?? columns.pricesIn ?? markIn(columns.currency) ?? markIn(columns.price);
  const ofValue = columns.valuesIn ?? markIn(columns.currency) ?? markIn(columns.value);
  const product =
    quantity !== undefined && price !== undefined ? { amount: quantity * price, currency: quotedIn } : undefined;
  const value = worth === undefined ? product : { amount: worth, currency: ofValue };

  // CASH is a ticker too, and a fund may have the word in its name. Cash is worth 1 a unit, or has no units.
  const unit = price ?? (quantity && worth !== undefined ? worth / quantity : undefined);
  const isCurrency = symbol.length === 3 && currencyInCell(symbol) === symbol;
  const isNamedCash = CASH.test(symbol || description) || MONEY_FUND.test(symbol);
  const isCash =
    unit === undefined && quantity !== undefined
      ? isNamedCash
      : (isNamedCash || isCurrency || CASH.test(description)) && (!quantity || Math.abs((unit ?? 1) - 1) < 0.005);
  return {
    symbol: symbol.replace(/\*+$/, ""),
    description,
    quantity,
    value: value ?? (isCash ? { amount: quantity ?? 0, currency: ofValue } : undefined),
    quotedIn: quotedIn ?? (columns.valuesIn ? undefined : ofValue),
    isCash,
  };
}

/** A total that the rows above it do not reach shows that some were lost. */
function checkTotal(total: number, rows: Position[], since: number, line: number, reading: Reading): void {
  if (!mayBeOneCurrency(rows.flatMap(({ value }) => value?.currency ?? []))) return;
  const sumOf = (some: Position[]) => some.reduce((sum, { value }) => sum + (value?.amount ?? 0), 0);
  const endings = [0, since, ...rows.keys()].map((from) => sumOf(rows.slice(from)));
  const sums = [...endings, sumOf(rows.slice(since).filter(({ isCash }) => !isCash))];
  if (sums.some((sum) => Math.abs(sum - total) <= 1 + 1e-4 * Math.abs(total))) return;
  const message = `the total is ${amount(total)}, but the rows above it add up to ${amount(endings[1])}. Check that none is missing.`;
  reading.remarks.push({ code: "positions-total", line, message });
}

export function readPositions(grid: Grid, reading: Reading): Positions {
  const all = Array.from({ length: grid.length }, (_, index) => ({
    cells: textsOf(grid, index),
    line: grid.line(index),
  }));
  const statement = isStatement(all) ? tablesOfStatement(all) : undefined;
  const { entries, tables } = entriesOf(statement?.rows ?? all, reading);
  const hasNumber = (entry: Entry) =>
    [entry.columns.quantity, entry.columns.value].some((index) => isNumber(cellOf(entry, index)));
  // Lots repeat the position that they make up.
  const isLot = (entry: Entry) => /^lot$/i.test(cellOf(entry, entry.columns.detail));
  const hasSummaries = entries.some((entry) => hasNumber(entry) && !isLot(entry));
  if (new Set(entries.filter(hasNumber).map((entry) => cellOf(entry, entry.columns.date))).add("").size > 2) {
    const message =
      "its rows are of several dates, as in a history. If they are all held today, remove the column of dates.";
    refuseFile(reading, "bad-positions", message);
  }
  const numberIn = numberReader(entries.filter(hasNumber), grid, reading);

  const rows: Position[] = [];
  const accounts = new Set<string>();
  let sinceTotal = 0;
  for (const entry of entries) {
    const { columns, line, cells } = entry;
    const symbol = cellOf(entry, columns.symbol);
    if ((hasSummaries && isLot(entry)) || (!hasNumber(entry) && !TICKER.test(symbol))) continue;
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
    // A word alone on its line may be the title of the next account.
    if (
      lacks === "quantity" &&
      (position.isCash || (entry === entries.findLast((other) => other.columns === columns) && tables > 1))
    )
      continue;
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
