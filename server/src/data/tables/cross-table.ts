// Tables whose header holds dates or parts of them: fact sheets with years down and months across, the reverse, or a
// row for each series. Each cell takes its date and its series' name from the labels of its row and its column.
import { listOf } from "../../contract/wording.js";
import { stemOf } from "../formats/file-names.js";
import { countOf, gridOf, groupBy, textOf, type Cell, type Grid } from "../grid.js";
import { checkLimit, DATA_LIMITS } from "../limits.js";
import { quoted, refuseFile, type Reading } from "../model.js";
import { isSummary } from "../parse/date-parts.js";
import { isDateWord } from "../parse/fields.js";
import { isGap } from "../parse/numbers.js";
import { hasDatesDown, labelRows, type Label, type LabelledRow } from "./cross-labels.js";

const LONGEST_FACT_SHEET = 100;

const timeOf = ({ year, part, date }: Label) => date ?? `${year?.text} ${part?.suffix}`;

function dateOf(row: LabelledRow, column: Label, reading: Reading): string {
  const [date, year, part] = [column.date, column.year ?? row.year, column.part ?? row.part];
  if (date !== undefined) return date;
  const refuse = (code: "bad-date" | "ambiguous-date", message: string) =>
    refuseFile(reading, code, message, { line: row.line });
  if (!year || !part)
    return refuse("bad-date", `the row has values but no ${year ? "month" : "year"}. Label it, or remove it.`);
  const turns = part.yearsOn !== undefined;
  const isQuarter = part.suffix.startsWith("Q");
  if (turns && year.kind !== "split")
    refuse(
      "ambiguous-date",
      `the year does not start in January, so ${quoted(year.text)} may be ${year.year - 1}/${year.year} or ${year.year}/${year.year + 1}. Write each year in that way.`,
    );
  if (!turns && (year.kind === "split" || (year.kind === "fiscal" && isQuarter)))
    refuse(
      "ambiguous-date",
      `it is not clear when the fiscal year ${quoted(year.text)} starts. Label its ${isQuarter ? "quarters by their last months" : "months"} in their order, as in ${isQuarter ? "Sep, Dec, Mar, Jun" : "Jul to Jun"}, and write years as 2019/20.`,
    );
  return `${year.year + (part.yearsOn ?? 0)}-${part.suffix}`;
}

/** A series has a row for several years or months. A row such as Average follows just one, and has none of its own. */
function withoutSummaries(rows: LabelledRow[], reading: Reading): LabelledRow[] {
  const timesIn = (some: LabelledRow[]) => new Set(some.map(timeOf)).size;
  if (timesIn(rows) < 2) return rows;
  const summaries = [...groupBy(rows, ({ name }) => name).values()].filter(
    (own) => own[0].name !== "" && own.every(({ inherits }) => inherits) && timesIn(own) === 1,
  );
  for (const [{ name, line }] of summaries)
    if (isSummary(name) || isDateWord(name) || /annual|year|since/i.test(name))
      reading.notes.push(`left out the row ${quoted(name)}`);
    else {
      const message = `the row ${quoted(name)} has no date, and is left out. Label it to use it.`;
      reading.remarks.push({ code: "data-left-out", line, message });
    }
  const leftOut = new Set(summaries.flat());
  return rows.filter((row) => !leftOut.has(row));
}

/** A fact sheet may have its labels to the right of its values, and then reads as usual in a mirror. */
function labelledOnTheRight(grid: Grid, reading: Reading): ReturnType<typeof labelRows> {
  if (grid.length > LONGEST_FACT_SHEET) return undefined;
  const rows = Array.from({ length: grid.length }, (_, index) => grid.row(index));
  const width = Math.max(0, ...rows.map((cells) => cells.length));
  if (width > LONGEST_FACT_SHEET) return undefined;
  const mirrored = rows.map((cells) => Array.from({ length: width }, (_, c) => cells[width - 1 - c] ?? ""));
  const found = labelRows(
    gridOf(
      mirrored,
      rows.map((_, index) => grid.line(index)),
    ),
    reading,
  );
  return found?.rows[0]?.columns[0].date === undefined ? found : undefined;
}

/** The same table with a row for each date and a column for each series. Undefined if it is no cross table. */
export function unfoldCrossTable(grid: Grid, reading: Reading): Grid | undefined {
  if (hasDatesDown(grid)) return undefined;
  const found = labelRows(grid, reading) ?? labelledOnTheRight(grid, reading);
  if (!found) return undefined;
  const rows = withoutSummaries(found.rows, reading);
  // Titles name the series only where tables under different titles cover the same dates.
  const alike = groupBy(rows, (row) => `${row.name} ${timeOf(row)} ${row.columns.map(timeOf)[0]}`);
  const needsTitles = [...alike.values()].some((same) => same.some(({ title }) => title !== same[0].title));

  const dates = new Map<string, number>();
  const series = new Map<string, { cells: Cell[]; lines: number[] }>();
  const lines: number[] = [];
  for (const row of rows)
    for (const column of row.columns) {
      const cell = row.cells[column.index] ?? "";
      const date = dateOf(row, column, reading);
      const name = [needsTitles ? row.title : "", row.name, column.name].filter(Boolean).join(" ").normalize();
      const at = dates.get(date) ?? dates.set(date, lines.push(column.date ? found.line : row.line) - 1).size - 1;
      const own = series.get(name) ?? { cells: [], lines: [] };
      series.set(name, own);
      checkLimit(dates.size * series.size, DATA_LIMITS.cells, reading.at, reading.input.label, "cells");
      const [text, earlier] = [textOf(cell), textOf(own.cells[at])];
      if (isGap(earlier)) [own.cells[at], own.lines[at]] = [cell, row.line];
      else if (!isGap(text) && text !== earlier) {
        const message = `${name ? quoted(name) : "the table"} has two values for ${date}: ${text} here, and ${earlier} in line ${own.lines[at]}. If they belong to two series, give each row its series' name.`;
        refuseFile(reading, "conflicting-dates", message, { line: row.line });
      }
    }

  const all = [...series.values()];
  const isFactSheet = rows[0]?.columns[0].date === undefined;
  // "Value" is a field and no name, so a fact sheet's only series is called after its file.
  const names =
    isFactSheet && series.size === 1
      ? ["Value"]
      : [...series.keys()].map((name) => name || stemOf(reading.input.label));
  reading.notes.push(found.description);
  if (found.otherColumns.length > 0) reading.notes.push(`left out ${listOf(found.otherColumns.map(quoted))}`);
  if (countOf(rows, ({ columns }) => columns[0].part?.mayBeName) > 0) {
    const message = `the columns are read as the parts of each year. If they are assets, give them other names.`;
    reading.remarks.push({ code: "period-mismatch", severity: "info", line: found.line, message });
  }
  const body = [...dates].map(([date, at]) => [date, ...all.map(({ cells }) => cells[at] ?? "")]);
  return {
    ...gridOf([["Date", ...names], ...body], []),
    line: (index, column = 0) => all[column - 1]?.lines[index - 1] ?? lines[index - 1] ?? found.line,
  };
}
