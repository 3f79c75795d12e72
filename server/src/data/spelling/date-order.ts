import { dayOf, isoDate, spacingOf } from "../calendar.js";
import { DAY_FIRST, isBareNumber, isDate, MONTH_FIRST, parseDateFormat, readDate, YEAR_FIRST } from "./dates.js";
import type { DateFormat, Stamp } from "./dates.js";
import { best, countOf } from "../grid.js";
import { quoted, refuseFile, type Reading } from "../model.js";

/** The distinct texts of a column of dates, in the order of the file. */
export interface DateTexts {
  texts: string[];
  lineOf(index: number): number;
}

const NEARLY_A_CENTURY = 90 * 365;

export function declaredFormat(reading: Reading): DateFormat | undefined {
  const { dateFormat } = reading.settings;
  if (dateFormat === undefined) return undefined;
  const message = `${quoted(dateFormat)} is not a date format. Write one such as DD/MM/YYYY, MM/DD/YY or YYYYMMDD.`;
  return parseDateFormat(dateFormat) ?? refuseFile(reading, "bad-date", message, { setting: "dateFormat" });
}

/** Two-digit years start at 1950. Where neighbouring rows then lie a century apart, the data starts earlier. */
function mendCentury(stamps: Stamp[]): Stamp[] {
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
  return { format, read, stamps, failures, gaps: sum("gaps"), misfits: sum("misfits") };
}
type Interpretation = ReturnType<typeof interpret>;

function refuseUnreadable(columns: DateTexts[], { read, format }: Interpretation, reading: Reading): never {
  const c = read.findIndex((column) => column.includes(undefined));
  const index = read[c].indexOf(undefined);
  const { dateFormat } = reading.settings;
  const text = columns[c].texts[index];
  const order = `${{ D: "day", M: "month" }[format.order[0]] ?? "year"} first, as the others do`;
  const how = dateFormat ? ` in the format ${dateFormat}` : isDate(text) ? ` ${order}` : "";
  const message = `${quoted(text)} does not read as a date${how}. Mend it${reading.origin.file ? ", or set dateFormat" : ""}.`;
  return refuseFile(reading, "bad-date", message, { line: columns[c].lineOf(index), setting: "dateFormat" });
}

function choose(columns: DateTexts[], reading: Reading): Interpretation {
  const isOpen = (text: string) => /^(\p{L}+\W+)?\d\d?\D/u.test(text);
  const declared = declaredFormat(reading);
  const needsOrder = !declared && columns.some(({ texts }) => texts.some(isOpen));
  const formats = needsOrder ? [DAY_FIRST, MONTH_FIRST, YEAR_FIRST] : [declared ?? DAY_FIRST];
  const all = formats.map((format) => interpret(columns, format));
  const valid = all.filter(({ failures }) => failures === 0);
  const chosen = best(valid, ({ misfits }) => -misfits);
  if (!chosen) refuseUnreadable(columns, best(all, ({ failures }) => -failures) ?? all[0], reading);

  // The year comes first only where that is plainly better, so it is no rival.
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
  const [text, stamp] = [columns[0].texts.at(-1), chosen.stamps[0].at(-1)];
  if (text && stamp && !stamp.grain && !text.startsWith(isoDate(stamp.time))) {
    const zone = isBareNumber(text) && text.length > 8 && text.length !== 14 ? " in UTC" : "";
    reading.notes.push(`${text} is ${isoDate(stamp.time)}${zone}`);
  }
  return chosen;
}

/** Reads every text in one order of day, month and year, decided from all of them and from their spacing. */
export const readDates = (columns: DateTexts[], reading: Reading): Stamp[][] => choose(columns, reading).stamps;
