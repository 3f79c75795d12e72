// The newest price of a series, which may lie in a period that is still under way and so has no return.
import type { LatestPrice } from "../../studies/history.js";
import { isCoarser, isoDate, periodEnd, periodLabel, periodStart } from "../calendar.js";
import type { Series } from "../model.js";
import type { PeriodIndex } from "./period-index.js";

/** A price is as good as new over a long weekend. */
const FRESH_DAYS = 4;

export function latestPrice(
  { times, frequency }: Series,
  prices: Float64Array,
  index: PeriodIndex,
  lastDay: number,
): LatestPrice | undefined {
  const row = times.findLastIndex((time, i) => time < lastDay + 1 && prices[i] > 0);
  if (row < 0) return undefined;
  const [value, day] = [prices[row], Math.floor(times[row])];
  if (!index.isDated) return { value, date: index.labels[day], from: day, until: day };
  // A monthly row dated the 1st holds the last price of its month, whichever day that was.
  const own = frequency ?? index.frequency;
  if (isCoarser(own, "weekly") && day === periodStart(day, own))
    return { value, date: periodLabel(day, own), from: day, until: periodEnd(day, own) + FRESH_DAYS };
  return { value, date: isoDate(day), from: day, until: day + FRESH_DAYS };
}
