// Rows that repeat others: the lots under a position, and a plan's row for an account that is itemised too.
import { sum } from "../../numerics/dense.js";
import { fold, groupBy } from "../grid.js";
import { isDate } from "../parse/dates.js";
import { cellOf } from "./entries.js";
import type { Position } from "./model.js";
import type { Item } from "./position.js";

const WINDOW = /brokerage ?link|\bpcra\b|self.directed|brokerage (window|option)/i;

export const nameOf = ({ symbol, description }: Pick<Item, "symbol" | "description">): string => symbol || description;
const isLotLabel = (text: string) =>
  text === "" || /^(tax ?)?lot\b/i.test(text) || (/\d[-/. ]\w+[-/., ]+\d/.test(text) && isDate(text));
const isDated = ({ entry }: Item) => /\d/.test(cellOf(entry, entry.columns.acquired));
export const isUnnamedLot = (item: Item): boolean =>
  !item.isCash &&
  item.quantity !== undefined &&
  isLotLabel(item.symbol) &&
  (item.symbol !== "" || isLotLabel(item.description));

function addsUp(parts: Item[], whole: Item, measure: (item: Item) => number | undefined): boolean {
  const [total, own] = [sum(parts.map((part) => measure(part) ?? NaN)), measure(whole) ?? NaN];
  return Math.abs(total - own) <= 1e-5 * Math.abs(own);
}

/** Runs of rows in one account that have one name, or none after the first. */
function runsOf(items: Item[]): Item[][] {
  const runs: Item[][] = [];
  for (const item of items) {
    const first = runs.at(-1)?.[0];
    const goesOn =
      first?.entry.account === item.entry.account && (nameOf(first) === nameOf(item) || isUnnamedLot(item));
    if (goesOn) runs.at(-1)?.push(item);
    else runs.push([item]);
  }
  return runs;
}

/** A table with dates of purchase may list again, lot by lot, what a table without them has. */
function lotsInOtherTable(items: Item[]): Item[] {
  const isInLots = ({ entry }: Item) => entry.columns.acquired !== undefined;
  if (items.every(isInLots) || !items.some(isInLots)) return [];
  const alike = groupBy(items, (item) => `${cellOf(item.entry, item.entry.columns.account)} ${nameOf(item)}`);
  return [...alike.values()].flatMap((some) => {
    const [lots, wholes] = [some.filter(isInLots), some.filter((item) => !isInLots(item))];
    return wholes.length === 1 && addsUp(lots, wholes[0], ({ quantity }) => quantity) ? lots : [];
  });
}

/**
 * The lots that add up to a position's own row. Where all have its name, and neither their dates nor their costs tell,
 * they may as well be further purchases: those are `unsure`.
 */
export function lotsAmong(items: Item[]): { sure: Set<Item>; unsure: Set<Item> } {
  const [sure, unsure] = [new Set(lotsInOtherTable(items)), new Set<Item>()];
  for (const run of runsOf(items.filter((item) => !sure.has(item))).filter(({ length }) => length > 1)) {
    const readings = [run[0], run[run.length - 1]].map((whole) => ({
      whole,
      lots: run.filter((one) => one !== whole),
    }));
    const found = readings.find(
      ({ whole, lots }) => !isUnnamedLot(whole) && !isDated(whole) && addsUp(lots, whole, ({ quantity }) => quantity),
    );
    if (!found || found.whole.isCash) continue;
    const { whole, lots } = found;
    const areLots = lots.every((lot) => isUnnamedLot(lot) || isDated(lot));
    const hasCosts = lots.length > 1 && run.every(({ cost }) => cost);
    const costsAddUp =
      Math.abs(sum(lots.map(({ cost }) => cost?.amount ?? 0)) / (whole.cost?.amount ?? NaN) - 1) < 1e-3;
    if (areLots || (hasCosts && costsAddUp)) for (const lot of lots) sure.add(lot);
    else if (!hasCosts) for (const lot of lots) unsure.add(lot);
  }
  return { sure, unsure };
}

/** The rows that stand for another account as a whole. They are worth 1 a unit, and have its name or its value. */
export function wrappersAmong<T extends Pick<Position, "symbol" | "description" | "quantity" | "value" | "isCash">>(
  rows: T[],
  accountOf: (row: T) => { name: string },
): Set<T> {
  const accounts = [...groupBy(rows, accountOf)].map(([account, own]) => ({
    account,
    isItemised: own.some(({ symbol, isCash }) => symbol !== "" && !isCash),
    worth: Math.round(sum(own.map(({ value }) => value?.amount ?? 0))),
  }));
  const itemised = accounts.filter(({ isItemised }) => isItemised);
  const byWorth = groupBy(itemised, ({ worth }) => worth);
  const windows = itemised.filter(({ account }) => WINDOW.test(account.name));
  const byName = groupBy(itemised, ({ account }) => fold(account.name));
  const isWrapper = (row: T) => {
    const { quantity, value, isCash, symbol, description } = row;
    if (isCash || !value || Math.abs(value.amount - (quantity ?? value.amount)) > 1) return false;
    const isWindow = WINDOW.test(`${symbol} ${description}`);
    if (symbol !== "" && !isWindow) return false;
    const alike = [byWorth.get(Math.round(value.amount)), byName.get(fold(nameOf(row))), isWindow ? windows : []];
    return alike.some((some) => some?.some(({ account }) => account !== accountOf(row)));
  };
  return new Set(rows.filter(isWrapper));
}
