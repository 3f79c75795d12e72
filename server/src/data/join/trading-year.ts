// How many days count as a year. Means grow with that number, and volatilities with its root.
import { finding, type Finding } from "../../findings/finding.js";
import { isoDate, LONGEST_CLOSURE, PERIODS, periodStart, weekday } from "../calendar.js";
import { groupBy, median } from "../grid.js";
import type { DataSettings, Series } from "../model.js";
import { daysOf } from "../periods.js";

export type Span = Pick<DataSettings, "from" | "to">;

export const DAYS_TO_JUDGE_BY = 28;
const YEAR = 365.25;
/** What a week of five days comes to, from the market with the most holidays to one with a few Saturdays. */
const FIVE_DAY_YEAR = [225, 270];

/** Whether no day of the week has far fewer values than the others. */
export function tradesAllWeek({ times, values }: Series): boolean {
  const counts = new Int32Array(7);
  for (let i = 0; i < times.length; i++) if (!Number.isNaN(values[i])) counts[weekday(times[i])]++;
  const all = counts.reduce((a, b) => a + b);
  return all >= DAYS_TO_JUDGE_BY && Math.min(...counts) > 0.1 * all;
}

/** The rows in a year, or the customary number where the week has five days or seven. A hole counts as no time. */
function countPerYear(days: number[]): number {
  const gaps = days.flatMap((day, i) => (day - days[i - 1] <= LONGEST_CLOSURE ? day - days[i - 1] : []));
  if (gaps.length < DAYS_TO_JUDGE_BY - 1) return PERIODS.daily.perYear;
  const span = gaps.reduce((a, b) => a + b);
  const counted = (YEAR * gaps.length) / span;
  const weeks = [...groupBy(days, (day) => periodStart(day, "weekly")).values()];
  // One long holiday would distort the count of a few months.
  const isFiveDays =
    span < YEAR
      ? median(weeks.slice(1, -1).map(({ length }) => length)) === 5
      : counted >= FIVE_DAY_YEAR[0] && counted <= FIVE_DAY_YEAR[1];
  return isFiveDays ? PERIODS.daily.perYear : counted > 355 ? 365 : Math.round(counted);
}

/** Counts the days from `from` to `to`, and says so where the result is not the customary one. */
export function daysPerYear(all: number[], { from, to }: Span, findings: Finding[]) {
  const [first, last] = [daysOf(String(from))?.[0] ?? -Infinity, daysOf(String(to))?.[1] ?? Infinity];
  const asked = all.filter((day) => day >= first && day <= last);
  const days = asked.length >= DAYS_TO_JUDGE_BY ? asked : all;
  const perYear = countPerYear(days);
  const recent = days.filter((day) => day > days[days.length - 1] - 2 * YEAR);
  const lately = countPerYear(recent);
  if (Math.abs(lately / perYear - 1) > 0.08) {
    const message = `The data has ${perYear} days a year, which is what a year counts, but ${lately} since ${isoDate(recent[0])}. Annual figures for the later rows are then off. Start after the change with from, or set frequency to weekly.`;
    findings.push(finding("days-per-year", ["data"], message, { severity: "warning" }));
  } else if (perYear !== PERIODS.daily.perYear && perYear !== 365) {
    const message = `The data has about ${perYear} days a year, so a year counts that many periods, and not 252.`;
    findings.push(finding("days-per-year", ["data"], message));
  }
  return perYear;
}
