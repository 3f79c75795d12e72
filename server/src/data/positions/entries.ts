// Finds the tables of positions among a file's titles, footers and other tables.
import { count } from "../../contract/wording.js";
import { checkpoint } from "../../numerics/checkpoint.js";
import { countOf } from "../grid.js";
import { type Reading, refuseFile } from "../model.js";
import { isGap, isNumber } from "../parse/numbers.js";
import { accountIn, type WrittenAccount } from "./accounts.js";
import { type Columns, columnsOf, type NamedColumns } from "./columns.js";
import type { Row } from "./model.js";
import { isKindOfAsset, isTotal, MONEY_FUND, saysCash, soundsLikeAccount, TICKER, totalledIn } from "./words.js";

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
const LONGEST_TITLE = 100;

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

/** Follows which account the rows are in, by their cells, or else by the titles above them. */
class Accounts {
  private readonly known = new Map<string, WrittenAccount>();
  private current: WrittenAccount = { name: "", number: "" };
  /** Whether a title has named the account since the last position. */
  private isTitled = false;

  /** A title above a header names an account, unless it names a kind of asset. Elsewhere it must sound like one. */
  title(text: string, isAboveHeader: boolean): void {
    if (text.length > LONGEST_TITLE || isKindOfAsset(text) || saysCash(text) || /total/i.test(text)) return;
    const account = accountIn(text.replace(/^positions for (account )?| as of .*|,? ?\d+[-/.]\d+[-/.]\d+/gi, ""));
    if (!account.number && !soundsLikeAccount(text) && (!isAboveHeader || this.isTitled)) return;
    this.use({ ...account, isGuess: !account.number }, `${account.name} ${account.number}`);
    this.isTitled = true;
  }

  /** A table without a title that follows an account's total is another account's. */
  afterTotal(): void {
    if (!this.isTitled) this.current = { name: "", number: "" };
  }

  of(row: Row, columns: Columns): WrittenAccount {
    const [written, named] = [columns.account, columns.accountName].map((index) => cellOf(row, index));
    const [first, second] = [written, /^(cash|margin|short)$/i.test(named) ? "" : named].map(accountIn);
    const account = { name: second.name || first.name, number: first.number || second.number };
    if ((account.name || account.number) && ![written, named].some((cell) => isTotal(cell) || totalledIn(cell)))
      this.use(account, first.number || `${first.name} ${second.name} ${second.number}`);
    this.isTitled = false;
    return this.current;
  }

  private use(account: WrittenAccount, key: string): void {
    this.known.set(key, (this.current = this.known.get(key) ?? account));
  }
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
  let [section, heading] = [0, ""];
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
    const isTitle = filled.length === 1 && isAboveHeader(index);
    if (headers[index] || (table && headsOtherTable(row, table))) {
      [columns, labels] = [headers[index], row];
      if (entries.at(-1)?.cells.some((cell) => /account/i.test(cell) && isTotal(cell))) accounts.afterTotal();
    } else if (table && !isTitle && !filled[0]?.endsWith(":") && isMeantAsPosition(row, table)) {
      const account = accounts.of(row, table);
      entries.push({ ...row, columns: table, account, heading, section });
      attach(account);
      continue;
    } else if (columns !== "trades") {
      const pairs = labelledIn(row, table ? undefined : labels);
      for (const cells of pairs) waiting.push({ cells, line: row.line });
      if (filled.length === 1) accounts.title(filled[0], isTitle && pairs.length === 0);
      if (filled.length === 1 && pairs.length === 0) heading = filled[0];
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
