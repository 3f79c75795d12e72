import { finding, setFix, type Finding } from "../../findings/finding.js";
import { isoDate } from "../calendar.js";
import { findingIn, isTraded, quoted, seriesOf, type DataSettings, type Series, type Source } from "../model.js";
import { daysOf } from "../periods.js";
import type { CheckContext } from "./check.js";
import { checksFor, impossibleValue } from "./value-checks.js";
import { distinctDays, type PeriodIndex } from "./period-index.js";

/** A finding about the values of one series. Of many alike, the one with the greatest `weight` is spelled out. */
export interface SeriesFinding {
  name: string;
  /** The date or the label of its row. */
  when: string;
  weight: number;
  /** How many periods lie between it and the end of the history. */
  age: number;
  finding: Finding;
}

type RealJumps = NonNullable<DataSettings["realJumps"]>;

function checkSeries(
  series: Series,
  context: CheckContext,
  [start, end]: [number, number],
  realJumps: RealJumps,
): SeriesFinding[] {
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
  const marked = Object.hasOwn(realJumps, name) ? realJumps[name] : [];
  const isMarked = (row: number) =>
    marked.map(String).some((period) => {
      const [from, to] = (index.isDated && daysOf(period)) || [NaN, NaN];
      return period === when(row) || (times[row] >= from && times[row] < to + 1);
    });
  const markFix = (row: number) =>
    setFix(`Mark the move of ${name} on ${when(row)} as real`, ["data", "realJumps", name], [...marked, when(row)]);
  const inUse = { series, rows, when, isMarked };
  const impossible = impossibleValue(inUse, context);
  const faults = impossible.length > 0 ? impossible : checksFor(source).flatMap((check) => check(inUse, context));
  return faults.map((fault) => ({
    name,
    when: when(fault.row),
    weight: fault.weight,
    age: end - 1 - index.firstDays.findLastIndex((day) => day <= times[fault.row]),
    finding: findingIn(input, source.at, fault, fault.code === "price-jump" ? [markFix(fault.row)] : []),
  }));
}

/** Looks for bad values in a span of periods. Returns are in decimals by now. */
export function checkValues(
  sources: Source[],
  index: PeriodIndex,
  span: [start: number, end: number],
  realJumps: RealJumps,
): SeriesFinding[] {
  const daily = sources
    .filter(isTraded)
    .flatMap(seriesOf)
    .filter(({ frequency }) => frequency === "daily");
  let days: number[] | undefined;
  const openDays = () => (days ??= distinctDays(daily));
  return sources.flatMap((source) =>
    seriesOf(source).flatMap((series) => checkSeries(series, { source, index, openDays }, span, realJumps)),
  );
}

/** A mark under `realJumps` for a series that is not there is a slip. */
export function checkRealJumps(sources: Source[], realJumps: RealJumps): Finding[] {
  const names = new Set(sources.flatMap(seriesOf).map(({ name }) => name));
  return Object.keys(realJumps)
    .filter((name) => !names.has(name))
    .map((name) => {
      const path = ["data", "realJumps", name];
      const fixes = [{ title: `Remove ${name}`, edits: [{ op: "remove", path } as const] }];
      return finding(
        "setting-unused",
        { path, part: "key" },
        `This has no effect: the data has no series ${quoted(name)}.`,
        { fixes },
      );
    });
}
