// The usual figures of a series of returns: growth, ratios, beta, tail, calendar years and drawdowns.
import type { BacktestMethod, Drawdown, Performance } from "../../contract/results.js";
import { percent } from "../../contract/wording.js";
import { average, sum } from "../../numerics/dense.js";
import { remembered } from "../../numerics/once.js";
import { drawdowns, meanAndDeviation, NO_RISK } from "../../numerics/ratios.js";
import { DEFAULT_CONFIDENCE, tailOfReturns } from "../../numerics/tail.js";
import type { History } from "../history.js";
import type { Universe } from "../plan.js";
import { isKnown } from "../window/periods.js";
import type { PeriodReturns } from "./period-returns.js";

const MOST_DRAWDOWNS = 5;

/** What one unit becomes. A loss of everything is final. */
const growth = (returns: number[]) => returns.reduce((value, earned) => value * Math.max(0, 1 + earned), 1);

const ratio = (gain: number, risk: number) => (risk > NO_RISK ? gain / risk : null);

function worstDrawdowns(falls: number[], labels: string[]): Drawdown[] {
  const all: Drawdown[] = [];
  let open: Drawdown | undefined;
  falls.forEach((depth, t) => {
    if (depth <= 0) {
      if (open) open.to = labels[t];
      open = undefined;
    } else if (!open) all.push((open = { from: labels[t], trough: labels[t], to: null, depth }));
    else if (depth > open.depth) Object.assign(open, { trough: labels[t], depth });
  });
  return all.sort((a, b) => b.depth - a.depth).slice(0, MOST_DRAWDOWNS);
}

function calendarYears(returns: number[], labels: string[], periodsPerYear: number): Record<string, number> {
  const isDated = (label: string) => (periodsPerYear === 1 ? /^[12]\d{3}$/ : /^\d{4}-(\d\d|Q\d)/).test(label);
  const byYear = new Map<string, number[]>();
  if (labels.every(isDated))
    returns.forEach((earned, t) => remembered(byYear, labels[t].slice(0, 4), () => []).push(earned));
  return Object.fromEntries([...byYear].map(([year, earned]) => [year, growth(earned) - 1]));
}

/** k is the number of returns in a year. */
function performanceOf(returns: number[], benchmark: number[] | undefined, riskFree: number[], k: number): Performance {
  const n = returns.length;
  const overCash = (series: number[]) => series.map((earned, t) => earned - riskFree[t]);
  const premium = overCash(returns);
  const { mean, deviation } = meanAndDeviation(premium);
  const cagr = growth(returns) ** (k / n) - 1;
  const against = benchmark && meanAndDeviation(overCash(benchmark));
  const covariance =
    against && sum(overCash(benchmark).map((earned, t) => (earned - against.mean) * (premium[t] - mean))) / (n - 1);
  const beta =
    against && covariance !== undefined && against.deviation > NO_RISK ? covariance / against.deviation ** 2 : null;
  /** The geometric mean return in the periods when the benchmark rose, or fell, as a share of the benchmark's. */
  const capture = (sign: number) => {
    const meanThen = (series: number[]) => {
      const then = series.filter((_, t) => Math.sign(benchmark?.[t] ?? 0) === sign);
      return growth(then) ** (1 / then.length) - 1;
    };
    return benchmark?.some((earned) => Math.sign(earned) === sign) ? meanThen(returns) / meanThen(benchmark) : null;
  };
  return {
    cagr,
    volatility: Math.sqrt(k) * meanAndDeviation(returns).deviation,
    sharpe: ratio(Math.sqrt(k) * mean, deviation),
    sortino: ratio(Math.sqrt(k) * mean, Math.sqrt(average(premium.map((earned) => Math.min(earned, 0) ** 2)))),
    calmar: ratio(
      cagr,
      drawdowns(returns).reduce((deepest, fall) => Math.max(deepest, fall)),
    ),
    beta,
    alpha: against && beta !== null ? k * (mean - beta * against.mean) : null,
    ...tailOfReturns(Float64Array.from(returns), DEFAULT_CONFIDENCE),
    upCapture: capture(1),
    downCapture: capture(-1),
  };
}

export interface TearSheet {
  /** The number of scored returns in a year. */
  perYear: number;
  riskFree: string;
  of(returns: number[]): Pick<BacktestMethod, "performance" | "calendarYears" | "worstDrawdowns">;
}

/** `carried` periods were scored together with the next one, so a year holds fewer returns. */
export function tearSheet(
  scored: PeriodReturns[],
  carried: number,
  { benchmark, cashReturn }: Universe,
  history: History,
): TearSheet {
  const { periodsPerYear, periods } = history;
  const perYear = periodsPerYear * (scored.length / (scored.length + carried));
  const labels = scored.map(({ row }) => periods[row]);
  const riskFree = scored.map(({ returnOf, standInFor }) => {
    if (typeof cashReturn === "number") return cashReturn;
    return isKnown(returnOf(cashReturn)) ? returnOf(cashReturn) : standInFor(cashReturn);
  });
  const risky = benchmark.isRiskless ? undefined : scored.map((period) => period.benchmark);
  return {
    perYear,
    riskFree:
      typeof cashReturn === "string"
        ? cashReturn
        : cashReturn === 0
          ? "0"
          : `${percent(periodsPerYear * cashReturn)} a year`,
    of: (returns) => ({
      performance: performanceOf(returns, risky, riskFree, perYear),
      calendarYears: calendarYears(returns, labels, periodsPerYear),
      worstDrawdowns: worstDrawdowns(drawdowns(returns), labels),
    }),
  };
}
