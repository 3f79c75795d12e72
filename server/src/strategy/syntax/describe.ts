// The schema in words.
import type { KeyPath } from "../../findings/finding.js";
import { accepts, isRecord, keysOf, type Form, type Slot } from "./schema.js";

const LONGEST_QUOTE = 60;

export const quoted = (text: string): string =>
  `"${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text}"`;

export function either(words: readonly string[]): string {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} or ${words[words.length - 1]}`;
}

export const numberText = (value: number): string => value.toLocaleString("en-US", { maximumFractionDigits: 12 });

/** "constraints.max", or "item 2 of compare". */
export function pathText(path: KeyPath): string {
  const last = path.at(-1);
  if (last === undefined) return "the strategy";
  if (typeof last === "number") return `item ${last + 1} of ${pathText(path.slice(0, -1))}`;
  const listed = path.findLastIndex((step) => typeof step === "number") + 1;
  return listed > 0 ? `${path.slice(listed).join(".")} in ${pathText(path.slice(0, listed))}` : path.join(".");
}

export function valueText(value: unknown): string {
  if (typeof value === "string") return quoted(value);
  if (Array.isArray(value)) return "a list";
  return isRecord(value) ? "a map of keys and values" : String(value);
}

const ROLES: Record<string, string | undefined> = {
  fraction: "a fraction (0.05, 5% or 500bp)",
  period: "a date (2009-12-31, 2009-12, 2009-Q4 or 2009)",
  seriesName: "the name of a series",
  regressorName: "the name of a series",
  path: "a path",
  linearConstraint: "a comparison (tech <= 40%)",
  view: "a view (AAPL = 8%)",
  matrix: "a list of rows",
};

function formText(form: Form): string[] {
  if (form.enum) return form.enum.map((word) => (/\w/.test(word) ? word : quoted(word)));
  if (form.const !== undefined) return [String(form.const)];
  const role = form.role && ROLES[form.role];
  if (role) return [role];
  if (accepts(form, "object")) {
    const keys = keysOf(form);
    if (form.additionalProperties) return ["a map by name"];
    return [`a map of settings (${keys.slice(0, 4).join(", ")}${keys.length > 4 ? ", …" : ""})`];
  }
  if (accepts(form, "array")) return ["a list"];
  if (accepts(form, "boolean")) return ["true", "false"];
  if (accepts(form, "integer")) return ["a whole number"];
  return [accepts(form, "number") ? "a number" : "text"];
}

/** Everything that fits, as in "a fraction (0.05, 5% or 500bp) or none". */
export const slotText = ({ forms }: Slot): string => either([...new Set(forms.flatMap(formText))]);

/** A value that fits, if the schema suggests one. */
export function exampleOf({ schema, forms }: Slot): unknown {
  return schema.examples?.[0] ?? schema.default ?? forms.find((form) => form.enum)?.enum?.[0];
}
