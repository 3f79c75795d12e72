// Hovers on constraints, holdings and the prior.
import { amount, brief, percentage, signed } from "../../contract/format.js";
import type { ConstraintReport, OptimizeResult, Trades } from "../../contract/results.js";
import { listOf } from "../../contract/wording.js";
import { easingOf, standingText } from "../constraint-figures.js";
import { tradeText } from "../figures.js";
import { type Block, table } from "../prose.js";

function shadowPriceText(report: ConstraintReport): string | undefined {
  const { shadowPrice, status } = report;
  if (status === "slack") return "Easing it would change nothing.";
  if (!shadowPrice) return undefined;
  const [easing, step] = easingOf(report);
  const points = (change: number) => signed(brief(100 * step * change, 2));
  const reward = shadowPrice.reward === null ? "" : `reward by ${points(shadowPrice.reward)} and `;
  return `Shadow price: ${easing} changes the fitted annual ${reward}volatility by ${points(shadowPrice.volatility)} percentage points.`;
}

export function constraintProse(report: ConstraintReport): Block[] {
  const { text, assets = [] } = report;
  return [
    { heading: text },
    standingText(report),
    assets.length > 0 && `At the limit: ${listOf(assets)}.`,
    shadowPriceText(report),
  ];
}

export function tradesProse({ trades, turnover, cost, money }: Trades): Block[] {
  const rows = trades.map((trade) => [
    trade.asset,
    tradeText(trade),
    percentage(trade.heldWeight),
    percentage(trade.finalWeight),
  ]);
  return [
    ...table(["asset", "trade", "held", "after"], rows),
    `Turnover ${percentage(turnover)}, at a cost of ${percentage(cost, 3)} of the portfolio.`,
    money &&
      `At the prices of ${money.pricedAt}, costs are ${amount(money.costs)} and ${amount(money.cashLeft)} stays in cash.`,
  ];
}

export function priorProse({ prior }: OptimizeResult): Block[] {
  if (!prior) return [];
  const rows = Object.entries(prior.mean).map(([asset, mean]) => [
    asset,
    percentage(mean, 2),
    percentage(prior.volatility[asset], 2),
  ]);
  return [
    `Against the data, the prior has a weight of ${percentage(prior.meanWeight)} in the mean and ${percentage(prior.covarianceWeight)} in the covariance.`,
    ...table(["the prior implies", "annual mean", "annual volatility"], rows),
  ];
}
