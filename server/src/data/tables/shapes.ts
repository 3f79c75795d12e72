import { listOf, nearest } from "../../contract/wording.js";
import { isDate } from "../parse/dates.js";
import { areFields, fieldOf, idRank, isDateWord, withoutReal, type FieldKind } from "../parse/fields.js";
import { best, countOf, fold, groupBy, spread, type Grid, type Keys } from "../grid.js";
import { areDifferentAssets } from "./column-behaviour.js";
import { assetsAmong } from "./asset-columns.js";
import { plainPrice } from "./real-prices.js";
import { joinReinvested } from "./reinvested.js";
import { checkAdjustment, checkNotRates, checkOtherPrices } from "./skipped-columns.js";
import { hasNumbers, type Column } from "./column.js";
import type { Header } from "./header.js";
import { isCounter } from "./layout.js";
import { isYield, pasteable, quoted, refuseFile, type Reading, type Role } from "../model.js";
import { isNumber, readNumber } from "../parse/numbers.js";

/** The columns that make one series, or in a long table all of them. */
export interface Selection {
  /** Absent where the table does not say. */
  name?: string;
  value: Column;
  /** Multiplies `value`: the number of shares, where a cap is wanted. */
  factor?: Column;
  close?: Column;
  delisting?: Column;
  shares?: Column;
  cap?: Column;
}

export interface Shape {
  /** What the hover calls it. */
  name: string;
  selections: Selection[];
  /** In a long table, the column of names. */
  id?: Column;
  /** Each selection's column is simply a series, and not one of an asset's fields. */
  isWide?: boolean;
}

/** A table whose header and dates have been found. */
interface Body {
  grid: Grid;
  rows: number[];
  header: Header;
  /** As written, and as days. Both are absent unless there is one column of dates. */
  dates?: Keys;
  times?: Float64Array;
}

const PREFERENCE: Record<Role, FieldKind[]> = {
  prices: ["adjusted", "close", "price", "value", "return"],
  returns: ["return", "adjusted", "close", "price", "value"],
  predictors: ["value", "close", "adjusted", "price", "return"],
  marketCaps: ["cap", "value", "close", "price", "shares"],
};
const ROW_NUMBER = /^(|index|row|n|no|nr|id|obs|unnamed\d+|x|column1)$/;
const ROWS_TRIED = 2000;

/** pandas writes the whole numbers of a column with gaps as 10001.0. */
const isWhole = (text: string) => /^\d+(\.0)?$/.test(text);
const headersOf = (columns: Column[]) => [...new Set(columns.map(({ header }) => header))];

function ofKind(columns: Column[], ...kinds: FieldKind[]): Column | undefined {
  for (const kind of kinds) {
    const found = best(columns, ({ header }) =>
      fieldOf(header)?.kind === kind ? -(fieldOf(header)?.rank ?? 0) : -Infinity,
    );
    if (found) return found;
  }
  return undefined;
}

function called(columns: Column[], wanted: string): Column | undefined {
  return (
    columns.find(({ header }) => header === wanted) ??
    columns.find(({ header }) => fold(header) === fold(wanted) && fold(wanted) !== "")
  );
}

function refuseColumn(columns: Column[], reading: Reading): never {
  const { column: wanted } = reading.settings;
  const headers = headersOf(columns);
  const near = wanted !== undefined && nearest(wanted, headers);
  const problem =
    wanted === undefined ? "it is not clear which column holds the values" : `there is no column ${quoted(wanted)}`;
  const message = `${problem}. Set column to one of ${listOf(headers.map(pasteable))}.`;
  return refuseFile(reading, "unknown-column", message, {
    setting: "column",
    offers: near ? [near] : headers.slice(0, 6),
  });
}

/** Chooses among one asset's fields. */
export function chooseFields(fields: Column[], name: string | undefined, reading: Reading): Selection {
  const { role, settings } = reading;
  // A field whose numbers do not read, such as a cap of 1.2T, must be refused and not give way to the next best.
  const isFilled = (column: Column) =>
    hasNumbers(column) || (fieldOf(column.header) !== undefined && column.sample.some((cell) => /^\W?\d/.test(cell)));
  const valued = fields.some(hasNumbers) ? fields.filter(isFilled) : fields;
  const kinds = PREFERENCE[isYield(reading) ? "predictors" : role];
  const nominal = valued.filter(({ header }) => withoutReal(header) === undefined);
  const usual = ofKind(nominal, ...kinds) ?? ofKind(valued, ...kinds);
  const unknown = valued.filter(({ header }) => !fieldOf(header));
  const only = valued.length === 1 ? valued[0] : undefined;
  const value =
    (settings.column === undefined ? (usual ?? only) : called(fields, settings.column)) ??
    refuseColumn([...unknown, ...valued], reading);
  const [close, shares, cap] = [ofKind(valued, "close", "price"), ofKind(valued, "shares"), ofKind(valued, "cap")];
  const kind = fieldOf(value.header)?.kind;
  if (role === "marketCaps")
    return { name, value, factor: value === close && settings.column === undefined ? shares : undefined };
  if (role === "predictors" || isYield(reading)) return { name, value };
  if (role === "prices" && kind === "close" && ofKind(valued, "return") && shares && settings.column === undefined) {
    const message = `${value.header} leaves out dividends and splits. List the file under returns, to use its returns.`;
    reading.remarks.push({ code: "unadjusted-prices", message, moves: true });
  }
  const delisting = kind === "return" ? ofKind(valued, "delisting") : undefined;
  // A file of returns may keep the headers of the prices that it was made from.
  const hasPrices = role === "prices" || kind === "return";
  return hasPrices ? { name, value, close, shares, cap, delisting } : { name, value };
}

