import { count, listOf } from "../contract/wording.js";
import { periodLabel } from "./calendar.js";
import { type Choices, isExchangeRate, isYield, seriesOf, type Source } from "./model.js";
import type { DataCatalog } from "./types.js";
import { unitsOf } from "./units.js";

const MOST_NOTES = 12;

function describeUnits(source: Source): string {
  const { role, settings } = source;
  if (isYield(source)) return "annual-percent";
  if (isExchangeRate(source)) return "exchange rates";
  if (role !== "returns") return role === "prices" ? "prices" : "as written";
  const all = seriesOf(source).map((series) => unitsOf(series, source));
  return listOf([...new Set(all.map(({ scale, isLog }) => (isLog ? "log" : scale)))]) || (settings.units ?? "decimal");
}

function spanOf({ tables }: Source): [from: string | null, to: string | null] {
  if (tables.length === 0) return [null, null];
  const [{ labels, frequency = "daily" }] = tables;
  if (labels) return [labels[0], labels[labels.length - 1]];
  let [first, last] = [Infinity, -Infinity];
  for (const { times, values } of tables.flatMap((table) => (table.labels ? [] : table.series))) {
    const isKnown = (_: number, i: number) => !Number.isNaN(values[i]);
    first = Math.min(first, times.find(isKnown) ?? first);
    last = Math.max(last, times.findLast(isKnown) ?? last);
  }
  return first > last ? [null, null] : [periodLabel(first, frequency), periodLabel(last, frequency)];
}

function describe(source: Source, choices: Choices | undefined, notes: string[]): DataCatalog["sources"][number] {
  const { role, at, settings, tables } = source;
  const distinct = (texts: (string | null | undefined)[]) => [...new Set(texts.flatMap((text) => text ?? []))];
  const shapes = listOf(distinct(tables.map(({ shape }) => shape)), 3);
  const [from, to] = spanOf(source);
  return {
    file: settings.file,
    role,
    path: at,
    shape: tables.length > 1 ? `${count(tables.length, "file")}: ${shapes}` : shapes || "not read",
    column: listOf(distinct(tables.map(({ column }) => column)), 3) || null,
    units: describeUnits(source),
    frequency: listOf(distinct(seriesOf(source).map(({ frequency }) => frequency))) || null,
    from,
    to,
    rows: tables.reduce((sum, { rows }) => sum + rows, 0),
    series: seriesOf(source).map(({ name }) => name),
    notes: distinct([...notes, ...tables.flatMap((table) => table.notes)]).slice(0, MOST_NOTES),
    ...(choices ?? { sheets: [], sections: [], columns: [] }),
  };
}

/** How each source was understood, and the series that it gave. */
export function catalogOf(read: { source: Source; choices?: Choices; notes?: string[] }[]): DataCatalog {
  return {
    sources: read.map(({ source, choices, notes = [] }) => describe(source, choices, notes)),
    series: read
      .filter(({ source }) => source.role !== "marketCaps" && !isExchangeRate(source))
      .flatMap(({ source }) =>
        seriesOf(source).map(({ name, input: { file }, definedAt }) => ({
          name,
          kind: source.role === "predictors" ? ("predictor" as const) : ("returns" as const),
          ...(file && definedAt ? { definedAt: { file, ...definedAt } } : {}),
        })),
      ),
  };
}
