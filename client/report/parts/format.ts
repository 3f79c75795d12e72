export type Format = (value: number) => string;

/** Control and direction characters in a name become visible, and cannot reorder the figures beside it. */
export const plain = (text: string): string =>
  text.replace(/[\n\t]/g, " ").replace(/[\p{Cc}\p{Cs}\u202A-\u202E\u2066-\u2069\uFFFE\uFFFF]/gu, "\uFFFD");

/** Cuts the middle, since long names often differ only at the end. */
export function shorten(name: string, most = 24): string {
  const letters = [...plain(name)];
  if (letters.length <= most) return letters.join("");
  const tail = Math.floor((most - 1) / 3);
  return `${letters.slice(0, most - 1 - tail).join("")}…${letters.slice(letters.length - tail).join("")}`;
}

function numberFormat(options: Intl.NumberFormatOptions): Format {
  const format = new Intl.NumberFormat("en-US", { signDisplay: "negative", ...options });
  return (value) => format.format(value).replace("-", "−");
}

const places = (digits: number) => ({ minimumFractionDigits: digits, maximumFractionDigits: digits });

export const percent = numberFormat({ style: "percent", ...places(1) });
export const wholePercent = numberFormat({ style: "percent", ...places(0) });
export const finePercent = numberFormat({ style: "percent", ...places(2) });
export const finestPercent = numberFormat({ style: "percent", ...places(3) });
export const signedPercent = numberFormat({ style: "percent", signDisplay: "exceptZero", ...places(1) });
export const percentTick = numberFormat({ style: "percent", maximumSignificantDigits: 6 });
export const decimal = numberFormat(places(2));
export const brief = numberFormat({ maximumSignificantDigits: 4 });
export const amount = numberFormat({ maximumFractionDigits: 4 });
export const whole = numberFormat({ maximumFractionDigits: 0 });
export const compact = numberFormat({ notation: "compact", maximumSignificantDigits: 3 });
export const price = numberFormat({ minimumFractionDigits: 2, maximumFractionDigits: 4 });

export const orDash = (value: number | null | undefined, format: Format): string =>
  value == null ? "–" : format(value);

export const withMargin = (value: number | null, margin: number | null, format: Format = decimal): string =>
  value === null || margin === null ? orDash(value, format) : `${format(value)}\u00A0±\u00A0${format(margin)}`;
