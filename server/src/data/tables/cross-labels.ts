// Finds the header of a cross table, and what the labels of each row and column say.
import { best, countOf, groupBy, textOf, textsOf, type Cell, type Grid } from "../grid.js";
import { checkLimit, DATA_LIMITS } from "../limits.js";
import { refuseFile, type Reading } from "../model.js";
import { partLabels, yearLabel, type PartLabel, type YearLabel } from "../parse/date-parts.js";
import { isDate } from "../parse/dates.js";
import { idRank, isDateWord } from "../parse/fields.js";
import { isGap, isNumber } from "../parse/numbers.js";
import { fillMerged } from "./header.js";
import { headOf, isCounter, isTextDate } from "./layout.js";

export interface Label {
  date?: string;
  year?: YearLabel;
  part?: PartLabel;
  name?: string;
}
type ColumnLabel = Label & { index: number };

export interface LabelledRow extends Label {
  name: string;
  /** The text above its table. */
  title: string;
  /** Its year or month is that of the row above. */
  inherits: boolean;
  line: number;
  cells: Cell[];
  columns: ColumnLabel[];
}

interface Header {
  across: keyof typeof DESCRIPTIONS;
  columns: ColumnLabel[];
  /** With years across, the column of months or quarters. With dates across, the column of names. */
  labelColumn?: number;
}

const DESCRIPTIONS = {
  parts: "a row for each year and a column for each month or quarter",
  years: "a column for each year and a row for each month or quarter",
  dates: "dates along the top, and a row for each series",
};
const HEADER_ROWS = 30;
const LABEL_COLUMNS = 6;

const isName = (text: string) => !isGap(text) && !isNumber(text);
const firstYear = (texts: string[]) => texts.map(yearLabel).find(Boolean);
const isOnlyYear = (text: string) => yearLabel(text)?.rest === "";

/** Whether most of the first rows start with a whole date. This spares ordinary files all of the search below. */
export function hasDatesDown(grid: Grid): boolean {
  const firsts = Array.from({ length: Math.min(grid.length, 2 * HEADER_ROWS) }, (_, r) => grid.text(r, 0));
  const dates = firsts.filter((text) => isDate(text) && !yearLabel(text));
  return dates.length > 2 && 2 * dates.length > countOf(firsts, (text) => /\d/.test(text));
}

/** Months or quarters across. Their years stand to the left, in the corner, or in the row above. */
function partsAcross(cells: string[], above: string[], below: string[][]): Header | undefined {
  const numbered = below.filter((row) => row.some((cell) => /\d/.test(cell)));
  if (cells.length < 4 || numbered.length === 0) return undefined;
  const years = countOf(numbered, (row) => firstYear(row.slice(0, 3)));
  const hasYears = 5 * years >= numbered.length || firstYear([cells[0], ...above]) !== undefined;
  if (!hasYears && !cells.some((cell) => /^jan/i.test(cell))) return undefined;
  const parts = partLabels(cells) ?? [];
  const columns = parts.flatMap((part, index) => (part ? [{ index, part }] : []));
  if (!(columns[0]?.index >= 1) || (!hasYears && (columns[0].part.mayBeName || columns.length < 12))) return undefined;
  const over = fillMerged(columns.map(({ index }) => above[index] ?? ""));
  if (!over.every(isOnlyYear)) return { across: "parts", columns };
  return { across: "parts", columns: columns.map((column, i) => ({ ...column, year: yearLabel(over[i]) })) };
}

/** Years across, and months or quarters down. A year may span several columns, which the next row names. */
function yearsAcross(cells: string[], below: string[][]): Header | undefined {
  const first = cells.findIndex((cell, c) => c > 0 && yearLabel(cell));
  if (first < 0 || first > LABEL_COLUMNS || cells.slice(0, first).some(isNumber)) return undefined;
  if (cells.some((cell) => isNumber(cell) && !yearLabel(cell))) return undefined;
  // A title may name a year too, but the header follows it and fills more cells.
  if (countOf(cells, yearLabel) < 2 && countOf(below[0] ?? [], Boolean) > countOf(cells, Boolean)) return undefined;
  const labelColumn = [...Array(first).keys()].find((c) => partLabels(below.map((row) => row[c] ?? "")));
  if (labelColumn === undefined) return undefined;
  const [next] = below;
  const names = !next.some(isNumber) && !partLabels(below.map((row) => row[labelColumn] ?? ""))?.[0] ? next : [];
  const spanned = names.length > 0 ? fillMerged(names.map((_, c) => cells[c] ?? "")) : cells;
  const columns = spanned.flatMap((cell, index) => {
    const year = index >= first ? yearLabel(cell) : undefined;
    return year ? [{ index, year, name: names[index] || year.rest }] : [];
  });
  return columns.length > 0 ? { across: "years", columns, labelColumn } : undefined;
}

const hasHalvesAcross = (cells: string[], [next = [""]]: string[][]) =>
  isOnlyYear(next[0]) &&
  cells
    .filter((cell) => /^(H\d|\dH)$/.test(cell))
    .join("")
    .replaceAll("H", "") === "12";

