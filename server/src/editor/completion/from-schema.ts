// Keys, words and snippets.
import { exampleOf } from "../../strategy/syntax/describe.js";
import { accepts, childSlot, isCollection, keysOf, type Form, type Slot } from "../../strategy/syntax/schema.js";
import { flowText } from "../edits/scalars.js";
import { keyProse, wordMeaning } from "../hover/keys.js";
import type { Cursor } from "./cursor.js";
import { literal, type Completion } from "./item.js";

const hasWords = ({ forms }: Slot) => forms.some((form) => form.enum);

/** `key: value` for each key, with a tab stop on every value. */
function entries(form: Form, keys: string[]): { text: string; snippet: string }[] {
  return keys.map((key, i) => {
    const slot = childSlot(form, key);
    const example = slot && exampleOf(slot);
    const value = example === undefined ? "" : flowText(example);
    return { text: `${key}: ${value}`, snippet: `${key}: \${${i + 1}:${literal(value)}}` };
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

/** The ways to fill a map of settings in: one for each key where only one may be given. */
function settingsSnippets(form: Form, { span }: Cursor): Completion[] {
  const keys = keysOf(form);
  if (keys.length === 0 || form.additionalProperties) return [];
  const usual = form.required ?? (keys.includes("rule") ? ["rule", "covariance"] : keys.slice(0, 3));
  const choices = form.maxProperties === 1 ? keys.map((key) => [key]) : [usual];
  return choices.map((chosen) => {
    const parts = entries(form, chosen);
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
