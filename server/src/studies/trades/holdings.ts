// What is held now, as weights, and the trades from there to a target.
import type { Trade, Trades } from "../../contract/results.js";
import { listOf, percent } from "../../contract/wording.js";
import { type Finding, finding, refuse } from "../../findings/finding.js";
import { sum } from "../../numerics/dense.js";
import type { History } from "../history.js";
import type { MandatePlan, Universe, Weights } from "../plan.js";
import { costRate } from "../window/constraints.js";
import { coverageOf, lastKnown } from "../window/periods.js";
import type { HoldingsPlan } from "./plan.js";
import { wholeShareOrders } from "./whole-shares.js";

/** Shares and cash, valued at the prices of the period `row`. */
interface Account {
  shares: Weights;
  cash: number;
  value: number;
  history?: History;
  row: number;
}

export interface Held {
  weights: Weights;
  /** Present where the holdings are shares and cash. */
  account?: Account;
}

const priceOf = ({ history, row }: Pick<Account, "history" | "row">, asset: string) =>
  lastKnown(history?.prices.get(asset), row);

/** Valued at the prices of the period `row`. */
export function heldAt(
  holdings: HoldingsPlan | undefined,
  history: History | undefined,
  row: number,
): Held | undefined {
  if (holdings?.kind !== "shares") return holdings && { weights: holdings.weights };
  const { shares, cash } = holdings;
  const values = [...shares].map(([asset, number]) => {
    const price = priceOf({ history, row }, asset)?.value;
    const message = `${asset} has no price in the data, so its shares cannot be valued. Add its prices under data.prices, or give the holdings as weights.`;
    return [
      asset,
      number * (price ?? refuse("no-price", { path: ["holdings", "shares", asset], part: "key" }, message)),
    ] as const;
  });
  const value = cash + sum(values.map(([, worth]) => worth));
  if (!(value > 0)) {
    const message = `The shares and cash are worth ${value.toFixed(2)}, so there is nothing to invest. Add cash or shares.`;
    refuse("out-of-range", ["holdings"], message);
  }
  return {
    weights: new Map(values.map(([asset, worth]) => [asset, worth / value])),
    account: { shares, cash, value, history, row },
  };
}

/** At the latest prices, also where the window ends before them. */
export function heldNow(holdings: HoldingsPlan | undefined, universe: Universe): Held | undefined {
  const history = holdings && universe.data?.history;
  return heldAt(holdings, history, history ? coverageOf(universe, history).hasAsset.lastIndexOf(1) : 0);
}

export function holdingsOutside(held: Held | undefined, assets: string[]): Finding[] {
  return [...(held?.weights ?? [])].flatMap(([asset, weight]) => {
    if (assets.includes(asset)) return [];
    const at = { path: ["holdings", held?.account ? "shares" : "weights", asset], part: "key" } as const;
    return finding(
      "holding-sold",
      at,
      `${asset} (${percent(weight)} of the portfolio) is not among the assets that can be held, so it is ${weight > 0 ? "sold" : "bought back"}.`,
    );
  });
}

function summed(plan: MandatePlan, held: Held, trades: Trade[], money: Trades["money"]): Trades {
  const changes = trades.map(({ finalWeight, heldWeight }) => Math.abs(finalWeight - heldWeight));
  const cost = money
    ? money.costs / money.value
    : sum(changes.map((change, k) => change * costRate(plan, trades[k].asset)));
  return { trades, turnover: sum(changes), cost: money || held.weights.size > 0 ? cost : 0, money };
}

export function tradesTo(target: Weights, held: Held, plan: MandatePlan, findings: Finding[]): Trades {
  const assets = [...new Set([...target.keys(), ...held.weights.keys()])].filter(
    (asset) => target.get(asset) || held.weights.get(asset),
  );
  const asWeights = assets.map((asset): Trade => {
    const targetWeight = target.get(asset) ?? 0;
    return { asset, heldWeight: held.weights.get(asset) ?? 0, targetWeight, finalWeight: targetWeight, order: null };
  });
  const { account } = held;
  const quotes = assets.flatMap((asset) => (account && priceOf(account, asset)) ?? []);
  if (account && quotes.length < assets.length) {
    const unpriced = assets.filter((asset) => !priceOf(account, asset));
    findings.push(
      finding(
        "trades-as-weights",
        ["holdings"],
        `The data has no prices for ${listOf(unpriced)}, so trades are given as weights. For orders in shares, add them under data.prices.`,
      ),
    );
  }
  if (!account?.history || quotes.length < assets.length) return summed(plan, held, asWeights, null);

  const [{ periods }, { row }] = [account.history, account];
  const stale = assets.flatMap((asset, k) => (quotes[k].row < row ? `${asset} (${periods[quotes[k].row]})` : []));
  if (stale.length > 0) {
    const message = `The last price of ${listOf(stale)} is older than ${periods[row]}. Check the order against today's price.`;
    findings.push(finding("stale-price", ["holdings"], message));
  }

  const lines = asWeights.map(({ asset, targetWeight }, k) => ({
    price: quotes[k].value,
    held: account.shares.get(asset) ?? 0,
    weight: targetWeight,
    rate: costRate(plan, asset),
  }));
  const trades = wholeShareOrders(lines, account.cash).map((shares, k): Trade => {
    const { price, held: heldShares, rate } = lines[k];
    const order = { price, heldShares, shares, value: shares * price, cost: Math.abs(shares) * price * rate };
    return { ...asWeights[k], finalWeight: ((heldShares + shares) * price) / account.value, order };
  });
  if (trades.every(({ order }) => !order?.shares) && account.cash > account.value / 2) {
    const message = `Cash of ${account.cash} is too little for whole shares at these weights, so there are no orders. Check the amount: write 25000, not 25.000.`;
    findings.push(finding("no-orders", ["holdings"], message));
  }
  const [spent, costs] = (["value", "cost"] as const).map((part) => sum(trades.map(({ order }) => order?.[part] ?? 0)));
  const cashLeft = account.cash - spent - costs;
  return summed(plan, held, trades, {
    pricedAt: periods[row],
    value: account.value,
    costs,
    cashLeft: Math.abs(cashLeft) < 1e-9 ? 0 : cashLeft,
  });
}
