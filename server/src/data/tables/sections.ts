import { count, listOf, nearest } from "../../contract/wording.js";
import { countOf, fold, textsOf, type Grid } from "../grid.js";
import type { Layout } from "./layout.js";
import { checkLimit, DATA_LIMITS } from "../limits.js";
import { quoted, refuseFile, type Reading } from "../model.js";
import { refuseDate } from "../parse/date-order.js";
import { isSpan, isSummary } from "../parse/date-parts.js";
import { isGap, isNumber } from "../parse/numbers.js";

export interface TextRow {
  index: number;
  cells: string[];
}

/** One table within a grid. */
export interface Section {
  /** The rows between the table before and this one's data: notes, the title and the header. */
  above: TextRow[];
  rows: number[];
  /** Rows among and after the data that are not data. */
  skippedRows: TextRow[];
}

const filled = ({ cells }: TextRow) => cells.filter((cell) => cell !== "");
const wording = (row: TextRow) => filled(row).join(" ");
/** Tickers can be whole numbers, so only a fraction marks a row as one of values. */
const hasFraction = (row: TextRow) => row.cells.some((cell) => /[.,]\d/.test(cell) && isNumber(cell));

const keyColumnOf = (layout: Layout) => (layout.kind === "dated" ? layout.columns[0] : 0);
const isSummaryTitle = (cells: string[]) => !cells.some(isNumber) && cells.some(isSummary);

function dataRowTest(grid: Grid, layout: Layout): (index: number) => boolean {
  if (layout.kind === "dated") {
    const known = new Map<string, boolean>();
    const isKey = (text: string) => known.get(text) ?? known.set(text, layout.isKey(text)).get(text);
    const [first, ...others] = layout.columns;
    return (index) => {
      if (isKey(grid.text(index, first))) return true;
      const cells = others.length > 0 ? textsOf(grid, index) : [];
      return others.some((c) => isKey(cells[c] ?? ""));
    };
  }
  const skipped = layout.labelColumn === undefined ? 0 : 1;
  let [hasStarted, namesAbove] = [false, 0];
  return (index) => {
    const cells = textsOf(grid, index);
    const values = cells.slice(skipped);
    if (!values.some(isNumber)) {
      if (cells.join("") === "") return false;
      namesAbove = countOf(values, Boolean);
      return hasStarted && values.length > 0 && values.every(isGap) && /\d|^$/.test(cells[0]);
    }
    if (skipped && isSummary(cells[0]) && !/^[A-Z]{1,5}$/.test(cells[0])) return false;
    // Tickers can be numbers, so the first row with numbers is a header if it looks like one and none came before.
    const hasText = values.some((cell) => !isNumber(cell) && !isGap(cell));
    const mayBeNames = hasText || (skipped > 0 && !/\d/.test(cells[0]) && !hasFraction({ index, cells }));
    if (!hasStarted && mayBeNames && (namesAbove < countOf(values, Boolean) || (hasText && grid.separator === " "))) {
      namesAbove = countOf(values, Boolean);
      return false;
    }
    return (hasStarted = true);
  };
}

/** Whether the rows between two runs of data start another table, and do not just interrupt this one. */
function startsAnother(between: TextRow[], current: Section): boolean {
  const header = between.at(-1);
  if (!header || hasFraction(header)) return false;
  const known = new Set(current.above.slice(-8).map(wording));
  if (between.every((row) => known.has(wording(row)))) return false;
  const width = Math.max(0, ...current.above.slice(-3).map((row) => filled(row).length));
  const isHeader = filled(header).length >= Math.min(2, width) && !/^\d/.test(header.cells[0]);
  return isHeader && (between.length > 1 || countOf(header.cells, (cell) => !isNumber(cell) && !isGap(cell)) > 1);
}

function split(grid: Grid, layout: Layout, reading: Reading): Section[] {
  const isData = dataRowTest(grid, layout);
  const sections: Section[] = [];
  let between: TextRow[] = [];
  let [textRows, textCells] = [0, 0];
  // Under the title "Averages", 2003-12 is ten years and no month.
  let isUnderSummary = false;
  const key = keyColumnOf(layout);
  for (let index = 0; index < grid.length; index++) {
    if (!isData(index) || (isUnderSummary && isSpan(grid.text(index, key)))) {
      const cells = textsOf(grid, index);
      if (cells.every((cell) => cell === "" || cell === "\x1a")) continue;
      checkLimit(++textRows, DATA_LIMITS.textRows, reading.at, reading.input.label, "rows that are not data");
      textCells += cells.length;
      checkLimit(textCells, DATA_LIMITS.cells / 10, reading.at, reading.input.label, "cells that are not data");
      between.push({ index, cells });
      isUnderSummary ||= sections.length > 0 && isSummaryTitle(cells);
      continue;
    }
    const current = sections.at(-1);
    if (!current || startsAnother(between, current)) sections.push({ above: between, rows: [index], skippedRows: [] });
    else {
      current.rows.push(index);
      if (between.length === 0) continue;
      current.skippedRows.push(...between);
    }
    [between, isUnderSummary] = [[], false];
  }
  sections.at(-1)?.skippedRows.push(...between);
  return sections;
}

