import { dayOf, isoDate, periodLabel, spacingOf } from "../calendar.js";
import { DAY_FIRST, isDate, MONTH_FIRST, parseDateFormat, readDate, YEAR_FIRST } from "./dates.js";
import type { DateFormat, DateTexts, ParsedDate } from "./dates.js";
import { readDecimalYears } from "./decimal-years.js";
import { best, countOf, groupBy } from "../grid.js";
import { quoted, refuseFile, type Reading } from "../model.js";

const NEARLY_A_CENTURY = 90 * 365;
const TEXTS_TRIED = 500;
const OTHER_FORMATS =
  "DD/MM/YYYY MM/DD/YYYY YY/MM/DD YYYY/DD/MM MM/YY YY/MM YYMMDD DDMMYY MMDDYY DDMMYYYY MMDDYYYY YYYYDDMM MMYYYY YYMM".split(
    " ",
  );

export function declaredFormat(reading: Reading): DateFormat | undefined {
  const { dateFormat } = reading.settings;
  if (dateFormat === undefined) return undefined;
  const message = `${quoted(dateFormat)} is not a date format. Write one such as DD/MM/YYYY, MM/DD/YY or YYYYMMDD.`;
  return parseDateFormat(dateFormat) ?? refuseFile(reading, "bad-date", message, { setting: "dateFormat" });
}

/** Two-digit years start at 1950. Where neighbouring rows then lie a century apart, the data starts earlier. */
function mendCentury(stamps: ParsedDate[]): ParsedDate[] {
  const leap = stamps.findIndex((s, i) => i > 0 && Math.abs(s.time - stamps[i - 1].time) > NEARLY_A_CENTURY);
  if (leap < 0 || !stamps[leap].hasShortYear || !stamps[leap - 1].hasShortYear) return stamps;
  const isAscending = stamps[leap].time < stamps[leap - 1].time;
  return stamps.map((stamp, i) => {
    const [year, month, day] = isoDate(stamp.time).split("-").map(Number);
    if (i < leap !== isAscending || year < 2000) return stamp;
    return { ...stamp, time: dayOf(year - 100, month, day) || dayOf(year - 100, month, day - 1) };
  });
}

function interpret(columns: DateTexts[], format: DateFormat) {
  const read = columns.map(({ texts }) => texts.map((text) => readDate(text, format)));
  const failures = countOf(read.flat(), (stamp) => !stamp);
  const stamps = read.map((column) => mendCentury(column.filter((stamp) => stamp !== undefined)));
  const spacings = stamps.map((column) => spacingOf(column.map(({ time }) => time).sort((a, b) => a - b)));
  const sum = (key: "gaps" | "misfits") => spacings.reduce((total, spacing) => total + (spacing?.[key] ?? 0), 0);
  const isDaily = spacings.some((spacing) => spacing?.frequency === "daily" && spacing.gaps >= 12);
  return { format, read, stamps, failures, isDaily, gaps: sum("gaps"), misfits: sum("misfits") };
}
type Interpretation = ReturnType<typeof interpret>;

/** The values of `dateFormat` under which all the texts read, and are spaced most evenly. */
function formatsFitting(texts: string[]): string[] {
  const column = { texts: [...new Set(texts)].slice(0, TEXTS_TRIED), lineOf: () => 0 };
  const isPacked = column.texts.every((text) => /^\d+$/.test(text));
  const fitting = OTHER_FORMATS.filter((name) => name.includes("/") !== isPacked).flatMap((name) => {
    const format = parseDateFormat(name);
    const tried = format && interpret([column], format);
    return tried?.failures === 0 && texts.every((text) => readDate(text, tried.format)) ? [{ name, ...tried }] : [];
  });
  const fewest = Math.min(...fitting.map(({ misfits }) => misfits));
  const evenest = fitting.filter(({ misfits, gaps }) => misfits === fewest && 2 * misfits <= gaps);
  const readings = groupBy(evenest, ({ stamps }) => stamps[0].map(({ time }) => time).join());
  return [...readings.values()].map(([{ name }]) => name);
}

/** Refuses one of a column's `texts`. `dateFormat` is offered only with a value that reads them all. */
export function refuseDate(problem: string, line: number, texts: string[], reading: Reading): never {
  const offers = reading.input.file ? formatsFitting(texts) : [];
  const isSet = reading.settings.dateFormat !== undefined;
  const remedy =
    offers.length > 0
      ? `Set dateFormat to ${offers.join(" or ")}.`
      : `Mend it, writing dates as 2009-12-31 or 2009-12${isSet ? ", and remove dateFormat" : ""}.`;
  const setting = offers.length > 0 || isSet ? "dateFormat" : undefined;
  return refuseFile(reading, "bad-date", `${problem}. ${remedy}`, { line, setting, offers });
}

