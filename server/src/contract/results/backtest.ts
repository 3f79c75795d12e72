// What a backtest reports.
import type { Rule } from "../../generated/strategy.js";
import type { BenchmarkReport, ByAsset, LevelMeasure } from "../results.js";

/** Of the excess returns, net of costs. */
export interface Realized {
  mean: number;
  volatility: number;
  informationRatio: number | null;
  /** The 95% interval is informationRatio ± margin. */
  margin: number | null;
  /** The portfolio all but equals its benchmark, so the ratio is one of two tiny numbers. Do not show it. */
  isMeaningless?: true;
}

export interface Track {
  /** The level of risk that was asked for. */
  level?: number;
  realized: Realized;
  /** From the average mean and variance that were expected at the rebalances. Like `realized`, of the excess returns. */
  expected: { mean: number; volatility: number; informationRatio: number | null } | null;
  /** Mean − λ · variance of the objective's returns; for a changing λ, at the median choice. */
  reward: number | null;
  /** The deepest fall of the portfolio's value from a peak, as a positive fraction. */
  maxDrawdown: number;
  /** Σ|w − held| per year. */
  turnover: number;
  /** How often it traded in a year, not counting the first purchase. */
  tradesPerYear?: number;
  /** The average of the in-sample ratios at the rebalances. */
  estimatedRatio: number | null;
  /** The number of periods spent in a fallback. */
  fallbacks: number;
}

export interface Rebalance {
  period: string;
  lambda: number | null;
  estimatedRatio: number | null;
  expectedRatio: number | null;
  /** Assets with a weight of zero are left out. */
  weights: ByAsset;
  /** Why the rule had no solution, and what was held in its place. */
  fallback?: string;
}

/** Of a portfolio's own return, net of costs. `var` and `cvar` are a period's losses at 95%. */
export interface Performance {
  cagr: number;
  volatility: number;
  /** Sharpe and Sortino are over `BacktestResult.riskFree`, as is alpha. */
  sharpe: number | null;
  sortino: number | null;
  calmar: number | null;
  /** Beta, alpha and capture are null where the benchmark has no risk. */
  beta: number | null;
  alpha: number | null;
  var: number;
  cvar: number;
  upCapture: number | null;
  downCapture: number | null;
}

/** `from` is the first period of the fall, and `to` the one that makes it good, if any has. */
export interface Drawdown {
  from: string;
  trough: string;
  to: string | null;
  depth: number;
}

export interface BacktestMethod extends Track {
  name: string;
  rule?: Rule;
  isEqualWeight?: true;
  levelMeasure?: LevelMeasure;
  /** The mean of weight × return, a year. They add up to the mean return before costs. */
  contributions?: ByAsset;
  groupContributions?: Record<string, number>;
  /** With a benchmark of weights: the active return before costs, a year, for each way of grouping the assets. */
  attribution?: Record<string, Record<string, { allocation: number; selection: number }>>;
  /** What trading and fees took, a year. */
  costs?: { trading: number; fees: number };
  /** This method's realised reward less the main method's, at the main one's λ, by the same bootstrap as `versusMain`. */
  rewardVersusMain?: { lambda: number; difference: number; pValue: number; distinguishable: boolean };
  performance: Performance;
  /** Compounded. The first and last years may be parts. Empty for rows without dates. */
  calendarYears: Record<string, number>;
  /** The deepest first. */
  worstDrawdowns: Drawdown[];
  excessReturns: number[];
  returns: number[];
  drawdowns: number[];
  rebalances: Rebalance[];
  /** One for each λ or target, held fixed; in the order of the method's points. */
  fixed: (Track & { lambda: number | null; target?: number; isBest?: true })[];
  /** This method's ratio less the main method's, by a paired block bootstrap. Null for the main method. */
  versusMain: { difference: number; pValue: number; distinguishable: boolean; verdict: string } | null;
  /** Over the periods in which no method fell back. */
  whenAllDefined: (Realized & { periods: number }) | null;
  /** How often a held asset had no return and earned the benchmark's. */
  missingReturns: number;
}

export interface BacktestResult {
  name: string | null;
  periodsPerYear: number;
  periods: string[];
  methods: BacktestMethod[];
  benchmark: BenchmarkReport;
  benchmarkReturns: number[];
  benchmarkPerformance: Performance;
  benchmarkCalendarYears: Record<string, number>;
  benchmarkWorstDrawdowns: Drawdown[];
  /** What Sharpe and Sortino ratios are over, in words: a series' name, "3% a year" or "0". */
  riskFree: string;
  /** The test periods' returns of each asset that was ever eligible. */
  series: ByAsset<(number | null)[]>;
}
