export type DecimalMark = "." | ",";

const LONGEST_NUMBER = 60;
const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$/;
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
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
function bareDigits(text: string): { digits: string; isNegative: boolean } {
  const bare = text
    .replace(/^'/, "")
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize("NFKC"))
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

/** The usual cell, read quickly. Up to 15 digits and their power of ten are exact, so the quotient is rightly rounded. */
function readShort(text: string, mark: DecimalMark): number {
  const start = text[0] === "-" ? 1 : 0;
  if (text.length - start > 15) return NaN;
  let digits = 0;
  let markAt = -1;
  for (let i = start; i < text.length; i++) {
    const digit = text.charCodeAt(i) - 48;
    if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
    else if (markAt < 0 && text[i] === mark) markAt = i;
    else return NaN;
  }
  if (text.length - start <= (markAt < 0 ? 0 : 1)) return NaN;
  return (start ? -digits : digits) / POWERS_OF_TEN[markAt < 0 ? 0 : text.length - 1 - markAt];
}

/** NaN for anything but a finite number. A percentage comes back as a fraction. */
export function readNumber(text: string, mark: DecimalMark): number {
  if (text.length > LONGEST_NUMBER) return NaN;
  let value = readShort(text, mark);
  if (!Number.isNaN(value)) return value;
  if (mark === "." && PLAIN.test(text)) value = Number(text);
  else {
    const { digits, isNegative } = bareDigits(text);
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
export function decimalMarkOf(text: string): DecimalMark | "either" | undefined {
  if (!/[.,]/.test(text)) return undefined;
  const [withPoint, withComma] = [readNumber(text, "."), readNumber(text, ",")];
  if (Number.isNaN(withPoint)) return Number.isNaN(withComma) ? undefined : ",";
  if (Number.isNaN(withComma)) return ".";
  return withPoint === withComma ? undefined : "either";
}
