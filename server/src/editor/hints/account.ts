// Hints on what is held now, the orders that follow, and the wealth to come.
import { percentage, roughly } from "../../contract/format.js";
import { chanceText, costText, orderCount, ordersOf, tradeText } from "../../present/phrases.js";
import type { Current, Projection, Trades } from "../../contract/results.js";
import { medianText } from "../../present/verdicts.js";
import { joined } from "../../contract/wording.js";
import type { KeyPath } from "../../findings/finding.js";
import { type Located, nodeAt } from "../../strategy/syntax/tree.js";
import { pathIs } from "../analysis.js";
import { NO_EXPECTED } from "../figures.js";
import type { WithResults } from "../matching.js";
import { type Wordings, wordings } from "./wordings.js";

/** The keys that state the holdings. The first one that is written carries the orders. */
const STATEMENTS = ["file", "shares", "weights", "cash"];

function currentWordings({ own, isAsGood }: Current): Wordings {
  if (!own) return [NO_EXPECTED];
  const [mean, volatility] = [percentage(own.mean), percentage(own.volatility)];
  return isAsGood
    ? [`holding on is as good · expect ${mean}`, "holding on is as good"]
    : [`as held, expect ${mean}, volatility ${volatility}`, `as held, expect ${mean}`];
}

function ordersWordings(trades: Trades): Wordings {
  const cost = `cost ${costText(trades)}`;
  const priced = trades.money ? `${orderCount(trades)} at ${trades.money.pricedAt}` : orderCount(trades);
  return [joined(priced, cost), joined(orderCount(trades), cost), orderCount(trades)];
}

function projectionWordings(projection: Projection, path: KeyPath): Wordings {
  const { percentiles, chanceOfGoal, chanceOfRuin } = projection;
  const [low, median, high] = ([5, 50, 95] as const).map((level) => roughly(percentiles[level].at(-1) ?? 0));
  if (path.length === 1)
    return [`median ${median} · 90% range ${low} to ${high}`, medianText(projection), `median ${median}`];
  if (path[1] === "goal" && chanceOfGoal !== null) return [`${chanceText(chanceOfGoal)} chance`];
  const ruin = path[1] === "contribution" && chanceOfRuin > 0 && chanceText(chanceOfRuin);
  return wordings(ruin && `${ruin} chance of running out`, ruin && `${ruin} run out`);
}

export function accountHint({ document, results }: WithResults, { path, node }: Located): Wordings | undefined {
  const { current, trades, projection } = results.optimize ?? {};
  if (projection && path[0] === "projection") return projectionWordings(projection, path);
  if (path[0] !== "holdings") return undefined;
  if (path.length === 1) return current && currentWordings(current);
  if (!trades) return undefined;
  if (path.length === 2) {
    const first = STATEMENTS.find((key) => nodeAt(document.root, ["holdings", key]));
    return path[1] === first ? ordersWordings(trades) : undefined;
  }
  const isListed = typeof path[2] === "number" && node.kind === "scalar";
  const trade =
    pathIs(path, "holdings", "*", "*") && trades.trades.find(({ asset }) => asset === (isListed ? node.text : path[2]));
  if (!trade) return undefined;
  const text = tradeText(trade);
  const after = `${ordersOf(trades).includes(trade) ? "then" : "stays at"} ${percentage(trade.finalWeight)}`;
  return [joined(text, after), text.replace(/ shares?$/, "")];
}
