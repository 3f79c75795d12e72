// A day is a whole number, counted from 1970-01-01. No local time zone takes part.

export const FREQUENCIES = ["daily", "weekly", "monthly", "quarterly", "annual"] as const;
export type Frequency = (typeof FREQUENCIES)[number];

/** `gap` is the range of days between neighbouring rows; a wider gap up to `widest` is still nearest to it. */
export const PERIODS = {
  daily: { perYear: 252, noun: "day", months: 0, gap: [1, 5], widest: 4 },
  weekly: { perYear: 52, noun: "week", months: 0, gap: [4, 10], widest: 10 },
  monthly: { perYear: 12, noun: "month", months: 1, gap: [25, 35], widest: 45 },
  quarterly: { perYear: 4, noun: "quarter", months: 3, gap: [85, 97], widest: 135 },
  annual: { perYear: 1, noun: "year", months: 12, gap: [355, 376], widest: Infinity },
} as const;

/** The longest that a market closes for a holiday, in days. */
export const LONGEST_CLOSURE = 12;

const DAY_MS = 86_400_000;
const MEAN_MONTH = 365.2425 / 12;
const FIRST_SATURDAY = 2;

export const isCoarser = (a: Frequency, b: Frequency): boolean => PERIODS[a].perYear < PERIODS[b].perYear;
export const coarsest = (all: Frequency[]): Frequency => all.reduce((a, b) => (isCoarser(b, a) ? b : a));

const dateOf = (day: number) => new Date(Math.floor(day) * DAY_MS);

const monthStarts = new Map<number, number>();

/** Months count from January 1970. Every series asks about the same few hundred, so they are remembered. */
function firstOfMonth(month: number): number {
  let day = monthStarts.get(month);
  if (day === undefined) monthStarts.set(month, (day = Date.UTC(1970, month, 1) / DAY_MS));
  return day;
}

function monthOf(day: number): number {
  // Months of equal length would be off by less than three days.
  const near = Math.round(day / MEAN_MONTH);
  return day < firstOfMonth(near) ? near - 1 : near;
}

/** NaN where there is no such day. */
export function dayOf(year: number, month: number, day: number): number {
  if (!(year >= 1600 && year <= 2200 && month >= 1 && month <= 12 && day >= 1)) return NaN;
  const position = 12 * (year - 1970) + month - 1;
  const time = firstOfMonth(position) + day - 1;
  return time < firstOfMonth(position + 1) ? time : NaN;
}

/** 0 is Sunday. */
export const weekday = (day: number): number => (((Math.floor(day) + 4) % 7) + 7) % 7;
export const isWeekend = (day: number): boolean => weekday(day) % 6 === 0;
export const isoDate = (day: number): string => dateOf(day).toISOString().slice(0, 10);

/** The first day of the period that holds `day`, or of one `ahead` of it. A week runs from Saturday to Friday. */
export function periodStart(day: number, frequency: Frequency, ahead = 0): number {
  if (frequency === "daily") return Math.floor(day) + ahead;
  if (frequency === "weekly") return (Math.floor((day - FIRST_SATURDAY) / 7) + ahead) * 7 + FIRST_SATURDAY;
  const { months } = PERIODS[frequency];
  return firstOfMonth((Math.floor(monthOf(day) / months) + ahead) * months);
}

export const periodEnd = (day: number, frequency: Frequency): number => periodStart(day, frequency, 1) - 1;

export function periodLabel(day: number, frequency: Frequency): string {
  const end = isoDate(periodEnd(day, frequency));
  if (frequency === "annual") return end.slice(0, 4);
  if (frequency === "quarterly") return `${end.slice(0, 4)}-Q${Number(end.slice(5, 7)) / 3}`;
  return frequency === "monthly" ? end.slice(0, 7) : end;
}

export interface Spacing {
  /** That of the median gap. */
  frequency: Frequency;
  gaps: number;
  /** The gaps that do not fit the frequency. */
  misfits: number;
}

/** How far apart neighbouring days are. Undefined if there are not two different days. */
export function spacingOf(days: Iterable<number>): Spacing | undefined {
  const counts = new Map<number, number>();
  let previous = NaN;
  let gaps = 0;
  for (const time of days) {
    const gap = Math.abs(Math.floor(time) - previous);
    previous = Math.floor(time);
    if (!(gap > 0)) continue;
    counts.set(gap, (counts.get(gap) ?? 0) + 1);
    gaps++;
  }
  if (gaps === 0) return undefined;
  const within = (least: number, most: number) =>
    [...counts].reduce((sum, [gap, n]) => (gap >= least && gap <= most ? sum + n : sum), 0);
  const frequency = FREQUENCIES.find((f) => 2 * within(1, PERIODS[f].widest) >= gaps) ?? "annual";
  const [least, most] = PERIODS[frequency].gap;
  return { frequency, gaps, misfits: gaps - within(least, most) };
}

/** Gauss's rule for the Gregorian calendar. */
function easterSunday(year: number): number {
  const century = Math.floor(year / 100);
  const drift = 15 + century - Math.floor((13 + 8 * century) / 25) - Math.floor(century / 4);
  let moon = (19 * (year % 19) + drift) % 30;
  if (moon === 29 || (moon === 28 && year % 19 > 10)) moon--;
  const fullMoon = dayOf(year, 3, 21) + moon;
  return fullMoon + 7 - weekday(fullMoon);
}

const FIXED_HOLIDAYS = new Set(["01-01", "05-01", "07-04", "12-24", "12-25", "12-26", "12-31"]);

/** Names a day on which many markets close, and which can fall at the edge of a week or a month. */
export function holidayOn(day: number): string | undefined {
  const date = isoDate(day);
  const monthDay = date.slice(5);
  if (FIXED_HOLIDAYS.has(monthDay)) return monthDay;
  const fromEaster = day - easterSunday(Number(date.slice(0, 4)));
  if (fromEaster === -2) return "Good Friday";
  if (weekday(day) !== 1) return undefined;
  if (fromEaster === 1) return "Easter Monday";
  if (monthDay === "01-02") return "01-01";
  if (monthDay >= "05-25" && monthDay <= "05-31") return "last Monday of May";
  if (monthDay >= "08-25" && monthDay <= "08-31") return "last Monday of August";
  return monthDay >= "09-01" && monthDay <= "09-07" ? "first Monday of September" : undefined;
}
