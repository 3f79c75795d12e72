// Figures that follow from a backtest's returns.
import { sum } from "./reading.js";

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

/** The CAGR and the yearly volatility of the `length` periods up to each one; null until there are that many. */
export function rolling(returns: readonly number[], length: number, periodsPerYear: number) {
  const over = (figure: (window: number[]) => number) =>
    returns.map((_, t) => (t + 1 < length ? null : figure(returns.slice(t + 1 - length, t + 1))));
  return {
    cagr: over((window) => window.reduce(grown, 1) ** (periodsPerYear / length) - 1),
    volatility: over((window) => {
      const mean = sum(window) / length;
      const squares = window.reduce((total, earned) => total + (earned - mean) ** 2, 0);
      return Math.sqrt((periodsPerYear * squares) / (length - 1));
    }),
  };
}
