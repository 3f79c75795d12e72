import { count, listOf } from "../../../server/src/contract/wording.js";
import type { ConstraintReport, OptimizeResult, Trade, Trades } from "../../../server/src/contract/results.js";
import { tradesCsv } from "../../../server/src/contract/csv.js";
import { type Child, note } from "../parts/dom.js";
import { tableFigure } from "../parts/figure.js";
import {
  amount,
  decimal,
  finePercent,
  finestPercent,
  type Format,
  percent,
  price,
  shorten,
  signedPercent,
} from "../parts/format.js";
import { numbers, tabulate, words } from "../parts/table.js";
import { chosenPoint, holdingsOf, isHeld, lookUp, pointName, sum } from "../reading.js";
import type { View } from "../view.js";

const STATUS = { slack: "Room to spare", binding: "At its limit", broken: "BROKEN" };

function statusText({ status, assets = [] }: ConstraintReport): string {
  const names = assets.map((asset) => shorten(asset, 16));
  return names.length > 0 ? `${STATUS[status]}: ${listOf(names, 4)}` : STATUS[status];
}

/** With enough digits that a value off its limit does not read as on it. */
function valueText({ unit, value, limit, status }: ConstraintReport): string {
  if (unit === "count") return amount(value);
  const tellsApart = (format: Format) => status === "binding" || format(value) !== format(limit);
  return ([percent, finePercent].find(tellsApart) ?? finestPercent)(value);
}

function constraints(view: View, { methods: [method] }: OptimizeResult): Child {
  if (method.constraints.length === 0) return null;
  const point = chosenPoint(method);
  const perStep = (row: ConstraintReport, figure: "reward" | "volatility") => {
    const perUnit = row.shadowPrice?.[figure];
    return perUnit == null ? null : row.unit === "count" ? perUnit : perUnit / 100;
  };
  const byReward = method.constraints.some((row) => perStep(row, "reward") !== null);
  const figure = byReward ? "reward" : "volatility";
  const { search } = point;
  const orAsset = method.constraints.some(({ unit }) => unit === "count") ? ", or per asset" : "";
  const meaning = byReward ? "reward (return less λ times variance)" : "volatility";
  return [
    tableFigure(view, {
      id: "constraints",
      title: `Constraints: ${pointName(method, point)}`,
      about: [
        method.constraints.some((row) => row.shadowPrice) &&
          `“If eased” is the estimated change in yearly ${meaning} per percentage point${orAsset}. It holds for small steps only.`,
        method.constraints.some(({ path, limit }) => path.includes("linear") && limit === 0) &&
          " With names on both sides, “Now” is their difference.",
      ],
      whole: true,
      table: tabulate(method.constraints, [
        words("Constraint", (row) => row.text),
        numbers("Now", (row) => row.value, { show: valueText }),
        words("Status", statusText),
        numbers("If eased", (row) => perStep(row, figure), finestPercent),
      ]),
    }),
    search &&
      note(
        search.exact
          ? "The search over which assets to hold finished: no other choice is better."
          : `The search over which assets to hold stopped after ${count(search.nodes, "step")}. ` +
              `A better choice could improve the ${point.lambda === null ? "variance" : "reward"} by at most ${finestPercent(search.gap)} a year.`,
      ),
  ];
}

const changeOf = ({ order, finalWeight, heldWeight }: Trade) => order?.shares ?? finalWeight - heldWeight;

function orderText(trade: Trade): string {
  const change = changeOf(trade);
  if (!isHeld({ weight: change })) return "None";
  return `${change > 0 ? "Buy" : "Sell"}\u00A0${(trade.order ? amount : finePercent)(Math.abs(change))}`;
}

function tradesText({ turnover, cost, money }: Trades): string {
  const traded = `Purchases and sales add up to ${percent(turnover)} of the portfolio`;
  if (!money)
    return `${traded}, and cost ${finestPercent(cost)} of it. Without share prices, they are given as weights.`;
  return (
    `Whole shares, at the prices of ${money.pricedAt}, for a portfolio worth ${decimal(money.value)}. ` +
    `${traded}, cost ${decimal(money.costs)}, and leave ${decimal(money.cashLeft)} in cash.`
  );
}

function trades(view: View, result: OptimizeResult, orders: Trades): Child {
  const [method] = result.methods;
  const targets = new Map(holdingsOf(result.assets, chosenPoint(method).weights).map((row) => [row.asset, row.shown]));
  const outside = orders.trades.filter(({ asset }) => !targets.has(asset)).map(({ asset }) => shorten(asset));
  const rows = orders.trades.filter((row) => [row.heldWeight, row.targetWeight].some((weight) => isHeld({ weight })));
  // Sales come first, since they pay for the purchases.
  const moved = (row: Trade) => row.order?.value ?? row.finalWeight - row.heldWeight;
  rows.sort((a, b) => moved(a) - moved(b));
  return tableFigure(view, {
    id: "trades",
    title: `Trades to reach ${pointName(method, chosenPoint(method))}`,
    about: [tradesText(orders), outside.length > 0 && ` Outside the universe, and so closed: ${listOf(outside)}.`],
    whole: true,
    csv: () => tradesCsv(orders),
    table: tabulate(rows, [
      words("Asset", (row) => row.asset),
      words("Order", orderText),
      numbers("Price", (row) => row.order?.price, price),
      numbers("Value", (row) => row.order?.value, decimal),
      numbers("Held", (row) => row.heldWeight, percent),
      numbers("Target", (row) => row.targetWeight, { show: (row) => percent(targets.get(row.asset) ?? 0) }),
      numbers("After", (row) => (row.order ? row.finalWeight : null), percent),
    ]),
  });
}

function groups(view: View, { groups, benchmark, methods: [method] }: OptimizeResult): Child {
  const rows = Object.entries(groups);
  if (rows.length === 0) return null;
  const point = chosenPoint(method);
  const total = (members: string[], weights: Record<string, number>) =>
    sum(members.map((asset) => lookUp(weights, asset) ?? 0));
  const active = (members: string[]) =>
    benchmark.weights && total(members, point.weights) - total(members, benchmark.weights);
  return tableFigure(view, {
    id: "groups",
    title: `Groups: ${pointName(method, point)}`,
    table: tabulate(rows, [
      words("Group", ([name]) => name),
      numbers("Assets", ([, members]) => members.length, amount),
      numbers("Weight", ([, members]) => total(members, point.weights), percent),
      numbers("Active weight", ([, members]) => active(members), signedPercent),
    ]),
  });
}

export function mandateSection(view: View, result: OptimizeResult): Child {
  const parts = [result.trades && trades(view, result, result.trades), constraints(view, result), groups(view, result)];
  return parts.some(Boolean) && parts;
}
