// The totals of a broker's file. They are no positions, and the positions must add up to them.
import { checkpoint } from "../../numerics/checkpoint.js";
import { sum } from "../../numerics/dense.js";
import { groupBy } from "../grid.js";
import { mayBeOneCurrency } from "../parse/currencies.js";
import { cellOf } from "./entries.js";
import type { Item } from "./position.js";
import { nameOf } from "./repeats.js";
import { isKindOfAsset, isTotal, saysCash, TICKER, totalledIn } from "./words.js";

/** A total, and what the rows that it most likely covers add up to. */
export interface Mismatch {
  line: number;
  total: number;
  sum: number;
}

type Measure = (item: Item) => number;

const worthOf: Measure = ({ value, isFuture }) => (isFuture ? 0 : (value?.amount ?? 0));
/** The ways in which brokers add up. */
const OF_VALUE: Measure[] = [
  worthOf,
  (item) => (item.isCash ? 0 : worthOf(item)),
  (item) => worthOf(item) + (item.accrued ?? 0),
  ({ written, value }) => written ?? value?.amount ?? 0,
];
const OF_CASH: Measure[] = [(item) => (item.isCash ? worthOf(item) : 0)];
const OF_QUANTITY: Measure[] = [({ quantity }) => quantity ?? 0];
/** A total is compared with the runs that end at this many breaks on either side of it. */
const MOST_BREAKS = 50;
/** A summary above the table may be of another minute. */
const OF_SUMMARY = 0.005;

/** The sums of the runs of positions that a total could stand for. */
class Sums {
  private readonly running = new Map<Measure, Float64Array>();
  /** Where a section, an account or a kind of asset begins, and the rows that do not count. */
  private readonly breaks: number[] = [0];
  private readonly breakAt: number[];
  private readonly ofAccount: Map<unknown, number[]>;
  private readonly counted: Float64Array;
  private readonly areWhole: boolean;

  constructor(
    private readonly items: Item[],
    private readonly counts: (item: Item) => boolean,
  ) {
    const marks = items.map(({ entry }) => [
      ...[entry.section, entry.account],
      ...[entry.columns.kind, entry.columns.currency].map((index) => cellOf(entry, index)),
    ]);
    this.breakAt = items.map((item, k) => {
      if (!counts(item) || marks[k].some((mark, i) => k > 0 && mark !== marks[k - 1][i])) this.breaks.push(k);
      return this.breaks.length - 1;
    });
    this.breaks.push(items.length);
    this.ofAccount = groupBy(items.keys(), (k) => items[k].entry.account);
    this.counted = this.runningSum(() => 1);
    this.areWhole = items.every(({ written = 0 }) => Number.isInteger(written));
  }

  /** The run from the last total, or else from the start, to row `k`. */
  above(k: number): number {
    const running = this.runningSum(worthOf);
    const from = this.items.findLastIndex(
      (item, i) => i < k && !this.counts(item) && this.counted[i] < this.counted[k],
    );
    return running[this.counted[k] > 0 ? k : this.items.length] - running[Math.max(0, from)];
  }

  /** Whether a run of at least `fewest` positions next to row `k`, its account, or the file adds up to `total`. */
  explain(k: number, total: number, measures: Measure[], fewest = 1): boolean {
    checkpoint();
    const { items, breaks } = this;
    const own = this.ofAccount.get(items[k].entry.account) ?? [k];
    let sameName = k - 1;
    while (sameName > 0 && this.counts(items[sameName]) && nameOf(items[sameName - 1]) === nameOf(items[k - 1]))
      sameName--;
    const near = breaks.slice(Math.max(0, this.breakAt[k] - MOST_BREAKS), this.breakAt[k] + MOST_BREAKS);
    const runs = [...near, 0, own[0], Math.max(0, sameName)].map((end) => [Math.min(end, k), Math.max(end, k)]);
    return [...runs, [own[0], own[own.length - 1] + 1], [0, items.length]].some(([from, to]) => {
      const rows = this.counted[to] - this.counted[from];
      const allowed =
        1e-4 * Math.abs(total) + (measures === OF_QUANTITY ? 0 : 1 + (this.areWhole ? 0.5 : 0.005) * rows);
      const sums = measures.map((measure) => this.runningSum(measure)).map((running) => running[to] - running[from]);
      return rows >= fewest && sums.some((one) => Math.abs(one - total) <= allowed);
    });
  }

  private runningSum(measure: Measure): Float64Array {
    const known = this.running.get(measure);
    if (known) return known;
    const running = new Float64Array(this.items.length + 1);
    this.items.forEach((item, k) => (running[k + 1] = running[k] + (this.counts(item) ? measure(item) : 0)));
    this.running.set(measure, running);
    return running;
  }
}

/**
 * A row is "sure" to be a total, and must then add up. One that "may" be is a total only if it adds up: a kind of asset
 * with a value, "Total Stocks", or a name without a quantity among rows that have one.
 */
