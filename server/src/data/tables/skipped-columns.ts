// Columns that are not read, where the user should hear of it.
import { listOf } from "../../contract/wording.js";
import { countOf, fold, type Grid } from "../grid.js";
import { isExchangeRate, pasteable, quoted, type Reading, type FileFinding } from "../model.js";
import { isCurrencyCode } from "../parse/currencies.js";
import { fieldOf, isOfKind, mentionsAdjustment, mentionsTotalReturn, deniesAdjustment } from "../parse/fields.js";
import { spansPeriods } from "../parse/header-units.js";
import { isGap } from "../parse/numbers.js";
import { areProportional, knownNumbersIn, stayClose, movesWith, changesSign } from "./column-behaviour.js";
import type { Column } from "./column.js";

export const namesOf = (columns: Column[]) => listOf(columns.map(({ header }) => quoted(header)));
export const isCount = (column: Column) => knownNumbersIn(column).every(Number.isInteger);

function mayBePrices(column: Column): boolean {
  const numbers = knownNumbersIn(column);
  return numbers.every((value) => value > 0) && new Set(numbers).size > 1 && !isCount(column);
}

const PAYOUT =
  /^(ex)?(dividend[eo]?s?|divcash|distributions?|ausschuttung|分配金|分红|분배금)(amount|pershare|[円元원])?$/;

/** Where the header shows that the prices lack dividends. A plain Close may have them, as yfinance's does. */
function lackOfDividends(value: Column, others: Column[], varies: (column: Column) => boolean) {
  const has = (word: string) => others.some(({ header }) => fold(header) === word);
  const word = fieldOf(value.header)?.word;
  if (word === "closelast") return { sign: "is Nasdaq's price, which leaves out dividends", isSure: true };
  const payouts = others.find((column) => PAYOUT.test(fold(column.header)) && varies(column));
  if (payouts && !has("stocksplits") && isOfKind(value.header, "close", "price"))
    return { sign: `is used without the payouts under ${quoted(payouts.header)}`, isSure: true };
  if (word === "pxlast") return { sign: "leaves out dividends, unless Bloomberg was set to adjust for them" };
  // An exchange's bid and ask, and a quote page's change in percent, go with the price as it was traded.
  const isQuoted =
    (has("bid") && has("ask")) || others.some(({ header }) => isOfKind(header, "other") && header.includes("%"));
  return isQuoted ? { sign: "is a quoted price, which leaves out any dividends" } : undefined;
}

/** Prices were taken that leave out dividends or splits, by their vendor's habit or by the other columns. */
export function checkAdjustment(value: Column, others: Column[], grid: Grid, rows: number[], reading: Reading): void {
  if (reading.role !== "prices" || isOfKind(value.header, "adjusted") || mentionsAdjustment(value.header)) return;
  if (isExchangeRate(reading) || mentionsTotalReturn(value.asset ?? "")) return;
  if (reading.remarks.some(({ code }) => code === "unadjusted-prices")) return;
  const warn = (message: string, remedy?: Pick<FileFinding, "column" | "moves" | "severity">) =>
    reading.remarks.push({ code: "unadjusted-prices", line: grid.line(value.namedIn ?? rows[0]), message, ...remedy });
  const taken = `${quoted(value.header)} is used, which may leave out dividends and splits`;
  const hinting = others.filter(
    ({ header }) =>
      mentionsAdjustment(header) && !isOfKind(header, "factor", "volume", "other", "size") && !spansPeriods(header),
  );
  const level = hinting.find(
    (column) =>
      knownNumbersIn(column).every((number) => number > 0) &&
      (mentionsTotalReturn(column.header) || movesWith(value, column)),
  );
  if (level && areProportional(value, level)) return;
  const returns = hinting.find(({ header }) => isOfKind(header, "return"));
  const varies = ({ index, sample }: Column) =>
    rows.some((row) => grid.text(row, index) !== sample[0] && !isGap(grid.text(row, index)));
  const factors = others.filter((column) => isOfKind(column.header, "factor") && varies(column));
  const keep = `or set column to ${pasteable(value.header)} to keep it as it is`;
  if (level)
    warn(`${taken}. Set column to ${pasteable(level.header)} to count them, ${keep}.`, { column: level.header });
  else if (returns)
    warn(`${taken}. List the file under returns to use ${quoted(returns.header)}, ${keep}.`, { moves: true });
  else if (factors.length > 0)
    warn(
      `${taken}: the adjustment in ${namesOf(factors)} is not applied. Add a column "Adj Close" that applies it, ${keep}.`,
    );
  else {
    const lack = lackOfDividends(value, others, varies);
    const remedy = `The return of an asset that pays them is then too low. Use adjusted prices, ${keep}.`;
    if (lack) warn(`${quoted(value.header)} ${lack.sign}. ${remedy}`, { severity: lack.isSure ? "warning" : "info" });
  }
}

/** A central bank's table says what its own currency costs, so a currency that falls would look like a gain. */
export function checkNotRates(columns: Column[], reading: Reading): void {
  if (reading.role !== "prices" || isExchangeRate(reading) || columns.length < 2) return;
  if (!columns.every(({ header }) => /^[A-Z]{3}$/.test(header) && isCurrencyCode(header))) return;
  const message = `${namesOf(columns.slice(0, 2))} are read as assets, but look like exchange rates. To convert prices, list the file under exchangeRates, with base. To hold currencies, give the price of each, headed like EURUSD.`;
  reading.remarks.push({ code: "not-a-history", severity: "warning", message });
}

/** A second column of the same field, or one that no bar explains, may be another asset. */
export function checkOtherPrices(value: Column, others: Column[], isOneAsset: boolean, reading: Reading): void {
  const rank = fieldOf(value.header)?.rank;
  const hasBars = countOf(others, ({ header }) => isOfKind(header, "quote")) > 1;
  const own = [value, ...others.filter(({ header }) => isOfKind(header, "close", "price", "quote"))];
  const isLike = (column: Column) =>
    changesSign(value) ? changesSign(column) : mayBePrices(column) && !own.some((price) => stayClose(price, column));
  const unread = others.filter((column) => {
    const { header } = column;
    if (deniesAdjustment(header)) return false;
    if (fieldOf(header)) return fieldOf(header)?.rank === rank;
    const isExplained = mentionsAdjustment(header) || spansPeriods(header) || header.includes("%");
    return isOneAsset && !hasBars && !isExplained && isLike(column);
  });
  if (unread.length === 0) return;
  const apart = isOneAsset
    ? "If they are different assets, head each column with its asset's name alone. Otherwise set"
    : "Set";
  const message = `only ${quoted(value.header)} is read, and not ${namesOf(unread)}. ${apart} column to the one that you want.`;
  reading.remarks.push({ code: "data-left-out", message, column: value.header });
}
