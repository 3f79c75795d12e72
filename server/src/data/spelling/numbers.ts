export type DecimalMark = "." | ",";

const LONGEST_NUMBER = 60;
const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$/;
const PLAIN_WITH_COMMA = /^-?\d+(,\d+)?$/;
const GAP =
  /^([-–—−.?*]*|:|\$?-+|#?n[./]?[ad]\.?|#(n\/a|nv|n\/d|n\/b|na)\b.*|<na>|-?nan%?|nat|null|none|nil|missing|n\.?[cmv]\.?|k\.a\.|\\n|\$\$er.*)$/i;
const CODES = "USD|EUR|GBP|GBX|GBp|CHF|JPY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|CNY|HKD|SGD|INR|BRL|MXN|ZAR|KRW|TRY|RUB";
const CURRENCY = new RegExp(`[A-Z]{0,2}\\$|\\p{Sc}|${CODES}|zł|kr\\.?|Kč|Fr\\.|Rs\\.?`, "u");

/** Whole digits may be grouped in threes, or in twos as in India. */
const grouped = (group: string, mark: string) =>
  new RegExp(`^(\\d*|[1-9]\\d{0,2}(?:[${group} ']\\d{2,3})*[${group} ']\\d{3})(?:[${mark}](\\d*))?([eE][-+]?\\d+)?$`);
const DIGITS = { ".": grouped(",", "."), ",": grouped(".", ",") };

/** A vendor's mark for a missing value. */
export const isGap = (text: string): boolean => text.length <= LONGEST_NUMBER && GAP.test(text);

/** The digits and marks of a number, without its sign, brackets, currency or percent sign. */
function undress(text: string): { digits: string; isNegative: boolean } {
  const bare = text
    .replace(/^'/, "")
    .replace(CURRENCY, "")
    .replace("%", "")
    .replace(/[−–]/g, "-")
    .replace(/\s/g, " ")
    .replace(/’/g, "'")
    .trim();
  const negative = /^\((.*)\)$|^-(.*)$|^(.*\d)-$/.exec(bare);
  const digits = negative ? (negative[1] ?? negative[2] ?? negative[3]) : bare.replace(/^\+/, "");
  return { digits: digits.trim(), isNegative: negative !== null };
}

/** NaN for anything but a finite number. A percentage comes back as a fraction. */
export function readNumber(text: string, mark: DecimalMark): number {
  if (text.length > LONGEST_NUMBER) return NaN;
  let value: number;
  if (mark === "." && PLAIN.test(text)) value = Number(text);
  else if (mark === "," && PLAIN_WITH_COMMA.test(text)) value = Number(text.replace(",", "."));
  else {
    const { digits, isNegative } = undress(text);
    const [, whole = "", fraction = "", exponent = "e0"] = DIGITS[mark].exec(digits) ?? [];
    if (whole === "" && fraction === "") return NaN;
    // Moving the point, not dividing, gives 1.19% the very bits of 0.0119.
    const power = Number(exponent.slice(1)) - (text.includes("%") ? 2 : 0);
    value = Number(`${isNegative ? "-" : ""}${whole.replace(/\D/g, "")}.${fraction}e${power}`);
  }
  return Number.isFinite(value) ? value : NaN;
}

export const isNumber = (text: string): boolean =>
  !Number.isNaN(readNumber(text, ".")) || !Number.isNaN(readNumber(text, ","));

/** The decimal mark that a cell proves, "either" for the like of 1.234, and undefined if it has no bearing. */
export function decimalEvidence(text: string): DecimalMark | "either" | undefined {
  if (!/[.,]/.test(text)) return undefined;
  const [withPoint, withComma] = [readNumber(text, "."), readNumber(text, ",")];
  if (Number.isNaN(withPoint)) return Number.isNaN(withComma) ? undefined : ",";
  if (Number.isNaN(withComma)) return ".";
  return withPoint === withComma ? undefined : "either";
}
