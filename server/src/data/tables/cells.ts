import { count } from "../../contract/wording.js";
import { isOfKind } from "../parse/fields.js";
import { spread, textOf, TO_CALCULATE, UNCALCULATED, type Cell, type Grid } from "../grid.js";
import { captionOf, type Column } from "./column.js";
import type { Header } from "./header.js";
import { DIVISORS, unitsOf } from "../units.js";
import { checkLimit, DATA_LIMITS } from "../limits.js";
import { detached, isYield, quoted, refuseFile, type FileFinding, type Reading } from "../model.js";
import { decimalMarkOf, isGap, isNumber, readNumber, type DecimalMark } from "../parse/numbers.js";

/** One column as numbers, with NaN for a gap. */
export interface Numbers {
  values: Float64Array;
  count: number;
  /** Percent signs, or a workbook's percent format, made the values fractions. */
  isFraction: boolean;
  /** The positions of the cells that are neither numbers nor gaps. */
  faults: Set<number>;
  /** The text of the first of them. */
  firstFault?: string;
  /** Only some of the cells have percent signs. */
  mixedSigns?: FileFinding;
}

const ENOUGH_VOTES = 200;
const GAP_CODES = [-99.99, -999, -999.99, -9999, -99999];
const CRSP_GAP_CODES = [-44, -55, -66, -77, -88];

function decimalMark(grid: Grid, rows: number[], columns: Column[], used: Column[], reading: Reading): DecimalMark {
  if (reading.settings.decimal) return reading.settings.decimal;
  const votes = { ".": 0, ",": 0 };
  let open: { text: string; row: number } | undefined;
  // The columns in use decide. The others count only if every cell in use reads both ways.
  for (const voters of [used, columns]) {
    for (const row of voters === used ? rows : spread(rows, 1000)) {
      const cells = grid.row(row);
      for (const { index } of voters) {
        const cell = cells[index];
        const mark = typeof cell === "string" ? decimalMarkOf(cell.trim()) : undefined;
        if (mark === "either") open ??= { text: textOf(cell), row };
        else if (mark) votes[mark]++;
      }
      if (votes["."] + votes[","] >= ENOUGH_VOTES) break;
    }
    if (!open || votes["."] + votes[","] > 0) return votes[","] > votes["."] ? "," : ".";
  }
  if (!open || (open.text.includes(".") && grid.separator !== ";")) return ".";
  const [one, other] = [readNumber(open.text, "."), readNumber(open.text, ",")];
  const message = `${quoted(open.text)} may be ${one} or ${other}, and no other cell settles it. Set decimal to "." or ",".`;
  return refuseFile(reading, "ambiguous-decimal", message, {
    line: grid.line(open.row),
    setting: "decimal",
    offers: [".", ","],
  });
}

/** Numbers that stand for a gap. CRSP's are possible losses in percent, so they count only in decimals. */
function gapCodes(column: Column, reading: Reading): number[] {
  if (reading.role === "predictors") return GAP_CODES;
  const { divisor } = unitsOf({ header: captionOf(column) }, reading);
  if (divisor === DIVISORS["basis points"]) return GAP_CODES;
  const isCrsp = isOfKind(column.header, "return", "delisting") && divisor === 1;
  return [...GAP_CODES, -99, ...(isCrsp ? CRSP_GAP_CODES : [])];
}

/** In text, a row with a cell too many or too few has its values under the wrong names. */
function widthCheck(grid: Grid, rows: number[], header: Header, reading: Reading): (i: number, cells: Cell[]) => void {
  if (grid.separator === undefined || header.columns.some(({ key }) => key !== header.columns[0].key))
    return () => undefined;
  const lengths = spread(rows, 21)
    .map((row) => grid.row(row).length)
    .sort((a, b) => a - b);
  const width = header.width ?? lengths[lengths.length >> 1];
  const named = Math.min(width, 1 + (header.columns.findLast((column) => column.header !== "")?.index ?? 0));
  const lengthAt = (i: number) => (i in rows ? grid.row(rows[i]).length : NaN);
  const isFilled = (cell: Cell) => textOf(cell) !== "";
  return (i, cells) => {
    if (cells.length >= named && cells.length <= width) return;
    const line = grid.line(rows[i]);
    const isShort = cells.length < named;
    if (isShort && rows[i] === grid.length - 1 && grid.endsAbruptly && lengthAt(i - 1) !== cells.length)
      refuseFile(reading, "file-incomplete", "the file stops inside this row. Get it again, or remove the row.", {
        line,
      });
    // Some programs leave off the empty cells at the end of a row, which then shows in a run of rows.
    if (isShort && (cells.filter(isFilled).length === 1 || [lengthAt(i - 1), lengthAt(i + 1)].includes(cells.length)))
      return;
    if (!isShort && !cells.slice(named).some((cell) => isNumber(textOf(cell)))) return;
    const remedy = isShort
      ? "Give it a cell for each column, empty for a gap."
      : "Put numbers with a separator in them in quotes, or name every column.";
    refuseFile(
      reading,
      "ragged-row",
      `the row has ${count(cells.length, "cell")}, where ${width} are expected. ${remedy}`,
      { line },
    );
  };
}

