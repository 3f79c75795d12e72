// What a broker's export of positions says. Nothing here holds an account's whole number.
import type { Finding } from "../../findings/finding.js";

/** An amount, with the mark of its currency where the file shows one. */
export interface Money {
  amount: number;
  currency?: string;
}

export interface Position {
  /** A ticker or an ISIN. It may be empty, as may the description, but not both. */
  symbol: string;
  description: string;
  /** Its place in `Positions.accounts`. */
  account: number;
  /** Below 0 for a short position, as are its value and its cost. */
  quantity?: number;
  /** Of the whole position. */
  value?: Money;
  /** The file gives no value, so that is the quantity times the price. */
  isValuedByPrice?: boolean;
  /** What was paid for it. A column that is only headed Cost may give that of one share. */
  cost?: Money & { mayBeOfOneShare?: boolean };
  /** What its market quotes it in. */
  quotedIn?: string;
  /** Cash, a money-market fund, or a payment under way. It always has a value. */
  isCash: boolean;
  /** Says that the quantity times the price is not the value. The data's price may yet show that the value is right. */
  misfit?: Finding;
}

export interface AccountName {
  /** As it is shown. No two accounts have the same. */
  label: string;
  /** The broker's name for it, and the name of its file. */
  aliases: string[];
  /** The last digits of its number. */
  ending: string;
}

export interface Positions {
  rows: Position[];
  accounts: AccountName[];
  /** That of the account as a whole. */
  currency?: string;
  /** The rows contradict the file's own totals, and the cause is not known. */
  isInDoubt: boolean;
}

/** A row of cells as text, with its line in the file. */
export interface Row {
  cells: string[];
  line: number;
}
