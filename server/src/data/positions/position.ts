// One row of a broker's table as a position, or as cash.
import { remembered } from "../../numerics/once.js";
import { fold } from "../grid.js";
import { type Reading, refuseFile } from "../model.js";
import { currencyInCell, mayBeOneCurrency, wholeCurrency } from "../parse/currencies.js";
import { isNumber } from "../parse/numbers.js";
import { type Columns, currencyOf } from "./columns.js";
import { cellOf, type Entry, hasAmount, TRANSACTIONS } from "./entries.js";
import type { Money, Position } from "./model.js";
import { IN_PENCE, type NumberReader } from "./numbers.js";
import { MONEY_FUND, saysCash, SHORT, soundsLikeAccount } from "./words.js";

/** A row as it was read. It may yet turn out to be a total, or to repeat others. */
export interface Item extends Omit<Position, "account"> {
  entry: Entry;
  price?: number;
  /** The value as the file has it, which may lack its sign. */
  written?: number;
  accrued?: number;
  /** Its value is a notional amount, and no wealth. */
  isFuture: boolean;
  /** How far the quantity times the price is from the value, where no cause is known. */
  gap: number;
}

/** Bonds are quoted for 100 of face value, London's shares in pence, and options for one of 100 shares. */
const FACTORS = [1, 0.01, 100];
const SOLD = /^(you)?(sell|sold|sld|sale|verkauf|vente|vent?da|venta|vendita|verkoop|withdraw)/;
const BOUGHT = /^(you)?(buy|bought|bot$|b$|kauf|achat|compra|acquisto|koop)/;

/** A row of cash has fewer cells than the rest, and its amount can slip into another column. */
export function withCashAmount(entry: Entry, reading: Reading): Entry {
  const { columns, cells, line } = entry;
  const named = cellOf(entry, columns.symbol) ? columns.symbol : columns.description;
  const name = cellOf(entry, named);
  if (hasAmount(entry, columns) || !(saysCash(name) || MONEY_FUND.test(name))) return entry;
  const isAmount = (cell: string, i: number) =>
    i !== columns.account && isNumber(cell) && /^[^%]*[1-9][^%]*$/.test(cell);
  const amounts = [...cells.keys()].filter((i) => isAmount(cells[i], i));
  const isBeside = amounts[0] - 1 === named && amounts[0] !== columns.price;
  if (amounts.length > 1 || (amounts.length === 1 && !isBeside && !currencyInCell(cells[amounts[0]])))
    refuseFile(reading, "bad-positions", "no column gives the amount of this cash. Put it under Value.", { line });
  return { ...entry, columns: { ...columns, value: amounts.at(0), price: undefined } };
}

/** The sign may stand in a column of its own, or in the heading above. A column that tells of sales shows a list of trades. */
function saysShort(entry: Entry, reading: Reading): boolean {
  const { columns, heading, line } = entry;
  const [side, type] = [columns.side, columns.type].map((index) => fold(cellOf(entry, index)));
  const isLot = (columns.cost ?? columns.unitCost) !== undefined;
  if ([side, type].some((word) => SOLD.test(word) || (BOUGHT.test(word) && !isLot)))
    refuseFile(reading, "bad-positions", TRANSACTIONS, { line });
  return [side, type, fold(heading)].some((word) => SHORT.test(word));
}

/** CASH is a ticker too, and a fund may have the word in its name. Cash is worth 1 a unit, or has no units. */
function isCashIn(entry: Entry, quantity: number | undefined, units: (number | undefined)[]): boolean {
  const { columns, cells, heading } = entry;
  const [symbol, description, kind] = [columns.symbol, columns.description, columns.kind].map((i) => cellOf(entry, i));
  const isNamed = (symbol || description ? [symbol || description] : cells).some(saysCash) || MONEY_FUND.test(symbol);
  const isDescribed = [description, kind, soundsLikeAccount(heading) ? "" : heading].some(saysCash);
  const isCurrency = symbol.length === 3 && currencyInCell(symbol) === symbol;
  const isAtPar = units.some((unit) => unit !== undefined && Math.abs(unit - 1) < 0.005);
  // A fund's list prices its foreign cash at the rate of exchange.
  if ((isCurrency || /collateral/i.test(description)) && isDescribed) return true;
  if (quantity !== undefined && units.every((unit) => unit === undefined)) return isNamed;
  return (isNamed || isDescribed || isCurrency) && (!quantity || isAtPar);
}

/** Funds that trade futures have the word in their names, but are worth their quantity times their price. */
function isFutureIn(entry: Entry, isMultiplied: boolean): boolean {
  const { symbol, description, kind, type } = entry.columns;
  const kinds = [cellOf(entry, kind), cellOf(entry, type), entry.heading].map(fold);
  if (kinds.some((word) => /^(futures?(contracts?)?|fut|cfds?)$/.test(word))) return true;
  const isContract = /^\/?[A-Z\d]{1,4}[FGHJKMNQUVXZ]\d{1,2}$/.test(cellOf(entry, symbol));
  return (
    isMultiplied && (isContract || /^(?!.*\b(call|put|option))(?=.*\bfut(ures?)?\b)/i.test(cellOf(entry, description)))
  );
}

