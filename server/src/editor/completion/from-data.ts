// Writes names and paths at the cursor, also inside expressions, with the quotes that they need.
import { groupBy } from "../../data/grid.js";
import { quoteName, tokenize } from "../../strategy/expression.js";
import type { Span } from "../../strategy/syntax/tree.js";
import { escapedFor, fitsPlain, inQuotes, stringText } from "../edits/scalars.js";
import { qualifierOf } from "../sites.js";
import type { Candidate } from "./candidates.js";
import type { Cursor } from "./cursor.js";
import { type Completion, literal } from "./item.js";

/** Lists a folder, given relative to the strategy file. One that cannot be listed is empty. */
export type ListFolder = (folder: string) => Promise<{ name: string; isFolder: boolean }[]>;

const quoteOf = ({ style }: Cursor) => ({ plain: "", single: "'", double: '"' })[style];

/** Completions that are the whole scalar. */
export function wholeNames(candidates: Candidate[], cursor: Cursor, suffix = ""): Completion[] {
  const quote = quoteOf(cursor);
  const written = (name: string) =>
    quote ? quote + escapedFor(cursor.style, name) + quote : stringText(name, cursor.inFlow);
  return candidates.map(({ name, kind, detail }) => ({
    kind,
    detail,
    label: name,
    span: cursor.span,
    text: written(name) + suffix,
    filter: quote + name,
  }));
}

/** The scalar's string before and after the cursor. */
function halves(text: string, offset: number, { span: [start, end], style, closed }: Cursor): [string, string] {
  const unescaped = (part: string) =>
    style === "single" ? part.replaceAll("''", "'") : style === "double" ? part.replace(/\\(["\\])/g, "$1") : part;
  const quotes = Number(style !== "plain");
  return [unescaped(text.slice(start + quotes, offset)), unescaped(text.slice(offset, end - (closed ? quotes : 0)))];
}

/** Puts `inserted` between `head` and `tail`, which are what stays of the scalar. It gains quotes if it needs them. */
function spliced(cursor: Cursor, head: string, inserted: string, tail: string) {
  const { span, style, closed, inFlow } = cursor;
  const quote = quoteOf(cursor);
  const [before, after] = [quote + escapedFor(style, head), escapedFor(style, tail) + quote];
  if (quote ? closed : fitsPlain(head + inserted + tail, inFlow)) {
    const inner: Span = [span[0] + before.length, span[1] - after.length];
    return { span: inner, text: escapedFor(style, inserted), lead: "" };
  }
  const text = inQuotes(head + inserted + tail);
  const caret = inQuotes(head + inserted).length - 1;
  return { span, text, snippet: `${literal(text.slice(0, caret))}$0${literal(text.slice(caret))}`, lead: before };
}

/** With `takesActive`, `active()` is offered too, unless the cursor is inside one. */
export function expressionNames(
  candidates: Candidate[],
  text: string,
  offset: number,
  cursor: Cursor,
  takesActive: boolean,
): Completion[] {
  const [before, after] = halves(text, offset, cursor);
  const whole = before + after;
  const at = before.length;
  const token = tokenize(whole).find(({ kind, span }) => kind !== "operator" && span[0] <= at && at <= span[1]);
  const [from, end] = token?.span ?? [at, at];
  const quote = /^["']/.exec(whole.slice(from, end))?.[0] ?? "";
  // A quote that is not closed runs to the end of the expression, which is not part of the name.
  const to = quote && token?.kind === "invalid" ? at : end;
  const placed = (name: string, written: string) => {
    const { lead, ...edit } = spliced(cursor, whole.slice(0, from), written, whole.slice(to));
    return { ...edit, label: name, filter: lead + escapedFor(cursor.style, quote) + name };
  };
  const inside = qualifierOf(tokenize(whole.slice(0, from)));
  const fitting = candidates.filter(({ qualifier }) => inside === undefined || qualifier === inside);
  const byName = groupBy(fitting, ({ name }) => name);
  const names = fitting.map(({ name, kind, detail, qualifier = "" }) => {
    if (byName.get(name)?.every((other) => other.qualifier === qualifier))
      return { kind, detail, ...placed(name, quoteName(name)) };
    const label = `${quoteName(qualifier)}(${quoteName(name)})`;
    return { kind, detail, ...placed(name, label), label };
  });
  if (!takesActive || inside || /\bactive\s*\([^)]*$/.test(before)) return names;
  const { snippet = "active()$0", ...active } = placed("active()", "active()");
  const detail = "less the benchmark's";
  return [{ ...active, kind: "snippet", detail, snippet: snippet.replace(")$0", "$0)"), continues: true }, ...names];
}

const DATA_FILE = /\.(csv|tsv|txt|dat|xls[xm]?|parquet|jsonl?|ndjson|gz|zip)$/i;

export async function pathCompletions(list: ListFolder, text: string, offset: number, cursor: Cursor) {
  const [before, after] = halves(text, offset, cursor);
  const folder = /^.*[/\\]/.exec(before)?.[0] ?? "";
  const showsHidden = before.startsWith(".", folder.length);
  const entries = (await list(folder.replaceAll("\\", "/"))).filter(
    ({ name, isFolder }) => (isFolder || DATA_FILE.test(name)) && (showsHidden || !name.startsWith(".")),
  );
  const files = entries.filter(({ isFolder }) => !isFolder);
  const glob = folder !== "" && files.filter(({ name }) => name.endsWith(".csv")).length > 1;
  return [...files, ...(glob ? [{ name: "*.csv", isFolder: false }] : []), ...entries.filter((e) => e.isFolder)].map(
    ({ name, isFolder }): Completion => {
      const label = isFolder ? `${name}/` : name;
      const { lead, ...edit } = spliced(cursor, folder, label, isFolder ? after.replace(/^[^/\\]*[/\\]?/, "") : "");
      return { ...edit, label, kind: isFolder ? "folder" : "file", filter: lead + label, continues: isFolder };
    },
  );
}
