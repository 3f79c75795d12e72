// `{ file, column }`: figures by asset from a table.
import { listOf, percent } from "../contract/wording.js";
import { type FactTable, readFacts } from "../data/facts/fact-table.js";
import { quoted } from "../data/model.js";
import { attempt, type KeyPath, orRefusal, Refusal, refuse, setFix } from "../findings/finding.js";
import type { TableColumn } from "../generated/strategy.js";
import { sum } from "../numerics/dense.js";
import type { Weights } from "../studies/plan.js";
import { hindsight, lackingIn } from "./attributes.js";
import { type Expected, LARGEST } from "./fraction.js";
import type { Names } from "./names.js";

export interface Column {
  table: FactTable;
  header: string;
  /** NaN where the table has none. */
  of(name: string): number;
}

/** A map by asset can have the key `column` only if an asset is so named. */
export const isTableColumn = (written: unknown, names: Names): written is TableColumn =>
  typeof written === "object" &&
  written !== null &&
  "column" in written &&
  ("file" in written || !names.isKnown("column"));

export function tableWith({ file, sheet, column }: TableColumn, at: KeyPath, names: Names): FactTable {
  const source = file === undefined ? names.tables.attributes : { file };
  if (!source) refuse("missing-setting", at, "Say which table has this column: add file here, or universe.attributes.");
  const known = new Set([...names.series, ...names.assets]);
  return readFacts(names.tables, { ...source, sheet: sheet ?? source.sheet }, at, known, column);
}

/** A column of rates or returns, as fractions. */
export function figuresIn(written: TableColumn, at: KeyPath, names: Names, expected: Expected): Column {
  const { suspectFrom, least = -LARGEST, most = LARGEST, inPercent, unitsAt } = expected;
  const table = tableWith(written, at, names);
  const { header, isFraction, of } = table.numbers(written.column);
  // Every row bears on the units, also those of other assets.
  const isLarge = (name: string) => Math.abs(attempt([], () => of(name)) ?? 0) >= suspectFrom;
  const large = isFraction || inPercent ? undefined : table.names.find(isLarge);
  if (large !== undefined) {
    const message = `${of(large)} under ${quoted(header)} means ${percent(of(large))}. If the column is in percent, ${unitsAt ? "set units: percent, or " : ""}end its header with (%).`;
    const fixes = unitsAt ? [setFix("Read this section in percent", unitsAt, "percent")] : [];
    throw new Refusal(table.finding("likely-percentage", message, large, header, fixes));
  }
  const checked = (name: string) => {
    const value = of(name) / (inPercent && !isFraction ? 100 : 1);
    if (!(value < least || value > most)) return value;
    const limit = value < least ? `at least ${percent(least, 6)}` : `at most ${percent(most)}`;
    const message = `expected ${limit} for ${name} under ${quoted(header)}, not ${percent(value, 6)}.`;
    throw new Refusal(table.finding("out-of-range", message, name, header));
  };
  return { table, header, of: checked };
}

/** Refuses the column if it lacks any of these assets. */
export function requireAll({ table, header, of }: Column, assets: string[], names: Names, remedy?: string): void {
  const lacking = assets.filter((asset) => Number.isNaN(of(asset)));
  if (lacking.length > 0) throw new Refusal(lackingIn(table, header, lacking, names, remedy));
}

/** The figures of those of the assets that have one. */
export const knownIn = ({ of }: Pick<Column, "of">, assets: Iterable<string>): Weights =>
  new Map([...assets].map((asset): [string, number] => [asset, of(asset)]).filter(([, value]) => !Number.isNaN(value)));

/** A portfolio, in which an empty cell is an asset that is not held. Bare numbers that add up to 100 are percentages. */
export function mixIn(written: TableColumn, at: KeyPath, names: Names, requireName: (name: string) => void): Weights {
  const table = tableWith(written, at, names);
  const column = table.numbers(written.column);
  if (written.file === undefined) names.tables.portfolioColumns.add(column.header);
  const held = [...knownIn(column, table.names)].filter(([, weight]) => weight !== 0);
  for (const [name] of held) {
    if (!(orRefusal(() => requireName(name)) instanceof Refusal)) continue;
    const message = `${name} has a weight under ${quoted(column.header)}, but is no asset of the universe. Spell it as the data does, add it to the universe, or remove its weight.`;
    throw new Refusal(table.finding("unknown-name", message, name));
  }
  const divisor = !column.isFraction && sum(held.map(([, weight]) => Math.abs(weight))) > 20 ? 100 : 1;
  return new Map(held.map(([name, weight]) => [name, weight / divisor]));
}

/** An index's weights or market values, scaled to 100% over those of its members that are `usable`. */
export function indexIn(written: TableColumn, at: KeyPath, names: Names, usable: ReadonlySet<string>): Weights {
  const table = tableWith(written, at, names);
  const column = { table, ...table.numbers(written.column) };
  if (written.file === undefined) names.tables.portfolioColumns.add(column.header);
  if (names.tables.hasBacktest)
    names.tables.findings.push(hindsight(table.label, written.file === undefined ? ["universe", "attributes"] : at));
  const warn = (message: string, name?: string) =>
    names.tables.findings.push(table.finding("weights-left-out", message, name));
  // An index's own list has only its members, but the table of attributes should have every candidate.
  const required = new Set(written.file === undefined ? names.candidates : []);
  const listed = [...usable].filter((name) => table.has(name) || required.has(name));
  const unlisted = [...names.assets].filter((asset) => !table.has(asset));
  requireAll(column, listed, names, "Add it, with 0 for no weight");
  if (unlisted.length > 0) warn(`there is no row for ${listOf(unlisted)}, so the weight there is 0.`);

  const weights = [...knownIn(column, listed)].filter(([, weight]) => weight !== 0);
  const total = sum(weights.map(([, weight]) => weight));
  if (!(total > 0 && total < Infinity)) {
    const message = `the weights under ${quoted(column.header)} add up to ${total}, so they cannot be scaled to 100%.`;
    throw new Refusal(table.finding("bad-table", message));
  }
  const weightOf = (name: string) => attempt([], () => column.of(name)) || 0;
  const outside = table.names.filter((name) => !usable.has(name) && weightOf(name) !== 0);
  if (outside.length > 0) {
    const left = sum(outside.map((name) => Math.abs(weightOf(name))));
    const message = `${percent(left / (left + total))} of ${quoted(column.header)} is in ${listOf(outside, 5)}, which the strategy does not have. The rest is scaled to 100%.`;
    warn(message, outside[0]);
  }
  return new Map(weights.map(([name, weight]) => [name, weight / total]));
}
