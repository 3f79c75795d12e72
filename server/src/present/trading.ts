// Whether to trade, and the orders.
import { brief, fixed, money, percentage } from "../contract/format.js";
import type { Current, Edge, OptimizeResult, Trade, Trades } from "../contract/results.js";
import { capitalized, count, listOf, sentences } from "../contract/wording.js";
import { basisName, beliefName, forecastsOf } from "./beliefs.js";
import {
  type Figure,
  figure,
  figureText,
  formatted,
  said,
  type Section,
  section,
  type Sentence,
  tabulate,
} from "./cells.js";
import { chosenPoint, lookUp } from "./comparison.js";
import { holdingOf, isHeld, sum, weightBeside, weightCell } from "./weights.js";

/** In shares, or in weight where there are no prices. A sale is negative. */
const changeOf = ({ order, heldWeight, finalWeight }: Trade): number => order?.shares ?? finalWeight - heldWeight;

export const isOrder = (trade: Trade): boolean =>
  trade.order ? trade.order.shares !== 0 : isHeld({ weight: changeOf(trade) });

/** One order, in the account that places it. `change` is in shares, or in weight where there are no prices. */
export interface Order extends Partial<Record<"value" | "cost" | "gain" | "tax", number>> {
  trade: Trade;
  change: number;
  account?: string;
}

/** An asset's orders. One account may sell what another buys, and each bears the cost of what it trades. */
export function ordersIn({ accounts }: Trades, trade: Trade): Order[] {
  const { order } = trade;
  if (!accounts || !order) return isOrder(trade) ? [{ ...order, trade, change: changeOf(trade) }] : [];
  const placed = Object.entries(accounts)
    .map(([account, { orders, sales }]) => ({
      ...lookUp(sales, trade.asset),
      account,
      change: lookUp(orders, trade.asset) ?? 0,
    }))
    .filter(({ change }) => change !== 0);
  const traded = sum(placed.map(({ change }) => Math.abs(change)));
  return placed.map((one) => ({
    ...one,
    trade,
    value: one.change * order.price,
    cost: (order.cost * Math.abs(one.change)) / traded,
  }));
}

/** What is to be placed: account by account, and in each the sales first, since they pay for the purchases. */
export function ordersOf(trades: Trades): Order[] {
  const accounts = Object.keys(trades.accounts ?? {});
  const place = ({ account = "" }: Order) => accounts.indexOf(account);
  const size = ({ value, change }: Order) => Math.abs(value ?? change);
  return trades.trades
    .flatMap((trade) => ordersIn(trades, trade))
    .sort((a, b) => place(a) - place(b) || Math.sign(a.change) - Math.sign(b.change) || size(b) - size(a));
}

const sideOf = (change: number) => (change > 0 ? "buy" : "sell");

/** A change in weight has as many digits as it needs not to read as zero. */
function sizeCell({ trade, change }: Order): Figure & { text: string } {
  const size = Math.abs(change);
  if (trade.order) return { value: size, unit: "shares", text: formatted(size, "shares") };
  return { value: size, unit: "finePercent", text: size < 1e-4 ? `${brief(100 * size, 1)}%` : percentage(size, 2) };
}

export function tradeText(trade: Trade): string {
  if (!isOrder(trade)) return trade.isKept ? "kept" : "no trade";
  const change = changeOf(trade);
  const unit = Math.abs(change) === 1 ? " share" : " shares";
  return `${sideOf(change)} ${sizeCell({ trade, change }).text}${trade.order ? unit : ""}`;
}

const inCurrency = (value: number, trades: Trades): string => sentences(money(value), trades.money?.currency);

export const costText = (trades: Trades): string =>
  trades.money ? inCurrency(trades.money.costs, trades) : percentage(trades.cost, 3);

export const taxText = (trades: Trades): Sentence =>
  trades.money?.tax ? `tax of about ${inCurrency(trades.money.tax, trades)}` : undefined;

export const orderCount = (trades: Trades): string => count(ordersOf(trades).length, trades.money ? "order" : "trade");

const points = (fraction: number) => fixed(100 * fraction, 1).replace(/\.0$/, "");

