import { attempt, finding, hasError, Refusal, refuse, type Finding, type Fix } from "../../findings/finding.js";
import type { History } from "../../studies/history.js";
import { compound, isRowDue, latestValues, returnsFromPrices, returnsFromYields } from "./align.js";
import { isCoarser, isoDate, periodEnd, periodLabel, PERIODS } from "../calendar.js";
import { isFactor, isSnapshot, joinCaps } from "./caps.js";
import { endByDay } from "./last-day.js";
import { checkWeeks, chooseFrequency, leadingSources } from "./frequency.js";
import { checkLimit, DATA_LIMITS } from "../limits.js";
import {
  findingIn,
  isTraded,
  isYield,
  quoted,
  seriesOf,
  type DataSettings,
  type Series,
  type Source,
  type Table,
} from "../model.js";
import { periodRange } from "../periods.js";
import { findDoubts, type Doubt } from "./quality.js";
import { buildTimeline, type Timeline } from "./timeline.js";
import { inDecimals } from "../units.js";
import { checkUnits } from "./units.js";

export interface Assembly {
  findings: Finding[];
  doubts: Doubt[];
  history?: History;
}

type Settings = Pick<DataSettings, "frequency" | "from" | "to">;
type Values = Map<string, Float64Array>;

const MOST_ERRORS = 5;
const isKnown = (value: number) => !Number.isNaN(value);

function checkNames(sources: Source[]): void {
  const seen = new Map<string, Series>();
  const errors: Finding[] = [];
  for (const source of sources)
    for (const series of seriesOf(source)) {
      const key = `${isFactor(source) ? source.at.join() : source.role === "marketCaps"} ${series.name}`;
      const other = seen.get(key);
      seen.set(key, other ?? series);
      if (!other || errors.length >= MOST_ERRORS) continue;
      const where =
        other.origin === series.origin
          ? "names two columns. Rename or remove one"
          : `is also a series of ${other.origin.label}. Remove one, rename a column, or set name or column on a source`;
      errors.push(
        findingIn(series.origin, source.at, {
          code: "duplicate-series",
          line: series.definedAt?.line,
          message: `the duplicate name ${quoted(series.name)} ${where}.`,
        }),
      );
    }
  if (errors.length > 0) throw new Refusal(...errors);
}

const lastTimeOf = (table: Table) =>
  table.series.reduce(
    (last, { times, values }) => Math.max(last, times[values.findLastIndex(isKnown)] ?? last),
    -Infinity,
  );

/**
 * Takes away the returns of a period that a file stops inside. If it is the last period, no series keeps it. In a glob,
 * a file that stops well before the others is an asset that was delisted, and keeps its final return.
 */
function dropUnfinished(sources: Source[], timeline: Timeline, returns: Values): { period: number; notice: Finding }[] {
  const { frequency, lastDays } = timeline;
  return sources.filter(isTraded).flatMap((source) => {
    const ends = source.tables.map((table) => ({ table, time: lastTimeOf(table) }));
    const latest = ends.reduce((most, { time }) => Math.max(most, time), -Infinity);
    const period = lastDays.indexOf(periodEnd(latest, frequency));
    const unfinished = ends.filter(({ table, time }) => {
      const own = table.series.map((series) => series.frequency).find((one) => one && isCoarser(frequency, one));
      return own && time >= timeline.firstDays[period] && isRowDue(time, own, lastDays[period]);
    });
    if (unfinished.length === 0) return [];
    const isLast = period === lastDays.length - 1;
    const affected = isLast ? returns.keys() : unfinished.flatMap(({ table }) => table.series.map(({ name }) => name));
    for (const name of affected) returns.get(name)?.fill(NaN, period, period + 1);
    const [{ table, time }] = unfinished;
    const message = `${table.origin.label} stops on ${isoDate(time)}, so the ${PERIODS[frequency].noun} ${periodLabel(time, frequency)} is incomplete, and is left out${isLast ? "" : " for its series"}.`;
    return [{ period, notice: finding("period-under-way", source.at, message) }];
  });
}

function spanOf(all: Iterable<Float64Array | undefined>): [first: number, last: number] {
  let [first, last] = [Infinity, -1];
  for (const values of all) {
    const end = values?.findLastIndex(isKnown) ?? -1;
    if (values && end >= 0) [first, last] = [Math.min(first, values.findIndex(isKnown)), Math.max(last, end)];
  }
  return [first, last];
}

/** The periods that have returns. Files may start and end apart, but must not fall into groups that never meet. */
function commonSpan(
  leaders: Source[],
  { labels, frequency }: Timeline,
  returns: Values,
): [first: number, last: number] {
  const spans = leaders
    .flatMap((source) =>
      source.tables.map((table) => ({
        source,
        table,
        span: spanOf(table.series.map(({ name }) => returns.get(name))),
      })),
    )
    .filter(({ span }) => span[1] >= 0)
    .sort((a, b) => a.span[0] - b.span[0]);
  if (spans.length === 0)
    refuse(
      "no-returns",
      leaders[0].at,
      `The data is too short to give a return for one whole ${PERIODS[frequency].noun}. Use a longer history, or a shorter frequency.`,
    );
  const describe = ({ table, span }: (typeof spans)[number]) =>
    `${table.origin.label} (${labels[span[0]]} to ${labels[span[1]]})`;
  let furthest = spans[0];
  for (const next of spans) {
    if (next.span[0] > furthest.span[1])
      refuse(
        "no-overlap",
        next.source.at,
        `${describe(next)} does not overlap ${describe(furthest)}: they have no period in common. Use files of the same span.`,
      );
    if (next.span[1] > furthest.span[1]) furthest = next;
  }
  return [spans[0].span[0], furthest.span[1]];
}

