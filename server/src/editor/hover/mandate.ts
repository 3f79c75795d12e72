// Hovers on constraints, holdings, the prior and models.
import { listOf } from "../../findings/wording.js";
import type { ConstraintReport, OptimizeResult, Trades } from "../../studies/results.js";
import { amount, brief, constraintFigure, fixed, percentage, signed, tradeText } from "../figures.js";
import { table, type Block } from "../prose.js";

const STATUS = { slack: "It does not bind", binding: "It binds", broken: "It is broken" };

function shadowPriceText({ shadowPrice, unit, status }: ConstraintReport): string | undefined {
  if (status === "slack") return "Easing it would change nothing.";
  if (!shadowPrice) return undefined;
  const [easing, scale] = unit === "count" ? ["one more asset", 100] : ["easing it by one percentage point", 1];
  const points = (change: number) => signed(brief(Number((scale * change).toPrecision(2))));
  const reward = shadowPrice.reward === null ? "" : `reward by ${points(shadowPrice.reward)} and `;
  return `Shadow price: ${easing} changes the fitted annual ${reward}volatility by ${points(shadowPrice.volatility)} percentage points.`;
}

export function constraintProse(report: ConstraintReport): Block[] {
  const { text, status, value, limit, assets = [] } = report;
  return [
    { heading: text },
    `${STATUS[status]}: the value is ${constraintFigure(report, value)}, and the limit ${constraintFigure(report, limit)}.`,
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

/** The fitted model of each of `assets`: coefficients with their standard errors, and the forecast. */
export function fitsProse(result: OptimizeResult, fits: OptimizeResult["methods"][number]["fits"], assets?: string[]) {
  const perYear = result.periodsPerYear;
  const rows = Object.entries(fits ?? {})
    .filter(([asset]) => !assets || assets.includes(asset))
    .map(([asset, { terms, coefficients, standardErrors, garch, forecast }]) => [
      asset,
      [
        ...terms.map((term, i) => `${term} ${brief(coefficients[i])} ± ${brief(standardErrors[i])}`),
        ...(garch ? [`α ${fixed(garch.alpha)}`, `β ${fixed(garch.beta)}`] : []),
      ].join(", "),
      percentage(forecast.mean * perYear),
      percentage(forecast.volatility * Math.sqrt(perYear)),
    ]);
  return [
    ...table(["asset", "coefficients ± standard errors", "forecast mean", "forecast volatility"], rows),
    rows.length > 0 && "Coefficients are per period. Forecasts are for the next period, at an annual rate.",
  ];
}
