// What is held, as weights, and what it is worth.
import { refuse } from "../../findings/finding.js";
import { sum } from "../../numerics/dense.js";
import type { History, LatestPrice } from "../history.js";
import type { Universe, Weights } from "../plan.js";
import { lastKnown } from "../window/periods.js";
import type { HoldingsPlan, OrderSettings } from "./plan.js";

/** One from the broker's file has no date. */
export type Price = LatestPrice | { value: number };

/** Shares and cash, with the prices that they are valued at. */
export interface Account extends OrderSettings {
  shares: Weights;
  cash: number;
  value: number;
  currency?: string;
  allowsOrders: boolean;
  noSell: string[];
  priceOf(asset: string): Price | undefined;
}

export interface Held {
  weights: Weights;
  /** Present where the holdings are shares and cash. */
  account?: Account;
}

function valued(holdings: HoldingsPlan | undefined, priceOf: Account["priceOf"]): Held | undefined {
  if (holdings?.kind !== "shares") return holdings && { weights: holdings.weights };
  const { shares, cash, currency, allowsOrders, places, noSell, orders } = holdings;
  const values = [...shares].map(([asset, number]) => {
    const message = `${asset} has no price in the data, so its shares cannot be valued. Add its prices under data.prices, list it under holdings.keep, or give the holdings as weights.`;
    const price = priceOf(asset) ?? refuse("no-price", places.get(asset) ?? ["holdings"], message);
    return [asset, number * price.value] as const;
  });
  const value = cash + sum(values.map(([, worth]) => worth));
  if (!(value > 0)) {
    const message = `The shares and cash are worth ${value.toFixed(2)}, so there is nothing to invest. Add cash or shares.`;
    refuse("out-of-range", ["holdings"], message);
  }
  return {
    weights: new Map(values.map(([asset, worth]) => [asset, worth / value])),
    account: { ...orders, shares, cash, value, currency, allowsOrders, noSell, priceOf },
  };
}

/** Valued at the prices of the period `row`. */
export const heldAt = (holdings: HoldingsPlan | undefined, history: History, row: number): Held | undefined =>
  valued(holdings, (asset) => lastKnown(history.prices.get(asset), row));

/** At the latest prices, also where the window ends before them. What the data lacks has the broker's price. */
export const heldNow = (holdings: HoldingsPlan | undefined, { data }: Universe): Held | undefined =>
  valued(holdings, (asset) => {
    const stated = holdings?.kind === "shares" ? holdings.statedPrices.get(asset) : undefined;
    return data?.history.latestPrices.get(asset) ?? (stated === undefined ? undefined : { value: stated });
  });
