// A broker's export of positions, as downloaded: with titles, footers, totals, rows of cash and several accounts.
// Messages name a line and a column, and quote no figure's label, since any cell may hold an account's number.
import { amount } from "../../contract/format.js";
import { count, listOf } from "../../contract/wording.js";
import { checkpoint } from "../../numerics/checkpoint.js";
import { sum } from "../../numerics/dense.js";
import { type Grid, groupBy } from "../grid.js";
import { findingIn, type Reading, refuseFile } from "../model.js";
import { isNumber } from "../parse/numbers.js";
import { masking } from "./accounts.js";
import { currencyOf, type NamedColumns } from "./columns.js";
import { cellOf, entriesOf, type Entry, hasAmount } from "./entries.js";
import type { Row } from "./model.js";
import { numberReader } from "./numbers.js";
import { type Item, itemReader, withCashAmount } from "./position.js";
import { isUnnamedLot, lotsAmong, nameOf, wrappersAmong } from "./repeats.js";
import { isStatement, tablesOfStatement } from "./statement.js";
import { checkSummary, withoutTotals } from "./totals.js";
import { isTotal, MONEY_FUND, saysCash } from "./words.js";

/** A row's value that is off by less than this share of the file's does not change the orders. */
const NEGLIGIBLE = 0.001;
const NO_BALANCE = /power|margin|flow|change|interest|dividend|begin|start|opening|unsettled|%/i;
const PART_OF_BALANCE = /available|withdraw|settled/i;

/** In text, a row with a cell too many, or cut short, has its numbers under the wrong names. */
function checkWidth({ cells, columns, line }: Entry, isLast: boolean, grid: Grid, reading: Reading): void {
  if (grid.separator === undefined) return;
  if (cells.slice(columns.headers.length).some(isNumber)) {
    const message = "the row has more cells than the header. Put numbers with a separator in them in quotes.";
    refuseFile(reading, "ragged-row", message, { line });
  }
  if (isLast && grid.endsAbruptly && cells.length < columns.headers.findLastIndex(Boolean) + 1)
    refuseFile(reading, "file-incomplete", "the file stops inside this row. Get it again.", { line });
}

function checkOneDay(entries: Entry[], reading: Reading): void {
  // Beside the date of a purchase, the other is that of each quote.
  const undated = entries.filter(({ columns }) => columns.acquired === undefined);
  if (new Set(undated.map((entry) => cellOf(entry, entry.columns.date))).add("").size <= 2) return;
  const message =
    "its rows are of several dates, as in a history. If they are all held today, remove the column of dates.";
  refuseFile(reading, "bad-positions", message);
}

/** The cash that stands above or below an account's table, unless the table has it too. */
function cashAround(labelled: Item[], positions: Item[]): Item[] {
  const byAccount = (items: Item[]) => groupBy(items, ({ entry }) => entry.account);
  const inTables = positions.filter(({ isCash }) => isCash);
  const worth = (items: Item[] = []) => sum(items.map(({ value }) => value?.amount ?? 0));
  const [ofAll, ofAccount] = [worth(inTables), byAccount(inTables)];
  return [...byAccount(labelled.filter(({ isCash }) => isCash))].flatMap(([account, stated]) => {
    const balances = stated.filter(({ symbol }) => !PART_OF_BALANCE.test(symbol));
    const total = balances.find(({ symbol }) => /total/i.test(symbol));
    const distinct = [...groupBy(balances, ({ value }) => JSON.stringify(value)).values()].map(([first]) => first);
    const own = ofAccount.get(account) ?? [];
    const found = total ? [total] : balances.length > 0 ? distinct : own.length > 0 ? [] : stated.slice(0, 1);
    const isInTable = [ofAll, worth(own)].some((cash) => Math.abs(cash - worth(found)) < 1);
    return isInTable || own.some(({ symbol }) => !MONEY_FUND.test(symbol)) ? [] : found;
  });
}

/** Under a column of currencies, the values may all be in the account's. It is that of the rows that need no rate. */
function inAccountCurrency(items: Item[]): Item[] {
  const checked = items.filter(({ price, written, isCash }) => price !== undefined && written !== undefined && !isCash);
  const byCurrency = [...groupBy(checked, ({ value }) => value?.currency)];
  const own = byCurrency.filter(([, some]) => some.some(({ gap }) => gap === 0)).map(([currency]) => currency);
  if (own.length !== 1 || byCurrency.length === 1 || own[0] === undefined) return items;
  const converted = (money: Item["cost"]) => money && { ...money, currency: own[0] };
  const isForeign = ({ gap, value }: Item) => gap > 0 && value?.currency !== own[0];
  return items.map((item) =>
    isForeign(item) ? { ...item, value: converted(item.value), cost: converted(item.cost), gap: 0 } : item,
  );
}

