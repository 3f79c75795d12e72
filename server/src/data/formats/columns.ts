// What the formats that hold named columns share. They have no lines, so messages count their rows.
import { textOf, type Cell, type Grid } from "../grid.js";
import { checkLimit, DATA_LIMITS } from "../limits.js";
import type { Reading } from "../model.js";

export interface NamedColumn {
  name: string;
  values: ArrayLike<unknown>;
}

export function checkSize(rows: number, columns: number, { at, input }: Reading): void {
  checkLimit(rows, DATA_LIMITS.rows, at, input.label, "rows");
  checkLimit(columns, DATA_LIMITS.columns, at, input.label, "columns");
  checkLimit(rows * columns, DATA_LIMITS.cells, at, input.label, "cells");
}

/** Strings are matched so that their content is passed over. */
const PYTHON_NUMBERS = /"[^"\\]*(?:\\.[^"\\]*)*"|\bNaN\b|-?\bInfinity\b/g;

/** Python writes NaN and Infinity, which JSON lacks. They become strings. */
export const strictJson = (text: string): string =>
  /\b(NaN|Infinity)\b/.test(text)
    ? text.replace(PYTHON_NUMBERS, (found) => (found[0] === '"' ? found : `"${found}"`))
    : text;

/** A function that writes an instant, in milliseconds from 1970, as a clock in `zone` shows it. UTC has no zone. */
export function clockIn(zone?: string): (milliseconds: number) => string {
  const [, sign, hours, minutes] = /^([-+])(\d\d):(\d\d)$/.exec(zone ?? "+00:00") ?? [];
  const offset = 60_000 * Number(`${sign}1`) * (60 * Number(hours) + Number(minutes));
  // Swedish writes dates and times as ISO does.
  const format = sign
    ? undefined
    : new Intl.DateTimeFormat("sv", { timeZone: zone, dateStyle: "short", timeStyle: "medium" });
  const known = new Map<number, string>();
  const write = (milliseconds: number) => {
    if (!(Math.abs(milliseconds) < 1e14)) return "no date";
    const text = format?.format(milliseconds) ?? new Date(milliseconds + offset).toISOString().slice(0, 19);
    return text.replace(/.00:00:00$/, "");
  };
  // A long table repeats each date for every asset.
  return (milliseconds) =>
    known.get(milliseconds) ?? (known.set(milliseconds, write(milliseconds)).get(milliseconds) as string);
}

function cellOf(value: unknown): Cell {
  if (typeof value === "number") return Number.isFinite(value) ? value : Number.isNaN(value) ? "" : String(value);
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (value === null || value === undefined) return "";
  return typeof value === "object" ? "a nested value" : String(value);
}

/** A header of the names, and the values below it. The header counts as row 0, which no message names. */
export function gridOfColumns(columns: NamedColumn[], reading: Reading): Grid {
  const rows = columns.reduce((most, { values }) => Math.max(most, values.length), 0);
  checkSize(rows, columns.length, reading);
  reading.input = { ...reading.input, hasNoLines: true };
  const cellAt = (index: number, column?: NamedColumn) =>
    cellOf(index === 0 ? column?.name : column?.values[index - 1]);
  return {
    length: rows + 1,
    row: (index) => columns.map((column) => cellAt(index, column)),
    text: (index, column) => textOf(cellAt(index, columns[column])),
    line: (index) => index,
  };
}
