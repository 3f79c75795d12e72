// universe.attributes: a text column's values are groups, and a column of numbers is an exposure.
import { listOf } from "../contract/wording.js";
import { type FactTable, readFacts } from "../data/facts/fact-table.js";
import type { TableSource } from "../data/facts/sheets.js";
import { fold, groupBy } from "../data/grid.js";
import { quoted } from "../data/model.js";
import { attempt, type Finding, finding, hasError, type KeyPath, type Place, Refusal } from "../findings/finding.js";
import { remembered } from "../numerics/once.js";
import type { Weights } from "../studies/plan.js";
import type { AttributesPlan } from "../studies/window/limit-plan.js";
import type { Names } from "./names.js";

const AT = ["universe", "attributes"];
const MOST_EXCLUSIONS = 50;
/** A text column with more values than this, and one for nearly every row, names the assets and groups nothing. */
const MOST_LONE_VALUES = 12;
/** In a fund's list of holdings these describe the fund's position, so their weighted sums say nothing. */
const NO_EXPOSURE = /^(name|isin|cusip|sedol|shares|quantity|price|fxrate|(market|notional|par)value|weight%?)$/;

/** A table without dates holds today's facts. */
export const hindsight = (label: string, at: KeyPath): Finding =>
  finding(
    "table-is-hindsight",
    at,
    `${label} has no dates, so the backtest uses its facts in every period, although they were not known then. The result may be better than could have been had.`,
  );

/** The error for assets without a value. It offers to leave them out, where they then would not need one. */
export function lackingIn(
  table: FactTable,
  header: string,
  assets: string[],
  names: Names,
  remedy = "Add it",
): Finding {
  const isOptional = (asset: string) => names.candidates.includes(asset) && !names.inBenchmark?.includes(asset);
  if (!assets.every(isOptional)) return table.lacking(assets, header, `${remedy}.`);
  const edits = assets.map((value) => ({ op: "append", path: ["universe", "exclude"], value }) as const);
  const fixes = assets.length <= MOST_EXCLUSIONS ? [{ title: `Leave out ${listOf(assets, 3)}`, edits }] : undefined;
  return { ...table.lacking(assets, header, `${remedy}, or leave the asset out under universe.exclude.`), fixes };
}

export class Attributes {
  /** The columns of numbers, and for each text column the assets by value. */
  readonly numberColumns: string[];
  readonly textColumns = new Map<string, Map<string, string[]>>();
  private readonly table: FactTable;
  /** All series and kept holdings, since a benchmark may hold more than the universe. */
  private readonly known: Set<string>;
  private readonly used = new Set<string>();
  private readonly byValue = new Map<string, Map<string, string[]>>();

  constructor(
    private readonly names: Names,
    source: TableSource,
  ) {
    this.known = new Set([...names.series, ...names.assets]);
    const table = (this.table = readFacts(names.tables, source, AT, this.known));
    this.numberColumns = table.headers.filter((header) => table.holdsNumbers(header));
    for (const header of table.headers) {
      const values = new Set(table.names.map((name) => attempt([], () => table.text(name, header))));
      const isNames = values.size > Math.max(MOST_LONE_VALUES, 0.9 * table.names.length) || fold(header) === "name";
      if (!isNames && !this.numberColumns.includes(header)) this.textColumns.set(header, this.groupsIn(header));
    }
  }

  get headers(): string[] {
    return this.table.headers;
  }

  /** The assets by their value in a column. A value that only other rows have is an empty group. */
  groupsIn(header: string): Map<string, string[]> {
    return remembered(this.byValue, header, () => {
      const rows = groupBy(this.table.names, (name) => attempt([], () => this.table.text(name, header)));
      return new Map(
        [...rows].flatMap(([value, names]) => (value ? [[value, names.filter((name) => this.known.has(name))]] : [])),
      );
    });
  }

  /** Refuses at `at`, where the column is used, unless it has a value for each of these assets. */
  require(header: string, assets: Iterable<string>, at: Place): void {
    const { table } = this;
    const { tables } = this.names;
    const faults: Finding[] = [];
    const numbers = attempt(faults, () => (this.numberColumns.includes(header) ? table.numbers(header) : undefined));
    const lacks = (asset: string) => (numbers ? Number.isNaN(numbers.of(asset)) : !table.text(asset, header));
    const lacking = attempt(faults, () => [...assets].filter(lacks)) ?? [];
    if (lacking.length > 0) faults.push(lackingIn(table, header, lacking, this.names));
    if (faults.length > 0) throw new Refusal({ ...faults[0], at });
    if (this.used.has(header)) return;
    if (this.used.size === 0 && tables.hasBacktest) tables.findings.push(hindsight(table.label, AT));
    this.used.add(header);
    const values = numbers ? [] : [...this.groupsIn(header)].filter(([, members]) => members.length > 0);
    // Signs tell ratings apart, such as A+ and A-.
    for (const [one, other] of groupBy(values, ([value]) => fold(value) + /[^\p{L}\p{N}.]*$/u.exec(value)).values()) {
      if (!other) continue;
      const message = `${quoted(other[0])} and ${quoted(one[0])} under ${quoted(header)} are two groups. If they are one, spell them alike.`;
      tables.findings.push(table.finding("similar-names", message, other[1][0], header));
    }
  }

  /** Of the assets that have a number there. */
  numbersIn(header: string): { values: Weights; isFraction: boolean } {
    const column = attempt([], () => this.table.numbers(header));
    const values = [...this.known].map((asset) => [asset, attempt([], () => column?.of(asset)) ?? NaN] as const);
    return {
      values: new Map(values.filter(([, value]) => !Number.isNaN(value))),
      isFraction: column?.isFraction ?? false,
    };
  }

  /** What results report. Call it once the limits are resolved, since a column that one uses is always among them. */
  plan(): AttributesPlan {
    const { table } = this;
    const { tables, assets } = this.names;
    const isShown = (header: string) =>
      this.used.has(header) || !(NO_EXPOSURE.test(fold(header)) || tables.portfolioColumns.has(header));
    const groupings = new Map(
      [...this.textColumns.keys(), ...[...this.used].filter((header) => !this.numberColumns.includes(header))]
        .filter(isShown)
        .map((header) => [header, new Map([...this.groupsIn(header)].filter(([, members]) => members.length > 0))]),
    );
    const numbers = new Map(this.numberColumns.filter(isShown).map((header) => [header, this.numbersIn(header)]));
    const filled = [
      ...[...groupings].map(([header, groups]) => [header, new Set([...groups.values()].flat())] as const),
      ...[...numbers].map(([header, { values }]) => [header, values] as const),
    ];
    const gaps = filled
      .filter(([, has]) => has.size > 0)
      .map(([header, has]) => ({ header, lacking: [...assets].filter((asset) => !has.has(asset)) }))
      .filter(({ lacking }) => lacking.length > 0);
    if (gaps.length > 0 && !hasError(tables.findings)) {
      const [headers, lacking] = [gaps.map(({ header }) => quoted(header)), gaps.flatMap((gap) => gap.lacking)];
      const message = `${listOf([...new Set(lacking)], 5)} ${new Set(lacking).size > 1 ? "lack" : "lacks"} a value under ${listOf(headers, 5)}. A portfolio that holds such an asset is shown without that exposure.`;
      tables.findings.push({ ...table.finding("missing-fact", message, lacking[0], gaps[0].header), severity: "info" });
    }
    return { groupings, numbers };
  }
}