/** A download that broke off inside the last number leaves a row of full length, but with digits missing. */
function checkLastCell(grid: Grid, rows: number[], used: Column[], reading: Reading): void {
  const last = rows[rows.length - 1];
  const index = grid.row(last).length - 1;
  if (
    !grid.endsAbruptly ||
    last !== grid.length - 1 ||
    rows.length < 10 ||
    !used.some((column) => column.index === index)
  )
    return;
  const decimals = rows
    .slice(-30)
    .map((row) => /[.,](\d*)\D*$/.exec(grid.text(row, index).slice(-30))?.[1].length ?? 0);
  const final = decimals.pop() ?? 0;
  if (grid.text(last, index) === "" || final >= decimals[0] || decimals.some((n) => n !== decimals[0])) return;
  const message = `the file ends in ${quoted(grid.text(last, index))}, which has fewer digits than the cells above it. If the file was cut short, get it again.`;
  reading.remarks.push({ code: "file-incomplete", severity: "warning", line: grid.line(last), message });
}

/** Reads the columns in one pass over the rows. */
export function readColumns(
  grid: Grid,
  rows: number[],
  header: Header,
  used: Column[],
  reading: Reading,
): Map<Column, Numbers> {
  checkLimit(rows.length * used.length, DATA_LIMITS.cells, reading.at, reading.input.label, "values");
  const mark = decimalMark(grid, rows, header.columns, used, reading);
  if (mark === ",") reading.notes.push("decimal commas");
  const checkWidth = widthCheck(grid, rows, header, reading);
  const takesLetters = reading.role === "returns" && !isYield(reading);
  const read = used.map((column) => {
    const numbers: Numbers = { values: new Float64Array(rows.length), count: 0, isFraction: false, faults: new Set() };
    return { column, numbers, codes: gapCodes(column, reading), bareRow: -1, hasSigns: false };
  });
  const coded = new Set<string>();
  rows.forEach((row, i) => {
    const cells = grid.row(row);
    checkWidth(i, cells);
    for (const state of read) {
      const { numbers } = state;
      const cell = cells[state.column.index] ?? "";
      const text = typeof cell === "string" ? cell.trim() : "";
      const stored = typeof cell === "object" ? cell.fraction : cell;
      let value = typeof stored === "number" ? stored : text === "" ? NaN : readNumber(text, mark);
      if (
        (value < -40 && state.codes.includes(value)) ||
        (Number.isNaN(value) && takesLetters && /^\.?[A-ESTP]$/.test(text))
      ) {
        coded.add(textOf(cell));
        value = NaN;
      } else if (!Number.isNaN(value)) {
        numbers.count++;
        if (typeof cell === "object") numbers.isFraction = true;
        else if (text.includes("%")) state.hasSigns = numbers.isFraction = true;
        else if (state.bareRow < 0 && value !== 0) state.bareRow = row;
      } else if (text !== "" && !isGap(text)) {
        numbers.firstFault ??= text;
        numbers.faults.add(i);
      }
      numbers.values[i] = value;
    }
  });
  for (const { numbers, column, hasSigns, bareRow } of read) {
    if (!hasSigns || bareRow < 0) continue;
    const message = `${quoted(grid.text(bareRow, column.index))} has no percent sign, though other cells under ${quoted(column.header)} have. Write them alike.`;
    numbers.mixedSigns = { code: "bad-number", message: detached(message), line: grid.line(bareRow, column.index) };
  }
  if (coded.size > 0) reading.notes.push(`${[...coded].slice(0, 6).join(", ")} read as a gap`);
  checkLastCell(grid, rows, used, reading);
  return new Map(read.map(({ column, numbers }) => [column, numbers]));
}

/** The error for cells that are neither numbers nor gaps. `faults` are positions in `rows`. */
export function faultIn(column: Column, faults: number[], grid: Grid, rows: number[]): FileFinding {
  const row = rows[faults[0]];
  const [text, name] = [grid.text(row, column.index), quoted(column.asset ?? column.header)];
  const others = faults.length > 1 ? ` The column has ${count(faults.length - 1, "more such cell")}.` : "";
  const remedy = isNumber(text)
    ? "Its decimal mark is not the file's: mend it, or set decimal."
    : text === UNCALCULATED
      ? TO_CALCULATE
      : "Mend it, or leave the cell empty.";
  return {
    code: "bad-number",
    message: detached(`${quoted(text)} under ${name} is not a number. ${remedy}${others}`),
    line: grid.line(row, column.index),
    position: grid.positions?.(row)[column.index],
  };
}
