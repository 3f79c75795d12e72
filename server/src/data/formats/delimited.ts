import Papa from "papaparse";
import { isDate } from "../parse/dates.js";
import { best, countOf, textOf, type Grid } from "../grid.js";
import { checkLimit, DATA_LIMITS } from "../limits.js";
import { refuseFile, type Reading } from "../model.js";
import { isGap, isNumber } from "../parse/numbers.js";

const SPACES = " ";
/** In order of preference. */
const SEPARATORS = new Map([
  ["\t", "tabs"],
  [";", "semicolons"],
  ["|", "bars"],
  [",", "commas"],
  [SPACES, "spaces"],
]);
const SAMPLED_RUNS = 16;
const MOST_LINES_IN_A_CELL = 20;
const OPEN_QUOTE = /(^|[,;\t|])"[^"]*$/;

/** Does what `String.split` does, which takes several times as long on the short lines of a long file. */
function cut(line: string, separator: string): string[] {
  const cells: string[] = [];
  let from = 0;
  for (let to; (to = line.indexOf(separator, from)) >= 0; from = to + 1) cells.push(line.slice(from, to));
  cells.push(line.slice(from));
  return cells;
}

function isBlank(line: string, separator: string): boolean {
  let i = 0;
  while (line[i] === separator) i++;
  return i === line.length;
}

function splitter(separator: string): (line: string) => string[] {
  if (separator === SPACES)
    return (line) => (line.match(/"[^"]*"|[^ \t]+/g) ?? []).map((cell) => cell.replace(/"/g, ""));
  const parser = new Papa.Parser({ delimiter: separator, newline: "\r" });
  const paddedQuote = new RegExp(`(^|[${separator.replace(/[\\\]^]/, "\\$&")}])(?: +|=)"`, "g");
  return (line) => {
    if (!line.includes('"')) return cut(line, separator);
    // Neither `a, "b"` nor a spreadsheet's `="0700"` is CSV, but both are met.
    const parsed: Papa.ParseResult<string[]> = parser.parse(line.replace(paddedQuote, '$1"'), 0, false);
    return parsed.data[0] ?? [];
  };
}

/** The separator that cuts the lines into the most dates and numbers. */
function detectSeparator(lines: string[]): string {
  const isValue = (cell: string) => isGap(cell) || isNumber(cell) || isDate(cell);
  const score = (separator: string) => {
    const split = splitter(separator);
    const rows = lines.map((line) => split(line).slice(0, 30).map(textOf)).filter((cells) => cells.length > 1);
    const sum = rows.reduce((total, cells) => total + countOf(cells, isValue) / cells.length, 0);
    // Spaces also occur inside dates and numbers, so they must win clearly.
    return separator === SPACES ? 0.3 * sum - 0.01 : sum;
  };
  return best([...SEPARATORS.keys()], score) ?? ",";
}

/** Where each row starts, and after them where the last one ends. A quoted cell may hold line breaks. */
function indexRows(text: string, reading: Reading): { starts: Int32Array; lines: Int32Array } {
  const endOfLine = (from: number) => text.indexOf("\n", from) + 1 || text.length + 1;
  const isUnbalanced = (from: number, to: number) => text.slice(from, to).split('"').length % 2 === 0;
  let most = 0;
  for (let from = 0; from < text.length; from = endOfLine(from)) most++;
  checkLimit(most, DATA_LIMITS.rows, reading.at, reading.input.label, "rows");
  const [starts, lines] = [new Int32Array(most + 1), new Int32Array(most)];
  let nextQuote = text.indexOf('"');
  let [start, rows] = [0, 0];
  for (let line = 1; start < text.length; line++, rows++) {
    let end = endOfLine(start);
    starts[rows] = start;
    lines[rows] = line;
    if (nextQuote >= 0 && nextQuote < end) {
      if (OPEN_QUOTE.test(text.slice(start, end)) && isUnbalanced(start, end)) {
        let [to, extra] = [end, 0];
        while (extra < MOST_LINES_IN_A_CELL && to < text.length && isUnbalanced(start, to))
          [to, extra] = [endOfLine(to), extra + 1];
        if (!isUnbalanced(start, to)) [end, line] = [to, line + extra];
        else if (end > text.length)
          refuseFile(reading, "file-incomplete", "the file stops inside this row. Get it again, or remove the row.", {
            line,
          });
      }
      nextQuote = text.indexOf('"', end);
    }
    start = end;
  }
  starts[rows] = start;
  return { starts, lines: lines.subarray(0, rows) };
}

/** Rows are split only when asked for, so that a large file costs little more than its text. */
export function readDelimited(raw: string, reading: Reading, chooseSeparator = detectSeparator): Grid {
  const text = /\r(?!\n)/.test(raw) ? raw.replace(/\r{1,2}\n|\r/g, "\n") : raw;
  const { starts, lines } = indexRows(text, reading);
  const declared = /^"?sep=(.)"?\W*?$/im.exec(text.slice(0, 20));
  const lineAt = (index: number) => {
    if (declared?.index === starts[index]) return "";
    const end = starts[index + 1] - 1;
    return text.slice(starts[index], text[end - 1] === "\r" ? end - 1 : end);
  };
  // The sample takes runs of three lines, as single ones at even steps could all be blank or all be titles.
  const places = Array.from({ length: SAMPLED_RUNS }, (_, i) => Math.floor((i * lines.length) / SAMPLED_RUNS));
  const sampled = new Set(
    places.flatMap((index) => [index, index + 1, index + 2]).filter((index) => index < lines.length),
  );
  const sample = [...sampled].map((index) => lineAt(index).slice(0, 1000));
  const separator = declared?.[1] ?? chooseSeparator(sample);
  reading.notes.push(`separated by ${SEPARATORS.get(separator) ?? separator}`);
  const split = splitter(separator);

  const row = (index: number) => {
    const line = lineAt(index);
    if (isBlank(line, separator)) return [];
    const cells = split(line);
    checkLimit(cells.length, DATA_LIMITS.columns, reading.at, reading.input.label, "columns");
    return cells;
  };
  const cellText = (index: number, column: number) => {
    const line = lineAt(index);
    if (separator === SPACES || line.includes('"')) return textOf(row(index)[column]);
    let from = 0;
    for (let c = 0; c < column; c++) if ((from = line.indexOf(separator, from) + 1) === 0) return "";
    const to = line.indexOf(separator, from);
    return line.slice(from, to < 0 ? undefined : to).trim();
  };
  const positions = (index: number) => {
    const line = lineAt(index);
    let from = 0;
    return row(index).map((cell) => {
      const at = Math.max(from, line.indexOf(cell.trim(), from));
      from = at + cell.trim().length;
      return at + 1;
    });
  };
  const endsAbruptly = !text.endsWith("\n");
  return {
    length: lines.length,
    row,
    text: cellText,
    line: (index) => lines[index],
    positions,
    separator,
    endsAbruptly,
  };
}
