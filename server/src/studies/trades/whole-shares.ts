// Orders in whole shares that bring the positions nearest to their targets, in squared value, within the cash.
import { checkpoint } from "../../numerics/checkpoint.js";
import { indices, sum } from "../../numerics/dense.js";

export interface Line {
  price: number;
  held: number;
  /** The target. A position with a target of zero is closed, fractions of a share too. */
  weight: number;
  /** The cost as a share of the value traded. */
  rate: number;
}

const MOST_ROUNDS = 20;
const MOST_NODES = 300_000;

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
    return { orders, cut: enough };
  };

  // Rounding one dear share the other way can free, or use, enough for many cheap ones.
  const byPrice = indices(lines.length).sort((a, b) => lines[b].price - lines[a].price);
  const { cut, orders: first } = affordable();
  let best = first;
  for (let round = 0, before = Infinity; round < MOST_ROUNDS && distance(best) < before; round++) {
    before = distance(best);
    for (const line of byPrice.slice(0, 30)) {
      checkpoint();
      for (const shares of [best[line] + 1, best[line] - 1]) {
        const other = affordable({ line, shares: allowed(line, shares) }).orders;
        if (cashLeft(other) >= 0 && distance(other) < distance(best)) best = other;
      }
    }
  }

  // Then branch and bound under a budget. With cash priced at 2·cut, each line has a least loss of its own.
  const loss = (i: number, shares: number) => miss(i, shares) + 2 * cut * outlay(i, shares);
  const centres = lines.map(({ price, rate }, i) =>
    [1 + rate, 1 - rate]
      .map((markup) => allowed(i, Math.round(wanted[i] - (cut * markup) / price)))
      .concat(allowed(i, 0))
      .reduce((a, b) => (loss(i, b) < loss(i, a) ? b : a)),
  );
  const trial = [...centres];
  let [least, nodes] = [distance(best), 0];
  const descend = (depth: number, bound: number, left: number): void => {
    const i = byPrice[depth];
    if (i === undefined) {
      if (left >= 0 && distance(trial) < least) [best, least] = [[...trial], distance(trial)];
      return;
    }
    for (const step of [1, -1]) {
      for (let shares = step > 0 ? centres[i] : centres[i] - 1; nodes++ < MOST_NODES; shares += step) {
        const raised = bound + loss(i, shares) - loss(i, centres[i]);
        if (raised >= least || allowed(i, shares) !== shares) break;
        trial[i] = shares;
        descend(depth + 1, raised, left - outlay(i, shares) + outlay(i, centres[i]));
      }
    }
  };
  descend(0, distance(centres) - 2 * cut * cashLeft(centres), cashLeft(centres));
  return best.map((shares) => shares + 0);
}
