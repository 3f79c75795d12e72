// The trades from the holdings to a target: as weights, and as orders where every asset has a price.
import type { Trade, Trades } from "../../contract/results.js";
import { listOf } from "../../contract/wording.js";
import { type Finding, finding } from "../../findings/finding.js";
import { sum } from "../../numerics/dense.js";
import type { MandatePlan, Weights } from "../plan.js";
import { costRate } from "../window/constraints.js";
import type { Account, Held, Price } from "./holdings.js";
import type { OrderLimits } from "./limits.js";
import { wholeShareOrders } from "./whole-shares.js";

function summed(plan: MandatePlan, held: Held, trades: Trade[], money: Trades["money"]): Trades {
  const changes = trades.map(({ finalWeight, heldWeight }) => Math.abs(finalWeight - heldWeight));
  const cost = money
    ? money.costs / money.value
    : sum(changes.map((change, k) => change * costRate(plan, trades[k].asset)));
  return { trades, turnover: sum(changes), cost: money || held.weights.size > 0 ? cost : 0, money };
}

/** The date of the newest price. Those that are older are named. */
function dateOf(assets: string[], prices: Price[], findings: Finding[]): string {
  const dated = prices.flatMap((price, k) => ("date" in price ? { ...price, asset: assets[k] } : []));
  if (dated.length === 0) return "the broker's file";
  const newest = dated.reduce((a, b) => (b.from > a.from ? b : a));
  const stale = dated.filter(({ until }) => until < newest.from).map(({ asset, date }) => `${asset} (${date})`);
  if (stale.length > 0) {
    const message = `The last price of ${listOf(stale)} is older than ${newest.date}. Check the order against today's price.`;
    findings.push(finding("stale-price", ["holdings"], message));
  }
  return newest.date;
}

function withOrders(
  trades: Trade[],
  prices: Price[],
  account: Account,
  plan: MandatePlan,
  limits: OrderLimits,
): Trade[] {
  const { value } = account;
  const lines = trades.map(({ asset, targetWeight, isKept }, k) => ({
    price: prices[k].value,
    held: account.shares.get(asset) ?? 0,
    weight: targetWeight,
    rate: costRate(plan, asset),
    isKept,
    bounds: limits.boundsOf(asset),
  }));
  const weightAfter = (shares: number, k: number) => ((lines[k].held + shares) * lines[k].price) / value;
  const orders = wholeShareOrders(lines, account.cash, {
    leastCash: limits.leastCash,
    excess: (all) => limits.excess(new Map(all.map((shares, k) => [trades[k].asset, weightAfter(shares, k)]))),
  });
  return orders.map((shares, k): Trade => {
    const { price, held: heldShares, rate } = lines[k];
    const order = { price, heldShares, shares, value: shares * price, cost: Math.abs(shares) * price * rate };
    return { ...trades[k], finalWeight: weightAfter(shares, k), order };
  });
}

export function tradesTo(
  target: Weights,
  held: Held,
  plan: MandatePlan,
  limits: OrderLimits,
  findings: Finding[],
): Trades {
  const assets = [...new Set([...target.keys(), ...held.weights.keys()])].filter(
    (asset) => !plan.cash.includes(asset) && (target.get(asset) || held.weights.get(asset)),
  );
  const asWeights = assets.map((asset): Trade => {
    const heldWeight = held.weights.get(asset) ?? 0;
    const isKept = plan.kept.includes(asset) || undefined;
    const targetWeight = isKept ? heldWeight : (target.get(asset) ?? 0);
    return { asset, heldWeight, targetWeight, isKept, finalWeight: targetWeight, order: null };
  });
  const { account } = held;
  const prices = assets.flatMap((asset) => account?.priceOf(asset) ?? []);
  if (account && prices.length < assets.length) {
    const unpriced = assets.filter((asset) => !account.priceOf(asset));
    const message = `The data has no prices for ${listOf(unpriced)}, so trades are given as weights. For orders in shares, add them under data.prices.`;
    findings.push(finding("trades-as-weights", ["holdings"], message));
  }
  if (!account?.allowsOrders || prices.length < assets.length) return summed(plan, held, asWeights, null);

  const pricedAt = dateOf(assets, prices, findings);
  const trades = withOrders(asWeights, prices, account, plan, limits);
  findings.push(...limits.findings(new Map(trades.map(({ asset, finalWeight }) => [asset, finalWeight]))));
  const toInvest = sum(trades.map(({ targetWeight, heldWeight }) => targetWeight - heldWeight));
  if (trades.every(({ order }) => !order?.shares) && toInvest > 0.5) {
    const message = `Cash of ${account.cash} is too little for whole shares at these weights, so there are no orders. Check the amount: write 25000, not 25.000.`;
    findings.push(finding("no-orders", ["holdings"], message));
  }
  const [spent, costs] = (["value", "cost"] as const).map((part) => sum(trades.map(({ order }) => order?.[part] ?? 0)));
  const cashLeft = account.cash - spent - costs;
  return summed(plan, held, trades, {
    pricedAt,
    value: account.value,
    costs,
    cashLeft: Math.abs(cashLeft) < 1e-9 ? 0 : cashLeft,
    currency: account.currency,
  });
}
