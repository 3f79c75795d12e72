import { finding, refuse, type Finding } from "../../findings/finding.js";
import { listOf } from "../../contract/wording.js";
import { latestValues } from "./align.js";
import { isTraded, quoted, seriesOf, type Source } from "../model.js";
import type { PeriodIndex } from "./period-index.js";

type Caps = Map<string, Float64Array>;

export const isFactor = ({ at }: Source): boolean => at.includes("multiply");

/** A list of names with one cap each and no date, beside data that has dates. */
export function isSnapshot({ role, tables }: Source, all: Source[]): boolean {
  const isDated = all.some((source) => isTraded(source) && !source.tables[0].labels);
  return (
    role === "marketCaps" &&
    isDated &&
    tables.every(({ labels, series, rows }) => labels && (rows === 1 || (series.length === 1 && labels[0] !== "1")))
  );
}

/** Caps without a date are taken to be today's, so no earlier period may know them. */
function fromSnapshot(source: Source, periods: number): Caps {
  const entries = source.tables.flatMap(({ labels = [], series, rows }) =>
    rows === 1 && series.length > 1
      ? series.map(({ name, values }) => ({ name, cap: values[0] }))
      : labels.map((name, i) => ({ name, cap: series[0].values[i] })),
  );
  const negative = entries.find(({ cap }) => cap < 0);
  if (negative)
    refuse(
      "impossible-value",
      source.at,
      `${source.settings.file}: the market cap of ${quoted(negative.name)} is negative. Mend it.`,
    );
  return new Map(entries.map(({ name, cap }) => [name, new Float64Array(periods).fill(NaN).fill(cap, -1)]));
}

function multiply(factors: Caps[], findings: Finding[]): Caps {
  const at = ["data", "marketCaps", "multiply"];
  const names = [...new Set(factors.flatMap((caps) => [...caps.keys()]))];
  const lacking = names.filter((name) => factors.some((caps) => !caps.has(name)));
  if (lacking.length === names.length)
    refuse("no-overlap", at, "The sources to multiply have no name in common. Give their columns the same names.");
  if (lacking.length > 0)
    findings.push(
      finding(
        "data-left-out",
        at,
        `Not every source has ${listOf(lacking.map(quoted))}, so there is no market cap for them.`,
      ),
    );
  const product: Caps = new Map();
  for (const name of names) {
    const parts = factors.flatMap((caps) => caps.get(name) ?? []);
    if (parts.length === factors.length)
      product.set(
        name,
        parts.reduce((a, b) => a.map((value, t) => value * b[t])),
      );
  }
  return product;
}

/** The caps known when each period ends: those under `marketCaps`, or else those that came with the returns. */
export function joinCaps(sources: Source[], snapshots: Source[], index: PeriodIndex, findings: Finding[]): Caps {
  const given = sources.filter(({ role }) => role === "marketCaps");
  if (given.length + snapshots.length === 0) {
    const all = sources.flatMap(seriesOf);
    return new Map(
      all.flatMap((series) =>
        series.caps ? [[series.name, latestValues({ ...series, values: series.caps }, index)]] : [],
      ),
    );
  }
  const parts = [
    ...given.map(
      (source): Caps =>
        new Map(seriesOf(source).map((series) => [series.name, latestValues(series, index, source.settings.timing)])),
    ),
    ...snapshots.map((source) => fromSnapshot(source, index.labels.length)),
  ];
  for (const { at, settings } of snapshots)
    findings.push(
      finding(
        "values-held",
        at,
        `${settings.file} has no dates, so its caps count for the last period only, ${index.labels.at(-1)}. A backtest needs caps with dates.`,
      ),
    );
  return [...given, ...snapshots].some(isFactor)
    ? multiply(parts, findings)
    : new Map(parts.flatMap((caps) => [...caps]));
}
