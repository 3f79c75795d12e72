import { spacingOf } from "../calendar.js";
import { declaredFormat, refuseDate } from "../parse/date-order.js";
import { DAY_FIRST, isBareNumber, isDate, readDate } from "../parse/dates.js";
import { isDecimalYear, readDecimalYears } from "../parse/decimal-years.js";
import { areFields, fieldOf, isDateWord } from "../parse/fields.js";
import { best, countOf, textsOf, type Grid } from "../grid.js";
import { checkLimit, DATA_LIMITS } from "../limits.js";
import { quoted, type Reading } from "../model.js";
import { isGap, isNumber } from "../parse/numbers.js";

/** What tells one row from the next. */
export type Layout =
  /** Several columns where blocks with their own dates stand side by side. */
  { kind: "dated"; columns: number[]; isKey(text: string): boolean } | { kind: "undated"; labelColumn?: number };

const HEAD_ROWS = 300;
const HEAD_CELLS = 100_000;

/** The first rows that are not blank, as text. */
export function headOf(grid: Grid): { index: number; cells: string[] }[] {
  const head = [];
  for (let index = 0, size = 0; index < grid.length && head.length < HEAD_ROWS; index++) {
    if (size > HEAD_CELLS && (head.length > 20 || size > 20 * HEAD_CELLS)) break;
    const cells = textsOf(grid, index);
    size += cells.length;
    if (cells.some((cell) => cell !== "")) head.push({ index, cells });
  }
  return head;
}

export const isTextDate = (text: string): boolean => !isBareNumber(text) && isDate(text);

/** Whole numbers that rise or fall by one. */
export function isCounter(texts: string[]): boolean {
  if (texts.length < 2 || !texts.every((text) => /^\d+$/.test(text))) return false;
  const step = Number(texts[1]) - Number(texts[0]);
  return Math.abs(step) === 1 && texts.every((text, i) => Number(text) === Number(texts[0]) + i * step);
}

const columnOf = (rows: string[][], c: number) => rows.map((cells) => cells[c] ?? "");

/** Blocks start on the same row, and each has dates that do not repeat and numbers to their right. */
function blocksAmong(columns: number[], body: string[][]): number[] {
  return columns.filter((c, i) => {
    const dates = columnOf(body, c).filter(isDate);
    const hasValues = body.some((cells) => cells.slice(c + 1, columns[i + 1]).some(isNumber));
    const isUnbroken = countOf(columnOf(body, c).slice(0, dates.length + 2), isDate) === dates.length;
    return hasValues && isUnbroken && new Set(dates).size > 0.9 * dates.length;
  });
}

/** Blocks repeat their fields. A header that has each field once belongs to one table. */
function isOneTableHeader(cells: string[]): boolean {
  const fields = cells.map((cell) => cell.replace(/\.\d+$/, "")).filter(fieldOf);
  return cells.some(isDateWord) && fields.length > 0 && new Set(fields).size === fields.length && areFields(fields);
}

