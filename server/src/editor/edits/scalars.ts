// Values as YAML text.
import { parseDocument } from "yaml";
import { isRecord } from "../../strategy/syntax/schema.js";
import { spanWithin, type ScalarNode, type Span } from "../../strategy/syntax/tree.js";
import { singleQuoted } from "../../strategy/syntax/yaml-faults.js";

export interface Change {
  span: Span;
  text: string;
}

const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\uFEFF]/u;

/** Whether the text reads back as itself without quotes, if it is wanted as text. */
export const fitsPlain = (text: string, inFlow: boolean): boolean =>
  !/^$|^[\s?:,[\]{}#&*!|>'"%@`]|^-(\s|$)|^(---|\.\.\.|<<$)|:(\s|$)|\s#|\s$/.test(text) &&
  !UNPRINTABLE.test(text) &&
  !(inFlow && /[,[\]{}]/.test(text));

/** Our own reader keeps `0700` and `NULL` as typed, but other tools that read the file would not. */
const isRetyped = (text: string) =>
  /^(y|n|yes|no|on|off)$/i.test(text) ||
  (/^([\d.+~-]|null$|true$|false$)/i.test(text) && typeof parseDocument(text).toJS() !== "string");

export const inQuotes = (text: string): string => (UNPRINTABLE.test(text) ? JSON.stringify(text) : singleQuoted(text));

export const stringText = (text: string, inFlow = true): string =>
  fitsPlain(text, inFlow) && !isRetyped(text) ? text : inQuotes(text);

/** Any value on one line. */
export function flowText(value: unknown, inFlow = true): string {
  if (typeof value === "string") return stringText(value, inFlow);
  if (Array.isArray(value)) return `[${value.map((item) => flowText(item)).join(", ")}]`;
  if (!isRecord(value)) return String(value);
  const entries = Object.entries(value).map(([key, item]) => `${stringText(key)}: ${flowText(item)}`);
  return entries.length === 0 ? "{}" : `{ ${entries.join(", ")} }`;
}

/** Text as it is written between the quotes of a scalar of this style. */
export function escapedFor(style: ScalarNode["style"], text: string): string {
  if (style === "single") return text.replaceAll("'", "''");
  return style === "double" ? JSON.stringify(text).slice(1, -1) : text;
}

/** Applies changes whose spans all refer to `text` as it is. */
export function applyChanges(text: string, changes: readonly Change[]): string {
  let result = "";
  let from = 0;
  for (const { span, text: inserted } of changes.toSorted((a, b) => a.span[0] - b.span[0])) {
    result += text.slice(from, span[0]) + inserted;
    from = span[1];
  }
  return result + text.slice(from);
}

/** Turns changes to a scalar's string into changes to the file. The scalar gains quotes only if it needs them. */
export function changesWithin(source: string, node: ScalarNode, changes: Change[], inFlow: boolean): Change[] {
  const changed = applyChanges(node.text, changes);
  if (node.style === "plain" && !fitsPlain(changed, inFlow)) return [{ span: node.span, text: inQuotes(changed) }];
  return changes.map(({ span, text }) => ({
    span: spanWithin(source, node, span),
    text: escapedFor(node.style, text),
  }));
}
