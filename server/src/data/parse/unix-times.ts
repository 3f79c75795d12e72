// Vendors stamp a daily row with its local midnight. East of Greenwich that falls on the day before in UTC, so taking
// such a time at face value would date every row a day early.
import { isoDate, periodStart, spacingOf, weekday } from "../calendar.js";
import { countOf } from "../grid.js";
import { quoted, type Reading } from "../model.js";
import type { DateTexts, ParsedDate } from "./dates.js";

/** The earliest time in UTC at which it is midnight anywhere that has a market: New Zealand, in summer. */
const EARLIEST_MINUTE = 11 * 60;
const IN_UTC = /(Z|UTC|GMT|\+00(:?00)?)$/;

/** Whether all rows have one time of day, give or take summer time, at which it is midnight somewhere. */
function mayBeLocalMidnight(stamps: ParsedDate[]): boolean {
  const minutes = [...new Set(stamps.map(({ time }) => Math.round((time - Math.floor(time)) * 86_400) / 60 || 1440))];
  return (
    minutes.every((minute) => minute >= EARLIEST_MINUTE && minute % 15 === 0 && Math.abs(minute - minutes[0]) <= 120) &&
    minutes.some((minute) => minute < 1440)
  );
}

/** Whether the rows fit the calendar better on the next day, or as well. */
function judge(days: number[], nextDays: number[]): "next" | "open" | "same" {
  const on = (all: number[], day: number) => countOf(all, (one) => weekday(one) === day);
  const [saturdays, sundays] = [on(days, 6), on(days, 0)];
  const frequency = spacingOf(days.toSorted((a, b) => a - b))?.frequency;
  if (frequency !== "daily" && nextDays.every((day) => day === periodStart(day, "monthly")))
    return saturdays + sundays > 0 ? "next" : "open";
  // Some markets open on Sundays, but none on Saturdays alone.
  if (on(nextDays, 6) === 0 && on(nextDays, 0) === saturdays && saturdays + sundays > 0) return "next";
  return frequency === "daily" && saturdays > 0 && sundays > 0 ? "open" : "same";
}

/** Moves Unix times that are plainly local midnights to their local day. A written date is only warned of. */
export function toLocalDays(stamps: ParsedDate[], { texts, lineOf }: DateTexts, reading: Reading): ParsedDate[] {
  const isUnix = stamps.every((stamp) => stamp.isUnix);
  if (stamps.length < 2 || !(isUnix || texts.every((text) => IN_UTC.test(text))) || !mayBeLocalMidnight(stamps))
    return stamps;
  const [days, nextDays] = [Math.floor, Math.ceil].map((round) => stamps.map(({ time }) => round(time)));
  const verdict = judge(days, nextDays);
  if (verdict === "same" || (verdict === "open" && !isUnix)) return stamps;
  const i = days.findIndex((day, row) => day !== nextDays[row]);
  const [text, day, next] = [quoted(texts[i]), isoDate(days[i]), isoDate(nextDays[i])];
  const tell = (message: string, severity?: "info") =>
    reading.remarks.push({ code: "period-mismatch", line: lineOf(i), message, severity });
  if (verdict === "next" && isUnix) {
    tell(
      `the times are midnights east of UTC, so ${text} counts as ${next}. If ${day} is meant, write the dates out.`,
      "info",
    );
    return nextDays.map((time) => ({ time }));
  }
  tell(
    `${text} counts as ${day}, as in UTC, but may be the local midnight that starts ${next}. Then every row is early: write the local dates, as in ${next}.`,
  );
  return stamps;
}
