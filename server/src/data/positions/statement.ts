// Interactive Brokers' activity statement. Each row starts with the name of its section, and with Header or Data.
import { sum } from "../../numerics/dense.js";
import { fold } from "../grid.js";
import { currencyInCell } from "../parse/currencies.js";
import { readNumber } from "../parse/numbers.js";
import type { Row } from "./model.js";

const HEADER = ["Symbol", "Value", "Currency"];

export const isStatement = (rows: Row[]): boolean =>
  rows.some(({ cells }) => cells[1] === "Header") && rows.some(({ cells }) => cells[1] === "Data");

/** The net asset value, less what has accrued, which is neither a position nor cash yet. */
function netValueIn(assets: Row[], column = -1, currency = ""): Row[] {
  const amountOf = ({ cells }: Row) => readNumber(cells[column] ?? "", ".");
  const total = assets.find(({ cells }) => fold(cells[0] ?? "") === "total");
  const accrued = assets.filter(({ cells }) => /accrual/i.test(cells[0] ?? ""));
  const amount = total ? amountOf(total) - sum(accrued.map(amountOf)) : NaN;
  return total && !Number.isNaN(amount) ? [{ ...total, cells: ["Total:", `${amount.toFixed(2)} ${currency}`] }] : [];
}

/** Its open positions and its cash, as plain tables. */
export function tablesOfStatement(rows: Row[]): { rows: Row[]; currency?: string } {
  const section = (name: RegExp) =>
    rows
      .filter(({ cells: [title = "", kind] }) => name.test(fold(title)) && (kind === "Header" || kind === "Data"))
      .map(({ cells, line }) => ({ cells: cells.slice(2), line }));
  const rowsCalled = (among: Row[], name: string) => among.filter(({ cells }) => fold(cells[0] ?? "") === name);
  const [base] = rowsCalled(section(/^accountinformation$/), "basecurrency");
  const currency = base && currencyInCell(base.cells[1] ?? "");

  // Both sections give the cash of all currencies in the account's own.
  const assets = section(/^netassetvalue$/);
  const current = assets.flatMap(({ cells }) => cells.map(fold).indexOf("currenttotal")).find((index) => index >= 0);
  const ending = rowsCalled(section(/^cashreport$/), "endingcash");
  const summed = ending.filter(({ cells }) => /^base/i.test(cells[1]));
  const reported = (summed.length > 0 ? summed : ending).map(({ cells, line }) => ({
    cells: ["Cash", cells[2], currencyInCell(cells[1]) ?? currency ?? ""],
    line,
  }));
  const cash =
    reported.length > 0 || current === undefined
      ? reported
      : rowsCalled(assets, "cash").map(({ cells, line }) => ({
          cells: ["Cash", cells[current], currency ?? ""],
          line,
        }));
  const positions = section(/^(long|short)?openpositions$/);
  const [account] = rowsCalled(section(/^accountinformation$/), "account");
  const title = account ? [{ ...account, cells: [account.cells[1]] }] : [];
  const tables = [...positions, ...cash.flatMap((row) => [{ ...row, cells: HEADER }, row])];
  return { rows: [...title, ...netValueIn(assets, current, currency), ...tables], currency };
}