/** The line above the header, unless it is the end of a paragraph. */
function titleOf({ above }: Section, grid: Grid): string {
  const widest = Math.max(0, ...above.slice(-3).map((row) => filled(row).length));
  const lines = above.slice(0, -1).filter((row) => grid.separator === " " || filled(row).length < Math.max(2, widest));
  const title = lines.map(wording).at(-1) ?? "";
  return title.endsWith(".") ? "" : title;
}

function pick(sections: Section[], titles: string[], reading: Reading): number {
  const { section: wanted } = reading.settings;
  if (wanted === undefined) return 0;
  const matching = (test: (title: string) => boolean) => [...titles.keys()].filter((i) => test(fold(titles[i])));
  const exact = matching((title) => title === fold(wanted));
  const partial = matching((title) => title.includes(fold(wanted)));
  const inLongTitle = sections.findIndex(({ above }) => above.some((row) => fold(wording(row)) === fold(wanted)));
  if (exact.length > 0 || partial.length === 1) return exact[0] ?? partial[0];
  if (inLongTitle >= 0) return inLongTitle;
  const named = partial.length > 0 ? partial.map((i) => titles[i]) : reading.choices.sections;
  const problem = partial.length > 0 ? "several tables have" : "no table has";
  const remedy = named.length > 0 ? `Choose from ${listOf(named.map(quoted))}.` : "Its tables have no titles.";
  const near = partial.length === 0 && nearest(wanted, named);
  return refuseFile(reading, "unknown-section", `${problem} the title ${quoted(wanted)}. ${remedy}`, {
    setting: "section",
    offers: near ? [near] : named.slice(0, 8),
  });
}

/** A row of values whose date is mistyped must not pass for a header or a footer. */
function checkSkippedRows(section: Section, grid: Grid, layout: Layout, reading: Reading): void {
  const key = keyColumnOf(layout);
  const last = section.rows[section.rows.length - 1];
  const header = new Set(section.above.map(wording));
  const skippedRows = section.skippedRows.filter((row) => !header.has(wording(row)));
  const suspects = [...section.above.slice(-1).filter(hasFraction), ...skippedRows];
  for (const row of layout.kind === "dated" ? suspects : []) {
    const [text = "", line] = [row.cells[key], grid.line(row.index)];
    const hasValues = row.cells.some((cell, c) => c !== key && isNumber(cell) && (c > key || hasFraction(row)));
    const isAmongData = row.index > section.rows[0] && row.index < last;
    if (row.index === grid.length - 1 && grid.endsAbruptly && !hasValues && /^"?\d[\d./-]*$/.test(text))
      refuseFile(reading, "file-incomplete", "the file stops inside this row. Get it again, or remove the row.", {
        line,
      });
    if (!hasValues || isSummary(text) || (row.index > last && isSpan(text))) continue;
    if (isAmongData || /^\W*\d/.test(text)) {
      if (text === "")
        refuseFile(reading, "bad-date", "the row has values but no date. Mend it, or remove the row.", { line });
      const texts = [...section.rows.slice(0, 300).map((index) => grid.text(index, key)), text];
      refuseDate(`${quoted(text)} is not a date`, line, texts, reading);
    }
    if (row.index > last && text !== "" && hasFraction(row))
      reading.remarks.push({
        code: "data-left-out",
        line,
        message: `the row ${quoted(text)} has no date, and is left out.`,
      });
  }
  for (const row of layout.kind === "undated" ? skippedRows : [])
    if (row.index < last && filled(row).length >= filled({ index: 0, cells: textsOf(grid, last) }).length)
      refuseFile(
        reading,
        "bad-number",
        `${quoted(wording(row))} stands among the numbers. Mend it, or remove the row.`,
        { line: grid.line(row.index) },
      );
  const lines = skippedRows.map((row) => String(grid.line(row.index)));
  if (lines.length > 0)
    reading.notes.push(`left out ${count(lines.length, "row")} without data (line ${listOf(lines, 5)})`);
}

/** The table that the source asks for, or the first. */
export function findSection(grid: Grid, layout: Layout, reading: Reading): Section | undefined {
  let sections = split(grid, layout, reading);
  // "As of, 2020-01-31" above a table has a date in the right column, but nothing to go with it.
  const hasValues = ({ rows }: Section) => rows.length > 3 || rows.some((r) => countOf(textsOf(grid, r), isNumber) > 0);
  if (sections.some(hasValues)) sections = sections.filter(hasValues);
  if (sections.length === 0) return undefined;
  const titles = sections.map((section) => titleOf(section, grid));
  reading.choices.sections = titles.filter((title) => title !== "");
  const chosen = pick(sections, titles, reading);
  const section = sections[chosen];
  if (sections.length > 1) {
    reading.notes.push(
      `table ${chosen + 1} of ${sections.length}${titles[chosen] ? `, ${quoted(titles[chosen])}` : ""}`,
    );
    const next = sections[chosen + 1];
    if (next && titles[chosen + 1] === "") {
      const message = "another table starts here, and is left out. Remove these lines if the data goes on.";
      reading.remarks.push({ code: "data-left-out", line: grid.line(next.above[0].index), message });
    }
  }
  checkSkippedRows(section, grid, layout, reading);
  return section;
}
