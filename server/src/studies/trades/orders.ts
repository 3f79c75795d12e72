// The trades from the holdings to a target: as weights, and as orders where every asset has a price.
import { costRate, trade } from "../../account/account.js";
import type { Trade, Trades } from "../../contract/results.js";
import { listOf } from "../../contract/wording.js";
import { type Finding, finding } from "../../findings/finding.js";
import { sum } from "../../numerics/dense.js";
import { remembered } from "../../numerics/once.js";
import type { Order, Placed } from "../orders/accounts.js";
import { unbundled } from "../orders/bundle.js";
import { dateOf, missedTargets, overdrawn, priceJumps, withoutBasis } from "../orders/notices.js";
import { orderSizes } from "../orders/sizes.js";
import { placeForLeastTax, realised, type Sale, salesIn, taxedGain } from "../orders/tax.js";
import type { MandatePlan, Weights } from "../plan.js";
import type { Account, Held } from "./holdings.js";
import type { OrderLimits } from "./limits.js";
import type { BrokerAccount } from "./plan.js";

/** Orders cost more than their weights show where one account sells what another buys. */
function summed(plan: MandatePlan, held: Held, trades: Trade[], money: Trades["money"]): Trades {
  const { turnover, cost } = trade(held, new Map(trades.map(({ asset, finalWeight }) => [asset, finalWeight])), plan);
  return { trades, turnover, cost: money ? money.costs / money.value : cost, money };
}

const weightAfter = ({ held, price }: Order, shares: number, { value }: Account) => ((held + shares) * price) / value;
function grouped<K>(sales: Sale[], keyOf: (sale: Sale) => K): Map<K, Sale[]> {
  const groups = new Map<K, Sale[]>();
  for (const sale of sales) remembered(groups, keyOf(sale), () => []).push(sale);
  return groups;
}

const withoutDust = (cash: number) => (Math.abs(cash) < 1e-7 ? 0 : cash);

/** The orders for all accounts as one, placed in the accounts. */
function placedOrders(lines: Order[], account: Account, limits: OrderLimits): Placed[] {
  const { cash, value, minOrder } = account;
  // Orders leave no more cash than the target does, and borrow no more.
  const ofTarget = 1 - sum(lines.map(({ weight }) => weight));
  const leastCash = ofTarget < -1e-7 ? ofTarget : Math.max(0, Math.min(limits.leastCash, ofTarget + 1e-12));
  const targeted = [...lines.keys()].filter((k) => lines[k].weight !== 0 && !lines[k].isKept);
  const excess = (all: number[]) =>
    limits.excess(new Map(targeted.map((k) => [lines[k].asset, weightAfter(lines[k], all[k], account)])));
  const sizes = orderSizes(lines, cash, { leastCash, minOrder, excess });
  const orders = lines.map((line, k) => ({ ...line, shares: sizes[k] }));
  return placeForLeastTax(orders, account.accounts, { leastCash: leastCash * value, minOrder });
}

/** For each asset, the sum over the accounts of some measure of its order. */
function totalOf(placed: Placed[], measure: (shares: number) => number): Weights {
  const totals: Weights = new Map();
  for (const { orders } of placed)
    for (const [asset, shares] of orders) totals.set(asset, (totals.get(asset) ?? 0) + measure(shares));
  return totals;
}

/** The tax is given as far as it is known, and a warning says what it leaves out. */
function gainAndTax(sales: Sale[], { accounts, taxRate }: Account, findings: Finding[]) {
  const hasBasis = accounts.some(({ basis }) => basis.size > 0);
  const gain = sales.length > 0 ? (realised(sales).gain ?? null) : hasBasis ? 0 : null;
  if (taxRate === undefined) return { gain, tax: null };
  const unknown = sales.filter(({ taxed }) => Number.isNaN(taxed));
  findings.push(...withoutBasis([...new Set(unknown.map(({ asset }) => asset))]));
  const isKnown = unknown.length === 0 ? hasBasis : sales.some(({ taxed }) => taxed);
  return { gain, tax: isKnown ? taxRate * taxedGain(sales) : null };
}