function datedLayout(rows: string[][], body: string[][], reading: Reading): Layout | undefined {
  const format = declaredFormat(reading);
  const isKey = (text: string) => isDate(text) || (format !== undefined && readDate(text, format) !== undefined);
  const all = Array.from({ length: Math.max(0, ...body.map((cells) => cells.length)) }, (_, c) => c);
  const isAnnounced = (c: number) => rows.slice(0, 40).some((cells) => isDateWord(cells[c] ?? ""));
  const mostly = (c: number, test: (text: string) => boolean) => {
    const filled = columnOf(body, c).filter((text) => !isGap(text));
    const tried = filled.slice(0, 40).concat(filled.slice(-10));
    return tried.length > 0 && 2 * countOf(tried, test) >= tried.length;
  };
  const isEvenlySpaced = (c: number) => {
    // Only the first run of rows counts, as a table of another frequency may follow.
    const read = columnOf(rows, c).map((text) => readDate(text, format ?? DAY_FIRST)?.time ?? NaN);
    const start = read.findIndex((time, i) => !Number.isNaN(time + read[i + 1]));
    const times =
      start < 0
        ? []
        : read.slice(
            start,
            [...read, NaN].findIndex((time, i) => i > start && Number.isNaN(time)),
          );
    const spacing = spacingOf(times);
    const rises = countOf([...times.keys()], (i) => times[i] > times[i - 1]);
    return spacing && spacing.misfits <= spacing.gaps / 5 && Math.min(rises, spacing.gaps - rises) <= spacing.gaps / 10;
  };
  const isTextKey = (text: string) => !isBareNumber(text) && isKey(text);
  let columns = all.filter((c) => mostly(c, isAnnounced(c) ? isKey : isTextKey));
  const holdsDecimalYears = (c: number) => {
    const texts = [...new Set(columnOf(body, c).filter(isDecimalYear))];
    const isSorted = [1, -1].some((sign) => texts.every((text, i) => i === 0 || text > texts[i - 1] === sign > 0));
    return mostly(c, isDecimalYear) && (isSorted || isAnnounced(c)) && readDecimalYears(texts);
  };
  const decimal = (columns.length > 0 ? columns.slice(0, 1) : all.slice(0, 3)).find(holdsDecimalYears);
  if (decimal !== undefined && !format && columns.length < 2)
    return { kind: "dated", columns: [decimal], isKey: isDecimalYear };
  // Further right, only a long number is taken for a date: a price can look like a year or a serial day.
  if (columns.length === 0)
    columns = all
      .slice(0, 30)
      .filter((c) => mostly(c, (text) => (c < 3 || /^\d{8}/.test(text)) && isKey(text)) && isEvenlySpaced(c))
      .slice(0, 1);
  if (columns.length === 0) return undefined;

  // A column of years beside the dates also has a date's header, but it starts no block, as its values repeat.
  const blocks = columns.length > 1 ? blocksAmong(columns, body) : [];
  if (blocks.length > 1 && !rows.slice(0, 40).some(isOneTableHeader)) return { kind: "dated", columns: blocks, isKey };
  const distinct = (c: number) => new Set(columnOf(body, c).filter(isKey)).size;
  const merit = (c: number) => countOf(columnOf(body, c), isKey) + (isAnnounced(c) ? 2 : 0) + (distinct(c) > 1 ? 1 : 0);
  const spelled = columns.filter((c) => mostly(c, isTextKey) && isAnnounced(c));
  return { kind: "dated", columns: [best(spelled.length > 0 ? spelled : columns, merit) ?? 0], isKey };
}

/** Finds the dates or the labels. Undefined where the grid has no numbers at all. */
export function findLayout(grid: Grid, reading: Reading): Layout | undefined {
  const head = headOf(grid);
  const rows = head.map(({ cells }) => cells);
  const numbered = rows.filter((cells) => cells.some(isNumber));
  // A row of gaps still shows where the dates are, but a title such as "Start date, 1/2/2020" does not.
  const body = numbered.length > 0 ? numbered : rows.filter((cells) => isDate(cells[0]));
  if (body.length === 0) return undefined;
  const dated = datedLayout(rows, body, reading);
  if (dated) return dated;
  checkLimit(grid.length, DATA_LIMITS.undatedRows, reading.at, reading.input.label, "rows without dates");

  const firsts = columnOf(body.slice(body.length > 2 ? 1 : 0), 0);
  const isText = 2 * countOf(firsts, (text) => !isNumber(text) && !isGap(text)) > firsts.length;
  const isCounted = isCounter(firsts) && body[0].length > 1 && Math.min(Number(firsts[0]), Number(firsts.at(-1))) <= 2;
  const announced = rows
    .slice(0, 40)
    .map((cells) => cells.findIndex((cell) => /^(dates?|datum|fecha|timestamp)$/i.test(cell)));
  const c = announced.find((index) => index >= 0) ?? -1;
  // Dates that were taken for labels would be used in the order of the file, which is often newest first.
  const isLikeDates = isText && firsts.some((text) => /\d\D+\d|\p{L}{3}.*\d{4}/u.test(text.slice(0, 99)));
  const isAnnounced = c >= 0 && !(c === 0 && (isText || isCounted));
  if (isLikeDates || isAnnounced) {
    const column = isLikeDates ? 0 : c;
    const top = isAnnounced || c === 0 ? announced.indexOf(c) + 1 : rows.indexOf(body[0]);
    const written = head.slice(top).filter(({ cells }) => /\d/.test(cells[column] ?? "") && cells.some(isNumber));
    const texts = written.map(({ cells }) => cells[column]);
    const unread = Math.max(
      0,
      texts.findIndex((text) => !isDate(text)),
    );
    if (texts.length > 0)
      refuseDate(`${quoted(texts[unread])} does not read as a date`, grid.line(written[unread].index), texts, reading);
  }
  return { kind: "undated", labelColumn: isText || isCounted ? 0 : undefined };
}
