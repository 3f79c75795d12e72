// How many shares of each asset to buy or sell, for all accounts as one.
//
// An order goes toward its target, and ends nearer to it than the holding was. It passes the target by more only where
// the cash or a limit needs that.
import { sum } from "../../numerics/dense.js";
import { type Choice, outlay, Rounding } from "./rounding.js";

export interface Line {
  price: number;
  held: number;
  /** The target. A position with a target of zero is closed, fractions of a share too. */
  weight: number;
  /** The cost as a share of the value traded. */
  rate: number;
  isKept?: boolean;
  noSell?: boolean;
  isFractional?: boolean;
  /** On its weight after the order. */
  bounds?: [least: number, most: number];
}

interface Limits {
  /** The share of the account that must stay in cash. */
  leastCash?: number;
  /** The least value of an order. */
  minOrder?: number;
  /** How far some orders pass the limits. It is 0 within them. */
  excess?: (orders: number[]) => number;
}

/** A line with its price and its shares in the least amounts that can be traded. */
type Scaled = Line & Omit<Choice, "range"> & { smallest: number };
type Range = Choice["range"];

/** A bound that is missed by this part of a share is met but for rounding. */
export const ROUNDING = 1e-9;
/** A gap to the target of this share of the account is the solver's noise. */
const NOISE = 1e-9;
/** No order is worth placing for less. */
export const CENT = 0.01;

/** Into how many parts a share can be cut. */
export const partsOf = ({ price, isFractional }: Line): number => (!isFractional ? 1 : price > 1000 ? 1e8 : 1e6);

function scaled(line: Line, value: number, minOrder: number): Scaled {
  const [price, held] = [line.price / partsOf(line), line.held * partsOf(line)];
  const gap = line.weight * value - held * price;
  const isStill =
    line.isKept || (gap < 0 && line.noSell) || (line.weight !== 0 && Math.abs(gap) < CENT + NOISE * value);
  const wanted = isStill ? 0 : line.weight === 0 ? -held : gap / price;
  return { ...line, price, held, wanted, smallest: minOrder > 0 ? minOrder / price - ROUNDING : 0 };
}

/** A long target never ends short, nor a short one long. */
function toward({ held, weight, wanted, smallest }: Scaled, mayOvershoot: boolean): Range {
  if (wanted === 0 || weight === 0) return Math.abs(wanted) < smallest ? [0, 0] : [wanted, wanted];
  const side = Math.sign(wanted);
  const crossing = side * weight > 0 ? Math.max(0, Math.ceil(-side * held)) : 0;
  const least = side < 0 && smallest > 1 ? Math.max(crossing, Math.ceil(smallest)) : crossing;
  const nearer = mayOvershoot ? Infinity : Math.max(least, Math.ceil(2 * side * wanted) - 1);
  const most = Math.min(nearer, side * weight > 0 ? Infinity : Math.floor(-side * held));
  return least > most ? [0, 0] : side > 0 ? [least, most] : [-most, -least];
}

function rangeOf(line: Scaled, value: number, mayOvershoot: boolean, keepsFloors = true): Range {
  const { price, held, bounds = [-Infinity, Infinity] } = line;
  const [low, high] = bounds.map((bound) => (bound * value) / price - held);
  const within = ([least, most]: Range): Range => [
    Math.max(least, keepsFloors ? Math.ceil(low - ROUNDING) : -Infinity),
    Math.min(most, Math.floor(high + ROUNDING)),
  ];
  const own = toward(line, mayOvershoot);
  const bounded = line.weight === 0 ? [] : [within(own), within(toward(line, true))];
  return bounded.find(([least, most]) => least <= most) ?? own;
}

/**
 * Drops the orders that would be too small. The largest of them are raised instead: sales while a withdrawal needs
 * them, and purchases while cash would lie idle, if that ends nearer the target.
 */
function withoutSmall(lines: Scaled[], spendable: number): Scaled[] {
  const isSmall = ({ wanted, smallest }: Scaled) => Math.abs(wanted) < smallest;
  const size = ({ wanted, price }: Scaled) => Math.abs(wanted) * price;
  const bySize = lines.filter(({ wanted }) => wanted !== 0).sort((a, b) => size(b) - size(a));
  const needed = new Set<Scaled>();
  let cash = spendable;
  for (const line of bySize.filter(({ wanted }) => wanted < 0)) {
    if (isSmall(line) && (cash >= 0 || (line.weight >= 0 && line.held < line.smallest))) continue;
    needed.add(line);
    cash -= outlay(line, Math.min(line.wanted, -Math.ceil(line.smallest)));
  }
  for (const line of bySize.filter(({ wanted }) => wanted > 0)) {
    const shares = Math.max(line.wanted, Math.ceil(line.smallest));
    if (isSmall(line) && (outlay(line, shares) > cash || shares >= 2 * line.wanted)) continue;
    needed.add(line);
    cash -= outlay(line, shares);
  }
  return lines.map((line) => (isSmall(line) && !needed.has(line) ? { ...line, wanted: 0 } : line));
}

