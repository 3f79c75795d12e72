// Finds the tables of positions among a file's titles, footers and other tables.
import { count } from "../../contract/wording.js";
import { checkpoint } from "../../numerics/checkpoint.js";
import { countOf } from "../grid.js";
import { type Reading, refuseFile } from "../model.js";
import { isGap, isNumber } from "../parse/numbers.js";
import type { WrittenAccount } from "./accounts.js";
import { type Columns, columnsOf, type NamedColumns } from "./columns.js";
import type { Row } from "./model.js";
import { Accounts } from "./titles.js";
import { isKindOfAsset, isTotal, MONEY_FUND, saysCash, soundsLikeAccount, TICKER } from "./words.js";

/** A row, with the header, the account and the heading that it stands under. */
export interface Entry extends Row {
  columns: Columns;
  account: WrittenAccount;
  heading: string;
  /** Counts the headers, headings and empty rows above it. */
  section: number;
}

export const TRANSACTIONS = "this is a list of transactions. Download the positions or the portfolio instead.";
/** The columns of a figure that stands beside its label. */
const LABELLED: Columns = { headers: ["", ""], symbol: 0, value: 1 };

/** Empty for a gap. NA and NAN may be tickers. */
export const cellOf = ({ cells }: Row, index: number | undefined) => {
  const text = cells[index ?? -1] ?? "";
  return text === "" || (isGap(text) && !/^NAN?$/.test(text)) ? "" : text;
};
const filledIn = (row: Row) => row.cells.filter((_, i) => cellOf(row, i) !== "");

export const hasAmount = (row: Row, { quantity, value }: Columns): boolean =>
  [quantity, value].some((index) => isNumber(cellOf(row, index)));

/** A row of words alone, with one where the numbers stand. The rows below it must not be read as positions. */
const headsOtherTable = (row: Row, { quantity, value, symbol }: Columns) =>
  countOf(row.cells, Boolean) > 2 &&
  cellOf(row, quantity ?? value) !== "" &&
  !row.cells.some(isNumber) &&
  !TICKER.test(cellOf(row, symbol));

/** Whether it is a position, sound or not. Otherwise it is a heading or a note. */
function isMeantAsPosition(row: Row, columns: Columns): boolean {
  const isNumberLike = (index: number | undefined) => /^\W?\d[^:/]{0,14}$/.test(cellOf(row, index));
  if (hasAmount(row, columns) || isNumberLike(columns.quantity) || isNumberLike(columns.price)) return true;
  const name = cellOf(row, columns.symbol) || cellOf(row, columns.description);
  if (saysCash(name) || MONEY_FUND.test(name))
    return row.cells.some((cell, i) => i !== columns.account && isNumber(cell));
  const isHeading = isKindOfAsset(name) || isTotal(name) || soundsLikeAccount(name) || /\d{5}/.test(name);
  return TICKER.test(cellOf(row, columns.symbol)) && !isHeading;
}

/** A note such as "Buying power:" and its figure, which is not under a column of the table. */
function isLabelled(row: Row, { value }: Columns): boolean {
  const [label, ...figures] = filledIn(row);
  return figures.length === 1 && label.endsWith(":") && !(isTotal(label) && cellOf(row, value) !== "");
}

/** The labels and figures of a row outside the tables. A label stands before its figure, or in the row `above`. */
function labelledIn(row: Row, above: Row | undefined): string[][] {
  const filled = filledIn(row);
  const inOneCell = filled.map((cell) => cell.split(/: +/)).filter((pair) => pair.length === 2 && isNumber(pair[1]));
  if (inOneCell.length > 0) return inOneCell;
  const beside = filled.flatMap((cell, i) =>
    !isNumber(cell) && isNumber(filled[i + 1] ?? "") ? [[cell, filled[i + 1]]] : [],
  );
  if (!above || beside.some(([label]) => saysCash(label) || isTotal(label))) return beside;
  return row.cells.flatMap((cell, i) => (isNumber(cell) && above.cells[i] ? [[above.cells[i], cell]] : []));
}

/**
 * The rows under a header of positions, and the labelled figures around them, which go with the table that follows.
 * Each account may repeat the header, and a list of trades may follow.
 */
export function entriesOf(rows: Row[], named: NamedColumns | undefined, reading: Reading) {
  const [entries, labelled, unread]: [Entry[], Entry[], number[]] = [[], [], []];
  const accounts = new Accounts();
  const headers = rows.map(({ cells }) => (checkpoint(), columnsOf(cells, named)));
  let columns: (typeof headers)[number];
  let [section, heading, hasCash] = [0, "", false];
  let [waiting, labels]: [Row[], Row | undefined] = [[], undefined];
  const attach = (account: WrittenAccount) => {
    for (const row of waiting) labelled.push({ ...row, columns: LABELLED, account, heading: "", section });
    waiting = [];
  };
  const isAboveHeader = (index: number) => {
    const next = rows.slice(index + 1, index + 5).findIndex((row) => row.cells.some(Boolean));
    return next >= 0 && typeof headers[index + 1 + next] === "object";
  };
  for (const [index, row] of rows.entries()) {
    checkpoint();
    const filled = filledIn(row);
    const table = typeof columns === "object" ? columns : undefined;
    const namesAccount = filled.length === 2 && /^account( name| number)?:?$/i.test(filled[0]);
    const isTitle = namesAccount || (filled.length === 1 && isAboveHeader(index));
    const last = entries.at(-1);
    if (headers[index] || (table && headsOtherTable(row, table))) {
      [columns, labels] = [headers[index], row];
      const total = last?.cells.find(isTotal);
      if (total && (hasCash || /account/i.test(total))) accounts.next();
      hasCash = false;
    } else if (table && !isTitle && !isLabelled(row, table) && isMeantAsPosition(row, table)) {
      const account = accounts.of(cellOf(row, table.account), cellOf(row, table.accountName));
      if (last?.section === section && last.account !== account) heading = "";
      entries.push({ ...row, columns: table, account, heading, section });
      hasCash ||= saysCash(cellOf(row, table.symbol));
      attach(account);
      continue;
    } else if (columns !== "trades") {
      const pairs = labelledIn(row, table ? undefined : labels);
      const title = namesAccount ? `Account: ${filled[1]}` : filled.length === 1 && filled[0];
      if (title && accounts.title(title, isTitle && pairs.length === 0) && last) attach(last.account);
      if (title && pairs.length === 0) heading = title;
      for (const cells of pairs) waiting.push({ cells, line: row.line });
      if (!row.cells.some(isNumber)) labels = filled.length > 1 ? row : undefined;
      else if (
        !table &&
        filled.some((cell) => TICKER.test(cell) && !/\d{5}/.test(cell)) &&
        !pairs.some(([label]) => saysCash(label) || isTotal(label))
      )
        unread.push(row.line);
    }
    section++;
  }
  if (!headers.some((header) => typeof header === "object")) {
    const message = headers.includes("trades")
      ? TRANSACTIONS
      : "no row names the columns of a table of positions. It needs Symbol and Quantity, or the like. Name other headers under holdings.columns.";
    refuseFile(reading, "bad-positions", message);
  }
  attach(entries.at(-1)?.account ?? { name: "", number: "" });
  if (unread.length > 0) {
    const message = `left out ${count(unread.length, "row")} from here on, under no header of positions. If that is held, head it with Symbol and Quantity.`;
    reading.remarks.push({ code: "data-left-out", line: unread[0], message });
  }
  return { entries, labelled };
}
