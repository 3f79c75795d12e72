// Names of assets, groups and series, also inside expressions; paths; and what a source's file holds.
import { quoteName, tokenize } from "../../strategy/expression.js";
import type { Span } from "../../strategy/syntax/tree.js";
import type { Analysis } from "../analysis.js";
import { escapedFor, fitsPlain, inQuotes, stringText } from "../edits/scalars.js";
import { sourceAt } from "../hover/data.js";
import { definitionsOf, mentionsOf } from "../sites.js";
import type { Cursor } from "./cursor.js";
import { type Completion, literal } from "./item.js";

export type Candidate = Pick<Completion, "kind" | "detail"> & { name: string };

/** Lists a folder, given relative to the strategy file. One that cannot be listed is empty. */
export type ListFolder = (folder: string) => Promise<{ name: string; isFolder: boolean }[]>;

/** The names that fit a role of the schema. */
export function namesFor({ document, catalog }: Analysis, role: string): Candidate[] {
  const candidates = (names: string[], kind: Candidate["kind"], detail: string) =>
    names.map((name) => ({ name, kind, detail }));
  const defined = (kind: "asset" | "group") => definitionsOf(document, kind).map(({ name }) => name);
  const rates = new Set(catalog?.sources.flatMap(({ path, series }) => (path[1] === "exchangeRates" ? series : [])));
  const inData = (wanted: string) =>
    catalog?.series.filter(({ kind, name }) => kind === wanted && !rates.has(name)).map(({ name }) => name) ?? [];
  const series = [...defined("asset"), ...inData("returns")];
  if (role === "seriesName") return candidates(series, "series", "series");
  if (role === "regressorName") {
    return [
      ...candidates(["benchmark"], "word", "the benchmark's return"),
      ...candidates(inData("predictor"), "series", "predictor"),
      ...candidates(series, "series", "series"),
    ];
  }
  const listed = (key: string) =>
    mentionsOf(document).flatMap(({ name, site: { path } }) =>
      path[0] === "universe" && path[1] === key ? [name] : [],
    );
  const [universe, excluded] = [listed("assets"), new Set(listed("exclude"))];
  const eligible = (universe.length > 0 ? universe : series).filter((name) => !excluded.has(name));
  const assets = candidates(eligible, "series", "asset");
  return role === "assetName" ? assets : [...candidates(defined("group"), "group", "group"), ...assets];
}

/** What is held: as written, or as the last run found it in the broker's file. */
export function heldNames({ document, results }: Analysis): Candidate[] {
  const written = mentionsOf(document).filter(({ site }) => site.path[0] === "holdings" && site.keyRole);
  const found = results?.optimize?.trades?.trades.filter(({ heldWeight }) => heldWeight !== 0) ?? [];
  const names = [...written.map(({ name }) => name), ...found.map(({ asset }) => asset)];
  return names.map((name) => ({ name, kind: "series", detail: "holding" }));
}

const quoteOf = ({ style }: Cursor) => ({ plain: "", single: "'", double: '"' })[style];

/** Completions that are the whole scalar. */
export function wholeNames(candidates: Candidate[], cursor: Cursor, suffix = ""): Completion[] {
  const quote = quoteOf(cursor);
  const written = (name: string) =>
    quote ? quote + escapedFor(cursor.style, name) + quote : stringText(name, cursor.inFlow);
  return candidates.map(({ name, ...rest }) => ({
    ...rest,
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

export function expressionNames(candidates: Candidate[], text: string, offset: number, cursor: Cursor): Completion[] {
  const [before, after] = halves(text, offset, cursor);
  const whole = before + after;
  const at = before.length;
  const token = tokenize(whole).find(({ kind, span }) => kind !== "operator" && span[0] <= at && at <= span[1]);
  const [from, end] = token?.span ?? [at, at];
  const quote = /^["']/.exec(whole.slice(from, end))?.[0] ?? "";
  // A quote that is not closed runs to the end of the expression, which is not part of the name.
  const to = quote && token?.kind === "invalid" ? at : end;
  return candidates.map(({ name, ...rest }) => {
    const { lead, ...edit } = spliced(cursor, whole.slice(0, from), quoteName(name), whole.slice(to));
    return { ...rest, ...edit, label: name, filter: lead + escapedFor(cursor.style, quote) + name };
  });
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

/** Sheets, sections and columns of the source that the cursor is in, and the first and last periods of the data. */
export function factsFor(analysis: Analysis, { path }: Cursor, isPeriod: boolean): Candidate[] {
  if (isPeriod) {
    return (analysis.catalog?.sources ?? []).flatMap(({ file, from, to }): Candidate[] =>
      from && to
        ? [
            { name: from, kind: "word", detail: `start of ${file}` },
            { name: to, kind: "word", detail: `end of ${file}` },
          ]
        : [],
    );
  }
  const key = path.at(-1);
  if (path[0] !== "data" || (key !== "sheet" && key !== "section" && key !== "column")) return [];
  const names = sourceAt(analysis, path.slice(0, -1))?.[`${key}s`] ?? [];
  return names.map((name) => ({ name, kind: "word", detail: key }));
}