/** The column that says whose row it is, in a long table. */
function findIds(columns: Column[], grid: Grid, rows: number[], dates: Keys): Column | undefined {
  const doDatesRepeat = dates.texts.length <= 0.75 * rows.length;
  const isText = ({ sample }: Column) =>
    sample.some((cell) => !isNumber(cell)) &&
    2 * countOf(sample, (cell) => /\d[.,]\d/.test(cell) || (isDate(cell) && !isWhole(cell))) < sample.length;
  const isCode = ({ sample }: Column) => sample.length > 0 && sample.every(isWhole) && !isCounter(sample);
  const isConstant = ({ sample }: Column) => new Set(sample).size === 1;
  const announced = columns
    .filter((column) => idRank(column.header) >= 0)
    .filter(
      (column) =>
        isText(column) || (isCode(column) && (doDatesRepeat || isConstant(column) || idRank(column.header) === 0)),
    )
    .sort((a, b) => idRank(a.header) - idRank(b.header));
  if (!doDatesRepeat) return announced[0];
  const tried = rows.slice(0, ROWS_TRIED);
  const tellsRowsApart = (column: Column) =>
    !isConstant(column) &&
    new Set(tried.map((row, i) => `${dates.ofRow[i]} ${grid.text(row, column.index)}`)).size > 0.75 * tried.length;
  const leading = columns.slice(0, Math.min(columns.length - 1, 5));
  const repeats = ({ sample }: Column) => new Set(sample).size < sample.length;
  const recurs = ({ sample }: Column) => 3 * new Set(sample).size <= sample.length;
  const unannounced = [
    ...columns.slice(0, 30).filter(isText),
    ...leading.filter((column) => isCode(column) && repeats(column)),
    // Registration numbers such as 00.017.024/0001-53, and codes that stand last, show only by recurring.
    ...columns.slice(0, 30).filter((column) => recurs(column) && (isCode(column) || !hasNumbers(column))),
  ];
  return [...announced, ...unannounced].find(tellsRowsApart) ?? announced[0];
}

/** The close, where the first four columns keep to open, high, low and close, or to close, open, high and low. */
function closeByShape(columns: Column[], grid: Grid, rows: number[]): Column | undefined {
  if (columns.length < 4 || columns.length > 12) return undefined;
  const numberAt = (row: number, { index }: Column) =>
    readNumber(grid.text(row, index), ".") || readNumber(grid.text(row, index), ",");
  const keepsToBars = (order: Column[]) => {
    const bars = rows
      .slice(-100)
      .map((row) => order.map((column) => numberAt(row, column)))
      .filter((bar) => !bar.some(Number.isNaN));
    const isBar = ([open, high, low, close]: number[]) =>
      low > 0 && high < 2 * low && high >= Math.max(open, close) && low <= Math.min(open, close);
    // Four assets can keep an order too, but then the lowest never climbs above where the highest has been.
    const moves = Math.max(...bars.map((bar) => bar[2])) > Math.min(...bars.map((bar) => bar[1]));
    const rises = countOf(bars, ([open, , , close]) => close > open);
    return bars.length >= 4 && bars.every(isBar) && moves && rises > 0 && rises < bars.length;
  };
  const [a, b, c, d] = columns;
  return [
    [a, b, c, d],
    [b, c, d, a],
  ].find(keepsToBars)?.[3];
}

function wideShape(columns: Column[], { header, grid, rows, times }: Body, reading: Reading): Shape {
  const { column: wanted } = reading.settings;
  const hasHeader = header.width !== undefined;
  const valued = columns.filter(hasNumbers);
  const close = closeByShape(valued, grid, rows);
  const one = (value: Column, isNamed: boolean): Shape => ({
    name: "one asset",
    selections: [{ value, name: isNamed ? value.header : undefined }],
  });
  if (wanted !== undefined) return one(called(columns, wanted) ?? refuseColumn(columns, reading), hasHeader && !close);
  const letters = ["o", "h", "l", "c"].flatMap((letter) => called(valued, letter) ?? []);
  if (closeByShape(letters, grid, rows)) return one(letters[3], false);
  if (!hasHeader && valued.length === 1) return one(valued[0], false);
  if (!hasHeader && close) {
    reading.notes.push("no header; the columns keep to open, high, low and close");
    return one(close, false);
  }
  if (close) {
    const message = `the columns behave like one asset's open, high, low and close, but are read as ${valued.length} assets. Set column to ${pasteable(close.header)} if they are one.`;
    reading.remarks.push({ code: "looks-like-one-asset", message, column: close.header });
  } else if (!hasHeader) {
    const message = `there is no header, so the series are called ${listOf(headersOf(valued), 3)}. Add a row of names.`;
    reading.remarks.push({ code: "no-header", message });
  }
  checkNotRates(valued, reading);
  const days = spread(times ?? [], columns[0].cells.length);
  const assets = close ? columns : assetsAmong(columns, days, reading);
  return { name: "wide", isWide: true, selections: joinReinvested(assets, days, reading) };
}

