// Places the orders in the accounts. None sells what it lacks or spends another's cash.
//
// Sales go where they cost the least tax, and purchases where the cash then is. Each account is left with a little cash
// that buys no whole share, so the purchases can fall short of those for all accounts as one.
import { checkpoint } from "../../numerics/checkpoint.js";
import { sum } from "../../numerics/dense.js";
import { remembered } from "../../numerics/once.js";
import type { Weights } from "../plan.js";
import type { BrokerAccount } from "../trades/plan.js";
import { outlay } from "./rounding.js";
import { CENT, type Line, partsOf, ROUNDING } from "./sizes.js";

export type Order = Line & { asset: string; shares: number };

export interface Placed {
  account: BrokerAccount;
  orders: Weights;
  cash: number;
  /** Below 0 by what it may borrow. */
  leastCash: number;
}

export interface Terms {
  /** In money, for all accounts together. */
  leastCash: number;
  minOrder: number;
  /** The sale with the lowest rank is made first. */
  rank(account: BrokerAccount, order: Order): number;
}

const down = (shares: number, order: Order) => Math.floor(shares * partsOf(order) + ROUNDING) / partsOf(order);
const up = (shares: number, order: Order) => -down(-shares, order);
const heldIn = ({ account, orders }: Placed, { asset }: Order) =>
  (account.shares.get(asset) ?? 0) + (orders.get(asset) ?? 0);
const spare = ({ cash, leastCash }: Placed) => cash - leastCash;

/** A debt that the target allows stays where it is, and the first account takes on the rest. */
function opened(accounts: BrokerAccount[], leastCash: number): Placed[] {
  let loan = Math.min(0, leastCash);
  const placed = accounts.map((account): Placed => {
    const own = Math.max(loan, Math.min(0, account.cash));
    loan -= own;
    return { account, orders: new Map(), cash: account.cash, leastCash: own };
  });
  placed[0].leastCash += loan;
  return placed;
}

class Placing {
  readonly placed: Placed[];
  private readonly holders = new Map<string, Placed[]>();
  /** The shares of each order that have no account yet. */
  private readonly open: Map<Order, number>;

  constructor(
    private readonly orders: Order[],
    accounts: BrokerAccount[],
    private readonly terms: Terms,
  ) {
    this.placed = opened(accounts, terms.leastCash);
    this.open = new Map(orders.map((order) => [order, order.shares]));
    for (const one of this.placed)
      for (const asset of one.account.shares.keys()) remembered(this.holders, asset, () => []).push(one);
    if (accounts.length === 1) {
      for (const order of orders) this.trade(this.placed[0], order, order.shares);
      return;
    }
    for (const order of orders) this.cover(order);
    this.payDebts((order) => -this.left(order));
    for (const order of orders) this.sell(order);
    // An account that is still in debt sells more, and the others buy that back.
    this.payDebts(({ isKept, noSell }) => (isKept || noSell ? 0 : Infinity));
    for (const order of orders) this.coverLess(order);
    this.buy();
  }

  private left(order: Order): number {
    return this.open.get(order) ?? 0;
  }

  private trade(one: Placed, order: Order, shares: number): void {
    const before = one.orders.get(order.asset) ?? 0;
    const [total, held] = [before + shares, one.account.shares.get(order.asset) ?? 0];
    if (shares === 0) return;
    if (Math.abs(total) < ROUNDING) one.orders.delete(order.asset);
    else if (Math.abs(total) * order.price < this.terms.minOrder * (1 - ROUNDING)) return;
    else one.orders.set(order.asset, Math.abs(total + held) < ROUNDING ? -held : Number(total.toFixed(8)));
    one.cash -= outlay(order, total) - outlay(order, before);
    this.open.set(order, this.left(order) - shares);
  }

