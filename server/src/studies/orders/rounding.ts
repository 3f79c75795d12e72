// Orders in whole shares that bring the positions nearest to their targets, in squared value, within the cash and,
// where some orders are, within the limits.
//
// Rounding gives a first answer, and moves of single shares bring it within the limits. Branch and bound then looks
// for a nearer one. Its bound prices cash with a multiplier, so that each position has a least loss of its own.
import { checkpoint } from "../../numerics/checkpoint.js";
import { indices, sum } from "../../numerics/dense.js";

/** An order to be sized. All of it counts in the least amount that can be traded: a share, or a small part of one. */
export interface Choice {
  price: number;
  /** The cost as a share of the value traded. */
  rate: number;
  /** The order that would meet the target. */
  wanted: number;
  range: [least: number, most: number];
  isFractional?: boolean;
}

const MOST_ROUNDS = 20;
const MOST_NODES = 300_000;
/** Positions × the orders that a search checks against the limits. */
const MOST_CHECKED = 600_000;
/** A fractional order is mended in steps of this share of the account. */
const FRACTIONAL_STEP = 1e-5;

export const outlay = ({ price, rate }: Pick<Choice, "price" | "rate">, shares: number): number =>
  price * (shares + rate * Math.abs(shares));

export class Rounding {
  private readonly byPrice: number[];
  /** The price of cash. */
  private readonly cut: number;
  readonly nearest: number[];

  constructor(
    private readonly lines: Choice[],
    private readonly spendable: number,
    private readonly value: number,
  ) {
    const step = (i: number) => (lines[i].isFractional ? 0 : lines[i].price);
    this.byPrice = indices(lines.length).sort((a, b) => step(b) - step(a));
    const { cut, orders } = this.affordable();
    this.cut = cut;
    const first = this.improved(orders);
    this.nearest = this.search(this.distance(first)) ?? first;
  }

  cashLeft(orders: number[]): number {
    return this.spendable - sum(orders.map((shares, i) => this.outlay(i, shares)));
  }

  /** The nearest orders that are found within the limits, or else those that came closest to them. */
  within(excess: (orders: number[]) => number): number[] {
    let checks = 0;
    const counted = (orders: number[]) => ((checks += orders.length) > MOST_CHECKED ? Infinity : excess(orders));
    const isWithin = (orders: number[]) => counted(orders) === 0;
    const repaired = this.repaired(counted);
    checks = MOST_CHECKED / 2;
    if (excess(repaired) === 0) return this.search(this.distance(repaired), isWithin) ?? repaired;
    const step = sum(this.lines.map(({ price }) => price ** 2)) / this.lines.length;
    for (let reach = step; reach < 4 * this.value ** 2 && checks < MOST_CHECKED; reach *= 4) {
      const found = this.search(this.distance(this.nearest) + reach, isWithin);
      if (found) return found;
    }
    return excess(repaired) < excess(this.nearest) ? repaired : this.nearest;
  }

  private outlay(i: number, shares: number): number {
    return outlay(this.lines[i], shares);
  }

  private miss(i: number, shares: number): number {
    return (this.lines[i].price * (shares - this.lines[i].wanted)) ** 2;
  }

  private distance(orders: number[]): number {
    return sum(orders.map((shares, i) => this.miss(i, shares)));
  }

  private allowed(i: number, shares: number): number {
    return Math.min(Math.max(shares, this.lines[i].range[0]), this.lines[i].range[1]);
  }

  /** Rounds after taking the same least amount off every target, and spends what that leaves. */
  private affordable(pinned?: { line: number; shares: number }) {
    const { lines } = this;
    const rounded = (cut: number) =>
      lines.map(({ price, wanted }, i) =>
        i === pinned?.line ? pinned.shares : this.allowed(i, Math.round(wanted - cut / price)),
      );
    const everything = this.value + sum(lines.map(({ price, wanted }) => price * Math.abs(wanted)));
    let [short, enough] = [0, this.cashLeft(rounded(0)) >= 0 ? 0 : everything];
    for (let step = 0; step < 52 && enough > 0; step++) {
      const cut = (short + enough) / 2;
      if (this.cashLeft(rounded(cut)) >= 0) enough = cut;
      else short = cut;
    }
    const orders = rounded(enough);
    let left = this.cashLeft(orders);
    const gain = (i: number) => this.miss(i, orders[i]) - this.miss(i, orders[i] + 1);
    for (const i of indices(lines.length).sort((a, b) => gain(b) - gain(a))) {
      const price = this.outlay(i, orders[i] + 1) - this.outlay(i, orders[i]);
      if (i === pinned?.line || gain(i) <= 0 || price > left || orders[i] >= this.lines[i].range[1]) continue;
      orders[i]++;
      left -= price;
    }
    return { orders, cut: enough };
  }

