// Orders in whole shares that bring the positions nearest to their targets, in squared value, within the cash.
import { checkpoint } from "../numerics/checkpoint.js";
import { indices, sum } from "../numerics/dense.js";

export interface Line {
  price: number;
  held: number;
  /** The target. A position with a target of zero is closed, fractions of a share too. */
  weight: number;
  /** The cost as a share of the value traded. */
  rate: number;
}

const MOST_ROUNDS = 20;

export function wholeShareOrders(lines: Line[], cash: number): number[] {
  const value = cash + sum(lines.map(({ price, held }) => price * held));
  const wanted = lines.map(({ price, held, weight }) => (weight * value) / price - held);
  const outlay = (i: number, shares: number) => lines[i].price * (shares + lines[i].rate * Math.abs(shares));
  const miss = (i: number, shares: number) => (lines[i].price * (shares - wanted[i])) ** 2;
  const cashLeft = (orders: number[]) => cash + 1e-13 * value - sum(orders.map((shares, i) => outlay(i, shares)));
  const distance = (orders: number[]) => sum(orders.map((shares, i) => miss(i, shares)));
  /** A long target never ends short, nor a short one long. */
  const allowed = (i: number, shares: number) => {
    const { held, weight } = lines[i];
    if (weight === 0) return -held;
    return weight > 0 ? Math.max(shares, Math.ceil(-held)) : Math.min(shares, Math.floor(-held));
  };

  /** Rounds after taking the same least amount off every target, and spends what that leaves. */
  const affordable = (pinned?: { line: number; shares: number }) => {
    const rounded = (cut: number) =>
      lines.map(({ price }, i) =>
        i === pinned?.line ? pinned.shares : allowed(i, Math.round(wanted[i] - cut / price)),
      );
    let [short, enough] = [
      0,
      cashLeft(rounded(0)) >= 0 ? 0 : value * (1 + Math.max(...lines.map(({ weight }) => weight))),
    ];
    for (let step = 0; step < 44 && enough > 0; step++) {
      const cut = (short + enough) / 2;
      if (cashLeft(rounded(cut)) >= 0) enough = cut;
      else short = cut;
    }
    const orders = rounded(enough);
    let left = cashLeft(orders);
    const gain = (i: number) => miss(i, orders[i]) - miss(i, orders[i] + 1);
    for (const i of indices(lines.length).sort((a, b) => gain(b) - gain(a))) {
      const price = outlay(i, orders[i] + 1) - outlay(i, orders[i]);
      if (i === pinned?.line || gain(i) <= 0 || price > left || allowed(i, orders[i] + 1) !== orders[i] + 1) continue;
      orders[i]++;
      left -= price;
    }
    return orders;
  };

  // Rounding one dear share the other way can free, or use, enough for many cheap ones.
  const dearest = indices(lines.length)
    .sort((a, b) => lines[b].price - lines[a].price)
    .slice(0, 30);
  let best = affordable();
  for (let round = 0, before = Infinity; round < MOST_ROUNDS && distance(best) < before; round++) {
    before = distance(best);
    for (const line of dearest) {
      checkpoint();
      for (const shares of [best[line] + 1, best[line] - 1]) {
        const other = affordable({ line, shares: allowed(line, shares) });
        if (cashLeft(other) >= 0 && distance(other) < distance(best)) best = other;
      }
    }
  }
  return best.map((shares) => shares + 0);
}