function refuseUnreadable(columns: DateTexts[], { read, format }: Interpretation, reading: Reading): never {
  const c = read.findIndex((column) => column.includes(undefined));
  const index = read[c].indexOf(undefined);
  const { dateFormat } = reading.settings;
  const { texts, lineOf } = columns[c];
  const order = `${{ D: "day", M: "month" }[format.order[0]] ?? "year"} first, as the others do`;
  const how = dateFormat ? ` in the format ${dateFormat}` : isDate(texts[index]) ? ` ${order}` : "";
  return refuseDate(`${quoted(texts[index])} does not read as a date${how}`, lineOf(index), texts, reading);
}

function choose(columns: DateTexts[], reading: Reading): Interpretation {
  const isOpen = (text: string) => /^(\p{L}+\W+)?\d\d?\D/u.test(text);
  const declared = declaredFormat(reading);
  const needsOrder = !declared && columns.some(({ texts }) => texts.some(isOpen));
  const formats = needsOrder ? [DAY_FIRST, MONTH_FIRST, YEAR_FIRST] : [declared ?? DAY_FIRST];
  const all = formats.map((format) => interpret(columns, format));
  const valid = all.filter(({ failures }) => failures === 0);
  // Days run past the 12th within two weeks, so many daily rows cannot read in both orders.
  const [dayFirst, monthFirst] = all;
  const timesOf = ({ stamps }: Interpretation) => stamps.map((own) => own.map(({ time }) => time)).join();
  if (valid.includes(dayFirst) && valid.includes(monthFirst) && timesOf(dayFirst) !== timesOf(monthFirst))
    for (const one of valid) if (one.isDaily) one.misfits = one.gaps;
  const chosen = best(valid, ({ misfits }) => -misfits);
  if (!chosen) refuseUnreadable(columns, best(all, ({ failures }) => -failures) ?? all[0], reading);

  // Two-digit years seldom come first, so that reading is taken only where it is plainly best, and is never asked about.
  for (const rival of valid.filter(({ format }) => format !== YEAR_FIRST && format !== chosen.format)) {
    const differ = (c: number) => chosen.stamps[c].findIndex(({ time }, i) => time !== rival.stamps[c][i].time);
    const c = columns.findIndex((_, index) => differ(index) >= 0);
    if (c < 0) continue;
    const i = differ(c);
    const text = columns[c].texts[i];
    if (chosen.misfits < rival.misfits && chosen.misfits <= chosen.gaps / 5) {
      reading.notes.push(`${text} is ${isoDate(chosen.stamps[c][i].time)}: that order spaces the rows evenly`);
      return chosen;
    }
    const [one, other] = [chosen, rival].map(({ stamps }) => isoDate(stamps[c][i].time));
    const message = `${quoted(text)} may be ${one} or ${other}, and the other dates do not settle it. Set dateFormat to DD/MM/YYYY or MM/DD/YYYY.`;
    const offers = ["DD/MM/YYYY", "MM/DD/YYYY"];
    refuseFile(reading, "ambiguous-date", message, { line: columns[c].lineOf(i), setting: "dateFormat", offers });
  }
  return chosen;
}

/** Reads every text in one order of day, month and year, decided from all of them and from their spacing. */
export function readDates(columns: DateTexts[], reading: Reading): ParsedDate[][] {
  const decimal = columns.length === 1 && !reading.settings.dateFormat && readDecimalYears(columns[0].texts);
  if (decimal) {
    const [{ time, grain = "daily" }] = decimal;
    const message = `the dates are years with a fraction, so ${quoted(columns[0].texts[0])} counts as ${periodLabel(time, grain)}. If another is meant, write the dates out.`;
    reading.remarks.push({ code: "period-mismatch", severity: "info", line: columns[0].lineOf(0), message });
    return [decimal];
  }
  const { dayShift = 0 } = reading;
  const shifted = (date: ParsedDate) => (date.isSerial ? { time: date.time + dayShift } : date);
  const stamps = choose(columns, reading).stamps.map((own) => own.map(shifted));
  const [text, stamp] = [columns[0].texts.at(-1), stamps[0].at(-1)];
  if (text && stamp && !stamp.grain && !text.startsWith(isoDate(stamp.time)))
    reading.notes.push(`${text} is ${isoDate(stamp.time)}${stamp.isUnix ? " in UTC" : ""}`);
  return stamps;
}