/** How far the largest drift is from the band. */
export function driftText({ asset, distance, band }: NonNullable<Current["drift"]>): string {
  const side = Math.abs(distance) > band ? "outside" : "inside";
  const gap = `${points(Math.abs(band - Math.abs(distance)))} ${side} the band`;
  return `${asset || "cash"} is ${points(Math.abs(distance))} points off, ${gap}`;
}

/** The verdict's reason, in a few words and in full. */
export function reasonOf({ reason, broken = [], cash = 0 }: Current): { short: string; full: string } | undefined {
  const limits = broken.map((limit) => (limit.startsWith("“") ? limit : `“${limit}”`));
  const share = percentage(Math.abs(cash));
  const reasons: Record<NonNullable<Current["reason"]>, [string, string]> = {
    "no-trades": ["nothing to trade", "the holdings are at their target, or as near as any order could take them"],
    "inside-band": ["inside the band", "every holding is inside the band"],
    "breaks-limit": [`breaks ${count(broken.length, "limit")}`, `the holdings break ${listOf(limits, 3)}`],
    "idle-cash": [`${share} is idle cash`, `${share} of the account is cash that the strategy would invest`],
    debt: [`${share} is borrowed`, `the account has borrowed ${share} of its value, which the strategy does not allow`],
    "costs-more": ["trading would not pay", "trading is expected to gain no more than it costs"],
    "clear-gain": ["a clear gain", "the expected gain is clear of its cost and its margin"],
    "within-noise": ["gain within noise", "trading is expected to pay, but by less than the margin of error"],
  };
  return reason && { short: reasons[reason][0], full: reasons[reason][1] };
}

const changeText = ({ difference, margin }: Edge) =>
  figureText(difference, Math.abs(difference) < 0.001 && margin < 0.01 ? "signedFinePercent" : "signedPercent", margin);

/** The gain that the verdict rests on. Under a belief it is that one, with history's beside it. */
function gainText(result: OptimizeResult, { gain, gainIfViewsHold }: Current, trades: Trades): Sentence {
  const leading = gainIfViewsHold ?? gain;
  if (!leading) return undefined;
  const [main] = result.methods;
  const { tax, value = 0 } = trades.money ?? {};
  const charges = said(
    trades.cost > 0 && `a cost of ${percentage(trades.cost, 2)}`,
    tax ? `${taxText(trades)} (${percentage(tax / value, 2)})` : undefined,
  );
  const basis = gainIfViewsHold ? beliefName(main) : basisName(result);
  const subject =
    forecastsOf(result, main, chosenPoint(main)).length > 1 ? `${capitalized(basis)}, trading` : "Trading";
  const before = charges.length > 0 ? `, before ${listOf(charges)}` : "";
  return sentences(
    `${subject} changes the expected reward (return − ${brief(leading.lambda, 3)} · variance) by ${changeText(leading)} a year${before}.`,
    gainIfViewsHold && gain && `${capitalized(basisName(result))}, the change is ${changeText(gain)}.`,
  );
}

/** A wide margin is no evidence that two portfolios are alike, so the reader is told how they differ. */
function differenceText(result: OptimizeResult, current: Current): Sentence {
  const [main] = result.methods;
  const held = forecastsOf(result, main, current).find(({ own }) => own);
  const proposed = forecastsOf(result, main, chosenPoint(main));
  const [before, after] = [held?.own, proposed.find(({ basis }) => basis === held?.basis)?.own];
  if (!held || !before || !after) return undefined;
  const move = (field: "mean" | "volatility") => {
    const [from, to] = [before, after].map((own) => percentage(own[field]));
    return from === to ? `stays at ${to}` : `goes from ${from} to ${to}`;
  };
  return `The expected return${proposed.length > 1 ? ` ${held.basis}` : ""} ${move("mean")}, and the volatility ${move("volatility")}.`;
}

const VERDICTS = { trade: "Trade", hold: "Hold", undecided: "Undecided" };

/** Whether to trade and why, then the figures behind that. */
export function tradingVerdict(result: OptimizeResult): string[] {
  const { current, trades } = result;
  if (!current?.verdict || !trades) return [];
  const hasOrders = ordersOf(trades).length > 0;
  const gain = hasOrders && gainText(result, current, trades);
  return said(
    `${said(VERDICTS[current.verdict], reasonOf(current)?.full).join(": ")}.`,
    current.drift && `The largest drift: ${driftText(current.drift)}.`,
    gain,
    gain && differenceText(result, current),
  );
}

