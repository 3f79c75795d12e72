// What a checked strategy says of the account.
import type { Weights } from "../../account/account.js";
import type { KeyPath, Place } from "../../findings/finding.js";

/** One of the accounts that the holdings lie in. No money moves between them. */
export interface BrokerAccount {
  name: string;
  shares: Weights;
  cash: number;
  /** What a share cost on average, where the broker's file tells. */
  basis: Weights;
  isTaxed: boolean;
}

/** A latest price that is far from the one at the end of the last whole period. */
export interface Jump {
  before: number;
  value: number;
  date: string;
}

export interface OrderSettings {
  /** There is at least one. The first is the one that borrows and sells short. */
  accounts: BrokerAccount[];
  fractional: boolean | string[];
  minOrder: number;
  taxRate?: number;
  /** Not where `data.to` asks for the prices of another day. */
  isForToday: boolean;
  jumps: Map<string, Jump>;
  /** The holding that stands for many small ones without a history, and their shares. */
  bundle?: { name: string; shares: Weights };
}

export type HoldingsPlan = {
  /** Where each holding is written. */
  places: Map<string, Place | KeyPath>;
  /** Whether a holding that a window leaves out is kept. Those that are always kept are in the mandate. */
  keepsOthers: boolean;
  /** The holdings that may not be sold. Those outside the universe are kept too. */
  noSell: string[];
} & (
  | { kind: "weights"; weights: Weights }
  | {
      kind: "shares";
      shares: Weights;
      cash: number;
      /** What a share is worth by the broker's file, in the account's currency. */
      statedPrices: Weights;
      currency?: string;
      /** Not while the assets' prices are in several currencies. */
      allowsOrders: boolean;
      orders: OrderSettings;
    }
);

export type SharesPlan = HoldingsPlan & { kind: "shares" };