  /** Rounding one dear share the other way can free, or use, enough for many cheap ones. */
  private improved(first: number[]): number[] {
    let best = first;
    for (let round = 0, before = Infinity; round < MOST_ROUNDS && this.distance(best) < before; round++) {
      before = this.distance(best);
      for (const line of this.byPrice.slice(0, 30).filter((i) => !this.lines[i].isFractional)) {
        checkpoint();
        for (const shares of [best[line] + 1, best[line] - 1]) {
          const other = this.affordable({ line, shares: this.allowed(line, shares) }).orders;
          if (this.cashLeft(other) >= 0 && this.distance(other) < this.distance(best)) best = other;
        }
      }
    }
    return best;
  }

  /** Buys what the limits need, then pays for it by the sales that do them least harm. */
  private repaired(excess: (orders: number[]) => number): number[] {
    const overspent = (orders: number[]) => Math.max(0, -this.cashLeft(orders)) / this.value;
    const mended = this.descended(this.nearest, (orders) => excess(orders) + 1e-4 * overspent(orders));
    const paid = this.descended(mended, (orders) => excess(orders) + 2 * overspent(orders));
    return overspent(paid) === 0 ? paid : this.nearest;
  }

  /** Moves by single shares for as long as that lessens the fault. */
  private descended(start: number[], faultOf: (orders: number[]) => number): number[] {
    const moved = (orders: number[], i: number, by: number) => orders.with(i, orders[i] + by);
    const moves = this.byPrice.flatMap((i) => {
      const { price, isFractional } = this.lines[i];
      const sizes = isFractional ? [100, 10, 1].map((n) => Math.ceil((n * FRACTIONAL_STEP * this.value) / price)) : [1];
      return sizes.flatMap((size) => [size, -size].map((by) => ({ i, by })));
    });
    let [orders, fault] = [start, faultOf(start)];
    const mendedBy = ({ i, by }: (typeof moves)[number]) =>
      this.allowed(i, orders[i] + by) === orders[i] + by ? fault - faultOf(moved(orders, i, by)) : 0;
    for (let before = Infinity; fault > 0 && fault < before;) {
      checkpoint();
      before = fault;
      // First come the moves that mend most for what they add to the distance.
      const ranked = moves
        .map((move) => {
          const added = this.miss(move.i, orders[move.i] + move.by) - this.miss(move.i, orders[move.i]);
          return { ...move, worth: mendedBy(move) / Math.max(added, 1e-9) };
        })
        .filter(({ worth }) => worth > 0)
        .sort((a, b) => b.worth - a.worth);
      for (const move of ranked) {
        if (!(mendedBy(move) > 1e-13)) continue;
        orders = moved(orders, move.i, move.by);
        fault = faultOf(orders);
      }
    }
    return orders;
  }

  /** The nearest accepted orders that are found closer than `farthest`. */
  private search(farthest: number, accepts: (orders: number[]) => boolean = () => true): number[] | undefined {
    const { lines, cut } = this;
    const loss = (i: number, shares: number) => this.miss(i, shares) + 2 * cut * this.outlay(i, shares);
    const centres = lines.map(({ price, rate, wanted }, i) =>
      [1 + rate, 1 - rate]
        .map((markup) => this.allowed(i, Math.round(wanted - (cut * markup) / price)))
        .concat(this.allowed(i, 0))
        .reduce((a, b) => (loss(i, b) < loss(i, a) ? b : a)),
    );
    const trial = [...centres];
    let best: number[] | undefined;
    let [least, nodes] = [farthest, 0];
    const descend = (depth: number, bound: number, left: number): void => {
      const i = this.byPrice[depth];
      // Fractional orders come last, and their steps are too small to be worth a search.
      if (i === undefined || lines[i].isFractional) {
        if (left >= 0 && this.distance(trial) < least && accepts(trial))
          [best, least] = [[...trial], this.distance(trial)];
        return;
      }
      for (const step of [1, -1]) {
        for (let shares = step > 0 ? centres[i] : centres[i] - 1; nodes++ < MOST_NODES; shares += step) {
          const raised = bound + loss(i, shares) - loss(i, centres[i]);
          if (raised >= least || this.allowed(i, shares) !== shares) break;
          trial[i] = shares;
          descend(depth + 1, raised, left - this.outlay(i, shares) + this.outlay(i, centres[i]));
        }
      }
    };
    checkpoint();
    descend(0, this.distance(centres) - 2 * cut * this.cashLeft(centres), this.cashLeft(centres));
    return best;
  }
}
