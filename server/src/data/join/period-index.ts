import { finding, refuse, type Finding } from "../../findings/finding.js";
import { listOf } from "../../contract/wording.js";
import {
  isWeekend,
  LONGEST_CLOSURE,
  periodEnd,
  periodLabel,
  PERIODS,
  periodStart,
  type Frequency,
} from "../calendar.js";
import { calendarSources } from "./frequency.js";
import { best } from "../grid.js";
import { quoted, seriesOf, type Series, type Source } from "../model.js";
import { DAYS_TO_JUDGE_BY, daysPerYear, type Span, tradesAllWeek } from "./trading-year.js";

/** The periods that all series are put on. For rows without dates, a "day" is a row's position. */
export interface PeriodIndex {
  frequency: Frequency;
  periodsPerYear: number;
  isDated: boolean;
  labels: string[];
  firstDays: number[];
  lastDays: number[];
}

export function distinctDays(all: Series[]): number[] {
  const days = new Set<number>();
  // The series of a table share their times, so one without gaps speaks for all.
  const covered = new Set<Float64Array>();
  for (const { times, values } of all) {
    if (covered.has(times)) continue;
    let known = 0;
    for (let i = 0; i < times.length; i++) {
      if (Number.isNaN(values[i])) continue;
      days.add(Math.floor(times[i]));
      known++;
    }
    if (known === times.length) covered.add(times);
  }
  return [...days].sort((a, b) => a - b);
}

function dailyIndex(traded: Source[], span: Span, findings: Finding[]): PeriodIndex {
  const all = traded.flatMap(seriesOf);
  const allWeek = new Set(all.filter(tradesAllWeek));
  const others = all.filter((series) => !allWeek.has(series));
  let days = distinctDays(others);
  const isAllWeek = allWeek.size > 0 && days.length < DAYS_TO_JUDGE_BY;
  if (isAllWeek) days = distinctDays(all);
  else if (allWeek.size > 0) {
    const isOutside = (day: number) => !isWeekend(day) && (day < days[0] || day > days[days.length - 1]);
    days = days.concat(distinctDays([...allWeek]).filter(isOutside)).sort((a, b) => a - b);
  }
  const periodsPerYear = daysPerYear(days, span, findings);
  const source = traded.find((leader) => seriesOf(leader).some((series) => allWeek.has(series)));
  if (source && (!isAllWeek || periodsPerYear === 365)) {
    const names = listOf(
      [...allWeek].map(({ name }) => quoted(name)),
      5,
    );
    const message = isAllWeek
      ? "The data has values on all seven days of the week, so a year counts 365 periods."
      : `There are values on weekends for ${names}, but not for the other series. Moves on days when those are closed count toward their next day.`;
    findings.push(finding("seven-day-data", source.at, message));
  }
  return {
    frequency: "daily",
    periodsPerYear,
    isDated: true,
    labels: days.map((day) => periodLabel(day, "daily")),
    firstDays: days.map((day, i) => (i === 0 ? day : Math.max(days[i - 1] + 1, day - LONGEST_CLOSURE))),
    lastDays: days,
  };
}

/** A market may close for a whole week, which is then no period. A month without data is one, and shows as a gap. */
function longerIndex(traded: Source[], frequency: Frequency): PeriodIndex {
  const days = distinctDays(traded.flatMap(seriesOf));
  const firstDays = frequency === "weekly" ? [...new Set(days.map((day) => periodStart(day, frequency)))] : [];
  if (frequency !== "weekly")
    for (let day = periodStart(days[0], frequency); day <= days[days.length - 1]; day = periodStart(day, frequency, 1))
      firstDays.push(day);
  return {
    frequency,
    periodsPerYear: PERIODS[frequency].perYear,
    isDated: true,
    labels: firstDays.map((day) => periodLabel(day, frequency)),
    firstDays,
    lastDays: firstDays.map((day) => periodEnd(day, frequency)),
  };
}

/** Tables without dates join on their labels, which must be an unbroken run of those of the longest. */
function joinOnLabels(sources: Source[], frequency: Frequency): { index: PeriodIndex; sources: Source[] } {
  const longest =
    best(
      sources.flatMap(({ tables }) => tables),
      ({ rows }) => rows,
    ) ?? sources[0].tables[0];
  const labels = longest.labels ?? [];
  const moved = sources.map((source) => ({
    ...source,
    tables: source.tables.map((table) => {
      const own = table.labels ?? [];
      const offset = labels.indexOf(own[0]);
      // Rows that were merely counted may as well line up at the end as at the start.
      if (own.some((label, i) => label !== labels[offset + i]) || (own[0] === "1" && own.length < labels.length))
        refuse(
          "no-overlap",
          source.at,
          `${table.input.label} and ${longest.input.label} have no dates, and their rows differ, so they cannot be joined. Give both dates, or the same rows.`,
        );
      return {
        ...table,
        series: table.series.map((series) => ({ ...series, times: series.times.map((time) => time + offset) })),
      };
    }),
  }));
  const positions = [...labels.keys()];
  const { perYear } = PERIODS[frequency];
  return {
    sources: moved,
    index: { frequency, periodsPerYear: perYear, isDated: false, labels, firstDays: positions, lastDays: positions },
  };
}

/** The periods of the data, and the sources with times that refer to them. */
export function buildPeriodIndex(
  sources: Source[],
  frequency: Frequency,
  span: Span,
  findings: Finding[],
): { index: PeriodIndex; sources: Source[] } {
  const tables = sources.flatMap((source) => source.tables.map((table) => ({ source, table })));
  const [undated, dated] = [tables.find(({ table }) => table.labels), tables.find(({ table }) => !table.labels)];
  if (undated && dated)
    refuse(
      "no-overlap",
      undated.source.at,
      `${undated.table.input.label} has no dates, so it cannot be joined to ${dated.table.input.label}. Add a column of dates.`,
    );
  if (undated) return joinOnLabels(sources, frequency);
  const traded = calendarSources(sources);
  return {
    sources,
    index: frequency === "daily" ? dailyIndex(traded, span, findings) : longerIndex(traded, frequency),
  };
}