/** The positions that add up to the file's totals. Those also settle whether rows of one name repeat each other. */
function reconciled(items: Item[], labelled: Item[], reading: Reading) {
  const { sure, unsure } = lotsAmong(items);
  const wrappers = wrappersAmong(items, ({ entry }) => entry.account);
  const readWithout = (left: Set<Item>[]) => {
    const tables = withoutTotals(items.filter((item) => left.every((some) => !some.has(item))));
    const cash = cashAround(labelled, tables.positions);
    const positions = [...tables.positions, ...cash];
    const summary = checkSummary(labelled, positions);
    const [mismatch] = [...tables.mismatches, ...summary.mismatches];
    return { positions, cash, mismatch, unnamed: tables.unnamed, isChecked: tables.checks + summary.checks > 0 };
  };
  const all = readWithout([sure, wrappers]);
  const fewer = unsure.size > 0 && all.mismatch ? readWithout([sure, wrappers, unsure]) : all;
  const { positions, cash, mismatch, unnamed, isChecked } = fewer.mismatch ? all : fewer;

  const note = (items: Iterable<Item>, message: string) => {
    for (const { entry } of [...items].slice(0, 1))
      reading.remarks.push({ code: "positions-read", line: entry.line, message });
  };
  note(wrappers, "this row stands for an account whose positions are listed too, so it is left out.");
  note(cash, "this cash stands outside the table, and is counted.");
  if (unnamed !== undefined) {
    const message = "left out this row, which has a value and no name. If it is cash and no total, write Cash in it.";
    reading.remarks.push({ code: "data-left-out", line: unnamed, message });
  }
  const doubt = (line: number, message: string) =>
    reading.remarks.push({ code: "positions-total", line, message: `${message} Until then there are no orders.` });
  if (mismatch) {
    const { line, total, sum } = mismatch;
    doubt(
      line,
      `the total is ${amount(total)}, but the rows add up to ${amount(sum)}. Check that none is missing or there twice, and then mend the file or remove the total.`,
    );
  }
  // Two equal purchases are commoner than a position that lists its only lot without a date.
  const [open] = [...groupBy(unsure, nameOf).values()].filter(({ length }) => length > 1 && !isChecked);
  if (open)
    doubt(
      open[0].entry.line,
      "the rows of this name add up to one of them, and may be its lots. Remove them if they are, or else join them in one row.",
    );
  return { positions, isInDoubt: Boolean(mismatch ?? open) };
}

export function readPositions(all: Row[], grid: Grid, named: NamedColumns | undefined, reading: Reading) {
  const statement = isStatement(all) ? tablesOfStatement(all) : undefined;
  const found = entriesOf(statement?.rows ?? all, named, reading);
  const entries = found.entries.map((entry) => withCashAmount(entry, reading));
  const isKnown = (label: string) =>
    saysCash(label) ? !NO_BALANCE.test(label) : isTotal(label) || /value/i.test(label);
  const labelled = found.labelled.filter(({ cells: [label, figure] }) => isKnown(label) && !figure.includes("%"));
  const withAmounts = entries.filter((entry) => hasAmount(entry, entry.columns));
  checkOneDay(withAmounts, reading);
  const read = itemReader(numberReader([...withAmounts, ...labelled], grid, reading), reading);
  const summaries = entries.filter((entry) => !/^lot$/i.test(cellOf(entry, entry.columns.detail)));
  const items = (summaries.length > 0 ? summaries : entries).map((entry) => (checkpoint(), read(entry)));
  const { positions, isInDoubt } = reconciled(inAccountCurrency(items), labelled.map(read), reading);

  for (const item of positions) {
    const { entry, quantity, value } = item;
    const { line } = entry;
    if (!statement && entry.columns.headers.some(Boolean))
      checkWidth(entry, line === all[all.length - 1].line, grid, reading);
    const lacks = isUnnamedLot(item) ? "symbol" : quantity === undefined && !value && "quantity";
    if (lacks) refuseFile(reading, "bad-positions", `the row has no ${lacks}. Mend it, or remove it.`, { line });
  }
  const masked = masking([...new Set(entries.map(({ account }) => account))]);
  const futures = positions.filter(({ isFuture, quantity }) => isFuture && quantity !== 0);
  if (futures.length > 0) {
    const message = `left out ${count(futures.length, "futures contract")} (${listOf(futures.map(nameOf).map(masked), 4)}), whose value is a notional amount. The weights and their risk take no account of that exposure.`;
    reading.remarks.push({ code: "positions-read", severity: "warning", line: futures[0].entry.line, message });
  }
  const held = positions.filter(({ quantity, value, isFuture }) => !isFuture && (quantity || value?.amount));
  if (held.length === 0) refuseFile(reading, "bad-positions", "it lists no position and no cash. Get it again.");

  const size = sum(held.map(({ value }) => Math.abs(value?.amount ?? 0)));
  const misfitOf = ({ entry: { line }, quantity = 0, price = 0, written = 0 }: Item) => {
    const message = `the quantity times the price is ${amount(Math.abs(quantity * price))}, but the value is ${amount(written)}. Mend the row, or name the right columns under holdings.columns. Until then there are no orders.`;
    return findingIn(reading.input, reading.at, { code: "positions-total", line, message });
  };
  const rows = held.map((item) => {
    const { entry, symbol, description, quantity, value, isValuedByPrice, cost, quotedIn, isCash, gap } = item;
    return {
      ...{ symbol: masked(symbol), description: masked(description), account: entry.account },
      ...{ quantity, value, isValuedByPrice, cost, quotedIn, isCash },
      misfit: gap > NEGLIGIBLE * size ? misfitOf(item) : undefined,
    };
  });
  const { headers, value = -1 } = held[0].entry.columns;
  return { rows, isInDoubt, currency: statement?.currency ?? currencyOf(headers[value]) };
}