function datesAcross(cells: string[], below: string[][]): Header | undefined {
  const tail = cells.filter((cell) => cell !== "").slice(1, 40);
  const years = tail.filter((cell) => /^\d{4}$/.test(cell) && yearLabel(cell));
  const isDated = (n: number) => n >= 3 && n > 0.7 * tail.length;
  const packed = tail.filter((cell) => /^\d{6}(\d\d)?$/.test(cell) && isDate(cell));
  const isPacked = isDated(packed.length) && !isDate(cells[0]) && !below.slice(-3).some((row) => isDate(row[0]));
  if (!isDated(countOf(tail, isTextDate)) && !isPacked && !(isDated(years.length) && isCounter(years))) return;
  const first = cells.findIndex((cell) => isDate(cell));
  if (first < 1 || below.length === 0 || below.some((row) => row.slice(0, 9).some(isTextDate))) return undefined;
  const labelColumn = best([...Array(first).keys()], (c) => (idRank(cells[c]) < 0 ? -Infinity : -idRank(cells[c])));
  const columns = cells.map((date, index) => ({ index, date })).filter(({ date, index }) => index >= first && date);
  return { across: "dates", columns, labelColumn: labelColumn ?? 0 };
}

/** The header of a further table below the first, as for another fund or another year. */
function nextHeader(header: Header, grid: Grid, index: number, cells: string[]): Header | undefined {
  const tops = header.columns.map((column) => cells[column.index] ?? "");
  const mayBeOne = header.across === "years" ? isOnlyYear(tops[0]) : header.across === "parts" && partLabels(tops);
  if (!mayBeOne) return undefined;
  const below = Array.from({ length: Math.min(40, grid.length - index - 1) }, (_, i) => textsOf(grid, index + 1 + i));
  return header.across === "years" ? yearsAcross(cells, below) : partsAcross(cells, textsOf(grid, index - 1), below);
}

/** "Index 2019" is a year and a name, but "Russell 2000" is a name alone: it recurs, or stands among plain years. */
function yearTest(grid: Grid, start: number, width: number): (text: string) => boolean {
  const labels = Array.from({ length: grid.length - start }, (_, r) => textsOf(grid, start + r).slice(0, width)).flat();
  const [alike, hasPlainYears] = [groupBy(labels, String), labels.some(isOnlyYear)];
  return (text) =>
    /^(\d|FY)/.test(text) || isOnlyYear(text) || (!hasPlainYears && (alike.get(text)?.length ?? 1) === 1);
}

function rowsUnder(first: Header, start: number, grid: Grid): LabelledRow[] {
  const rows: LabelledRow[] = [];
  const { across, labelColumn = 0 } = first;
  const texts = across === "years" ? Array.from({ length: grid.length }, (_, r) => grid.text(r, labelColumn)) : [];
  const parts = partLabels(texts.fill("", 0, start + 1)) ?? [];
  const partNames = new Set(texts.filter((_, r) => parts[r]));
  const isYear = yearTest(grid, start, first.columns[0].index);
  let [header, title, outer]: [Header, string, string[]] = [first, "", []];
  let time: Pick<Label, "year" | "part"> = {};
  for (let index = 0; index < grid.length; index++) {
    const cells = grid.row(index);
    const written = cells.map(textOf);
    const next = index === start ? first : index > start ? nextHeader(header, grid, index, written) : undefined;
    const { columns } = (header = next ?? header);
    const own = written.slice(0, columns[0].index);
    const hasValues = !next && index > start && columns.some((column) => isNumber(written[column.index] ?? ""));
    const row = { title, line: grid.line(index), cells, columns };
    if (across === "dates") {
      if (hasValues) rows.push({ ...row, title: "", name: own[labelColumn] ?? "", inherits: false });
      continue;
    }
    // A merged label is written once, in its first row, and stands to the left of the labels that it spans.
    const labels = (outer = next ? [] : own.map((text, c) => (c < own.findIndex(Boolean) ? (outer[c] ?? "") : text)));
    const year = across === "parts" ? firstYear((next || index < start ? own : labels).filter(isYear)) : undefined;
    if (year || parts[index]) time = { year, part: parts[index] };
    const nameOf = (text: string) =>
      partNames.has(text) ? "" : year && isYear(text) && text.includes(year.text) ? year.rest : text;
    const name = (next ? own.filter((text) => !isDateWord(text)) : labels).map(nameOf).filter(isName).join(" ");
    if (hasValues) rows.push({ ...row, ...time, name, inherits: !year && !parts[index] });
    else if (name && (next || countOf(written, Boolean) === 1))
      title = next && title !== rows.at(-1)?.title ? `${title} ${name}`.trim() : name;
  }
  return rows;
}

/** The rows of values of a cross table. Undefined if no row near the top is the header of one. */
export function labelRows(grid: Grid, reading: Reading) {
  const head = headOf(grid);
  const texts = head.map(({ cells }) => cells);
  for (const [position, { index, cells }] of head.slice(0, HEADER_ROWS).entries()) {
    const below = texts.slice(position + 1);
    const header =
      partsAcross(cells, texts[position - 1] ?? [], below.slice(0, 40)) ??
      yearsAcross(cells, below.slice(0, 60)) ??
      (partsAcross(below[0] ?? [], cells, below.slice(1, 40)) ? undefined : datesAcross(cells, below));
    if (!header && hasHalvesAcross(cells, below)) {
      const message = "the columns are half-years, which are no period here. Use months, quarters or years.";
      refuseFile(reading, "bad-date", message, { line: grid.line(index) });
    }
    if (!header) continue;
    checkLimit(grid.length, DATA_LIMITS.series, reading.at, reading.input.label, "rows under a header of dates");
    checkLimit(grid.length * cells.length, DATA_LIMITS.cells, reading.at, reading.input.label, "cells");
    const used = new Set(header.columns.map((column) => column.index));
    return {
      rows: rowsUnder(header, index, grid),
      line: grid.line(index),
      description: DESCRIPTIONS[header.across],
      otherColumns: cells.filter((cell, c) => cell !== "" && c > header.columns[0].index && !used.has(c)),
    };
  }
  return undefined;
}
