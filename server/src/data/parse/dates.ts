import { dayOf, isoDate, weekday, type Frequency } from "../calendar.js";
import { fold } from "../grid.js";
import { isForeignWeekday, isWeekdayName, monthNamed } from "./month-names.js";

export interface ParsedDate {
  /** The day as written, with the time of day as a fraction. */
  time: number;
  /** Set where the text names a whole week, month, quarter or year; `time` is then a day within it. */
  grain?: Frequency;
  /** The century was not written. */
  hasShortYear?: boolean;
  /** A Unix time, which does not say in which zone its day is meant. */
  isUnix?: boolean;
  /** A spreadsheet's day number, read as counting from 1900. */
  isSerial?: boolean;
}

/** What is known of the zone of a column's times of day. */
export type Clock = "unix" | "utc" | "unstated";

/** The distinct texts of a column of dates, in the order of the file. */
export interface DateTexts {
  texts: string[];
  lineOf(index: number): number;
}

export interface DateFormat {
  /** The letters D, M and Y in the order in which they are written. */
  order: string;
  /** For a format without separators, the number of digits in each part. */
  widths?: number[];
}

export const DAY_FIRST: DateFormat = { order: "DMY" };
export const MONTH_FIRST: DateFormat = { order: "MDY" };
export const YEAR_FIRST: DateFormat = { order: "YMD" };

const LONGEST_DATE = 70;
const SERIAL_OF_1970 = 25_569;
const SECONDS_A_DAY = 86_400;
/** The usual date, which is read first since most files have no other. */
const ISO = /^(\d{4})-(\d\d)(?:-(\d\d))?$/;
const CLOCK =
  /(?:^|T|[\s,_]+)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([ap]\.?m\b\.?)?\s*(?:[a-z]+\/[a-z_]+|[a-z]{1,5}\b)?\s*(?:[-+]\d\d?(?::?\d\d)?)?(?:\s*[([].*[)\]])?(?=\s|$)/i;
const FILLER = /^(st|nd|rd|th|er|de|del|of|r|г|年|月|日|년|월|일)$/;

/** Reads DD/MM/YYYY, %m/%d/%y and the like. */
export function parseDateFormat(text: string): DateFormat | undefined {
  const date = text.toUpperCase().replace(/[\sT]*%?H.*$/, "");
  const parts = date.replace(/%B/g, "M").match(/D+|M+|Y+/g) ?? [];
  const order = parts.map((part) => part[0]).join("");
  if (!/^(DMY|MDY|YMD|YDM|MY|YM|Y)$/.test(order)) return undefined;
  if (/^(%[DMY])+$/.test(date)) return { order, widths: [...text.replace(/%/g, "")].map((c) => (c === "Y" ? 4 : 2)) };
  return /^[DMY]+$/.test(date) ? { order, widths: parts.map((part) => part.length) } : { order };
}

/** A spreadsheet's day number as ISO text. */
export function serialToText(serial: number): string | undefined {
  if (!(serial >= 1 && serial < 110_000)) return undefined;
  // Spreadsheets count a 29 February 1900 that never was.
  const seconds = Math.round((serial - SERIAL_OF_1970 + (serial < 60 ? 1 : 0)) * SECONDS_A_DAY);
  if (seconds % SECONDS_A_DAY === 0) return isoDate(seconds / SECONDS_A_DAY);
  return new Date(1000 * seconds).toISOString().slice(0, 19);
}

function stamp(year: string, month: number, day: number, grain?: Frequency): ParsedDate | undefined {
  const hasShortYear = year.length === 2;
  const century = !hasShortYear ? 0 : Number(year) < 50 ? 2000 : 1900;
  const time = dayOf(century + Number(year), month, day);
  return Number.isNaN(time) ? undefined : { time, grain, hasShortYear };
}

function fromParts(parts: string[], order: string): ParsedDate | undefined {
  if (parts.length !== order.length) return undefined;
  const [year, month = "1", day = "1"] = [..."YMD"].map((letter) => parts[order.indexOf(letter)]);
  if (month.length > 2 || day.length > 2) return undefined;
  return stamp(year, Number(month), Number(day), ([undefined, "annual", "monthly"] as const)[order.length]);
}

function cut(digits: string, widths: number[]): string[] {
  let end = 0;
  return widths.map((width) => digits.slice(end, (end += width)));
}

/** A date that is written as one number: 20091231, 200912, 2009, 2009.12, a serial day or Unix time. */
function fromNumber(text: string, { order, widths }: DateFormat): ParsedDate | undefined {
  const [whole, fraction = ""] = text.split(/[.,]/);
  const value = Number(`${whole}.${fraction}`);
  if (widths) {
    // A spreadsheet drops the zero in front of 01022020.
    const length = widths.reduce((a, b) => a + b);
    const fits = whole.length === length || whole.length === length - 1;
    return fits && value % 1 === 0 ? fromParts(cut(whole.padStart(length, "0"), widths), order) : undefined;
  }
  if (whole.length === 5) return value < 80_000 ? { time: value - SERIAL_OF_1970, isSerial: true } : undefined;
  if (whole.length === 4 && /^(0[1-9]|1[012]?)$/.test(fraction))
    return fromParts([whole, fraction.padEnd(2, "0")], "YM");
  if (whole.length === 2 && fraction.length === 4) return fromParts([whole, fraction], "MY");
  if (value % 1 !== 0) return undefined;
  if (whole.length === 4) return fromParts([whole], "Y");
  if (whole.length === 6) return fromParts(cut(whole, [4, 2]), "YM");
  if (whole.length === 8) return fromParts(cut(whole, [4, 2, 2]), "YMD");
  const perSecond = [1, 1e3, 1e6, 1e9].find((unit) => value / unit >= 1e8 && value / unit < 4e9);
  return perSecond ? { time: value / perSecond / SECONDS_A_DAY, isUnix: true } : undefined;
}