/** Sets aside row numbers, the parts of a date, and columns without a name. */
function namedColumns(header: Header, grid: Grid, rows: number[], reading: Reading): Column[] {
  const isRowNumber = ({ header, index, key = Infinity, sample }: Column) => {
    if (!sample.every(isWhole) || (index > key && !ROW_NUMBER.test(fold(header)))) return false;
    const texts = rows.slice(0, 50).map((row) => grid.text(row, index));
    return index < key && key < Infinity
      ? isCounter(texts) || ROW_NUMBER.test(fold(header))
      : isCounter(texts) && Number(texts[0]) <= 1;
  };
  const isDatePart = ({ header, sample }: Column) =>
    isDateWord(header) && sample.every((cell) => isWhole(cell) && (Number(cell) <= 53 || isDate(cell)));
  const kept = header.columns.filter((column) => {
    if (!hasNumbers(column)) return column.header !== "";
    if (isRowNumber(column) || isDatePart(column))
      reading.notes.push(`left out column ${column.index + 1}, which numbers the rows`);
    else if (column.header !== "") return true;
    else
      reading.remarks.push({
        code: "data-left-out",
        message: `column ${column.index + 1} has numbers but no name, and is left out. Name it to use it.`,
      });
    return false;
  });
  if (kept.length === 0) refuseFile(reading, "no-table", "it has no named column of values.");
  return kept;
}

/** Whether the columns are the fields of one asset. Several columns of one field are several assets. */
function isOneAsset(valued: Column[], { role, settings }: Reading): boolean {
  const headers = valued.map(({ header }) => header);
  // A yield, a volume or a dividend is a predictor in its own right, unless it comes with a market's quotes.
  const isQuoted = ofKind(valued, "adjusted", "close", "quote") !== undefined;
  if (role === "predictors" && valued.length > 1 && !isQuoted && settings.column === undefined) return false;
  const usual = ofKind(valued, ...PREFERENCE.prices)?.header;
  const isNumberedRepeat = (header: string) => header.replace(/\.\d+$/, "") === usual;
  if (countOf(headers, (header) => header === usual) > 1) return false;
  return areFields(headers) && !(headers.length > 1 && headers.every(isNumberedRepeat)) && !areDifferentAssets(valued);
}

/** Decides the table's shape, and so which columns to read. */
export function chooseShape(body: Body, reading: Reading): Shape {
  const { grid, rows, header, dates } = body;
  const columns = namedColumns(header, grid, rows, reading);
  const withAsset = columns.filter(({ asset }) => asset !== undefined);
  const id = dates && withAsset.length === 0 ? findIds(columns, grid, rows, dates) : undefined;
  const fields = columns.filter((column) => column !== id);
  reading.choices.columns = headersOf(fields.filter(hasNumbers));
  const choose = (among: Column[], name?: string) => {
    const selection = chooseFields(among, name, reading);
    if (reading.settings.column !== undefined || isYield(reading)) return selection;
    const others = among.filter((column) => column !== selection.value && hasNumbers(column));
    checkAdjustment(selection.value, others, grid, rows, reading);
    checkOtherPrices(selection.value, others, !id && name === undefined, reading);
    return selection;
  };
  if (id) {
    const values = fields.filter((column) => idRank(column.header) < 0 || !column.sample.every(isWhole));
    return { name: `long, by ${id.header}`, id, selections: [choose(values)] };
  }
  const isBlocks = columns.some(({ key }) => key !== columns[0].key);
  if (withAsset.length > 0 || isBlocks) {
    const groups = groupBy(columns, (column) =>
      column.asset === undefined ? column : `${column.key} ${column.asset}`,
    );
    const selections = [...groups.values()].map(([first, ...rest]) =>
      first.asset === undefined ? { name: first.header, value: first } : choose([first, ...rest], first.asset),
    );
    return {
      name: isBlocks ? "blocks side by side" : selections.length > 1 ? "several fields for each asset" : "one asset",
      selections,
    };
  }
  const areOwnFields = isOneAsset(columns.filter(hasNumbers), reading);
  const plain = plainPrice(columns, reading);
  if (plain)
    return { name: "one asset", selections: [{ value: plain, name: areOwnFields ? undefined : plain.header }] };
  return areOwnFields ? { name: "one asset", selections: [choose(columns)] } : wideShape(columns, body, reading);
}
