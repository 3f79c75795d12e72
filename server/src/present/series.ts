// Figures that follow from a series over time.
import { NORMAL_95 } from "./signals.js";
import { sum } from "./weights.js";

/** A loss of everything is final. */
const grown = (value: number, earned: number) => value * Math.max(0, 1 + earned);

/** What `start` has become at the end of each period. */
export function growthOf(returns: readonly number[], start: number): number[] {
  let value = start;
  return returns.map((earned) => (value = grown(value, earned)));
}

/** The compounded return of each month, under keys such as "2020-03". It is empty unless periods are months or days. */
export function byMonth(periods: readonly string[], returns: readonly number[]): Map<string, number> {
  const months = new Map<string, number>();
  if (!periods.every((period) => /^\d{4}-\d\d/.test(period))) return months;
  periods.forEach((period, t) => {
    const month = period.slice(0, 7);
    months.set(month, grown(1 + (months.get(month) ?? 0), returns[t]) - 1);
  });
  return months;
}

/** How far below its peak the value is at the end of each period. */
export function drawdownsOf(returns: readonly number[]): number[] {
  let peak = 1;
  return growthOf(returns, 1).map((value) => value / (peak = Math.max(peak, value)) - 1);
}

export function runningSum(values: readonly number[]): number[] {
  let total = 0;
  return values.map((value) => (total += value));
}

/** A figure of the `length` values up to each one; null until there are that many. */
const overWindows = (values: readonly number[], length: number, figure: (window: number[]) => number) =>
  values.map((_, t) => (t + 1 < length ? null : figure(values.slice(t + 1 - length, t + 1))));

export const movingAverage = (values: readonly number[], length: number) =>
  overWindows(values, length, (window) => sum(window) / length);

/** The CAGR and the yearly volatility over a moving window. */
export const rolling = (returns: readonly number[], length: number, periodsPerYear: number) => ({
  cagr: overWindows(returns, length, (window) => window.reduce(grown, 1) ** (periodsPerYear / length) - 1),
  volatility: overWindows(returns, length, (window) => {
    const mean = sum(window) / length;
    const squares = window.reduce((total, earned) => total + (earned - mean) ** 2, 0);
    return Math.sqrt((periodsPerYear * squares) / (length - 1));
  }),
});

/**
 * Sample autocorrelations at lags 1 to `most`, and the band that holds 95% of them when returns are independent.
 * A pair with a gap is left out. A constant or very short series has none.
 */
export function autocorrelations(values: readonly (number | null)[], most: number) {
  const known = values.filter((value) => value !== null);
  const mean = sum(known) / known.length;
  const squares = sum(known.map((value) => (value - mean) ** 2));
  const lags = squares > 1e-24 ? Math.min(most, Math.floor(known.length / 2)) : 0;
  const atLag = (lag: number) =>
    sum(
      values.slice(lag).map((later, t) => {
        const earlier = values[t];
        return later === null || earlier === null ? 0 : (later - mean) * (earlier - mean);
      }),
    ) / squares;
  return { values: Array.from({ length: lags }, (_, i) => atLag(i + 1)), band: NORMAL_95 / Math.sqrt(known.length) };
}
