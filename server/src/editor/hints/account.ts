// Hints on what is held now, the orders that follow, and the wealth to come.
import { percentage } from "../../contract/format.js";
import type { Current, OptimizeResult, Projection, Trades } from "../../contract/results.js";
import { count, joined } from "../../contract/wording.js";
import type { KeyPath } from "../../findings/finding.js";
import { cellText, formatted } from "../../present/cells.js";
import { chosenPoint } from "../../present/comparison.js";
import { lastYear, projectionsOf, rangeIn } from "../../present/projection.js";
import {
  costText,
  driftText,
  isOrder,
  orderCount,
  ordersOf,
  purposeOf,
  reasonOf,
  taxText,
  tradeText,
} from "../../present/trading.js";
import { weightBeside } from "../../present/weights.js";
import { type Located, nodeAt } from "../../strategy/syntax/tree.js";
import { type Computed, pathIs } from "../analysis.js";
import { NO_EXPECTED } from "../figures.js";
import type { WithResults } from "./matching.js";
import { beliefWordings, type Wordings, wordings } from "./wordings.js";

/** The keys that state the holdings. The first one that is written carries the orders. */
const STATEMENTS = ["file", "shares", "weights", "cash"];

function currentWordings(result: OptimizeResult, current: Current): Wordings {
  const { own, verdict } = current;
  if (verdict) return [joined(verdict, reasonOf(current)?.short), verdict];
  if (!own) return [NO_EXPECTED];
  const [mean, volatility] = [percentage(own.mean), percentage(own.volatility)];
  const usual = [`as held, expect ${mean}, volatility ${volatility}`, `as held, expect ${mean}`];
  return beliefWordings(result, result.methods[0], current) ?? usual;
}

function ordersWordings(trades: Trades, current?: Current): Wordings {
  const cost = `cost ${costText(trades)}`;
  const orders = orderCount(trades);
  if (ordersOf(trades).length === 0) return ["nothing to trade", ""];
  if (current?.verdict === "hold") return [`${orders}, ${purposeOf(current)}`, `${orders} if you trade`];
  const priced = trades.money ? `${orders} at ${trades.money.pricedAt}` : orders;
  return trades.cost > 0 ? [joined(priced, cost), joined(orders, cost), orders] : [priced, orders];
}

/** How far the holdings have drifted, and how often the policy traded in the backtest. */
function rebalanceWordings({ optimize, backtest }: Computed, key: unknown): Wordings {
  const [drift, often] = [optimize?.current?.drift, backtest?.methods[0].tradesPerYear];
  if (key !== "band") return wordings(often !== undefined && `${formatted(often, "frequency")} trades a year`, "");
  if (!drift) return [];
  const { asset, distance, band } = drift;
  const brief = `${percentage(Math.abs(distance))} of ${percentage(band)}`;
  return [driftText(drift), `${asset || "cash"} drifted ${brief}`, `drift ${brief}`];
}

function projectionWordings(result: OptimizeResult, path: KeyPath): Wordings {
  const all = projectionsOf(result, result.projection);
  const [first, second] = all;
  const years = lastYear(first);
  /** A figure on each basis, or else with its usual wordings. */
  const both = (text: (projection: Projection) => string, ...usual: string[]) =>
    second
      ? [
          `${text(first)} ${first.basis}, ${text(second)} ${second.basis}`,
          `${text(first)}; ${text(second)} ${second.basis}`,
        ]
      : usual;
  const [low, median, high] = rangeIn(first.percentiles, years);
  if (path.length === 1)
    return both(
      ({ percentiles }) => rangeIn(percentiles, years)[1],
      ...(result.basis === "assumptions" && result.window ? [`${median} ${first.basis}`] : []),
      `${median} · 90% range ${low} to ${high}`,
      `${median} after ${count(years, "year")}`,
      median,
    ).map((text) => `median ${text}`);
  const chance = (field: "chanceOfGoal" | "chanceOfRuin") => (projection: Projection) =>
    formatted(projection[field], "chance");
  if (path[1] === "goal" && first.chanceOfGoal !== null)
    return both(chance("chanceOfGoal"), `${chance("chanceOfGoal")(first)} chance`);
  if (path[1] === "spending" && first.spending) {
    const [least, usual, most] = rangeIn(first.spending, years);
    return [`pays ${usual} in year ${years}, ${least} to ${most}`, `pays ${usual} in year ${years}`, ""];
  }
  if (path[1] !== "contribution" || !all.some(({ chanceOfRuin }) => chanceOfRuin > 0)) return [];
  const ruin = chance("chanceOfRuin");
  return second
    ? both(ruin).map((text) => `runs out: ${text}`)
    : [`${ruin(first)} chance of running out`, `${ruin(first)} run out`];
}

export function accountHint({ document, results }: WithResults, { path, node }: Located): Wordings | undefined {
  const { optimize } = results;
  if (pathIs(path, "rebalance") || pathIs(path, "rebalance", "band")) return rebalanceWordings(results, path[1]);
  if (!optimize) return undefined;
  const { current, trades, projection, methods } = optimize;
  if (projection && path[0] === "projection") return projectionWordings(optimize, path);
  if (path[0] !== "holdings") return undefined;
  if (path.length === 1) return current && currentWordings(optimize, current);
  if (!trades) return undefined;
  if (pathIs(path, "holdings", "tax")) return wordings(taxText(trades), "");
  if (path.length === 2) {
    const first = STATEMENTS.find((key) => nodeAt(document.root, ["holdings", key]));
    return path[1] === first ? ordersWordings(trades, current) : undefined;
  }
  const isListed = typeof path[2] === "number" && node.kind === "scalar";
  const isOfAssets = pathIs(path, "holdings", "*", "*") && !["columns", "tax", "file"].includes(String(path[1]));
  const trade = isOfAssets && trades.trades.find(({ asset }) => asset === (isListed ? node.text : path[2]));
  if (!trade) return undefined;
  const text = tradeText(trade);
  const weight = cellText(weightBeside(chosenPoint(methods[0]).weights, trade.asset, trade.finalWeight));
  return [joined(text, `${isOrder(trade) ? "then" : "stays at"} ${weight}`), text.replace(/ shares?$/, "")];
}
