import type { Diagnostic } from "../contract/results.js";
import { said, type Section, type Sentence, type Table, textRows } from "../present/cells.js";

/** Control and direction characters in a user's text could rewrite the screen, so they are shown as escapes. */
export const plain = (text: string): string =>
  text.replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

/** Each line is made plain here, so that no caller can forget. */
export function print(stream: NodeJS.WriteStream, lines: string[]): void {
  if (lines.length > 0) stream.write(`${lines.map(plain).join("\n")}\n`);
}

export const diagnosticLine = ({ file, line, column, severity, code, message }: Diagnostic): string =>
  `${file}:${line}:${column}: ${severity} ${code}: ${message}`;

const SCREEN_WIDTH = 100;
const GAP = "  ";

/** The widths of titles and of cells to try, until a table fits on the screen. What is longer goes on below. */
const FITS = [
  { title: 60, cell: 60 },
  { title: 14, cell: 40 },
  { title: 6, cell: 24 },
];

/** Breaks between words where it can. */
function wrapped(text: string, width: number): string[] {
  if (text.length <= width) return [text];
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S{${width}}`, "gu")) ?? [""];
}

const longest = (texts: string[]) => texts.reduce((most, { length }) => Math.max(most, length), 1);

/** The positions of the columns in each part of a table that is too wide. Every part starts with the rows' names. */
function partsOf(widths: number[]): number[][] {
  const parts = [[0]];
  for (const column of [...widths.keys()].slice(1)) {
    const last = parts[parts.length - 1];
    const width = [...last, column].reduce((total, k) => total + GAP.length + widths[k], 0);
    if (width > SCREEN_WIDTH && last.length > 1) parts.push([0, column]);
    else last.push(column);
  }
  return parts;
}

/** The first row is the header. Columns that are not in `textColumns` are set to the right. */
export function table(cells: string[][], textColumns: number[]): string[] {
  const [header, ...rows] = cells.map((row) => row.map(plain));
  const tries = FITS.map((most) =>
    header.map((title, k) => {
      const titleLines = wrapped(title, Math.max(most.title, longest(title.split(" "))));
      return Math.min(most.cell, longest([...titleLines, ...rows.map((row) => row[k])]));
    }),
  );
  const widths = tries.find((one) => partsOf(one).length === 1) ?? tries[1];
  const linesOf = (row: string[], part: number[]) => {
    // A cell's further lines are indented, so that they do not read as rows.
    const cells = part.map((k) =>
      row === header || row[k].length <= widths[k]
        ? wrapped(row[k], widths[k])
        : wrapped(row[k], widths[k] - GAP.length).map((text, line) => (line > 0 ? GAP + text : text)),
    );
    const height = Math.max(...cells.map(({ length }) => length));
    return Array.from({ length: height }, (_, line) =>
      part
        .map((k, i) => {
          const text = cells[i][row === header ? line - height + cells[i].length : line] ?? "";
          return GAP + (textColumns.includes(k) ? text.padEnd(widths[k]) : text.padStart(widths[k]));
        })
        .join("")
        .trimEnd(),
    );
  };
  return partsOf(widths).flatMap((part, k) => [
    ...(k > 0 ? [""] : []),
    ...[header, ...rows].flatMap((row) => linesOf(row, part)),
  ]);
}

export const tableLines = (figures: Table): string[] =>
  table(
    textRows(figures),
    figures.columns.flatMap(({ isNumeric }, k) => (isNumeric ? [] : k)),
  );

/** A progress line on a terminal's stderr. `clear` removes it. */
export function progressLine(label: string): { onProgress?: (done: number, total: number) => void; clear(): void } {
  if (!process.stderr.isTTY) return { clear() {} };
  return {
    onProgress: (done, total) => void process.stderr.write(`\r${label} ${Math.floor((100 * done) / total)}%\x1b[K`),
    clear: () => void process.stderr.write("\r\x1b[K"),
  };
}

/** Lines that belong together, or a table with its title and notes. Anything falsy is left out. */
export type Paragraph = Sentence[] | Section | false | undefined;

function linesOf(paragraph: Paragraph): string[] {
  if (!paragraph || Array.isArray(paragraph)) return said(...(paragraph || []));
  return [paragraph.title, ...tableLines(paragraph), ...paragraph.sentences.map((sentence) => GAP + sentence)];
}

export const paragraphs = (...all: Paragraph[]): string[] =>
  all
    .map(linesOf)
    .filter((lines) => lines.length > 0)
    .flatMap((lines, k) => (k === 0 ? lines : ["", ...lines]));
