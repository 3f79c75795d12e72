import { attempt, type Finding, finding, type Fix, hasError, Refusal, refuse } from "../../findings/finding.js";
import type { History, LatestPrice } from "../../studies/history.js";
import { isKnown } from "../../studies/window/periods.js";
import { isCoarser, isoDate, periodEnd, periodLabel, PERIODS } from "../calendar.js";
import { checkLimit, DATA_LIMITS } from "../limits.js";
import {
  type DataSettings,
  findingIn,
  isExchangeRate,
  isTraded,
  isYield,
  quoted,
  type Series,
  seriesOf,
  type Source,
  type Table,
} from "../model.js";
import { daysOf, periodRange } from "../periods.js";
import { inDecimals } from "../units.js";
import { compound, isRowDue, latestValues, returnsFromPrices, returnsFromYields } from "./align.js";
import { isFactor, isSnapshot, joinCaps } from "./caps.js";
import { Exchange } from "./exchange.js";
import { calendarSources, checkWeeks, chooseFrequency } from "./frequency.js";
import { endByDay } from "./last-day.js";
import { latestPrice } from "./latest-prices.js";
import { buildPeriodIndex, type PeriodIndex } from "./period-index.js";
import { checkRealJumps, checkValues, type SeriesFinding } from "./quality.js";
import { endAtTotalLoss } from "./total-loss.js";
import { checkUnits } from "./unit-checks.js";

export interface Joined {
  findings: Finding[];
  seriesFindings: SeriesFinding[];
  history?: History;
}

type Settings = Pick<DataSettings, "frequency" | "from" | "to" | "realJumps" | "currency">;
type Values = Map<string, Float64Array>;

