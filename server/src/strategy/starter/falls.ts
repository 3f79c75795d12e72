// The well-known falls of the stock market that a history covers, for a first strategy's stress scenarios.
import { countOf } from "../../data/grid.js";
import { daysOf, periodRange } from "../../data/periods.js";
import { attempt } from "../../findings/finding.js";
import type { History } from "../../studies/history.js";
import { isKnown } from "../../studies/window/periods.js";
import type { StarterSettings } from "./settings.js";

export interface Fall {
  name: string;
  from: string;
  to: string;
}

/** From the first period after a peak of American shares to that of the low, by day, month and year. The best known first. */
const FALLS: [name: string, days: string, months: string, years?: string][] = [
  ["Financial crisis", "2007-10-10 2009-03-09", "2007-11 2009-02", "2008 2008"],
  ["Covid", "2020-02-20 2020-03-23", "2020-02 2020-03"],
  ["Rising rates", "2022-01-04 2022-10-12", "2022-01 2022-09", "2022 2022"],
  ["Dot-com bust", "2000-03-27 2002-10-09", "2000-09 2002-09", "2000 2002"],
  ["Crash of 1987", "1987-08-26 1987-12-04", "1987-09 1987-11"],
  ["Oil crisis", "1973-01-12 1974-10-03", "1973-01 1974-09", "1973 1974"],
  ["Euro crisis", "2011-05-02 2011-10-03", "2011-05 2011-09"],
  ["Late 2018", "2018-09-21 2018-12-24", "2018-10 2018-12"],
  ["Great Depression", "1929-09-17 1932-06-01", "1929-09 1932-06", "1929 1932"],
];
const MOST_FALLS = 4;

/** In the order of time. At least half of the assets have returns through each. */
export function fallsIn({ periods, periodsPerYear, returns }: History, settings: StarterSettings): Fall[] {
  const { assets, from = periods[0], to = periods[periods.length - 1] } = settings;
  const [first, last] = [daysOf(from)?.[0] ?? NaN, daysOf(to)?.[1] ?? NaN];
  const isCovered = (fall: Fall) => {
    if (!((daysOf(fall.from)?.[0] ?? NaN) >= first && (daysOf(fall.to)?.[1] ?? NaN) <= last)) return false;
    const [start, end] = periodRange(periods, fall.from, fall.to, []);
    const hasReturns = (name: string) =>
      (returns.get(name)?.subarray(start, end).filter(isKnown).length ?? 0) > 0.9 * (end - start);
    return 2 * countOf(assets, hasReturns) >= assets.length;
  };
  return FALLS.flatMap(([name, days, months, years]) => {
    const [from, to] = (periodsPerYear > 12 ? days : periodsPerYear > 1 ? months : years)?.split(" ") ?? [];
    return from ? [{ name, from, to }] : [];
  })
    .filter((fall) => attempt([], () => isCovered(fall)))
    .slice(0, MOST_FALLS)
    .sort((a, b) => (a.from < b.from ? -1 : 1));
}
