// Orders in whole shares that bring the positions nearest to their targets, in squared value, within the cash and,
// where some orders are, within the limits.
//
// Rounding gives a first answer, and moves of single shares bring it within the limits. Branch and bound then looks
// for a nearer one. Its bound prices cash with a multiplier, so that each position has a least loss of its own.
import { checkpoint } from "../../numerics/checkpoint.js";
import { indices, sum } from "../../numerics/dense.js";

export interface Line {
  price: number;
  held: number;
  /** The target. A position with a target of zero is closed, fractions of a share too. */
  weight: number;
  /** The cost as a share of the value traded. */
  rate: number;
  isKept?: boolean;
  /** On its weight after the order. */
  bounds?: [least: number, most: number];
}

interface Limits {
  /** The share of the account that must stay in cash. */
  leastCash?: number;
  /** How far some orders pass the limits. It is 0 within them. */
  excess?: (orders: number[]) => number;
}

const MOST_ROUNDS = 20;
const MOST_NODES = 300_000;
/** Positions × the orders that a search checks against the limits. */
const MOST_CHECKED = 600_000;
/** A bound that is missed by this part of a share is met but for rounding. */
const ROUNDING = 1e-9;

/** The least and the most shares that an order may have. A long target never ends short, nor a short one long. */
function rangeOf({ price, held, weight, isKept, bounds }: Line, value: number): [number, number] {
  if (isKept) return [0, 0];
  if (weight === 0) return [-held, -held];
  const [least, most] = weight > 0 ? [Math.ceil(-held), Infinity] : [-Infinity, Math.floor(-held)];
  if (!bounds) return [least, most];
  const [low, high] = bounds.map((bound) => (bound * value) / price - held);
  const within = [Math.max(least, Math.ceil(low - ROUNDING)), Math.min(most, Math.floor(high + ROUNDING))] as const;
  return within[0] <= within[1] ? [...within] : [least, most];
}

class Rounding {
  private readonly value: number;
  private readonly spendable: number;
  private readonly wanted: number[];
  private readonly ranges: [number, number][];
  private readonly byPrice: number[];
  /** The price of cash. */
  private readonly cut: number;
  readonly nearest: number[];

  constructor(
    private readonly lines: Line[],
    cash: number,
    leastCash: number,
  ) {
    const value = (this.value = cash + sum(lines.map(({ price, held }) => price * held)));
    this.spendable = cash + ((leastCash === 0 ? 1e-13 : 1e-10) - leastCash) * value;
    this.wanted = lines.map(({ price, held, weight }) => (weight * value) / price - held);
    this.ranges = lines.map((line) => rangeOf(line, value));
    this.byPrice = indices(lines.length).sort((a, b) => lines[b].price - lines[a].price);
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
    return this.lines[i].price * (shares + this.lines[i].rate * Math.abs(shares));
  }

  private miss(i: number, shares: number): number {
    return (this.lines[i].price * (shares - this.wanted[i])) ** 2;
  }

  private distance(orders: number[]): number {
    return sum(orders.map((shares, i) => this.miss(i, shares)));
  }

  private allowed(i: number, shares: number): number {
    return Math.min(Math.max(shares, this.ranges[i][0]), this.ranges[i][1]);
  }

  /** Rounds after taking the same least amount off every target, and spends what that leaves. */
  private affordable(pinned?: { line: number; shares: number }) {
    const { lines, wanted } = this;
    const rounded = (cut: number) =>
      lines.map(({ price }, i) =>
        i === pinned?.line ? pinned.shares : this.allowed(i, Math.round(wanted[i] - cut / price)),
      );
    const everything = this.value * (1 + Math.max(...lines.map(({ weight }) => weight)));
    let [short, enough] = [0, this.cashLeft(rounded(0)) >= 0 ? 0 : everything];
    for (let step = 0; step < 44 && enough > 0; step++) {
      const cut = (short + enough) / 2;
      if (this.cashLeft(rounded(cut)) >= 0) enough = cut;
      else short = cut;
    }
    const orders = rounded(enough);
    let left = this.cashLeft(orders);
    const gain = (i: number) => this.miss(i, orders[i]) - this.miss(i, orders[i] + 1);
    for (const i of indices(lines.length).sort((a, b) => gain(b) - gain(a))) {
      const price = this.outlay(i, orders[i] + 1) - this.outlay(i, orders[i]);
      if (i === pinned?.line || gain(i) <= 0 || price > left || orders[i] >= this.ranges[i][1]) continue;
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
      for (const line of this.byPrice.slice(0, 30)) {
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
    const moves = this.byPrice.flatMap((i) => [1, -1].map((by) => ({ i, by })));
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
    const { lines, wanted, cut } = this;
    const loss = (i: number, shares: number) => this.miss(i, shares) + 2 * cut * this.outlay(i, shares);
    const centres = lines.map(({ price, rate }, i) =>
      [1 + rate, 1 - rate]
        .map((markup) => this.allowed(i, Math.round(wanted[i] - (cut * markup) / price)))
        .concat(this.allowed(i, 0))
        .reduce((a, b) => (loss(i, b) < loss(i, a) ? b : a)),
    );
    const trial = [...centres];
    let best: number[] | undefined;
    let [least, nodes] = [farthest, 0];
    const descend = (depth: number, bound: number, left: number): void => {
      const i = this.byPrice[depth];
      if (i === undefined) {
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

export function wholeShareOrders(lines: Line[], cash: number, { leastCash = 0, excess }: Limits = {}): number[] {
  let rounding = new Rounding(lines, cash, leastCash);
  // Minimum weights that are all rounded up can cost more than there is.
  if (rounding.cashLeft(rounding.nearest) < 0) {
    const capped = lines.map((line): Line => ({ ...line, bounds: line.bounds && [-Infinity, line.bounds[1]] }));
    rounding = new Rounding(capped, cash, leastCash);
  }
  const orders = excess && excess(rounding.nearest) > 0 ? rounding.within(excess) : rounding.nearest;
  return orders.map((shares) => shares + 0);
}
