// Where the cursor is, judged from the text before it alone. A half-typed file is rarely valid YAML.
import type { KeyPath } from "../../findings/finding.js";
import type { Span } from "../../strategy/syntax/tree.js";
import { lineEnd, lineStart } from "../../strategy/syntax/yaml-faults.js";

export interface Cursor {
  /** For a key, the path of its map. */
  path: KeyPath;
  /** "item" follows a dash and "below" starts the line under a key: either may become a key or a value. */
  expects: "key" | "value" | "item" | "below";
  inFlow: boolean;
  /** The scalar under the cursor, with its quotes. Empty if there is none yet. */
  span: Span;
  style: "plain" | "single" | "double";
  /** Whether a quoted scalar has its closing quote. */
  closed: boolean;
  /** Whether a colon already follows. */
  isKey: boolean;
}

interface Level {
  kind: "map" | "list";
  /** The column of a block's keys or dashes; none inside brackets. */
  column?: number;
  step?: string | number;
}

const QUOTED = /"(?:[^"\\]|\\.)*"|'(?:[^']|'')*'/y;
const PLAIN_END = /:(?=\s|$)|\s#|$/g;
const PLAIN_END_IN_FLOW = /:(?=[\s,[\]{}]|$)|\s#|[,[\]{}]|$/g;

function matchAt(pattern: RegExp, line: string, column: number): RegExpExecArray | null {
  pattern.lastIndex = column;
  return pattern.exec(line);
}

class Scanner {
  private readonly levels: Level[] = [];
  private afterDash = false;

  private get top(): Level | undefined {
    return this.levels.at(-1);
  }

  private get inFlow(): boolean {
    return this.top !== undefined && this.top.column === undefined;
  }

  /** Closes what a line that starts in this column has left, brackets that were never closed included. */
  private startLine(column: number, rest: string): void {
    const block = this.levels.findLast((level) => level.column !== undefined)?.column ?? -1;
    if (this.inFlow && (column > block || /^[\]}]/.test(rest))) return;
    const isDash = /^-(\s|$)/.test(rest);
    const isLeft = ({ kind, column: own = Infinity }: Level) =>
      own > column || (own === column && kind === "list" && !isDash);
    while (this.top && isLeft(this.top)) this.levels.pop();
    if (this.top?.kind === "map" && this.top.column === column && !isDash) this.top.step = undefined;
    this.afterDash = false;
  }

  private enter(kind: Level["kind"], column: number, key?: string): void {
    const { top } = this;
    if (top && (this.inFlow || (top.kind === kind && top.column === column))) top.step = key ?? Number(top.step) + 1;
    else this.levels.push({ kind, column, step: key ?? 0 });
    this.afterDash = kind === "list";
  }

  private place(startsLine: boolean): Pick<Cursor, "path" | "expects" | "inFlow"> {
    const path = this.levels.flatMap(({ step }) => step ?? []);
    const isKey = !this.top || (this.top.kind === "map" && this.top.step === undefined);
    const inBlock = this.afterDash ? "item" : startsLine ? "below" : "value";
    return { path, expects: isKey ? "key" : this.inFlow ? "value" : inBlock, inFlow: this.inFlow };
  }

  private punctuation(line: string, column: number): number {
    const mark = line[column];
    const { top } = this;
    if (mark === "[" || mark === "{") this.levels.push(mark === "[" ? { kind: "list", step: 0 } : { kind: "map" });
    else if (mark === "]" || mark === "}") this.levels.length -= Number(this.inFlow);
    else if (mark === "," && top && this.inFlow) top.step = top.kind === "list" ? Number(top.step) + 1 : undefined;
    else if (!this.inFlow && matchAt(/-\s/y, line, column)) this.enter("list", column);
    else return matchAt(/&[^\s,[\]{}]+/y, line, column)?.[0].length ?? 0;
    return 1;
  }

  /** Reads one line. If the cursor is on it, at `cursor`, says what is there; spans count from the line's start. */
  read(line: string, cursor = Infinity): Cursor | undefined {
    const first = Math.min(line.search(/\S|$/), cursor);
    if (first < cursor && (first === line.length || line[first] === "#")) return undefined;
    this.startLine(first, first < cursor ? `${line.slice(first, first + 2)}` : "");
    let afterValue = false;
    for (let column = first; column <= line.length;) {
      const isBlank = column === line.length || /[\s#,\]}]/.test(line[column]);
      if (column === cursor && isBlank) {
        const place = this.place(column === first);
        const span: Span = [column, column];
        const touchesMark = /[:\]}]/.test(line[column - 1] ?? "");
        return afterValue || touchesMark ? undefined : { ...place, span, style: "plain", closed: true, isKey: false };
      }
      if (column > cursor || column === line.length || line[column] === "#") return undefined;
      const skipped = /\s/.test(line[column]) ? 1 : this.punctuation(line, column);
      if (skipped > 0) {
        if (/\S/.test(line[column])) afterValue = /[\]}]/.test(line[column]);
        column += skipped;
        continue;
      }
      const style = line[column] === '"' ? "double" : line[column] === "'" ? "single" : "plain";
      const quoted = style === "plain" ? null : matchAt(QUOTED, line, column);
      const stop = quoted
        ? column + quoted[0].length
        : (matchAt(this.inFlow ? PLAIN_END_IN_FLOW : PLAIN_END, line, column + 1)?.index ?? line.length);
      const colon = matchAt(/\s*:/y, line, stop);
      const written = line.slice(column, stop).trimEnd();
      if (cursor <= stop) {
        const span: Span = [column, Math.max(cursor, column + written.length)];
        return { ...this.place(column === first), span, style, closed: quoted !== null, isKey: colon !== null };
      }
      if (colon) this.enter("map", column, quoted ? written.slice(1, -1) : written);
      afterValue = !colon;
      column = stop + (colon?.[0].length ?? 0);
    }
    return undefined;
  }
}

/** Nothing inside a comment, or where no more can follow. */
export function cursorAt(text: string, offset: number): Cursor | undefined {
  const skipped = Number(text.startsWith("\uFEFF"));
  const start = Math.max(lineStart(text, offset), skipped);
  const lines = text.slice(skipped, start).split(/\r\n?|\n/);
  // Only the section that the cursor is in matters.
  const section = lines.findLastIndex((line) => /^\w+:/.test(line));
  const scanner = new Scanner();
  for (const line of lines.slice(Math.max(0, section))) if (line !== "---") scanner.read(line);
  const cursor = offset < start ? undefined : scanner.read(text.slice(start, lineEnd(text, offset)), offset - start);
  return cursor && { ...cursor, span: [start + cursor.span[0], start + cursor.span[1]] };
}