const cashAfter = (lines: Scaled[], orders: number[], spendable: number) =>
  spendable - sum(lines.map((line, i) => (orders[i] === -Infinity ? -Infinity : outlay(line, orders[i]))));

/** The nearest orders in the ranges. Only those with a choice enter the search. */
function rounded(lines: Scaled[], ranges: Range[], spendable: number, value: number, excess: Limits["excess"]) {
  const free = [...lines.keys()].filter((i) => ranges[i][0] < ranges[i][1]);
  const orders = ranges.map(([least, most]) => (least < most ? 0 : least));
  if (free.length === 0) return orders;
  const choices = free.map((i) => ({ ...lines[i], range: ranges[i] }));
  const rounding = new Rounding(choices, cashAfter(lines, orders, spendable), value);
  const all = (chosen: number[]) => {
    free.forEach((i, k) => (orders[i] = chosen[k]));
    return orders;
  };
  const isPast = excess && excess(all(rounding.nearest)) > 0;
  return all(isPast ? rounding.within((chosen) => excess(all(chosen))) : rounding.nearest);
}

/** A purchase that came out too small is raised if the cash allows. Of the rest, the smaller half give up their cash. */
function withLeastSizes(lines: Scaled[], start: Range[], spendable: number, round: (ranges: Range[]) => number[]) {
  for (const ranges = [...start]; ;) {
    const orders = round(ranges);
    const small = [...lines.keys()]
      .filter((i) => orders[i] > 0 && orders[i] < lines[i].smallest)
      .sort((a, b) => orders[b] * lines[b].price - orders[a] * lines[a].price);
    if (small.length === 0) return orders;
    let left = cashAfter(lines, orders, spendable);
    small.forEach((i, rank) => {
      const least = Math.ceil(lines[i].smallest);
      const more = outlay(lines[i], least - orders[i]);
      if (more <= left && least <= ranges[i][1]) [ranges[i], left] = [[least, ranges[i][1]], left - more];
      else if (2 * rank + 1 >= small.length) ranges[i] = [0, 0];
    });
  }
}

/** Where whole shares cannot raise enough, overweight positions are closed, with their fractions of a share. */
function closing(lines: Scaled[], ranges: Range[], lacking: number): Range[] {
  const closed = [...ranges];
  const bySize = [...lines.keys()].sort((a, b) => lines[a].wanted * lines[a].price - lines[b].wanted * lines[b].price);
  for (const i of bySize) {
    const { wanted, held, smallest } = lines[i];
    if (lacking <= 0 || wanted >= 0 || held < smallest || -held >= ranges[i][0]) continue;
    lacking += outlay(lines[i], -held) - outlay(lines[i], ranges[i][0]);
    closed[i] = [-held, -held];
  }
  return closed;
}

export function orderSizes(given: Line[], cash: number, limits: Limits = {}): number[] {
  const { leastCash = 0, minOrder = 0 } = limits;
  const value = cash + sum(given.map(({ price, held }) => price * held));
  const spendable = cash + ((leastCash === 0 ? 1e-13 : 1e-10) - leastCash) * value;
  const lines = withoutSmall(
    given.map((line) => scaled(line, value, minOrder)),
    spendable,
  );
  const inShares = (orders: number[]) =>
    orders.map((order, i) => (order === -lines[i].held ? -given[i].held : order / partsOf(given[i])) + 0);
  const excess = (orders: number[]) => limits.excess?.(inShares(orders)) ?? 0;
  const solve = (start: Range[]) =>
    withLeastSizes(lines, start, spendable, (ranges) => rounded(lines, ranges, spendable, value, excess));
  const mostCash = (ranges: Range[]) =>
    cashAfter(
      lines,
      ranges.map(([least]) => least),
      spendable,
    );

  const rangesIf = (mayOvershoot: boolean, keepsFloors?: boolean) =>
    lines.map((line) => rangeOf(line, value, mayOvershoot, keepsFloors));
  // Minimum weights that are all rounded up can cost more than there is.
  const loosest = rangesIf(true, false);
  const [first = closing(lines, loosest, -mostCash(loosest)), second] = [rangesIf(false), rangesIf(true)].filter(
    (ranges) => mostCash(ranges) >= 0,
  );
  const orders = solve(first);
  const other = second && excess(orders) > 0 ? solve(second) : undefined;
  return inShares(other && excess(other) === 0 ? other : orders);
}