  /** As much of `wanted` as the position has. Only a position that is closed sells its fraction of a share. */
  private part(one: Placed, order: Order, wanted: number): number {
    const size = Math.abs(heldIn(one, order));
    const isClosed = Math.abs(order.held + order.shares) < ROUNDING && wanted > size - ROUNDING;
    return isClosed ? size : down(Math.min(size, wanted), order);
  }

  private cover(order: Order): void {
    for (const one of this.holders.get(order.asset) ?? [])
      if (this.left(order) > 0 && heldIn(one, order) < 0)
        this.trade(one, order, this.part(one, order, this.left(order)));
  }

  /** An account buys back no more of a short position than it could pay for. */
  private coverLess(order: Order): void {
    for (const one of this.holders.get(order.asset) ?? []) {
      const covered = one.orders.get(order.asset) ?? 0;
      if (spare(one) >= 0 || covered <= 0) continue;
      const affordable = down(covered + spare(one) / outlay(order, 1), order);
      this.trade(one, order, (affordable * order.price >= this.terms.minOrder ? affordable : 0) - covered);
    }
  }

  private payDebts(mostOf: (order: Order) => number): void {
    const byAsset = new Map(this.orders.map((order) => [order.asset, order]));
    for (const one of this.placed.filter((one) => spare(one) < 0)) {
      checkpoint();
      const own = [...one.account.shares.keys()].flatMap((asset) => byAsset.get(asset) ?? []);
      for (const order of own.sort((a, b) => a.shares * a.price - b.shares * b.price)) {
        const [held, most] = [heldIn(one, order), mostOf(order)];
        if (spare(one) >= 0 || held <= 0 || most <= 0) continue;
        const needed = up(Math.max(spare(one) / outlay(order, -1), this.terms.minOrder / order.price), order);
        const isLastResort = most === Infinity && needed > held;
        this.trade(one, order, isLastResort ? -held : -this.part(one, order, Math.min(needed, most)));
      }
    }
  }

  private sell(order: Order): void {
    if (this.left(order) >= 0) return;
    checkpoint();
    const rank = ({ account }: Placed) => this.terms.rank(account, order);
    const holders = (this.holders.get(order.asset) ?? []).filter((one) => heldIn(one, order) > 0);
    for (const one of holders.sort((a, b) => rank(a) - rank(b) || heldIn(b, order) - heldIn(a, order)))
      this.trade(one, order, -this.part(one, order, Math.max(0, -this.left(order))));
    if (order.weight < 0) this.trade(this.placed[0], order, -down(Math.max(0, -this.left(order)), order));
  }

  /** The dearest shares are the hardest to fit, so they come first. */
  private buy(): void {
    let budget = sum(this.placed.map(({ cash }) => cash)) - this.terms.leastCash;
    const purchases = this.orders.filter((order) => this.left(order) > 0 && order.held + order.shares > 0);
    for (const order of purchases.sort((a, b) => b.price / partsOf(b) - a.price / partsOf(a))) {
      checkpoint();
      const each = outlay(order, 1);
      const fit = (one: Placed) => 2 * Number(spare(one) >= each * this.left(order)) + Number(heldIn(one, order) > 0);
      // An account that has sold the asset sells less of it, unless that would leave an order in a fraction of a share.
      const isWhole = (shares = 0) => Math.abs(down(shares, order) - shares) < ROUNDING;
      const buyers = this.placed.filter((one) => spare(one) > 0 && isWhole(one.orders.get(order.asset)));
      for (const one of buyers.sort((a, b) => fit(b) - fit(a) || spare(b) - spare(a))) {
        const before = one.cash;
        this.trade(one, order, Math.max(0, down(Math.min(this.left(order), spare(one) / each, budget / each), order)));
        budget -= before - one.cash;
      }
    }
  }
}

export const placeOrders = (orders: Order[], accounts: BrokerAccount[], terms: Terms): Placed[] =>
  new Placing(orders, accounts, { ...terms, minOrder: Math.max(terms.minOrder, accounts.length > 1 ? CENT : 0) })
    .placed;
