// One row of a broker's table as a position, or as cash.
import { countOf, type Grid } from "../grid.js";
import { type Reading, refuseFile } from "../model.js";
import { currencyInCell } from "../parse/currencies.js";
import { type DecimalMark, decimalMarkOf, isGap, isNumber, readNumber } from "../parse/numbers.js";
import { cellOf, type Entry, hasAmount } from "./entries.js";
import type { Position } from "./model.js";

const CASH =
  /\bcash\b|money market|pending activity|\bsweep\b|settlement fund|core position|fdic|\bbarbestand\b|\bguthaben\b|\bliquidit/i;
/** American money-market funds have five letters that end in XX. Fidelity marks the one that holds the cash with **. */
const MONEY_FUND = /^[A-Z]{3}XX$|\*\*$/;

function provenMark(cells: string[]): DecimalMark | undefined {
  const marks = cells.map(decimalMarkOf);
  const [points, commas] = [".", ","].map((mark) => countOf(marks, (one) => one === mark));
  return points + commas === 0 ? undefined : commas > points ? "," : ".";
}

/** Reads a row's number. One file may have decimal commas in one column and points in the next. */
export function numberReader(entries: Entry[], grid: Grid, reading: Reading) {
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

/** A row of cash has fewer cells than the rest, and its amount can slip into another column. */
export function withCashAmount(entry: Entry, reading: Reading): Entry {
  const { columns, cells, line } = entry;
  const name = cellOf(entry, columns.symbol) || cellOf(entry, columns.description);
  if (hasAmount(entry) || !(CASH.test(name) || MONEY_FUND.test(name))) return entry;
  const isAmount = (cell: string, i: number) =>
    i !== columns.account && isNumber(cell) && /^[^%]*[1-9][^%]*$/.test(cell);
  const amounts = [...cells.keys()].filter((i) => isAmount(cells[i], i));
  if (amounts.length === 0) return entry;
  if (amounts.length > 1 || !currencyInCell(cells[amounts[0]]))
    refuseFile(reading, "bad-positions", "no column gives the amount of this cash. Put it under Value.", { line });
  return { ...entry, columns: { ...columns, value: amounts[0], price: undefined } };
}

export function positionOf(entry: Entry, numberIn: ReturnType<typeof numberReader>): Position {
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
