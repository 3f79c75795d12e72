// Single figures in words, the same in the editor and in the terminal.
import { brief, fixed, money, percentage } from "../contract/format.js";
import type {
  BacktestResult,
  BenchmarkReport,
  Expected,
  MethodResult,
  Point,
  Realized,
  Scored,
  Trade,
  Trades,
} from "../contract/results.js";
import { count, percent } from "../contract/wording.js";

/** Against a rate the ratio is Sharpe's, and the risk is no tracking error. */
export const termsFor = ({ isRiskless }: BenchmarkReport) =>
  isRiskless
    ? { ratio: "Sharpe ratio", shortRatio: "Sharpe", risk: "volatility" }
    : { ratio: "information ratio", shortRatio: "IR", risk: "tracking error" };

export const benchmarkName = ({ name }: BenchmarkReport): string => name ?? "a rate of 0";

export const EXPECTED_IN_A_BACKTEST = "Expected is the average forecast at the rebalances; ± is a 95% interval.";

export const riskFreeText = ({ riskFree }: BacktestResult): string =>
  `Sharpe and Sortino are over ${riskFree === "0" ? "a rate of 0" : riskFree}.`;

const PERIOD_NOUNS: Partial<Record<number, string>> = { 1: "year", 4: "quarter", 12: "month", 52: "week" };

export const periodNoun = (periodsPerYear: number): string =>
  PERIOD_NOUNS[periodsPerYear] ?? (periodsPerYear > 200 && periodsPerYear < 367 ? "day" : "period");

/** What a point was asked for: "λ 4", "target 6.00%", or nothing for a rule that takes neither. */
export function settingText({ lambda, target, isBest }: Pick<Point, "lambda" | "target" | "isBest">): string {
  if (target !== undefined) return `target ${percentage(target, 2)}`;
  if (isBest) return lambda === null ? "best λ" : `best λ ${brief(lambda, 3)}`;
  return lambda === null ? "" : `λ ${brief(lambda)}`;
}

/** A ratio with its 95% interval, where it has one. */
export const ratioText = ({ informationRatio, margin }: Pick<Expected, "informationRatio" | "margin">): string =>
  informationRatio !== null && margin ? `${fixed(informationRatio)} ± ${fixed(margin)}` : fixed(informationRatio);

/** The ratio of a portfolio that all but equals its benchmark is one of two tiny numbers, so it is not shown. */
export const realizedText = (realized: Realized, hasMargin = true): string =>
  realized.isMeaningless ? "n/a" : hasMargin ? ratioText(realized) : fixed(realized.informationRatio);

/** Black–Litterman without a view gives the equilibrium's means. */
export const viewsCondition = ({ views }: MethodResult): string => (views?.length ? "if views hold" : "at equilibrium");

export const cvarMeaning = (confidence: number, periodsPerYear: number): string =>
  `CVaR is the mean loss in the worst ${percent(1 - confidence)} of ${periodNoun(periodsPerYear)}s.`;

/** The cross-validated CVaR beside the fitted one, which is usually lower. */
export function cvarText({ expected, tail }: Scored): string | undefined {
  const inSample = tail && `${percentage(tail.cvar)} in-sample`;
  if (!inSample) return undefined;
  return expected?.cvar == null ? `CVaR ${inSample}` : `CVaR ${percentage(expected.cvar)} expected, ${inSample}`;
}

/** In shares, or else as a weight. A sale is negative. */
const changeOf = ({ order, heldWeight, finalWeight }: Trade): number =>
  order ? order.shares : Number(fixed(finalWeight - heldWeight, 4));

export const ordersOf = ({ trades }: Trades): Trade[] => trades.filter((trade) => changeOf(trade) !== 0);

export const sideOf = (trade: Trade): string => (changeOf(trade) > 0 ? "buy" : "sell");

/** A number of shares keeps every decimal that a broker would take. */
export function sizeOf(trade: Trade): string {
  const size = Math.abs(changeOf(trade));
  return trade.order ? size.toLocaleString("en-US", { maximumFractionDigits: 8 }) : percentage(size, 2);
}

export function tradeText(trade: Trade): string {
  const change = changeOf(trade);
  if (change === 0) return trade.isKept ? "kept" : "no trade";
  const unit = Math.abs(change) === 1 ? " share" : " shares";
  return `${sideOf(trade)} ${sizeOf(trade)}${trade.order ? unit : ""}`;
}

export const inCurrency = (value: number, { money: account }: Trades): string =>
  account?.currency ? `${money(value)} ${account.currency}` : money(value);

export const costText = (trades: Trades): string =>
  trades.money ? inCurrency(trades.money.costs, trades) : percentage(trades.cost, 3);

export const orderCount = (trades: Trades): string => count(ordersOf(trades).length, trades.money ? "order" : "trade");

/** A chance from simulated paths is never shown as certain. */
export const chanceText = (chance: number): string =>
  chance < 0.01 ? "under 1%" : chance > 0.99 ? "over 99%" : percentage(chance, 0);