function roleOf(item: Item, names: Set<string>, hasQuantities: boolean): "sure" | "may" | undefined {
  const { entry, quantity, price, isCash } = item;
  const name = nameOf(item);
  if (entry.cells.some(isTotal) && (price === undefined || name === "")) return "sure";
  // A row of sums has a price too, and Total is a company as well.
  if (isTotal(name)) return item.gap > 0 ? "sure" : "may";
  if (name === "" && !isCash && (quantity === undefined || entry.cells.some(totalledIn))) return "sure";
  const subject = totalledIn(name);
  if (subject !== undefined && (isCash || isKindOfAsset(subject) || names.has(subject) || name.startsWith(subject)))
    return hasQuantities && price === undefined && !isCash ? "sure" : "may";
  if (isCash || price !== undefined || quantity !== undefined) return undefined;
  return isKindOfAsset(name) || (hasQuantities && !TICKER.test(name)) ? "may" : undefined;
}

/** Amounts in several currencies, or of which some are missing, cannot be added up. */
const canBeAdded = (items: Item[]) =>
  items.every(({ value }) => value) &&
  mayBeOneCurrency([...new Set(items.flatMap(({ value }) => value?.currency ?? []))]);

/** A summary at the foot may add up each account, currency or kind of asset, wherever its rows stand. */
function groupSums(positions: Item[]): Set<number> {
  const keys: ((item: Item) => unknown)[] = [
    ({ entry }) => entry.account,
    ({ quotedIn }) => quotedIn,
    ({ entry }) => cellOf(entry, entry.columns.kind),
  ];
  const groups = keys.flatMap((key) => [...groupBy(positions, key)].flatMap(([name, some]) => (name ? [some] : [])));
  return new Set(groups.map((some) => Math.round(sum(some.map(worthOf)))));
}

/** The positions without the totals among them, and the totals that they do not add up to. */
export function withoutTotals(items: Item[]): {
  positions: Item[];
  mismatches: Mismatch[];
  checks: number;
  unnamed?: number;
} {
  const names = new Set(items.flatMap((item) => [nameOf(item), item.entry.account.name]));
  const hasQuantities = items.some(({ quantity }) => quantity !== undefined);
  const roles = new Map(items.map((item) => [item, roleOf(item, names, hasQuantities)]));
  const isLabelled = (item: Item) => isKindOfAsset(nameOf(item)) || isTotal(nameOf(item)) || totalledIn(nameOf(item));
  const addsUp = (sums: Sums, item: Item, k: number) => {
    const { written, quantity, isCash } = item;
    const byValue =
      written !== undefined && sums.explain(k, written, isCash ? OF_CASH : OF_VALUE, isLabelled(item) ? 1 : 2);
    return byValue || (written === undefined && quantity !== undefined && sums.explain(k, quantity, OF_QUANTITY));
  };
  // What does not add up is a position after all, and counts in the totals around it. Plain names are settled first.
  for (const settles of [(item: Item) => !isLabelled(item), () => true]) {
    const open = [...items.keys()].filter((k) => roles.get(items[k]) === "may" && settles(items[k]));
    const sums = open.length > 0 && new Sums(items, (item) => !roles.get(item));
    for (const k of open.filter((k) => sums && !addsUp(sums, items[k], k))) roles.delete(items[k]);
  }
  const positions = items.filter((item) => !roles.get(item));
  const totals = [...items.keys()].filter((k) => roles.get(items[k]) === "sure" && items[k].written !== undefined);
  const areChecked = canBeAdded(positions);
  // Where totals cannot be checked, a sum that nothing calls one might still be cash.
  const checked = areChecked
    ? totals
    : totals.filter((k) => !items[k].entry.cells.some((cell) => isTotal(cell) || totalledIn(cell)));
  if (checked.length === 0) return { positions, mismatches: [], checks: 0 };
  const sums = new Sums(items, (item) => !roles.get(item));
  const ofGroups = groupSums(positions);
  const wrong = checked.find((k) => {
    const total = items[k].written ?? 0;
    return !ofGroups.has(Math.round(total)) && !sums.explain(k, total, [...OF_VALUE, ...OF_CASH], 0);
  });
  if (wrong === undefined) return { positions, mismatches: [], checks: checked.length };
  const { entry, written: total = 0 } = items[wrong];
  if (!areChecked) return { positions, mismatches: [], checks: 0, unnamed: entry.line };
  return { positions, mismatches: [{ line: entry.line, total, sum: sums.above(wrong) }], checks: checked.length };
}

/** Of the figures around the tables, those that state what all the positions, or an account's, are worth. */
export function checkSummary(labelled: Item[], positions: Item[]): { mismatches: Mismatch[]; checks: number } {
  const isOfAll = (label: string) =>
    isTotal(label) || /^(stock|securities|holdings|investments?) value:?$/i.test(label);
  const totals = labelled.filter(({ symbol }) => isOfAll(symbol) && !saysCash(symbol));
  if (!canBeAdded([...positions, ...totals])) return { mismatches: [], checks: 0 };
  const sumsOf = (some: Item[]) => OF_VALUE.map((measure) => sum(some.map(measure)));
  const ofAll = sumsOf(positions);
  const ofAccounts = [...groupBy(positions, ({ entry }) => entry.account).values()].flatMap(sumsOf);
  const isWrong = ({ written: total = 0 }: Item) =>
    [ofAll, ofAccounts].every((sums) => sums.every((one) => Math.abs(one - total) > 1 + OF_SUMMARY * Math.abs(total)));
  const wrong = totals.find((total) => (checkpoint(), isWrong(total)));
  return {
    mismatches: wrong ? [{ line: wrong.entry.line, total: wrong.written ?? 0, sum: ofAll[0] }] : [],
    checks: totals.length,
  };
}
