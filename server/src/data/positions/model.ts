// What a broker's export of positions says. Nothing here holds an account's number.

/** An amount, with the mark of its currency where the file shows one. */
export interface Money {
  amount: number;
  currency?: string;
}

export interface Position {
  /** A ticker or an ISIN. It may be empty, as may the description, but not both. */
  symbol: string;
  description: string;
  quantity?: number;
  /** Of the whole position. */
  value?: Money;
  /** What its market quotes it in. */
  quotedIn?: string;
  /** Cash, a money-market fund, or a payment under way. It always has a value. */
  isCash: boolean;
}

export interface Positions {
  rows: Position[];
  accounts: number;
  /** That of the account as a whole. */
  currency?: string;
}

/** A row of cells as text, with its line in the file. */
export interface Row {
  cells: string[];
  line: number;
}
