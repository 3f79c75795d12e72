// Prices with inflation taken out. Their returns are not what an investor got, and must not be mixed with others.
import { countOf, fold } from "../grid.js";
import { quoted, type Reading } from "../model.js";
import { fieldOf, isOfKind, withoutReal } from "../parse/fields.js";
import { changesSign, isProduct, logChanges, movesWith, usualMove } from "./column-behaviour.js";
import { fewOf, type Column } from "./column.js";
import { namesOf } from "./skipped-columns.js";

const DEFLATOR = /^(cpi\w*|consumerpriceindex|h?icp|ipca?|vpi|rpi|inflation|deflator)$/;

const captionWithTop = ({ above, header }: Column) => (above && above.length < 30 ? `${above} ${header}` : header);
export const isCalledReal = (column: Column): boolean => withoutReal(captionWithTop(column)) !== undefined;
export const isCalledDeflator = ({ header }: Column): boolean => DEFLATOR.test(fold(header));

/** An index of consumer prices moves little, and mostly on in the same direction. */
const mayDeflate = (column: Column) =>
  isCalledDeflator(column) || countOf(logChanges(column), (change) => change > 0) > 0.7 * column.cells.length;

/** The column that this one is with inflation taken out. */
export function plainPriceOf(column: Column, few: Column[]): Column | undefined {
  const others = few.filter((other) => other !== column && !isCalledReal(other));
  const rest = withoutReal(captionWithTop(column));
  const deflators = others.filter((other) => mayDeflate(other) && usualMove(other) < usualMove(column));
  const deflated = others.find((plain) => deflators.some((by) => by !== plain && isProduct(column, by, plain, 0.005)));
  if (deflated || rest === undefined) return deflated;
  const isNamed = fieldOf(rest) ?? fieldOf(column.header);
  return others.find((plain) => (isNamed || fold(plain.header) === fold(rest)) && movesWith(plain, column));
}

/** Where the column headed as the price has inflation taken out, as in Shiller's table, the plain price beside it. */
export function plainPrice(columns: Column[], reading: Reading): Column | undefined {
  if (reading.role !== "prices" || reading.settings.column !== undefined) return undefined;
  const few = fewOf(columns).filter((column) => !changesSign(column));
  for (const real of few) {
    const isPrice = isOfKind(withoutReal(real.header) ?? real.header, "adjusted", "close", "price");
    const plain = isPrice ? plainPriceOf(real, few) : undefined;
    // Among known fields, the usual order of preference already passes over one that is called real.
    if (!plain || (fieldOf(real.header) && fieldOf(plain.header) && withoutReal(real.header) !== undefined)) continue;
    const others = namesOf(few.filter((column) => column !== plain && column !== real));
    const message = `${quoted(plain.header)} is read, as ${quoted(real.header)} is the same price with inflation taken out${others && `, and ${others} stand beside one asset's price`}. Set column to read another.`;
    reading.remarks.push({ code: "data-left-out", severity: "info", message });
    return plain;
  }
  return undefined;
}
