import { finding, setFix, type Finding, type Fix, type KeyPath } from "../../findings/finding.js";
import { nearest } from "../../contract/wording.js";
import { pathText, quoted, slotText, valueText } from "./describe.js";
import { COMMA_IN_BRACES } from "./key-faults.js";
import { accepts, childSlot, fits, formFor, isRecord, keysOf, type Slot } from "./schema.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const FILE_NAME = /\.(csv|tsv|txt|xlsx?|json|parquet|gz|zip)$/i;
/** A number that may be larger than this is an amount or a count, which no percentage stands for. */
const LARGEST_SHARE = 1000;
const MOST_KEYS_OFFERED = 3;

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

const isPercentage = (typed: string) => /\d\s*(%|percent|pct|bps?)$/i.test(typed);

/** A lone value in the place of a small map, under each key that it may have been meant for. */
function underKeys({ forms }: Slot, value: unknown): unknown[] {
  if (typeof value !== "string" && typeof value !== "number") return [];
  const maps = forms.flatMap((form) =>
    keysOf(form).flatMap((key): object[] => {
      const slot = childSlot(form, key);
      if (!slot || slot.forms.some(({ role }) => role === "path") !== FILE_NAME.test(String(value))) return [];
      const isWanted =
        FILE_NAME.test(String(value)) || (form.required?.includes(key) ?? keysOf(form).length <= MOST_KEYS_OFFERED);
      const meant = fits(slot, value) ? value : guesses(slot, value).find((guess) => typeof guess === "string");
      const hasItsUnits = isPercentage(String(value)) === slot.forms.some(({ role }) => role === "fraction");
      return isWanted && hasItsUnits && meant !== undefined ? [{ [key]: meant }] : [];
    }),
  );
  // A number that suits several keys most likely suits the first, where another would read it as a fraction.
  return maps.slice(0, typeof value === "number" ? 1 : MOST_KEYS_OFFERED);
}

/** The values that may have been meant. */
function guesses(slot: Slot, value: unknown): unknown[] {
  const { forms } = slot;
  const takes = (type: string) => forms.some((form) => accepts(form, type));
  const words = forms.flatMap((form) => form.enum ?? []);
  if (typeof value === "string" && value.length < 1000) {
    // Any one character is a single slip away from any other.
    const longWords = words.filter((w) => w.length > 1);
    const word =
      nearest(value.replace(/[\s_]+/g, "-").replace(/^annual(ly)?$/i, "year"), longWords) ??
      words.find((w) => value.length > 2 && w.startsWith(value));
    if (word) return [word];
    if (takes("boolean") && /^(y|yes|on|true|n|no|off|false)$/i.test(value)) return [/^(y|on|t)/i.test(value)];
    const fraction = forms.some((form) => form.role === "fraction");
    if (!fraction && isPercentage(value) && forms.some(({ maximum = 0 }) => maximum > LARGEST_SHARE)) return [];
    if (takes("number") || takes("integer")) {
      const numbers = readings(value, fraction).filter((n) => takes("number") || Number.isInteger(n));
      const listed = takes("array") ? listReading(value, fraction) : [];
      if (numbers.length + listed.length > 0) return [...listed, ...numbers];
    }
  }
  if (words.includes("none") && (value === null || value === Infinity || value === -Infinity)) return ["none"];
  const list = forms.find((form) => accepts(form, "array"));
  const item = list && childSlot(list, 0);
  const isOnlyList = forms.every((form) => form === list || accepts(form, "boolean"));
  if (item && isOnlyList && value !== null && !Array.isArray(value)) {
    const isSentence = item.forms.some(({ role }) => role === "linearConstraint" || role === "view");
    if (typeof value === "string" && isUnclearList(value, isSentence)) return [];
    // Names may have spaces in them, but tickers do not.
    if (typeof value === "string" && !isSentence)
      return [value.split(/^[A-Z0-9.^= -]+$/.test(value) ? / +/ : /\s*[,;]\s*/).filter(Boolean)];
    if (formFor(item, value)) return [[value]];
  }
  if (Array.isArray(value) && value.length === 1 && formFor(slot, value[0])) return [value[0]];
  return [];
}

const isFlat = (map: object) => Object.keys(map).length === 1 && typeof Object.values(map)[0] !== "object";

const shown = (value: unknown): string =>
  Array.isArray(value)
    ? `[${value.map(shown).join(", ")}]`
    : isRecord(value)
      ? `{ ${Object.keys(value).at(0) ?? ""}: ${isFlat(value) ? String(Object.values(value)[0]) : "…"} }`
      : String(value);

function shareAsContribution(path: KeyPath, typed: string): Finding {
  const [share] = readings(typed, true).map(String);
  const spent = share?.startsWith("-") ? share.slice(1) : undefined;
  const edits = [
    { op: "rename-key", path, to: "spending" },
    { op: "set", path: path.with(-1, "spending"), value: spent },
  ] as const;
  const message = `A contribution is an amount of money, not ${valueText(typed)}. To pay out a share of the wealth each year, write spending: ${spent ?? "4%"}.`;
  return finding(
    "invalid-value",
    path,
    message,
    spent ? { fixes: [{ title: `Change to spending: ${spent}`, edits: [...edits] }] } : {},
  );
}

/** A value that fits none of the forms. */
export function wrongValue(path: KeyPath, slot: Slot, value: unknown): Finding {
  const subject = pathText(path);
  if (subject === "projection.contribution" && typeof value === "string" && isPercentage(value))
    return shareAsContribution(path, value);
  const direct = guesses(slot, value);
  const meant = direct.length > 0 ? direct : underKeys(slot, value);
  const fixes: Fix[] = meant.map((guess) => setFix(`Change to ${shown(guess)}`, path, guess));
  let message = `Expected ${slotText(slot)} for ${subject}, not ${valueText(value)}.`;
  if (value === null) {
    const afterComma = /^(?!(19|20)\d\d$)\d+%?$/.test(String(path.at(-1))) && typeof path.at(-1) === "string";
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
