import type { Diagnostic } from "../contract/results.js";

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

/** Numbers are set to the right. The columns in `textColumns` are set to the left. */
export function table(rows: string[][], textColumns = [0]): string[] {
  const cells = rows.map((row) => row.map(plain));
  const widths = cells[0].map((_, column) =>
    cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  const set = (cell: string, column: number) =>
    textColumns.includes(column) ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return cells.map((row) => `  ${row.map(set).join("  ")}`.trimEnd());
}

/** A progress line on a terminal's stderr. `clear` removes it. */
export function progressLine(label: string): { onProgress?: (done: number, total: number) => void; clear(): void } {
  if (!process.stderr.isTTY) return { clear() {} };
  return {
    onProgress: (done, total) => void process.stderr.write(`\r${label} ${Math.floor((100 * done) / total)}%\x1b[K`),
    clear: () => void process.stderr.write("\r\x1b[K"),
  };
}

type Line = string | false | null | undefined;

/** Lines that belong together. Anything falsy is left out. */
export type Paragraph = Line[] | false | undefined;

const written = (lines: Line[]) => lines.filter((line): line is string => Boolean(line));

/** Lines that explain the table above them. */
export const notes = (...lines: Line[]): string[] => written(lines).map((line) => `  ${line}`);

export const paragraphs = (...all: Paragraph[]): string[] =>
  all
    .map((lines) => written(lines || []))
    .filter((lines) => lines.length > 0)
    .flatMap((lines, k) => (k === 0 ? lines : ["", ...lines]));
