import { finding, setFix, type Finding, type Fix, type KeyPath } from "../../findings/finding.js";
import { nearest } from "../../contract/wording.js";
import { pathText, quoted, slotText, valueText } from "./describe.js";
import { COMMA_IN_BRACES } from "./key-faults.js";
import { accepts, childSlot, formFor, isRecord, type Slot } from "./schema.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** What a number that was typed in some local or decorated way may stand for. */
function readings(typed: string, fraction: boolean): (number | string)[] {
  if (/[,;]\s/.test(typed)) return [];
  const tidy = typed.replace(/[−–]/g, "-").replace(/[\s_'’$€£]/g, "");
  const [, digits, unit] = /^(.*?)(%|percent|pct|bps?)?$/i.exec(tidy) ?? [];
  const spellings = [];
  if (/^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(digits)) spellings.push(digits.replaceAll(",", ""));
  spellings.push(/\.\d{3},/.test(digits) ? digits.replaceAll(".", "").replace(",", ".") : digits.replace(",", "."));
  const numbers = spellings
    .filter((spelling) => NUMBER.test(spelling))
    .map(Number)
    .filter(Number.isFinite);
  if (!unit) return numbers;
  const basisPoints = /^b/i.test(unit);
  return numbers.map((n) =>
    fraction ? `${n}${basisPoints ? "bp" : "%"}` : Number((n / (basisPoints ? 10_000 : 100)).toPrecision(15)),
  );
}

/** Numbers that were listed without their brackets. */
function listReading(typed: string, fraction: boolean): unknown[] {
  const parts = typed.split(/[,;]\s/.test(typed) ? /\s*[,;]\s+/ : /[\s,;]+/).filter(Boolean);
  const items = parts.map((part) => readings(part, fraction));
  return parts.length > 1 && items.every(({ length }) => length === 1) ? [items.flat()] : [];
}

/** A leading dash was meant to start an item, and would be read as a minus. Several sentences have run together. */
const isUnclearList = (typed: string, isSentence: boolean) =>
  typed.startsWith("-") || (isSentence && (typed.match(/[<>=≤≥]+/g)?.length ?? 0) > 1);

/** The values that may have been meant. */
function guesses(slot: Slot, value: unknown): unknown[] {
  const { forms } = slot;
  const takes = (type: string) => forms.some((form) => accepts(form, type));
  const words = forms.flatMap((form) => form.enum ?? []);
  if (typeof value === "string" && value.length < 1000) {
    // Any one character is a single slip away from any other.
    const longWords = words.filter((w) => w.length > 1);
    const word =
      nearest(value.replace(/[\s_]+/g, "-"), longWords) ?? words.find((w) => value.length > 2 && w.startsWith(value));
    if (word) return [word];
    if (takes("boolean") && /^(y|yes|on|true|n|no|off|false)$/i.test(value)) return [/^(y|on|t)/i.test(value)];
    if (takes("number") || takes("integer")) {
      const fraction = forms.some((form) => form.role === "fraction");
      const numbers = readings(value, fraction).filter((n) => takes("number") || Number.isInteger(n));
      const listed = takes("array") ? listReading(value, fraction) : [];
      if (numbers.length + listed.length > 0) return [...listed, ...numbers];
    }
  }
  if (words.includes("none") && (value === null || value === Infinity || value === -Infinity)) return ["none"];
  const list = forms.find((form) => accepts(form, "array"));
  const item = list && childSlot(list, 0);
  if (item && forms.length === 1 && value !== null && !Array.isArray(value)) {
    const isSentence = item.forms.some(({ role }) => role === "linearConstraint" || role === "view");
    if (typeof value === "string" && isUnclearList(value, isSentence)) return [];
    if (typeof value === "string" && !isSentence) return [value.split(/\s*[,;]\s*/).filter(Boolean)];
    if (formFor(item, value)) return [[value]];
  }
  if (Array.isArray(value) && value.length === 1 && formFor(slot, value[0])) return [value[0]];
  return [];
}

const shown = (value: unknown): string =>
  Array.isArray(value)
    ? `[${value.map(shown).join(", ")}]`
    : isRecord(value)
      ? `{ ${Object.keys(value).at(0) ?? ""}: … }`
      : String(value);

/** A value that fits none of the forms. */
export function wrongValue(path: KeyPath, slot: Slot, value: unknown): Finding {
  const subject = pathText(path);
  const meant = guesses(slot, value);
  const fixes: Fix[] = meant.map((guess) => setFix(`Change to ${shown(guess)}`, path, guess));
  let message = `Expected ${slotText(slot)} for ${subject}, not ${valueText(value)}.`;
  if (value === null) {
    const afterComma = /^\d+%?$/.test(String(path.at(-1))) && typeof path.at(-1) === "string";
    message = `There is no value for ${subject}. Write ${slotText(slot)}.${afterComma ? ` ${COMMA_IN_BRACES}` : ""}`;
  } else if (typeof value === "number" && !Number.isFinite(value)) {
    message = `Expected a finite number for ${subject}, not ${value}.`;
  } else if (meant.length > 0) {
    const same = typeof value === "string" && shown(meant[0]) === value;
    message += same ? ` Take the quotes off ${quoted(value)}.` : ` Did you mean ${meant.map(shown).join(" or ")}?`;
  } else if (typeof value === "string" && slot.forms.every((form) => accepts(form, "array"))) {
    message += " Start each item on its own line, with a dash and a space.";
  }
  return finding("invalid-value", path, message, fixes.length > 0 ? { fixes } : {});
}
