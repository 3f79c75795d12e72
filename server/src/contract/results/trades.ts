// The trades from the holdings to the chosen portfolio.
import type { ByAsset } from "../results.js";

export interface Trade {
  asset: string;
  heldWeight: number;
  targetWeight: number;
  /** It is held on to, as the strategy asks. */
  isKept?: true;
  /** The weight after the order. */
  finalWeight: number;
  /** Null where trades are given as weights. `shares` and `value` are negative for a sale, which realises `gain`. */
  order: {
    price: number;
    heldShares: number;
    shares: number;
    value: number;
    cost: number;
    gain?: number;
    tax?: number;
  } | null;
}

export interface Trades {
  trades: Trade[];
  /** Σ|final − held|, and its cost, as shares of the portfolio. */
  turnover: number;
  cost: number;
  /** In the currency of the prices; null where trades are given as weights. */
  money: {
    pricedAt: string;
    value: number;
    costs: number;
    cashLeft: number;
    currency?: string;
    /** What the sales realise in all accounts, and the estimate of the tax in the taxed ones. Null without a basis. */
    gain?: number | null;
    tax?: number | null;
  } | null;
  /** The shares to buy or sell in each account, by its name and never its whole number. Absent for one account. */
  accounts?: Record<
    string,
    { orders: ByAsset; cashLeft: number; sales?: Record<string, { gain?: number; tax?: number }> }
  >;
}
