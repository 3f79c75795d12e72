// What to know before placing the orders: prices that are old, and targets that they miss.
import { amount } from "../../contract/format.js";
import { listOf, percent } from "../../contract/wording.js";
import { type Finding, finding, type Fix, setFix } from "../../findings/finding.js";
import { sum } from "../../numerics/dense.js";
import { required } from "../../numerics/once.js";
import type { Account, Price } from "../trades/holdings.js";
import type { Order, Placed } from "./accounts.js";
import { CENT } from "./sizes.js";

const AT = ["holdings"];
const DAY_MS = 86_400_000;
const DAYS_OF_GRACE = 3;
/** A weight that ends this far from its target is not the portfolio that the figures describe. */
const FAR = 0.02;
/** Many small misses can leave as much in cash. */
const MOST_UNINVESTED = 0.05;

/** The date of the newest price. Whether that is old is the only finding that depends on the day of the run. */
export function dateOf(orders: Order[], prices: Price[], { isForToday }: Account, findings: Finding[]): string {
  const dated = prices.flatMap((price, k) => ("date" in price ? { ...price, asset: orders[k].asset } : []));
  if (dated.length === 0) return "the broker's file";
  const newest = dated.reduce((a, b) => (b.from > a.from ? b : a));
  const stale = dated.filter(({ until }) => until < newest.from).map(({ asset, date }) => `${asset} (${date})`);
  if (stale.length > 0) {
    const message = `The last price of ${listOf(stale)} is older than ${newest.date}. Check the order against today's price.`;
    findings.push(finding("stale-price", AT, message));
  }
  const isOld = dated.every(({ until }) => until + DAYS_OF_GRACE < Date.now() / DAY_MS);
  if (isForToday && isOld && /^\d{4}-/.test(newest.date)) {
    const hasOrders = orders.some(({ shares }) => shares !== 0);
    const message = `The newest prices are those of ${newest.date}. Update them before you ${hasOrders ? "place the orders" : "decide"}.`;
    findings.push(finding("stale-price", AT, message, { severity: hasOrders ? "warning" : "info" }));
  }
  return newest.date;
}

export function priceJumps(orders: Order[], { jumps }: Account): Finding[] {
  const found = orders.flatMap(({ asset }) => (jumps.has(asset) ? { asset, ...required(jumps, asset) } : []));
  if (found.length === 0) return [];
  const moves = found.map(
    ({ asset, before, value, date }) => `${asset} from ${amount(before)} to ${amount(value)} on ${date}`,
  );
  const message = `The orders rest on a price that has jumped since the last whole period: ${listOf(moves, 4)}. Check it, and after a split the number of shares held. If the move is real, list it under realJumps.`;
  const fixes = found.slice(0, 4).map(({ asset, date }): Fix => ({
    title: `Mark the move of ${asset} on ${date} as real`,
    edits: [{ op: "append", path: ["data", "realJumps", asset], value: date }],
  }));
  return [finding("price-jump", AT, message, { fixes })];
}

/** Why orders miss their targets: the least order, whole shares, or the cash of each account. */
export function missedTargets(orders: Order[], { value, cash, minOrder, fractional, accounts }: Account): Finding[] {
  const after = ({ held, shares, price }: Order) => ((held + shares) * price) / value;
  const miss = (order: Order) => Math.abs(after(order) - order.weight);
  const named = (some: Order[]) => some.map(({ asset }) => asset);
  const missed = orders.filter((order) => miss(order) * value > CENT).sort((a, b) => miss(b) - miss(a));
  const isSmall = (order: Order) => order.shares === 0 && order.price < minOrder && miss(order) * value < minOrder;
  const findings: Finding[] = [];
  if (missed.some(isSmall)) {
    const message = `There is no order for ${listOf(named(missed.filter(isSmall)))}, since it would be under ${amount(minOrder)}.`;
    findings.push(finding("orders-too-small", [...AT, "minOrder"], message));
  }

  const rest = missed.filter((order) => !isSmall(order));
  const uninvested = sum(rest.map((order) => order.weight - after(order)));
  const coarse = rest.filter(({ isFractional, price }) => !isFractional && price / value > FAR);
  const far = rest.filter((order) => miss(order) > FAR || uninvested > MOST_UNINVESTED);
  const ends = far.map((one) => `${one.asset} at ${percent(after(one), 1)} against ${percent(one.weight, 1)}`);
  if (orders.every(({ shares }) => shares === 0) && uninvested > 0.5 && cash > 0.5 * value) {
    const message = `Cash of ${cash} is too little for whole shares at these weights, so there are no orders. Check the amount: write 25000, not 25.000. Or set holdings.fractional.`;
    findings.push(finding("no-orders", AT, message, { severity: "warning" }));
  } else if (far.length > 0 && coarse.length > 0) {
    const message = `Whole shares are too large for this account, and leave ${listOf(ends, 4)}. If your broker trades parts of a share, set holdings.fractional.`;
    const listed = [...(Array.isArray(fractional) ? fractional : []), ...named(coarse)];
    const fixes = [
      setFix(`Trade parts of a share of ${listOf(named(coarse), 3)}`, [...AT, "fractional"], listed),
      setFix("Trade parts of any share", [...AT, "fractional"], true),
    ];
    findings.push(finding("orders-off-target", AT, message, { fixes }));
  } else if (far.length > 0 && (minOrder > 0 || accounts.length > 1)) {
    const causes = [
      minOrder > 0 && "no order is under minOrder",
      accounts.length > 1 && "no money moves between accounts",
    ];
    const message = `The orders leave ${listOf(ends, 4)}, since ${causes.filter(Boolean).join(" and ")}.`;
    findings.push(finding("orders-off-target", AT, message));
  }
  return findings;
}

export function overdrawn(placed: Placed[], value: number, staysAsItIs: boolean): Finding[] {
  const lacking = placed
    .filter(({ cash, leastCash }) => cash < leastCash - CENT - 1e-9 * value)
    .map(({ account, cash }) => `${placed.length > 1 ? account.name : "the account"} overdrawn by ${amount(-cash)}`);
  const message = staysAsItIs
    ? `There are no orders, which leaves ${listOf(lacking, 4)}. Pay money in, or narrow rebalance.band to have it raised.`
    : `The orders leave ${listOf(lacking, 4)}, since no more can be sold there. Pay money in, or ease keep, noSell or minOrder.`;
  return lacking.length > 0 ? [finding("cash-short", AT, message)] : [];
}

export function withoutBasis(assets: string[]): Finding[] {
  const message = `There is no cost basis for ${listOf(assets)}, so the estimate leaves out the tax on ${assets.length > 1 ? "those sales" : "that sale"}. Export the positions with their cost, or name its column under holdings.columns.`;
  return assets.length > 0 ? [finding("no-cost-basis", [...AT, "tax"], message)] : [];
}
