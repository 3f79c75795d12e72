// The gain that orders realise at the average cost of a share, and one flat rate of tax on it.
import { sum } from "../../numerics/dense.js";
import { remembered, required } from "../../numerics/once.js";
import type { BrokerAccount } from "../trades/plan.js";
import { type Order, type Placed, placeOrders, type Terms } from "./accounts.js";

/** Of one asset. A sale without a cost basis makes the sum NaN. */
export interface Realised {
  gain: number;
  taxed: number;
}

/** By asset, for those of which some position is reduced. */
export function realisedBy(placed: Placed[], orders: Order[]): Map<string, Realised> {
  const prices = new Map(orders.map(({ asset, price }) => [asset, price]));
  const realised = new Map<string, Realised>();
  for (const { account, orders: own } of placed)
    for (const [asset, shares] of own) {
      const held = account.shares.get(asset) ?? 0;
      if (held * shares >= 0) continue;
      const closed = Math.sign(held) * Math.min(Math.abs(held), Math.abs(shares));
      const gain = closed * (required(prices, asset) - (account.basis.get(asset) ?? NaN));
      const total = remembered(realised, asset, () => ({ gain: 0, taxed: 0 }));
      total.gain += gain;
      if (account.isTaxed) total.taxed += gain;
    }
  return realised;
}

/** The taxed gain of each asset whose basis is known. Losses count only as far as there are gains to offset. */
export function taxedGains(realised: Map<string, Realised>): Map<string, number> {
  const known = [...realised].filter(([, { taxed }]) => !Number.isNaN(taxed));
  const [gains, losses] = [1, -1].map((sign) => sum(known.map(([, { taxed }]) => Math.max(0, sign * taxed))));
  return new Map(
    known.map(([asset, { taxed }]) => [asset, taxed < 0 ? taxed * Math.min(1, gains / losses) + 0 : taxed]),
  );
}

/** Sheltered accounts sell first, unless a loss in a taxed one lowers the tax on the other sales. */
export function placeForLeastTax(orders: Order[], accounts: BrokerAccount[], terms: Omit<Terms, "rank">): Placed[] {
  const [shelteredFirst, lossesFirst] = [-Number.MAX_VALUE, 0].map((ofSheltered) => {
    const placed = placeOrders(orders, accounts, {
      ...terms,
      rank: ({ isTaxed, basis }, { asset, price }) => (isTaxed ? price - (basis.get(asset) ?? 0) : ofSheltered),
    });
    return { placed, taxed: sum([...taxedGains(realisedBy(placed, orders)).values()]) };
  });
  return (lossesFirst.taxed < shelteredFirst.taxed - 0.01 ? lossesFirst : shelteredFirst).placed;
}
