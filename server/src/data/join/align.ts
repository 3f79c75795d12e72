// Puts one series on the index. The value for a period never depends on a later row.
import { isKnown } from "../../studies/window/periods.js";
import {
  holidayOn,
  isCoarser,
  isWeekend,
  LONGEST_CLOSURE,
  periodEnd,
  PERIODS,
  periodStart,
  type Frequency,
} from "../calendar.js";
import type { Series } from "../model.js";
import type { PeriodIndex } from "./period-index.js";

/** A return is measured from the last known price if that is at most this many days old. */
const LONGEST_BRIDGE = { daily: 31, weekly: 35, monthly: 124, quarterly: 185, annual: 731 };
const LONGEST_BRIDGE_IN_ROWS = 4;
const LONG_WEEKEND = 5;

const gapsFor = ({ labels }: PeriodIndex) => new Float64Array(labels.length).fill(NaN);

/** Calls `visit` for each period that has rows, with the range of those rows. */
function eachPeriod(
  times: Float64Array,
  { firstDays, lastDays }: PeriodIndex,
  visit: (period: number, from: number, to: number) => void,
): void {
  for (let period = 0, from = 0; period < lastDays.length && from < times.length; period++) {
    while (times[from] < firstDays[period]) from++;
    let to = from;
    while (times[to] < lastDays[period] + 1) to++;
    if (to > from) visit(period, from, to);
    from = to;
  }
}

export const isOpenOn = (day: number): boolean => !isWeekend(day) && !holidayOn(day);

function isOpenBetween(first: number, last: number): boolean {
  for (let day = first; day <= last; day++) if (isOpenOn(day)) return true;
  return false;
}

/** Whether a row of that frequency is still to come between the row at `time` and the day `last`. */
export function isRowDue(time: number, frequency: Frequency, last: number): boolean {
  const day = Math.floor(time);
  if (frequency === "daily") return isOpenBetween(day + 1, last);
  return frequency === "weekly" ? day + 7 <= last : periodEnd(day, frequency) < last;
}

function isRowMissed(first: number, frequency: Frequency, time: number): boolean {
  const day = Math.floor(time);
  if (frequency === "daily") return isOpenBetween(first, day - 1);
  return frequency === "weekly" ? day - 7 >= first : periodStart(day, frequency) > first;
}

/** Whether more than a closed market lies between two rows. */
export function isHole(earlier: number, later: number, frequency: Frequency): boolean {
  if (later - earlier <= LONGEST_CLOSURE) return false;
  if (frequency === "daily") return true;
  return frequency === "weekly" ? later - earlier > 7 + LONGEST_CLOSURE : later >= periodStart(earlier, frequency, 2);
}

/** `deferred` marks the periods that a later return reaches back over, if there are any. */
export function returnsFromPrices(
  { times, values }: Series,
  index: PeriodIndex,
): { returns: Float64Array; deferred?: Uint8Array } {
  const returns = gapsFor(index);
  let deferred: Uint8Array | undefined;
  const bridge = index.isDated ? LONGEST_BRIDGE[index.frequency] : LONGEST_BRIDGE_IN_ROWS;
  let [known, knownIn] = [NaN, NaN];
  eachPeriod(times, index, (period, from, to) => {
    let last = to - 1;
    while (last >= from && !(values[last] > 0)) last--;
    if (last < from) return;
    if (index.lastDays[period] - index.lastDays[knownIn] <= bridge) {
      returns[period] = values[last] / known - 1;
      if (period > knownIn + 1) (deferred ??= new Uint8Array(returns.length)).fill(1, knownIn + 1, period);
    }
    known = values[last];
    knownIn = period;
  });
  return { returns, deferred };
}

/** Compounds decimal returns. A period has none if its start or its middle is unknown. One that a series ends in, as by
 * delisting, has the return up to there. */
export function compound({ times, values, frequency: own }: Series, index: PeriodIndex): Float64Array {
  const returns = gapsFor(index);
  const gathered = own && isCoarser(index.frequency, own) ? own : undefined;
  let previous = NaN;
  eachPeriod(times, index, (period, from, to) => {
    let [total, isWhole] = [NaN, true];
    for (let i = from; i < to; i++) {
      if (Number.isNaN(values[i])) continue;
      const isFirst = Number.isNaN(total);
      if (gathered && !(times[i] - previous <= PERIODS[gathered].gap[1])) {
        const isBroken =
          Number.isNaN(previous) ||
          isHole(previous, times[i], gathered) ||
          (gathered === "weekly" && Number.isNaN(values[i - 1]));
        if (isBroken && (!isFirst || isRowMissed(index.firstDays[period], gathered, times[i]))) isWhole = false;
      }
      total = isFirst ? values[i] : total + values[i] + total * values[i];
      previous = times[i];
    }
    if (isWhole) returns[period] = total;
  });
  return returns;
}

/** The day at whose end each row is known. A monthly row dated the 1st holds the month's last value. */
function knownDays({ times, frequency: own }: Series, index: PeriodIndex, timing: "start" | "end"): Float64Array {
  if (!index.isDated) return timing === "end" ? times : times.map((time) => time - 1);
  const frequency = own ?? index.frequency;
  if (timing === "end")
    return isCoarser(frequency, index.frequency) ? times.map((time) => periodEnd(time, frequency)) : times;
  if (frequency !== "daily") return times.map((time) => periodStart(time, frequency) - 1);
  return times.map((time, i) => (time - times[i - 1] <= LONGEST_CLOSURE ? times[i - 1] : time - 1));
}

/** The latest value known when each period ends. It holds over a holiday, and until the series' next row is due. */
export function latestValues(series: Series, index: PeriodIndex, timing: "start" | "end" = "end"): Float64Array {
  const { values, frequency: own } = series;
  const known = knownDays(series, index, timing);
  const isSlower = own !== undefined && isCoarser(own, index.frequency);
  const grace = index.isDated && index.frequency === "daily" ? LONG_WEEKEND : 0;
  const latest = gapsFor(index);
  let [next, value, expires] = [0, NaN, -Infinity];
  for (let period = 0; period < latest.length; period++) {
    const last = index.lastDays[period];
    for (; known[next] < last + 1; next++) {
      if (Number.isNaN(values[next])) continue;
      value = values[next];
      expires = isSlower ? periodEnd(known[next] + 1, own) - 1 : known[next] + grace;
      // Nothing newer than the start of the final row's own period is known when that period ends.
      if (timing === "start" && next === known.length - 1) expires = Math.max(expires, series.times[next]);
    }
    if (expires >= (isSlower ? last : index.firstDays[period])) latest[period] = value;
  }
  return latest;
}

/** What an annual rate earns in each period: the mean of the period's rates, or else the latest one known. */
export function returnsFromYields(series: Series, index: PeriodIndex): Float64Array {
  const rates = latestValues(series, index);
  if (series.frequency && isCoarser(index.frequency, series.frequency))
    eachPeriod(series.times, index, (period, from, to) => {
      const known = series.values.subarray(from, to).filter(isKnown);
      rates[period] = known.reduce((a, b) => a + b, 0) / known.length;
    });
  return rates.map((rate) => rate / index.periodsPerYear);
}
