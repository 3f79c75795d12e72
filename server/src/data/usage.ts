// Keeps the findings about a series to the runs that use it, and to the periods that they use.
import { listOf } from "../contract/wording.js";
import { attempt, type Finding } from "../findings/finding.js";
import type { History } from "../studies/history.js";
import { isKnown } from "../studies/window/periods.js";
import { best, groupBy } from "./grid.js";
import type { SeriesFinding } from "./join/quality.js";
import { type DataSettings, findingIn, isExchangeRate, quoted, type Series, seriesOf, type Source } from "./model.js";
import { periodRange } from "./periods.js";
import type { DataUse } from "./types.js";

const MOST_ERRORS = 5;

export const USES_ALL: DataUse = { isUsed: () => true, isSupporting: () => true };

/** Reports the series whose cells hold text. One that the strategy does not use is emptied, and stops nothing. */
export function withoutFaulty(source: Source, use: DataUse, findings: Finding[]): Source {
  const faulty = seriesOf(source).flatMap(({ name, input, fault }) => (fault ? [{ name, input, fault }] : []));
  if (faulty.length === 0) return source;
  const isNeeded = isExchangeRate(source) ? () => true : source.role === "predictors" ? use.isSupporting : use.isUsed;
  const errors = faulty.filter(({ name }) => isNeeded(name)).sort((a, b) => (a.fault.line ?? 0) - (b.fault.line ?? 0));
  findings.push(...errors.slice(0, MOST_ERRORS).map(({ input, fault }) => findingIn(input, source.at, fault)));
  if (errors.length > 0) return source;
  const [{ input, fault }] = faulty;
  const message = `left out ${listOf(faulty.map(({ name }) => quoted(name)))}, which the strategy does not use, and where not every cell is a number.`;
  findings.push(findingIn(input, source.at, { ...fault, code: "data-left-out", severity: "info", message }));
  const emptied = (series: Series) => (series.fault ? { ...series, values: series.values.map(() => NaN) } : series);
  return { ...source, tables: source.tables.map((table) => ({ ...table, series: table.series.map(emptied) })) };
}

/** How many of the last periods the earliest window can reach. It skips a period where a series that it needs has a gap. */
export function periodsInUse({ periods, returns }: History, data: DataSettings, use: DataUse): number {
  if (!data.window) return Infinity;
  const used = [...returns]
    .filter(([name]) => use.isUsed(name))
    .map(([name, values]) => ({ name, values, first: values.findIndex(isKnown) }))
    .filter(({ first }) => first >= 0);
  const needed = used.filter(({ name }) => data.missing === "drop-period" || use.isSupporting(name));
  const assets = needed.length === used.length ? [] : used.filter(({ name }) => !use.isSupporting(name));
  let start = periods.length;
  if (use.testsFrom !== undefined)
    start = attempt([], () => periodRange(periods, use.testsFrom, undefined, [])[0]) ?? 0;
  const isKnownAtStart = ({ values }: (typeof used)[number]) => isKnown(values[start]);
  for (let whole = 0; start > 0 && whole < Math.max(data.window, use.longestWindow ?? 0);) {
    start--;
    if (
      needed.every((one) => start < one.first || isKnownAtStart(one)) &&
      (assets.length === 0 || assets.some(isKnownAtStart))
    )
      whole++;
  }
  return periods.length - start;
}

/**
 * One finding for each kind: the worst case, and the names of the other series. Nothing is said of unused series, and
 * only errors of what lies before the last `reach` periods.
 */
export function summarize(all: SeriesFinding[], { isUsed }: DataUse, reach = Infinity): Finding[] {
  const relevant = all.filter(
    ({ name, age, finding }) => isUsed(name) && (finding.severity === "error" || age <= reach),
  );
  return [...groupBy(relevant, ({ finding }) => `${finding.code} ${finding.severity}`).values()].map((alike) => {
    const [worst, ...others] = [...groupBy(alike, ({ name }) => name).values()]
      .flatMap((own) => best(own, ({ weight }) => weight) ?? [])
      .sort((a, b) => b.weight - a.weight);
    if (others.length === 0) return worst.finding;
    const places = others.map(({ name, when }) => `${quoted(name)} (${when})`);
    const fixes = [worst, ...others].slice(0, MOST_ERRORS).flatMap(({ finding }) => finding.fixes ?? []);
    const message = `${worst.finding.message} Likewise ${listOf(places, 30)}.`;
    return { ...worst.finding, message, ...(fixes.length > 0 ? { fixes } : {}) };
  });
}
