// Keys, words and snippets.
import { exampleOf } from "../../strategy/syntax/describe.js";
import { accepts, childSlot, isCollection, keysOf, type Form, type Slot } from "../../strategy/syntax/schema.js";
import { flowText } from "../edits/scalars.js";
import { keyProse, wordMeaning } from "../hover/keys.js";
import type { Cursor } from "./cursor.js";
import { literal, type Completion } from "./item.js";

const hasWords = ({ forms }: Slot) => forms.some((form) => form.enum);

const bracketsOf = (form?: Form) => (!form || !isCollection(form) ? ["", ""] : form.items ? ["[", "]"] : ["{ ", " }"]);

/** `key: value` for each key, with a tab stop on every value. */
function entries(form: Form, keys: string[], firstStop = 1): { text: string; snippet: string }[] {
  return keys.map((key, i) => {
    const slot = childSlot(form, key);
    const example = slot && exampleOf(slot);
    const value = example === undefined ? "" : flowText(example);
    const stop = `\${${firstStop + i}:${literal(value)}}`;
    const [open, close] = value ? ["", ""] : bracketsOf(slot?.forms[0]);
    return { text: `${key}: ${open}${value}${close}`, snippet: `${key}: ${open}${stop}${close}` };
  });
}

function keySnippet(key: string, slot: Slot, { inFlow, expects }: Cursor, step: string): string | undefined {
  const [form, ...others] = slot.forms;
  if (others.length > 0 || !isCollection(form)) {
    const example = hasWords(slot) ? slot.schema.examples?.[0] : exampleOf(slot);
    return example === undefined ? undefined : `${key}: \${1:${literal(flowText(example))}}`;
  }
  // A client indents a snippet's later lines like the first, which starts at an item's dash.
  const newLine = `\n${expects === "item" ? "  " : ""}${step}`;
  if (accepts(form, "array")) {
    const ofNames = childSlot(form, 0)?.forms.every(
      (item) => item.type === "string" && !item.enum && item.role !== "linearConstraint",
    );
    return inFlow || ofNames ? `${key}: [$0]` : `${key}:${newLine}- $0`;
  }
  const required = entries(form, form.required ?? []).map(({ snippet }) => snippet);
  const lines = required.length > 0 ? required : ["$0"];
  return inFlow ? `${key}: { ${lines.join(", ")} }` : `${key}:${newLine}${lines.join(newLine)}`;
}

export function keyCompletions(form: Form, written: string[], cursor: Cursor, step: string): Completion[] {
  const known = keysOf(form);
  if (written.filter((key) => known.includes(key)).length >= (form.maxProperties ?? Infinity)) return [];
  return known.flatMap((key): Completion[] => {
    const slot = childSlot(form, key);
    if (!slot || written.includes(key)) return [];
    const item = { label: key, kind: "key" as const, documentation: keyProse(key, slot), span: cursor.span };
    if (cursor.isKey) return [{ ...item, text: key }];
    const snippet = keySnippet(key, slot, cursor, step);
    return [{ ...item, text: `${key}: `, snippet, continues: !snippet?.includes("${") }];
  });
}

/** Keys that go together, for the maps whose keys are alternatives. A map has the first row whose keys are all its own. */
const WAYS = [
  [
    ["rule", "covariance"],
    ["name", "weights"],
  ],
  [["series"], ["weights"], ["rate"]],
  [["series"], ["rate"]],
  [["from", "to"], ["shocks"]],
  [["momentum", "skip"], ["file"]],
  [["max"], ["active"]],
  [["every"], ["every", "band"]],
  [["file"], ["file", "tickers"]],
  [["file", "column"], ["column"]],
];

export const waysOf = (form: Form): string[][] | undefined =>
  WAYS.find((ways) => ways.flat().every((key) => keysOf(form).includes(key)));

/** The ways to fill a map of settings in: one for each key where only one may be given. */
function settingsSnippets(form: Form, { span }: Cursor, firstStop = 1): Completion[] {
  const keys = keysOf(form);
  if (keys.length === 0 || form.additionalProperties) return [];
  const usual = form.maxProperties === 1 ? keys.map((key) => [key]) : [form.required ?? keys.slice(0, 3)];
  return (waysOf(form) ?? usual).map((chosen) => {
    const parts = entries(form, chosen, firstStop);
    const braced = (field: "text" | "snippet") => `{ ${parts.map((part) => part[field]).join(", ")} }`;
    return {
      label: `{ ${chosen.join(", ")} }`,
      kind: "snippet",
      documentation: chosen.map((key) => childSlot(form, key)?.schema.description),
      span,
      text: braced("text"),
      snippet: braced("snippet"),
    };
  });
}

/** Whole entries, for a map whose keys the user makes up, as those of signals. */
export function entrySnippets(form: Form, cursor: Cursor): Completion[] {
  if (cursor.isKey || cursor.style !== "plain" || !form.additionalProperties || form.propertyNames) return [];
  return (childSlot(form, "")?.forms ?? [])
    .flatMap((entry) => settingsSnippets(entry, cursor, 2))
    .map(({ label, text, snippet, ...rest }) => ({
      ...rest,
      label: `name: ${label}`,
      text: `name: ${text}`,
      snippet: `\${1:name}: ${snippet}`,
    }));
}

export function valueCompletions(slot: Slot, cursor: Cursor): Completion[] {
  const { schema, forms } = slot;
  const values = [
    ...forms.flatMap((form): unknown[] => form.enum ?? (accepts(form, "boolean") ? [true, false] : [])),
    ...(schema.examples ?? []),
    ...(schema.default === undefined || typeof schema.default === "object" ? [] : [schema.default]),
  ];
  const quote = { plain: "", single: "'", double: '"' }[cursor.style];
  const words = [...new Set(values)].map((value): Completion => ({
    label: String(value),
    kind: "word",
    detail: value === schema.default ? "default" : undefined,
    documentation: [wordMeaning(slot, value)],
    span: cursor.span,
    text: flowText(value),
    filter: quote + String(value),
  }));
  return cursor.span[0] < cursor.span[1]
    ? words
    : [...words, ...forms.flatMap((form) => settingsSnippets(form, cursor))];
}

/** For an empty file. */
export const starterSnippet = ({ span }: Cursor): Completion => ({
  label: "strategy",
  kind: "snippet",
  documentation: ["A whole strategy for a file of prices."],
  span,
  text: "data:\n  prices: prices.csv\ncompare: [equal-weight]\n",
  snippet: "data:\n  prices: ${1:prices.csv}\ncompare: [${2:equal-weight}]\n",
});