const MOST_ERRORS = 5;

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
        other.input === series.input
          ? "names two columns. Rename or remove one"
          : `is also a series of ${other.input.label}. Remove one, rename a column, or set name or column on a source`;
      errors.push(
        findingIn(series.input, source.at, {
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
function dropUnfinished(sources: Source[], index: PeriodIndex, returns: Values): { period: number; notice: Finding }[] {
  const { frequency, lastDays } = index;
  return sources.filter(isTraded).flatMap((source) => {
    const ends = source.tables.map((table) => ({ table, time: lastTimeOf(table) }));
    const latest = ends.reduce((most, { time }) => Math.max(most, time), -Infinity);
    const period = lastDays.indexOf(periodEnd(latest, frequency));
    const unfinished = ends.filter(({ table, time }) => {
      const own = table.series.map((series) => series.frequency).find((one) => one && isCoarser(frequency, one));
      return own && time >= index.firstDays[period] && isRowDue(time, own, lastDays[period]);
    });
    if (unfinished.length === 0) return [];
    const isLast = period === lastDays.length - 1;
    const affected = isLast ? returns.keys() : unfinished.flatMap(({ table }) => table.series.map(({ name }) => name));
    for (const name of affected) returns.get(name)?.fill(NaN, period, period + 1);
    const [{ table, time }] = unfinished;
    const message = `${table.input.label} stops on ${isoDate(time)}, so the ${PERIODS[frequency].noun} ${periodLabel(time, frequency)} is incomplete, and is left out${isLast ? "" : " for its series"}.`;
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
  traded: Source[],
  { labels, frequency }: PeriodIndex,
  returns: Values,
): [first: number, last: number] {
  const spans = traded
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
      traded[0].at,
      `The data is too short to give a return for one whole ${PERIODS[frequency].noun}. Use a longer history, or a shorter frequency.`,
    );
  const describe = ({ table, span }: (typeof spans)[number]) =>
    `${table.input.label} (${labels[span[0]]} to ${labels[span[1]]})`;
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
function checkOverlap(sources: Source[], index: PeriodIndex, findings: Finding[]): void {
  const { frequency, labels } = index;
  for (const source of sources.filter((one) => !isTraded(one))) {
    const all = seriesOf(source).filter(({ fault }) => !fault);
    if (all.length === 0) continue;
    if (!all.some((series) => latestValues(series, index, source.settings.timing).some(isKnown)))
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
          `${slower.input.label} is ${slower.frequency} and the periods are ${frequency}. Each value counts from the end of its ${PERIODS[slower.frequency].noun} until the next is due.`,
        ),
      );
  }
}

const sliced = (index: PeriodIndex, from: number, to: number): PeriodIndex => ({
  ...index,
  labels: index.labels.slice(from, to),
  firstDays: index.firstDays.slice(from, to),
  lastDays: index.lastDays.slice(from, to),
});

function join(
  all: Source[],
  settings: Settings,
  moveFix: (source: Source) => Fix[],
  { findings, seriesFindings }: Joined,
): History | undefined {
  const given = all.filter((source) => !isExchangeRate(source));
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
      series: table.series.map((series) =>
        endAtTotalLoss(inDecimals(series, source), source, table.labels, seriesFindings),
      ),
    })),
  }));
  const { index: whole, sources } = buildPeriodIndex(converted, frequency, settings, findings);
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
  const exchange = new Exchange([...sources, ...snapshots], all.filter(isExchangeRate), settings, whole, findings);
  exchange.convertReturns(returns, deferred, daysOf(String(settings.from))?.[0]);
  const unfinished = whole.isDated ? dropUnfinished(sources, whole, returns) : [];
  const [first, last] = commonSpan(calendarSources(sources), whole, returns);
  const index = sliced(whole, first, last + 1);
  checkOverlap(sources, index, findings);
  findings.push(...checkWeeks(sources, frequency));

  const range = periodRange(index.labels, settings.from, settings.to, ["data"]);
  const [start, end] = [range[0], endByDay(sources, index, range, settings.to, findings)];
  const isAskedFor = (period: number) =>
    period >= first + start &&
    (period < first + end ||
      (period > last && settings.to === undefined) ||
      (period > last && first + end > last && settings.to !== index.labels.at(-1)));
  findings.push(
    ...unfinished
      .filter(({ period }) => isAskedFor(period))
      .slice(0, MOST_ERRORS)
      .map(({ notice }) => notice),
  );
  const { realJumps = {} } = settings;
  for (const one of checkValues(sources, whole, [first + start, first + end], realJumps)) seriesFindings.push(one);
  findings.push(...checkRealJumps(sources, realJumps));

  const cut = (all: Values, offset = 0): Values =>
    new Map([...all].map(([name, values]) => [name, values.slice(offset + start, offset + end)]));
  const prices: Values = new Map();
  const latestPrices = new Map<string, LatestPrice>();
  const toDay = index.isDated ? daysOf(String(settings.to))?.[1] : undefined;
  const lastDay = settings.to === undefined ? Infinity : (toDay ?? index.lastDays[end - 1]);
  for (const source of sources.filter(isTraded))
    for (const series of seriesOf(source)) {
      const written = series.closes ?? (source.role === "prices" ? series.values : undefined);
      if (!written) continue;
      const values = written.map((price) => (price > 0 ? price : NaN));
      prices.set(series.name, latestValues({ ...series, values }, sliced(index, start, end)));
      const own = latestPrice(series, values, whole, lastDay);
      const latest = own && exchange.convertLatest(series.name, own, lastDay);
      if (latest) latestPrices.set(series.name, latest);
    }
  return {
    periodsPerYear: index.periodsPerYear,
    periods: index.labels.slice(start, end),
    returns: cut(returns, first),
    deferred: new Map([...deferred].map(([name, marks]) => [name, marks.slice(first + start, first + end)])),
    predictors: cut(
      each(
        ({ role }) => role === "predictors",
        (series) => latestValues(series, index),
      ),
    ),
    marketCaps: cut(exchange.convertLevels(joinCaps(sources, snapshots, index, findings), first, true)),
    prices: exchange.convertLevels(prices, first + start),
    latestPrices,
    currencies: exchange.currencies(lastDay),
    skippedColumns: sources.flatMap(({ tables }) => tables.flatMap(({ skipped = [] }) => skipped)),
  };
}

/** Tables to one history: checks what they hold, puts them on one calendar, and cuts it to `from` and `to`. */
export function assemble(sources: Source[], settings: Settings, moveFix: (source: Source) => Fix[]): Joined {
  const joined: Joined = { findings: [], seriesFindings: [] };
  joined.history = attempt(joined.findings, () => join(sources, settings, moveFix, joined));
  return joined;
}