/** Orders never stand under a verdict that does not call for them, without a word on what they are for. */
export function purposeOf(current?: Current): string | undefined {
  if (current?.verdict === "undecided") return "if you decide to trade";
  if (current?.verdict !== "hold") return undefined;
  return current.drift ? "only to keep to the band" : "only to reach the target";
}

function ordersSummary(trades: Trades): string[] {
  const { money: account, turnover } = trades;
  const kept = trades.trades.filter(({ isKept }) => isKept).map(({ asset }) => asset);
  const { gain, tax, cashLeft = 0 } = account ?? {};
  const realized = gain
    ? `The sales realise a ${gain < 0 ? "loss" : "gain"} of ${inCurrency(Math.abs(gain), trades)}`
    : "";
  return said(
    account && `At the prices of ${account.pricedAt} the portfolio is worth ${inCurrency(account.value, trades)}.`,
    sentences(
      `Turnover is ${percentage(turnover)}${trades.cost > 0 ? `, at a cost of ${costText(trades)}` : ""}.`,
      Math.abs(cashLeft) >= 0.005 &&
        `That leaves ${inCurrency(Math.abs(cashLeft), trades)} ${cashLeft < 0 ? "borrowed" : "in cash"}.`,
    ),
    realized && `${said(realized, taxText(trades)).join(", with ")}.`,
    Boolean(tax) &&
      "The tax is at one flat rate, knows no holding periods or wash sales, and is not taken from the cash.",
    kept.length > 0 && `Kept as held: ${listOf(kept)}.`,
  );
}

/** Whole shares always miss their targets a little. The targets are shown where one is missed by more than this. */
const NOTABLE_MISS = 0.005;

export function ordersSection(result: OptimizeResult): Section | undefined {
  const { trades, current, methods } = result;
  if (!trades) return undefined;
  const { weights } = chosenPoint(methods[0]);
  const orders = ordersOf(trades);
  const hasAccounts = Object.keys(trades.accounts ?? {}).length > 1;
  const closed = trades.trades.filter((trade) => isOrder(trade) && lookUp(weights, trade.asset) === undefined);
  const target = ({ trade }: Order) => weightCell(holdingOf(weights, trade.asset));
  const after = ({ trade }: Order) => weightBeside(weights, trade.asset, trade.finalWeight);
  const table = tabulate(orders, [
    hasAccounts && ["account", ({ account }) => account],
    ["order", ({ trade, change }) => `${sideOf(change)} ${trade.asset}`],
    [trades.money ? "shares" : "weight", sizeCell],
    ["price", ({ trade }) => figure(trade.order?.price, "price")],
    ["value", ({ value }) => figure(value && Math.abs(value), "money")],
    ["gain", ({ gain }) => figure(gain, "money")],
    Boolean(trades.money?.tax) && ["tax", ({ tax }) => figure(tax, "money")],
    ["now", ({ trade }) => weightBeside(weights, trade.asset, trade.heldWeight)],
    ["after", after],
    orders.some(({ trade }) => Math.abs(trade.finalWeight - trade.targetWeight) > NOTABLE_MISS) && ["target", target],
  ]);
  return section(
    "trades",
    said(orderCount(trades), purposeOf(current)).join(", "),
    table,
    ...ordersSummary(trades),
    hasAccounts && "Weights are of all accounts together.",
    closed.length > 0 && `Outside the universe, and so closed: ${listOf(closed.map(({ asset }) => asset))}.`,
  );
}

/** The cash that each of several accounts is left with. */
export function accountsSection({ trades }: OptimizeResult): Section | undefined {
  const accounts = Object.entries(trades?.accounts ?? {});
  const orders = trades ? ordersOf(trades) : [];
  return section(
    "accounts",
    "Accounts",
    tabulate(accounts.length > 1 && orders.length > 0 ? accounts : [], [
      ["account", ([name]) => name],
      ["orders", ([name]) => figure(orders.filter(({ account }) => account === name).length, "count")],
      ["cash left", ([, { cashLeft }]) => figure(cashLeft, "money")],
    ]),
    "No money moves between accounts.",
  );
}