/** Yields, predictors and caps must reach into the periods of the returns. */
function checkFollowers(sources: Source[], timeline: Timeline, findings: Finding[]): void {
  const { frequency, labels } = timeline;
  for (const source of sources.filter((one) => !isTraded(one))) {
    const all = seriesOf(source);
    if (!all.some((series) => latestValues(series, timeline, source.settings.timing).some(isKnown)))
      refuse(
        "no-overlap",
        source.at,
        `${source.settings.file} does not overlap the returns (${labels[0]} to ${labels.at(-1)}): they have no period in common. Use files of the same span.`,
      );
    const slower = all.find((series) => series.frequency && isCoarser(series.frequency, frequency));
    if (slower?.frequency)
      findings.push(
        finding(
          "values-held",
          source.at,
          `${slower.origin.label} is ${slower.frequency} and the periods are ${frequency}. Each value counts from the end of its ${PERIODS[slower.frequency].noun} until the next is due.`,
        ),
      );
  }
}

const sliced = (timeline: Timeline, from: number, to: number): Timeline => ({
  ...timeline,
  labels: timeline.labels.slice(from, to),
  firstDays: timeline.firstDays.slice(from, to),
  lastDays: timeline.lastDays.slice(from, to),
});

function join(
  given: Source[],
  settings: Settings,
  moveFix: (source: Source) => Fix[],
  { findings, doubts }: Assembly,
): History | undefined {
  const snapshots = given.filter((source) => isSnapshot(source, given));
  const written = given.filter((source) => !snapshots.includes(source));
  checkNames(written);
  for (const source of written.filter(isTraded))
    for (const table of source.tables)
      if (!findings.some(({ at, severity }) => at.path === source.at && severity === "error"))
        attempt(findings, () =>
          findings.push(...checkUnits(table, source, settings.frequency ?? "monthly", moveFix(source))),
        );
  const frequency = chooseFrequency(written, settings.frequency);
  if (hasError(findings)) return undefined;

  const converted = written.map((source) => ({
    ...source,
    tables: source.tables.map((table) => ({
      ...table,
      series: table.series.map((series) => inDecimals(series, source)),
    })),
  }));
  const { timeline: whole, sources } = buildTimeline(converted, frequency, findings);
  checkLimit(
    whole.labels.length * sources.flatMap(seriesOf).length,
    DATA_LIMITS.cells,
    ["data"],
    "The joined data",
    "values (series × periods)",
  );
  const each = (test: (source: Source) => boolean, align: (series: Series, source: Source) => Float64Array): Values =>
    new Map(
      sources.filter(test).flatMap((source) => seriesOf(source).map((series) => [series.name, align(series, source)])),
    );
  const deferred = new Map<string, Uint8Array>();
  const returns = each(
    ({ role }) => role === "prices" || role === "returns",
    (series, source) => {
      if (isYield(source)) return returnsFromYields(series, whole);
      if (source.role === "returns") return compound(series, whole);
      const measured = returnsFromPrices(series, whole);
      if (measured.deferred) deferred.set(series.name, measured.deferred);
      return measured.returns;
    },
  );
  const unfinished = whole.isDated ? dropUnfinished(sources, whole, returns) : [];
  const [first, last] = commonSpan(leadingSources(sources), whole, returns);
  const timeline = sliced(whole, first, last + 1);
  checkFollowers(sources, timeline, findings);
  findings.push(...checkWeeks(sources, frequency));

  const range = periodRange(timeline.labels, settings.from, settings.to, ["data"]);
  const [start, end] = [range[0], endByDay(sources, timeline, range, settings.to, findings)];
  const isAskedFor = (period: number) =>
    period >= first + start &&
    (period < first + end ||
      (period > last && settings.to === undefined) ||
      (period > last && first + end > last && settings.to !== timeline.labels.at(-1)));
  findings.push(
    ...unfinished
      .filter(({ period }) => isAskedFor(period))
      .slice(0, MOST_ERRORS)
      .map(({ notice }) => notice),
  );
  for (const doubt of findDoubts(sources, whole, first + start, first + end)) doubts.push(doubt);
  if (doubts.some((doubt) => doubt.finding.severity === "error")) return undefined;

  const cut = (all: Values, offset = 0): Values =>
    new Map([...all].map(([name, values]) => [name, values.slice(offset + start, offset + end)]));
  const prices: Values = new Map();
  for (const source of sources.filter(isTraded))
    for (const series of seriesOf(source)) {
      const values = series.closes ?? (source.role === "prices" ? series.values : undefined);
      if (values)
        prices.set(
          series.name,
          latestValues(
            { ...series, values: values.map((price) => (price > 0 ? price : NaN)) },
            sliced(timeline, start, end),
          ),
        );
    }
  return {
    periodsPerYear: timeline.periodsPerYear,
    periods: timeline.labels.slice(start, end),
    returns: cut(returns, first),
    deferred: new Map([...deferred].map(([name, marks]) => [name, marks.slice(first + start, first + end)])),
    predictors: cut(
      each(
        ({ role }) => role === "predictors",
        (series) => latestValues(series, timeline),
      ),
    ),
    marketCaps: cut(joinCaps(sources, snapshots, timeline, findings)),
    prices,
  };
}

/** Tables to one history: checks what they hold, puts them on one calendar, and cuts it to `from` and `to`. */
export function assemble(sources: Source[], settings: Settings, moveFix: (source: Source) => Fix[]): Assembly {
  const assembly: Assembly = { findings: [], doubts: [] };
  assembly.history = attempt(assembly.findings, () => join(sources, settings, moveFix, assembly));
  return assembly;
}