/** 2009-Q4, 4Q09, 2009M12 or 2009-W53. */
function fromNumberedPeriod(text: string): ParsedDate | undefined {
  const { year, kind, n } =
    (
      /^(?<year>\d{4})[-\s/:]*(?<kind>[QTKMW])(?<n>\d\d?)$/i.exec(text) ??
      /^(?<kind>[QTK])(?<n>[1-4])[-\s/']+(?<year>\d{4}|\d\d)$/i.exec(text) ??
      /^(?<n>[1-4])(?<kind>[QT])[-\s/']*(?<year>\d{4}|\d\d)$/i.exec(text)
    )?.groups ?? {};
  if (!kind) return undefined;
  if (/m/i.test(kind)) return stamp(year, Number(n), 1, "monthly");
  if (!/w/i.test(kind)) return stamp(year, 3 * Number(n) - 2, 1, "quarterly");
  const fourth = dayOf(Number(year), 1, 4);
  const friday = fourth - ((weekday(fourth) + 6) % 7) + 4 + 7 * (Number(n) - 1);
  return Number(n) >= 1 && Number(n) <= 53 && !Number.isNaN(friday) ? { time: friday, grain: "weekly" } : undefined;
}

function fromWords(text: string, { order }: DateFormat): ParsedDate | undefined {
  if (/[^\p{L}\p{M}\d\s.,/'’_-]|^-/u.test(text)) return undefined;
  const numbers = text.match(/\d+/g) ?? [];
  if (numbers.length === 0 || numbers.length > 3 || numbers.every((number) => number.length < 2)) return undefined;
  const words = (text.match(/[\p{L}\p{M}]+/gu) ?? [])
    .map((word) => (FILLER.test(word) ? "" : fold(word)))
    .filter((word) => word !== "" && !FILLER.test(word) && !isWeekdayName(word));
  const startsWithYear = numbers[0]?.length === 4;
  if (words.length === 0) {
    if (numbers.length === 3) return fromParts(numbers, startsWithYear && order !== "YDM" ? "YMD" : order);
    if (numbers.length < 2) return undefined;
    if (startsWithYear) return fromParts(numbers, "YM");
    return numbers[1].length === 4 ? fromParts(numbers, "MY") : fromParts(numbers, order);
  }
  if (words.length === 2 && numbers.length === 2 && monthNamed(words[1]) && isForeignWeekday(words[0])) words.shift();
  const month = words.length === 1 && numbers.length < 3 && monthNamed(words[0]);
  if (!month) return undefined;
  if (numbers.length === 1) return stamp(numbers[0], month, 1, "monthly");
  const [day, year] = startsWithYear || (order[0] === "Y" && numbers[1].length < 4) ? numbers.reverse() : numbers;
  return stamp(year, month, Number(day));
}

/** Such a date could as well be a value, so its column must give other signs of holding dates. */
export const isBareNumber = (text: string): boolean => /^\d+([.,]\d+)?$/.test(text);

/** The date as written: a time zone is ignored. Trimmed text only. */
export function readDate(text: string, format: DateFormat): ParsedDate | undefined {
  if (text.length > LONGEST_DATE || text.length < 4) return undefined;
  const iso = format.order !== "YDM" && ISO.exec(text);
  if (iso) return stamp(iso[1], Number(iso[2]), Number(iso[3] ?? 1), iso[3] ? undefined : "monthly");
  const clock = text.includes(":") ? CLOCK.exec(text) : null;
  const written = (clock ? text.replace(CLOCK, " ").trim() : text).replace(/^'|(?<=^\d{8})[T\s]?\d{6}Z?$/g, "");
  // pandas writes a week as its first and last day.
  const date = written.replace(/^\d{4}-\d\d-\d\d\/(?=\d{4}-)/, "");
  const found = isBareNumber(date) ? fromNumber(date, format) : (fromNumberedPeriod(date) ?? fromWords(date, format));
  if (!found || !clock) return found;
  const [, hour, minute, second = "0", half] = clock;
  const hours = half ? (Number(hour) % 12) + (/^p/i.test(half) ? 12 : 0) : Number(hour);
  const seconds = 3600 * hours + 60 * Number(minute) + Number(second.replace(",", "."));
  return { ...found, time: found.time + Math.min(seconds, SECONDS_A_DAY - 1) / SECONDS_A_DAY };
}

/** Undefined where no date has a time of day. */
export function clockOf(dates: ParsedDate[], texts: string[]): Clock | undefined {
  if (dates.every(({ time }) => time % 1 === 0)) return undefined;
  if (dates.every(({ isUnix }) => isUnix)) return "unix";
  return texts.every((text) => /(Z|UTC|GMT|\+00(:?00)?)$/.test(text)) ? "utc" : "unstated";
}

/** Most texts that are asked about are returns, which are told at a glance. */
export const isDate = (text: string): boolean =>
  !/^(-|0[.,]\d+$)/.test(text) &&
  [DAY_FIRST, MONTH_FIRST, YEAR_FIRST].some((format) => readDate(text, format) !== undefined);
