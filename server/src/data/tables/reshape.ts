import { isDate } from "../parse/dates.js";
import { idRank } from "../parse/fields.js";
import { countOf, fold, gridOf, textOf, type Cell, type Grid } from "../grid.js";
import { headOf, isCounter, isTextDate } from "./layout.js";
import { checkLimit, DATA_LIMITS } from "../limits.js";
import type { Reading } from "../model.js";
import { englishMonth, monthNamed } from "../parse/month-names.js";
import { isNumber } from "../parse/numbers.js";

type Head = ReturnType<typeof headOf>;

const HEADER_ROWS = 30;
const YEAR = /^(year|yr|yyyy|jahr|annee|ano|anno|jaar|rok)$/;
const MONTH = /^(month|mo|mm|monat|mois|mes|mese|maand|miesiac)$/;
const DAY = /^(day|dd|tag|jour|dia|giorno|dag|dzien)$/;
const QUARTER = /^(quarter|qtr|quartal|trimestre)$/;
const TIME = /^(time|zeit|uhrzeit|heure|hora)$/;

const isYear = (text: string) => /^(1[6-9]|2[01])\d\d$/.test(text);
const indicesAfter = (grid: Grid, index: number) =>
  Array.from({ length: grid.length - index - 1 }, (_, i) => index + 1 + i);

/** A view in which the columns `parts` give way to one date, in the place of the first. */
function withDate(grid: Grid, header: number, parts: number[], join: (texts: string[]) => string | undefined): Grid {
  const row = (index: number) => {
    const cells = [...grid.row(index)];
    const date = index === header ? "Date" : index > header && join(parts.map((c) => textOf(cells[c])));
    if (date) parts.forEach((c, i) => (cells[c] = i === 0 ? date : ""));
    return cells;
  };
  return { ...grid, row, text: (index, column) => textOf(row(index)[column]) };
}

/** Year, month and day, or date and time, in columns of their own. */
function joinDateParts(grid: Grid, head: Head): Grid | undefined {
  for (const [position, { index, cells }] of head.slice(0, HEADER_ROWS).entries()) {
    const words = cells.slice(0, 12).map(fold);
    const find = (word: RegExp) => words.findIndex((header) => word.test(header));
    const [year, month, day, quarter, time] = [YEAR, MONTH, DAY, QUARTER, TIME].map(find);
    const below = head[position + 1]?.cells ?? [];
    if (time > 0 && isDate(below[time - 1] ?? "") && /^(\d\d?:\d\d|\d{6}$)/.test(below[time] ?? ""))
      return withDate(grid, index, [time - 1, time], ([date, clock]) =>
        isDate(date) ? `${date} ${clock.replace(/^(\d\d)(\d\d)(\d\d)$/, "$1:$2:$3")}`.trim() : undefined,
      );
    if (year < 0 || below.some(isTextDate) || find(/^date$/) >= 0) continue;
    if (month >= 0)
      return withDate(grid, index, day < 0 ? [year, month] : [year, month, day], (texts) =>
        isYear(texts[0]) ? texts.join("-") : undefined,
      );
    if (quarter >= 0)
      return withDate(grid, index, [year, quarter], ([y, q]) =>
        isYear(y) ? `${y}-Q${q.replace(/q/i, "")}` : undefined,
      );
  }
  return undefined;
}

/** A fact sheet: a row for each year, and a column for each month. */
function unfoldMonths(grid: Grid, head: Head, reading: Reading): Grid | undefined {
  const startsTheYear = (cell: string) => englishMonth(fold(cell)) === 1 || /^(janv|ene|gen|sty)/i.test(cell);
  for (const { index, cells } of head.slice(0, HEADER_ROWS)) {
    const first = cells.slice(0, 4).findIndex(startsTheYear);
    const months = Array.from({ length: 12 }, (_, m) => m);
    if (first < 1 || !months.every((m) => monthNamed(fold(cells[first + m] ?? "")) === m + 1)) continue;
    const [rows, lines]: [Cell[][], number[]] = [[["Date", "Value"]], [grid.line(index)]];
    for (const r of indicesAfter(grid, index)) {
      const row = grid.row(r);
      const year = row.slice(0, first).map(textOf).find(isYear);
      if (!year) continue;
      rows.push(...months.map((m) => [`${year}-${m + 1}`, row[first + m] ?? ""]));
      checkLimit(
        lines.push(...months.map(() => grid.line(r))),
        DATA_LIMITS.rows,
        reading.at,
        reading.input.label,
        "rows",
      );
    }
    reading.notes.push("a row for each year and a column for each month");
    return gridOf(rows, lines);
  }
  return undefined;
}

/** Dates along the top, and a row for each series. */
function transpose(grid: Grid, head: Head, reading: Reading): Grid | undefined {
  const position = head.slice(0, HEADER_ROWS).findIndex(({ cells }) => {
    const tail = cells.filter((cell) => cell !== "").slice(1, 40);
    const years = tail.filter(isYear);
    const isDated = (n: number) => n >= 3 && n > 0.7 * tail.length;
    const packed = tail.filter((cell) => /^\d{6}(\d\d)?$/.test(cell) && isDate(cell));
    const isPacked = isDated(packed.length) && !isDate(cells[0]) && !head.slice(-3).some((row) => isDate(row.cells[0]));
    return isDated(countOf(tail, isTextDate)) || isPacked || (isDated(years.length) && isCounter(years));
  });
  const below = head.slice(position + 1);
  if (position < 0 || below.length === 0 || below.some(({ cells }) => cells.slice(0, 9).some(isTextDate)))
    return undefined;
  const { index, cells: header } = head[position];
  const first = header.findIndex((cell) => isDate(cell));
  if (first < 1) return undefined;
  const ranked = [...header.slice(0, first).keys()].filter((c) => idRank(header[c]) >= 0);
  const nameColumn = ranked.sort((a, b) => idRank(header[a]) - idRank(header[b]))[0] ?? 0;
  checkLimit(grid.length, DATA_LIMITS.series, reading.at, reading.input.label, "series");
  checkLimit(grid.length * header.length, DATA_LIMITS.cells, reading.at, reading.input.label, "cells");
  const series = indicesAfter(grid, index)
    .map((r) => grid.row(r))
    .filter((row) => row.slice(first).some((cell) => isNumber(textOf(cell))));
  const rows = header.slice(first).map((date, i) => [date, ...series.map((row) => row[first + i] ?? "")]);
  rows.unshift(["Date", ...series.map((row) => row[nameColumn])]);
  reading.notes.push("dates along the top, and a row for each series");
  return gridOf(
    rows,
    rows.map(() => grid.line(index)),
  );
}

/** The grid with one column of dates and time running downward, where it was laid out otherwise. */
export function withDatesDown(grid: Grid, reading: Reading): Grid {
  const head = headOf(grid);
  return unfoldMonths(grid, head, reading) ?? joinDateParts(grid, head) ?? transpose(grid, head, reading) ?? grid;
}
