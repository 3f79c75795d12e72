import { tradesCsv } from "../../../server/src/present/csv.js";
import type { OptimizeResult, Trade, Trades } from "../../../server/src/contract/results.js";
import { listOf, sentences } from "../../../server/src/contract/wording.js";
import { type Child, h } from "../parts/dom.js";
import { tableFigure } from "../parts/figure.js";
import { amount, decimal, finePercent, finestPercent, percent, price, shorten } from "../parts/format.js";
import { numbers, tabulate, words } from "../parts/table.js";
import { changeOf, chosenPoint, holdingsOf, isHeld, isOrder, pointName } from "../reading.js";
import type { View } from "../view.js";

function orderText(trade: Trade): string {
  if (!isOrder(trade)) return trade.isKept ? "Keep" : "None";
  const change = changeOf(trade);
  return `${change > 0 ? "Buy" : "Sell"}\u00A0${(trade.order ? amount : finePercent)(Math.abs(change))}`;
}

function costText({ turnover, cost, money }: Trades): string {
  const traded = `Purchases and sales add up to ${percent(turnover)} of the portfolio`;
  if (!money) return `${traded}, and cost ${finestPercent(cost)} of it. They are given as weights, not as shares.`;
  const inMoney = (value: number) => [decimal(value), money.currency].filter(Boolean).join("\u00A0");
  return (
    `At the prices of ${money.pricedAt}, the portfolio is worth ${inMoney(money.value)}. ` +
    `${traded}, cost ${inMoney(money.costs)}, and leave ${inMoney(money.cashLeft)} in cash.`
  );
}

export function ordersSection(view: View, result: OptimizeResult, orders: Trades): Child {
  const [method] = result.methods;
  const point = chosenPoint(method);
  const targets = new Map(holdingsOf(result.assets, point.weights).map((row) => [row.asset, row.shown]));
  const closed = orders.trades
    .filter((row) => !targets.has(row.asset) && isOrder(row))
    .map(({ asset }) => shorten(asset));
  const rows = orders.trades.filter((row) => [row.heldWeight, row.targetWeight].some((weight) => isHeld({ weight })));
  // Sales come first, since they pay for the purchases.
  const moved = (row: Trade) => row.order?.value ?? row.finalWeight - row.heldWeight;
  rows.sort((a, b) => moved(a) - moved(b));
  const target = (row: Trade) => percent(targets.get(row.asset) ?? row.targetWeight);
  return [
    h("p", {}, sentences(result.current?.isAsGood && "Holding on is as good as placing these.", costText(orders))),
    tableFigure(view, {
      id: "trades",
      title: `To reach ${pointName(method, point)}`,
      about: closed.length > 0 && `Outside the universe, and so closed: ${listOf(closed)}.`,
      whole: true,
      csv: () => tradesCsv(orders),
      table: tabulate(rows, [
        words("Asset", (row) => row.asset),
        words("Order", orderText),
        numbers("Price", (row) => row.order?.price, price),
        numbers("Value", (row) => row.order?.value, decimal),
        numbers("Now", (row) => row.heldWeight, percent),
        numbers("Target", (row) => row.targetWeight, { show: target }),
        numbers("After", (row) => (row.order ? row.finalWeight : null), percent),
      ]),
    }),
  ];
}
