// Labels that give only a part of a date, as along the two edges of a fact sheet.
import { countOf, fold } from "../grid.js";
import { monthNamed } from "./month-names.js";

export interface YearLabel {
  text: string;
  /** For 2019/20, the first of the two. */
  year: number;
  /** "split" is 2019/20. "fiscal" is FY2020, which may start or end in that year. */
  kind: "calendar" | "split" | "fiscal";
  /** What else the cell says, such as Fund in "2019 Fund". */
  rest: string;
}

/** A month or a quarter, within a sequence of them. */
export interface PartLabel {
  /** As it follows the year in a date: 7 or Q3. */
  suffix: string;
  /** Set where the sequence runs over the turn of a year: 0 before it, and 1 after it. */
  yearsOn?: number;
  /** Numbers and Q1 to Q4 also name portfolios. */
  mayBeName: boolean;
}

const YEAR =
  /(?<=^|\s)(?:(FY|GJ)\s?'?(\d{4}|\d\d)|(?:CY\s?)?((?:1[6-9]|2[01])\d\d))(?:\s?[-/–]\s?(\d{4}|\d\d))?(?:\.0)?(年度)?[年년]?(?=$|[\s*†¹²³(])/i;
const FOOTNOTE = /[*†¹²³]+|\(\w\)|\(?\b(ytd|est\.?)(\)|$)/gi;
const QUARTER =
  /^(?:(?:q|t|k|kv|qtr|quarter|quartal|trim|trimestre)([1-9])|第?([1-9])(?:st|nd|rd|th|er|e|o|º)?(?:q|t|qtr|quarter|quartal|trim|trimestre|kv|кв|四半期|季度|분기))$/;
const SUMMARY =
  /^(total|sum|avg|mean|median|min|max|std|count|summe|gesamt|mittel|ytd|cagr|variance|skew|kurtosis|sharpe|correl)|average|(arithmetic|geometric)mean|annuali[sz]ed|standarddev|volatility$|durchschnitt|moyenne|promedio/;
const ROMAN = ["i", "ii", "iii", "iv", "v"];
const INITIALS = "jfmamjjasond";

export function yearLabel(text: string): YearLabel | undefined {
  // Two digits are a year only in the forms '19 and 19/20.
  const short = /^['’]\d\d$|^\d\d\/\d\d$/.test(text) && yearLabel(`FY${text.replace("’", "")}`);
  if (short) return { ...short, text, kind: short.kind === "split" ? "split" : "calendar" };
  const found = text.length < 100 ? YEAR.exec(text) : null;
  if (!found) return undefined;
  const [whole, prefix, fiscal, plain, second, suffix] = found;
  const written = Number(fiscal ?? plain);
  const year = written < 100 ? written + (written < 50 ? 2000 : 1900) : written;
  if (second && Number(second) % 100 !== (year + 1) % 100) return undefined;
  const rest = text.replace(whole, "").replace(FOOTNOTE, "").trim();
  return { text: whole, year, kind: second ? "split" : prefix || suffix ? "fiscal" : "calendar", rest };
}

type Numbering = (number | undefined)[];
const distinctIn = (numbers: Numbering) => [...new Set(numbers.filter((number) => number !== undefined))];

/** Undefined unless the numbers count through a year of `length` parts, forward or backward. */
function labelled(numbers: Numbering, length: 4 | 12, mayBeName: boolean): (PartLabel | undefined)[] | undefined {
  const order = distinctIn(numbers);
  if (order.length < (mayBeName ? length : 3) || order.some((number) => number < 1 || number > length))
    return undefined;
  const steps = order.slice(1).map((number, i) => (number - order[i] + length) % length);
  // Quarters may go by their last months: Mar, Jun, Sep, Dec.
  const strides = length === 12 ? [1, 3, 11, 9] : [1, 3];
  const stride = strides.find((one) => 3 * countOf(steps, (step) => step === one) >= 2 * steps.length);
  // A pivot table sorts the names of months by the alphabet, and so many of them cannot be tickers.
  if (!stride && (mayBeName || order.length < 8)) return undefined;
  const inTime = stride && 2 * stride > length ? order.toReversed() : order;
  const turn = stride ? inTime.findIndex((number, i) => number < inTime[i - 1]) : -1;
  return numbers.map((number) =>
    number === undefined
      ? undefined
      : {
          suffix: `${length === 4 ? "Q" : ""}${number}`,
          yearsOn: turn < 0 ? undefined : Number(inTime.indexOf(number) >= turn),
          mayBeName,
        },
  );
}

/** For each text of a row or a column, the month or quarter that it names. Undefined if they are no such sequence. */
export function partLabels(texts: string[]): (PartLabel | undefined)[] | undefined {
  const words = texts.map((text) => fold(text.slice(0, 40).replace(/\(.*|%/, "")));
  const numbered = (pattern: RegExp) => words.map((word) => Number(pattern.exec(word)?.slice(1).join("")) || undefined);
  const romans = words.map((word) => ROMAN.indexOf(word) + 1 || undefined);
  const start = words.findIndex((_, i) => words.slice(i, i + 12).join() === [...INITIALS].join());
  const initials = words.map((_, i) => (start >= 0 && i >= start && i < start + 12 ? i - start + 1 : undefined));
  const counted = texts.map((text) => (/^M?\d\d?(\.0)?$/i.test(text) ? Number(text.replace(/M/i, "")) : undefined));
  return (
    labelled(words.map(monthNamed), 12, false) ??
    labelled(numbered(/^(\d\d?)[月월]$/), 12, false) ??
    labelled(initials, 12, false) ??
    labelled(numbered(QUARTER), 4, true) ??
    labelled(counted, 12, true) ??
    labelled(romans, 4, true)
  );
}

/** Whether a row's label says that it sums up the others. */
export const isSummary = (text: string): boolean => SUMMARY.test(fold(text));

/** 1994-2023, "Since 1994" or "10 years", as the averages under a table are labelled. */
export const isSpan = (text: string): boolean =>
  /^(\d{4} ?([-–—]|to|bis|à) ?(\d\d){1,2}|(since|seit|depuis) .*|((last|past) )?\d{1,3}[ -]?(y|yrs?|years?|months?|jahre?|ans?)\b.*)$/i.test(
    text,
  );