/** Reads rows as items. */
export function itemReader(numberIn: NumberReader, reading: Reading): (entry: Entry) => Item {
  const ofHeaders = new Map<string[], (string | undefined)[]>();
  return (entry) => {
    const { columns } = entry;
    const inHeader = (kind: Exclude<keyof Columns, "headers">) =>
      remembered(ofHeaders, columns.headers, () => columns.headers.map((one) => currencyOf(one)))[columns[kind] ?? -1];
    const inCell = (kind: Exclude<keyof Columns, "headers">) => {
      const text = cellOf(entry, columns[kind]);
      return text === "" ? undefined : IN_PENCE.test(text) ? "GBp" : currencyInCell(text);
    };
    const [count, price, written] = (["quantity", "price", "value"] as const).map((kind) => numberIn(entry, kind));
    const isCash = isCashIn(entry, count, [price, count && written !== undefined ? written / count : undefined]);
    const isNegative = [count, written].some((amount = 0) => amount < 0);
    const sign = (saysShort(entry, reading) && !isCash) || isNegative ? -1 : 1;
    const quantity = count === undefined ? undefined : sign * Math.abs(count);
    const ofPrice = inHeader("price") ?? inCell("price");
    const quotedIn =
      inCell("localValue") ??
      (ofPrice === "GBp" ? ofPrice : undefined) ??
      inHeader("price") ??
      inCell("currency") ??
      ofPrice;
    // Without a price, a column of currencies tells only where each is listed.
    const ofAccount = inHeader("value") ?? (columns.price === undefined ? inHeader("unitCost") : undefined);
    let ofValue = ofAccount ?? inCell("currency") ?? inCell("value");

    const multiplier = numberIn(entry, "multiplier") || undefined;
    const product = count === undefined || price === undefined ? undefined : Math.abs(count * price);
    const rate = numberIn(entry, "exchangeRate") || 1;
    const factors = (multiplier ? [multiplier, ...FACTORS] : FACTORS).flatMap((one) => [one, one * rate, one / rate]);
    const factor = factors.find((one) => fits(one, count, price, written));
    if (ofValue && factor !== undefined && factor === wholeCurrency(ofValue).scale)
      ofValue = wholeCurrency(ofValue).code;
    const isConverted =
      quotedIn && ofValue && !mayBeOneCurrency([quotedIn, ofValue].map((one) => wholeCurrency(one).code));

    const symbol = cellOf(entry, columns.symbol).replace(/\*+$/, "");
    const size = written ?? (product === undefined ? undefined : product * (multiplier ?? 1));
    const value: Money | undefined =
      size !== undefined
        ? { amount: sign * Math.abs(size), currency: written === undefined ? quotedIn : ofValue }
        : isCash
          ? { amount: quantity ?? 0, currency: ofValue ?? currencyInCell(symbol) }
          : undefined;

    const costOf = (): Item["cost"] => {
      const [total, each, gain] = (["cost", "unitCost", "gain"] as const).map((kind) => numberIn(entry, kind));
      if (total) {
        const currency = inHeader("cost") ?? inCell("cost") ?? (written === undefined ? ofValue : value?.currency);
        const isBare = /^cost\W*$/i.test(columns.headers[columns.cost ?? -1]);
        return { amount: sign * Math.abs(total), currency, mayBeOfOneShare: isBare };
      }
      // As a share of the price, the cost needs no multiplier or rate of exchange.
      const ofEach = inHeader("unitCost") ?? inCell("unitCost");
      const isAsPrice = !ofEach || !quotedIn || mayBeOneCurrency([ofEach, quotedIn]);
      if (each && value && price && isAsPrice) return { ...value, amount: value.amount * Math.abs(each / price) };
      if (each && quantity) return { amount: quantity * Math.abs(each), currency: ofEach ?? quotedIn };
      return value && gain !== undefined ? { ...value, amount: value.amount - gain } : undefined;
    };
    const isChecked = product !== undefined && written !== undefined && !isConverted && !isCash;
    const isMultiplied = (multiplier ?? 1) !== 1 || (isChecked && factor !== 1);
    return {
      ...{ entry, symbol, description: cellOf(entry, columns.description), quantity, price, written, value, isCash },
      quotedIn: quotedIn ?? (ofAccount ? undefined : ofValue),
      isValuedByPrice: written === undefined && product !== undefined,
      cost: costOf(),
      accrued: numberIn(entry, "accrued"),
      isFuture: !isCash && isFutureIn(entry, isMultiplied),
      gap: isChecked && factor === undefined ? Math.abs(product - Math.abs(written)) : 0,
    };
  };
}

/** The price may be of another minute than the value, and each is rounded. A bond's value may include its interest. */
function fits(factor: number, quantity = NaN, price = NaN, value = NaN): boolean {
  const rounding = 0.005 * factor * (Math.abs(quantity) + (Number.isInteger(quantity) ? 0 : Math.abs(price)));
  const allowed = 1 + rounding + (factor === 0.01 ? 0.06 : 0.02) * Math.abs(value);
  return Math.abs(Math.abs(factor * quantity * price) - Math.abs(value)) <= allowed;
}
