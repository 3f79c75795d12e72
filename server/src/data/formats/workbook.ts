// What the formats of Excel share: sheets, number formats, merged cells, and the limits on cells.
import { listOf, nearest } from "../../contract/wording.js";
import { gridOf, textOf, type Cell, type Grid } from "../grid.js";
import { checkLimit, DATA_LIMITS } from "../limits.js";
import { quoted, refuseFile, type Reading } from "../model.js";
import { serialToText } from "../parse/dates.js";
import { isNumber } from "../parse/numbers.js";

/** A percent sign in quotes is only written after the number, which it does not scale. */
export type Style = "date" | "percent" | "percent sign" | "plain";

/** Takes in a sheet's cells. Lines count from 1, and columns from 0. */
export interface SheetBuilder {
  store(line: number, column: number, content: string | number, style?: Style): void;
  /** The cell in the line `first` reaches down to the line `last`. */
  merge(first: number, last: number, column: number): void;
}

export interface Sheet {
  name: string;
  isHidden: boolean;
  read(builder: SheetBuilder): void;
}

export interface Workbook {
  countsFrom1904: boolean;
  sheets: Sheet[];
}

const DAYS_FROM_1900_TO_1904 = 1462;

/** `code` is absent for the built-in formats, which go by their `id` (ECMA-376, part 1, 18.8.30). */
export function styleOf(id: number, code: string | undefined): Style {
  if (code === undefined) {
    if (id === 9 || id === 10) return "percent";
    return (id >= 14 && id <= 17) || id === 22 || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? "date" : "plain";
  }
  const bare = code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, "");
  if (bare.includes("%")) return "percent";
  if (/" ?%"|\\%/.test(code)) return "percent sign";
  return /[dy]|mmm/i.test(bare) && !/[0#]/.test(bare.replace(/s\.0+/, "")) ? "date" : "plain";
}

function cellOf(number: number, style: Style | undefined, dayShift: number): Cell {
  if (!Number.isFinite(number)) return "#NUM!";
  if (style === "percent") return { fraction: number };
  if (style === "percent sign") return `${number}%`;
  return (style === "date" && serialToText(number + dayShift)) || number;
}

/** Whether a merged cell labels this row too, as a date or a name does. A merged value is no value of each row. */
function labelsRow(cell: Cell, row: Cell[], column: number): boolean {
  const isValue = (other: Cell) => typeof other !== "string" || isNumber(other);
  const isCode = /^\d{4,}$/.test(textOf(cell)) && !row.slice(0, column).some(isValue);
  return (isCode || !isValue(cell)) && textOf(row[column]) === "" && row.slice(column).some(isValue);
}

function gridOfSheet(sheet: Sheet, dayShift: number, { at, input }: Reading): Grid {
  const rows = new Map<number, Cell[]>();
  const merges: Parameters<SheetBuilder["merge"]>[] = [];
  let [cells, emptyCells, characters] = [0, 0, 0];
  const store: SheetBuilder["store"] = (line, column, content, style) => {
    if (content === "") return;
    // A text is stored once, however many cells show it.
    if (typeof content === "string") characters += content.length;
    checkLimit(characters, DATA_LIMITS.unpackedBytes, at, input.label, "characters of text");
    let row = rows.get(line);
    if (!row) checkLimit(rows.set(line, (row = [])).size, DATA_LIMITS.rows, at, input.label, "rows");
    checkLimit(column + 1, DATA_LIMITS.columns, at, input.label, "columns");
    cells += Math.max(1, column + 1 - row.length);
    emptyCells += Math.max(0, column - row.length);
    checkLimit(emptyCells, DATA_LIMITS.emptyCells, at, input.label, "empty cells within its rows");
    checkLimit(cells, DATA_LIMITS.cells, at, input.label, "cells");
    while (row.length < column) row.push("");
    row[column] = typeof content === "number" ? cellOf(content, style, dayShift) : content;
  };
  sheet.read({ store, merge: (...range) => void merges.push(range) });
  let visited = 0;
  for (const [first, last, column] of merges) {
    const cell = rows.get(first)?.[column];
    if (!cell || typeof cell === "object") continue;
    for (let line = first + 1, row; line <= last && (row = rows.get(line)); line++) {
      checkLimit((visited += row.length), DATA_LIMITS.cells, at, input.label, "merged cells");
      if (labelsRow(cell, row, column)) store(line, column, cell);
    }
  }
  const lines = [...rows.keys()].sort((a, b) => a - b);
  return gridOf(
    lines.map((line) => rows.get(line) ?? []),
    lines,
  );
}

/** The chosen sheet, with cached values for formulas, and ISO text for cells that are shown as dates. */
export function readSheet({ sheets, countsFrom1904 }: Workbook, reading: Reading): Grid {
  const names = (reading.choices.sheets = sheets.map((sheet) => sheet.name));
  reading.choices.hiddenSheets = sheets.flatMap(({ name, isHidden }) => (isHidden ? name : []));
  const wanted = reading.settings.sheet?.trim().toLowerCase();
  const sheet = sheets.find(({ name, isHidden }) => (wanted ? name.trim().toLowerCase() === wanted : !isHidden));
  if (!sheet && !wanted) refuseFile(reading, "no-table", "the workbook has no visible sheet.");
  if (!sheet) {
    const typed = reading.settings.sheet ?? "";
    const near = nearest(typed, names);
    const message = `there is no sheet ${quoted(typed)}. It has ${listOf(names.map(quoted))}.`;
    refuseFile(reading, "unknown-sheet", message, { setting: "sheet", offers: near ? [near] : names.slice(0, 5) });
  }
  reading.notes.push(`sheet ${quoted(sheet.name)}${names.length > 1 ? `, one of ${names.length}` : ""}`);
  reading.dayShift = countsFrom1904 ? DAYS_FROM_1900_TO_1904 : 0;
  return { ...gridOfSheet(sheet, reading.dayShift, reading), sheet: sheet.name };
}
