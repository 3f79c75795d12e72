// The gain that orders realise at the average cost of a share, and one flat rate of tax on it.
import { sum } from "../../numerics/dense.js";
import { required } from "../../numerics/once.js";
import type { BrokerAccount } from "../trades/plan.js";
import { type Order, type Placed, placeOrders, type Terms } from "./accounts.js";

/** An order in one account that reduces a position. What rests on a cost basis that is not known is NaN. */
export interface Sale {
  account: BrokerAccount;
  asset: string;
  gain: number;
  /** The part of the gain that is taxed. A loss counts only as far as there are gains to offset. */
  taxed: number;
}

export function salesIn(placed: Placed[], orders: Order[]): Sale[] {
  const prices = new Map(orders.map(({ asset, price }) => [asset, price]));
  const sales = placed.flatMap(({ account, orders: own }) =>
    [...own].flatMap(([asset, shares]) => {
      const held = account.shares.get(asset) ?? 0;
      if (held * shares >= 0) return [];
      const closed = Math.sign(held) * Math.min(Math.abs(held), Math.abs(shares));
      const gain = closed * (required(prices, asset) - (account.basis.get(asset) ?? NaN));
      return { account, asset, gain, taxed: account.isTaxed ? gain : 0 };
    }),
  );
  const [gains, losses] = [1, -1].map((sign) => sum(sales.map(({ taxed }) => (sign * taxed > 0 ? sign * taxed : 0))));
  return sales.map((sale) =>
    sale.taxed < 0 && losses > gains ? { ...sale, taxed: (sale.taxed * gains) / losses + 0 } : sale,
  );
}

/** As far as the cost basis is known. */
export const taxedGain = (sales: Sale[]): number => Math.max(0, sum(sales.map(({ taxed }) => taxed || 0)));

/** The gain of some sales and the tax on it. What is not known is absent. */
export function realised(sales: Sale[], rate = NaN): { gain?: number; tax?: number } {
  const figures = { gain: sum(sales.map(({ gain }) => gain)), tax: rate * sum(sales.map(({ taxed }) => taxed)) };
  return Object.fromEntries(Object.entries(figures).filter(([, figure]) => sales.length > 0 && !Number.isNaN(figure)));
}

/** Sheltered accounts sell first, unless a loss in a taxed one lowers the tax on the other sales. */
export function placeForLeastTax(orders: Order[], accounts: BrokerAccount[], terms: Omit<Terms, "rank">): Placed[] {
  const [shelteredFirst, lossesFirst] = [-Number.MAX_VALUE, 0].map((ofSheltered) => {
    const placed = placeOrders(orders, accounts, {
      ...terms,
      rank: ({ isTaxed, basis }, { asset, price }) => (isTaxed ? price - (basis.get(asset) ?? 0) : ofSheltered),
    });
    return { placed, taxed: taxedGain(salesIn(placed, orders)) };
  });
  return (lossesFirst.taxed < shelteredFirst.taxed - 0.01 ? lossesFirst : shelteredFirst).placed;
}
