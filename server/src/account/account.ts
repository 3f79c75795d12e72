// What is held, and what it costs to change that. The orders, the figures and the backtest all trade through here.
import { sum } from "../numerics/dense.js";

export type Weights = Map<string, number>;

/**
 * Shares of the wealth. What they leave is cash, so an account without weights is all cash. Where no holdings were
 * given there is no account, and only then is the first purchase free.
 */
export interface Account {
  weights: Weights;
}

export interface Rates {
  byAsset: Weights;
  otherwise: number;
}

export interface Costs {
  /** Of the value traded. */
  costs?: Rates;
  /** Of the value held, a year. */
  fees?: Rates;
  /** The names under which cash stands among weights. It bears no cost or fee, and is no turnover. */
  cash: string[];
}

const rateOf = (rates: Rates | undefined, cash: string[], asset: string) =>
  cash.includes(asset) ? 0 : (rates?.byAsset.get(asset) ?? rates?.otherwise ?? 0);

export const costRate = ({ costs, cash }: Costs, asset: string): number => rateOf(costs, cash, asset);

export const feeRate = ({ fees, cash }: Costs, asset: string): number => rateOf(fees, cash, asset);

/** The share of the wealth that is in no asset. Below 0 it is debt. */
export const cashShare = (weights: Weights, { cash }: Costs): number =>
  1 - sum([...weights].map(([asset, weight]) => (cash.includes(asset) ? 0 : weight)));

/** What is bought of each asset that is held before or after. A sale is negative. */
export function changes(from: Account, to: Weights, { cash }: Costs): Weights {
  const bought: Weights = new Map();
  from.weights.forEach((weight, asset) => bought.set(asset, (to.get(asset) ?? 0) - weight));
  to.forEach((weight, asset) => bought.has(asset) || bought.set(asset, weight));
  for (const name of cash) bought.delete(name);
  return bought;
}

/** The turnover Σ|to − from| and its cost, as shares of the wealth. */
export function trade(from: Account | undefined, to: Weights, costs: Costs): { turnover: number; cost: number } {
  let [turnover, cost] = [0, 0];
  if (!from) return { turnover, cost };
  changes(from, to, costs).forEach((change, asset) => {
    turnover += Math.abs(change);
    cost += Math.abs(change) * costRate(costs, asset);
  });
  return { turnover, cost };
}
