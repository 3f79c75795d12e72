import type { Finding } from "../../findings/finding.js";
import { listOf } from "../../contract/wording.js";
import type { History } from "../../studies/history.js";
import { isoDate } from "../calendar.js";
import { best, groupBy } from "../grid.js";
import { findingIn, isTraded, quoted, seriesOf, type Series, type Source } from "../model.js";
import { checksFor, impossibleValue, type CheckContext } from "./value-checks.js";
import { distinctDays, type PeriodIndex } from "./period-index.js";

/** A finding about the values of one series. Of many alike, those with the greatest `weight` are spelled out. */
export interface SeriesFinding {
  name: string;
  weight: number;
  /** How many periods lie between it and the end of the history. */
  age: number;
  finding: Finding;
}

const SPELLED_OUT = 3;

function checkSeries(series: Series, context: CheckContext, start: number, end: number): SeriesFinding[] {
  const { times, values, name, input } = series;
  const { source, index } = context;
  const [first, last] = [index.firstDays[start], index.lastDays[end - 1]];
  const rows: number[] = [];
  for (let i = 0; i < times.length && times[i] < last + 1; i++) {
    if (Number.isNaN(values[i])) continue;
    // The last price before the span is the base of its first return.
    if (times[i] < first) rows.length = 0;
    if (times[i] >= first || source.role === "prices") rows.push(i);
  }
  const when = (row: number) => (index.isDated ? isoDate(times[row]) : index.labels[times[row]]);
  const inUse = { series, rows, when };
  const impossible = impossibleValue(inUse, context);
  const faults = impossible.length > 0 ? impossible : checksFor(source).flatMap((check) => check(inUse, context));
  return faults.map((fault) => ({
    name,
    weight: fault.weight,
    age: end - 1 - index.firstDays.findLastIndex((day) => day <= times[fault.row]),
    finding: findingIn(input, source.at, fault),
  }));
}

/** Looks for bad values in the periods from `start` up to `end`. Returns are in decimals by now. */
export function checkValues(sources: Source[], index: PeriodIndex, start: number, end: number): SeriesFinding[] {
  const daily = sources
    .filter(isTraded)
    .flatMap(seriesOf)
    .filter(({ frequency }) => frequency === "daily");
  let days: number[] | undefined;
  const openDays = () => (days ??= distinctDays(daily));
  return sources.flatMap((source) =>
    seriesOf(source).flatMap((series) => checkSeries(series, { source, index, openDays }, start, end)),
  );
}

/** The most periods that a window can reach back. It ends early, or skips a period, only where a series has a gap. */
export function windowReach({ periods, returns }: History, window: number, isUsed: (name: string) => boolean): number {
  const used = [...returns]
    .filter(([name]) => isUsed(name))
    .map(([, values]) => ({ values, first: values.findIndex((value) => !Number.isNaN(value)) }))
    .filter(({ first }) => first >= 0);
  let start = periods.length;
  for (let whole = 0; start > 0 && whole < window;) {
    start--;
    if (used.every(({ values, first }) => start < first || !Number.isNaN(values[start]))) whole++;
  }
  return periods.length - start;
}

/**
 * A few findings of each kind, the last of which names the other series. Unused series raise no warning, and nor does
 * what lies before the last `reach` periods.
 */
export function summarize(
  seriesFindings: SeriesFinding[],
  isUsed: (name: string) => boolean,
  reach = Infinity,
): Finding[] {
  const relevant = seriesFindings.filter(
    ({ name, age, finding }) => finding.severity === "error" || (isUsed(name) && age <= reach),
  );
  return [...groupBy(relevant, ({ finding }) => finding.code).values()].flatMap((alike) => {
    const worst = [...groupBy(alike, ({ name }) => name).values()].flatMap(
      (own) => best(own, ({ weight }) => weight) ?? [],
    );
    const sorted = worst.toSorted((a, b) => b.weight - a.weight);
    const others = sorted.slice(SPELLED_OUT).map(({ name }) => quoted(name));
    return sorted
      .slice(0, SPELLED_OUT)
      .map(({ finding }, i) =>
        i === SPELLED_OUT - 1 && others.length > 0
          ? { ...finding, message: `${finding.message} Likewise ${listOf(others, 30)}.` }
          : finding,
      );
  });
}