function byAccount(placed: Placed[], sales: Sale[], taxRate: number | undefined): Trades["accounts"] {
  const ofAccount = grouped(sales, ({ account }) => account);
  const entries = placed.map(({ account, orders, cash }) => {
    const own = (ofAccount.get(account) ?? []).map((sale) => [sale.asset, realised([sale], taxRate)] as const);
    const result = { orders: Object.fromEntries(orders), cashLeft: withoutDust(cash), sales: Object.fromEntries(own) };
    return [account.name, result] as const;
  });
  return Object.fromEntries(entries);
}

export function tradesTo(to: Weights, from: Held, plan: MandatePlan, limits: OrderLimits, findings: Finding[]): Trades {
  const { target, held, kept: keptNames } = unbundled(to, from, plan.kept);
  const assets = [...new Set([...target.keys(), ...held.weights.keys()])].filter(
    (asset) => !plan.cash.includes(asset) && (target.get(asset) || held.weights.get(asset)),
  );
  const kept = new Set(keptNames);
  const asWeights = assets.map((asset): Trade => {
    const heldWeight = held.weights.get(asset) ?? 0;
    const isKept = kept.has(asset) || undefined;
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

  const { value, currency, fractional, accounts, taxRate } = account;
  const noSell = new Set(account.noSell);
  const lines = asWeights.map(({ asset, targetWeight: weight, isKept }, k): Order => ({
    ...{ asset, weight, isKept, price: prices[k].value, held: account.shares.get(asset) ?? 0, shares: 0 },
    rate: costRate(plan, asset),
    bounds: limits.boundsOf(asset),
    noSell: noSell.has(asset),
    isFractional: Array.isArray(fractional) ? fractional.includes(asset) : fractional,
  }));
  const staysAsItIs = asWeights.every(({ heldWeight, targetWeight }) => Math.abs(targetWeight - heldWeight) < 1e-12);
  const untouched = (one: BrokerAccount): Placed => ({
    ...{ account: one, orders: new Map(), cash: one.cash },
    leastCash: limits.leastCash < 0 ? one.cash : 0,
  });
  const placed = staysAsItIs ? accounts.map(untouched) : placedOrders(lines, account, limits);
  const [net, gross] = [totalOf(placed, (shares) => shares), totalOf(placed, Math.abs)];
  const orders = lines.map((line) => ({ ...line, shares: net.get(line.asset) ?? 0 }));
  const pricedAt = dateOf(orders, prices, account, findings);
  findings.push(...priceJumps(orders, account));
  const sales = salesIn(placed, orders);
  const ofAsset = grouped(sales, ({ asset }) => asset);
  const trades = orders.map((line, k): Trade => {
    const { asset, price, held: heldShares, shares, rate } = line;
    const cost = (gross.get(asset) ?? 0) * price * rate;
    const order = {
      price,
      heldShares,
      shares,
      value: shares * price,
      cost,
      ...realised(ofAsset.get(asset) ?? [], taxRate),
    };
    return { ...asWeights[k], finalWeight: weightAfter(line, shares, account), order };
  });
  if (!staysAsItIs)
    findings.push(
      ...limits.findings(new Map(trades.map(({ asset, finalWeight }) => [asset, finalWeight]))),
      ...missedTargets(orders, account),
    );
  findings.push(...overdrawn(placed, value, staysAsItIs));
  const costs = sum(trades.map(({ order }) => order?.cost ?? 0));
  const cashLeft = withoutDust(sum(placed.map(({ cash }) => cash)));
  return {
    ...summed(plan, held, trades, {
      pricedAt,
      value,
      costs,
      cashLeft,
      currency,
      ...gainAndTax(sales, account, findings),
    }),
    ...(placed.length > 1 && { accounts: byAccount(placed, sales, taxRate) }),
  };
}
