// The JSON that the command line prints and the library returns. Fields may be added, never changed or removed.
// Figures are annual, except inside `series`, `fits`, `eta` and the dated returns of a backtest.

// eslint-disable-next-line no-restricted-imports -- The names of the codes are part of the contract.
import type { Code } from "../findings/codes.js";
import type { Rule } from "../generated/strategy.js";

export type ByAsset<T = number> = Record<string, T>;

export interface Diagnostic {
  code: Code;
  severity: "error" | "warning" | "info";
  message: string;
  file: string;
  /** 1-based, as is `column`. */
  line: number;
  column: number;
  /** The keys that lead to the fault, such as ["constraints", "linear", 0]. Empty for the strategy as a whole. */
  path: (string | number)[];
  /** The row of a data file that caused it. */
  origin?: { file: string; line: number };
}

export interface Output {
  version: 1;
  diagnostics: Diagnostic[];
}

export interface Figures {
  mean: number;
  volatility: number;
  reward: number | null;
  informationRatio: number | null;
}

/** How a source was understood. */
export interface SourceReport {
  /** The path or glob as written. */
  file: string;
  role: "prices" | "returns" | "predictors" | "marketCaps";
  /** In words, such as "wide" or "one asset". */
  shape: string;
  column: string | null;
  units: string;
  frequency: string | null;
  from: string | null;
  to: string | null;
  rows: number;
  series: string[];
  /** Encoding, separator, date format, and whatever was left out. */
  notes: string[];
}

export interface DataResult {
  periodsPerYear: number;
  periods: string[];
  series: ByAsset<(number | null)[]>;
  predictors: ByAsset<(number | null)[]>;
  marketCaps: ByAsset<(number | null)[]>;
  sources: SourceReport[];
}

export type EstimateBasis = "bootstrap" | "out-of-bag" | "posterior" | "fitted";

/** A forecast for the next period, from periods that the method did not see. It is net of the trades' cost, counted once a year. */
export interface Expected extends Figures {
  /** The ratio's 95% interval is informationRatio ± margin. It is 0 under `assumptions`. */
  margin: number | null;
  /** The mean's 95% interval is mean ± meanMargin. */
  meanMargin: number;
  /** The cross-validated `tail.cvar`, per period. */
  cvar: number | null;
}

/** The expected figures of the portfolio's own return. */
export type Own = Pick<Expected, "mean" | "volatility" | "meanMargin">;

/** Of the portfolio's own return in the window. Losses are positive; all but the semideviation are per period. */
export interface Tail {
  confidence: number;
  var: number;
  cvar: number;
  cdar: number;
  semideviation: number;
}

/** A portfolio's figures. `expected` and `own` are null where they cannot be had, and a diagnostic says why. */
export interface Scored {
  weights: ByAsset;
  /** In sample: the weights under the method's `moments`, net of trading costs. */
  fitted: Figures;
  /** Of the objective's returns, as `fitted` is. The ratio is always over the benchmark. */
  expected: Expected | null;
  own: Own | null;
  /** Absent under `assumptions`. */
  tail?: Tail;
}

/** An expected difference, with half the width of its 95% interval. */
export interface Edge {
  difference: number;
  margin: number;
  isWithinNoise: boolean;
}

export interface Point extends Scored {
  lambda: number | null;
  /** The point that `lambda: best` added. It is the last. */
  isBest?: true;
  target?: number;
  eta?: number;
  /** The λ at which the plug-in rule gives these weights (nearly, with costs); null where no positive λ does. */
  effectiveLambda?: number | null;
  /** Why `expected` is null. */
  whyNoExpected?: string;
  /** With Black–Litterman: the mean that the views imply, at the expected risk. `expected` is what history supports. */
  ifViewsHold?: Figures;
  /** The paper's estimate, which is in sample and so optimistic. */
  estimated: Figures & { basis: EstimateBasis };
  /** A limit that the bootstrap leaves out has changed the weights, so `estimated` describes those before it. */
  estimatedBeforeLimits?: true;
  /** The 5th and 95th percentile of each weight over resamples. */
  weightRanges?: ByAsset<[number, number]>;
  /** Each asset's share of the variance of the portfolio's own return. */
  riskContributions?: ByAsset;
  /** For a rule that shares out risk: how much of it the limits moved between assets, from 0 to 1. */
  limitsMovedRisk?: number;
  /** The search under maxAssets or minPosition. A better portfolio gains at most `gap`: in reward, or else in the rule's own measure. */
  search?: { exact: boolean; nodes: number; gap: number };
}

export interface Fit {
  /** Intercept, lags, regressors; `terms` names them. */
  coefficients: number[];
  standardErrors: number[];
  terms: string[];
  /** The next period's mean and volatility, per period. */
  forecast: { mean: number; volatility: number };
  garch?: { omega: number; alpha: number; beta: number; logLikelihood: number };
}

/** A constraint at the chosen point. */
export interface ConstraintReport {
  /** Where it is written, such as ["constraints", "linear", 0]. */
  path: (string | number)[];
  text: string;
  unit: "fraction" | "count";
  /** For a limit on every asset, that of the asset nearest to it. */
  value: number;
  limit: number;
  status: "slack" | "binding" | "broken";
  /** The assets that sit on a limit on every asset. */
  assets?: string[];
  /**
   * The change in fitted reward (at the effective λ) and volatility per unit by which the limit is eased:
   * a hundredth of it per percentage point, or all of it for one more asset.
   */
  shadowPrice: { reward: number | null; volatility: number } | null;
}

export interface MethodResult {
  name: string;
  rule: Rule;
  /** The word that the method was written as, where that stands for a rule with settings. */
  preset?: string;
  objective: "excess" | "total";
  /** Its weights are 1/n, which the verdicts take as the baseline. */
  isEqualWeight?: true;
  /** Of the objective's returns. */
  moments: { mean: ByAsset; covariance: ByAsset<ByAsset>; shrinkage?: number };
  fits?: ByAsset<Fit>;
  chosen: number;
  points: Point[];
  constraints: ConstraintReport[];
  /** The plug-in rule on this method's estimates, by falling λ: what it promises, and what to expect. */
  frontier?: { lambda: number; fitted: Figures; estimated: Figures | null; expected: Figures | null }[];
  /** For a rule with a risk measure of its own, by rising mean. `risk` is in the units of `Tail`; mad is per period. */
  riskFrontier?: { measure: "cvar" | "cdar" | "semivariance" | "mad"; points: { mean: number; risk: number }[] };
  /**
   * With cash, `frontier` is the capital market line. This is the fully invested portfolio that it touches, and the
   * frontier without cash. `cashMean` is that of cash, in the objective's terms.
   */
  tangency?: { weights: ByAsset; fitted: Figures; cashMean: number; frontier: Pick<Figures, "mean" | "volatility">[] };
  /** The chosen point's expected ratio less that of the benchmark (0) and of equal weights. */
  edge?: { benchmark?: Edge; equalWeights?: Edge };
  /** Present where the method has a window of its own. */
  window?: OptimizeResult["window"];
  /** In the order written. */
  views?: { text: string; equilibrium: number; view: number; posterior: number }[];
}

export interface Trade {
  asset: string;
  heldWeight: number;
  targetWeight: number;
  /** It is held on to, as the strategy asks. */
  isKept?: true;
  /** The weight after the order. */
  finalWeight: number;
  /** Null where trades are given as weights. `shares` and `value` are negative for a sale. */
  order: { price: number; heldShares: number; shares: number; value: number; cost: number } | null;
}

export interface Trades {
  trades: Trade[];
  /** Σ|final − held|, and its cost, as shares of the portfolio. */
  turnover: number;
  cost: number;
  /** In the currency of the prices; null where trades are given as weights. */
  money: { pricedAt: string; value: number; costs: number; cashLeft: number; currency?: string } | null;
}

export interface BenchmarkReport {
  /** Null without a benchmark. */
  name: string | null;
  /** It is a rate, cash or nothing. The ratio is then Sharpe's, and the volatility is no tracking error. */
  isRiskless: boolean;
}

export interface Current extends Scored {
  /** The chosen portfolio's expected reward less that of the holdings, in a year and before the cost of trading. */
  gain?: Edge & { lambda: number };
  /** The gain is within noise or below the cost of the trades, and the holdings break no limit. */
  isAsGood?: boolean;
}

/** Wealth in today's money. */
export interface Projection {
  /** By year, from 0. */
  percentiles: Record<"5" | "25" | "50" | "75" | "95", number[]>;
  goal: number | null;
  chanceOfGoal: number | null;
  chanceOfRuin: number;
}

export interface OptimizeResult {
  name: string | null;
  periodsPerYear: number;
  window: { from: string; to: string; periods: number } | null;
  assets: string[];
  /** `method` first, then `compare` in order. */
  methods: MethodResult[];
  /** p-values. */
  ljungBox?: ByAsset<{ returns: number; squares: number }>;
  benchmark: BenchmarkReport & { weights?: ByAsset };
  /** The method with a clearly higher expected reward than the main one, at the main one's λ. */
  better?: Edge & { method: number; lambda: number };
  /** The holdings, scored as the main method is. */
  current?: Current;
  projection?: Projection & { current?: Projection };
  /** The chosen portfolio of the main method less the benchmark's weights. */
  activeWeights?: ByAsset;
  /** The assets' own returns in the window, or as assumed. */
  assetFigures: ByAsset<{ mean: number; volatility: number }>;
  leftOut: { asset: string; reason: string }[];
  groups: Record<string, string[]>;
  /** The weights are the prior's shares in the posterior mean and covariance. */
  prior?: { mean: ByAsset; volatility: ByAsset; meanWeight: number; covarianceWeight: number };
  /** From `holdings` to the main method's chosen portfolio. */
  trades?: Trades;
  /** Present while resamples are still coming in. */
  provisional?: { resamples: number; of: number };
}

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
  realized: Realized;
  /** From the average mean and variance that were expected at the rebalances. Like `realized`, of the excess returns. */
  expected: { mean: number; volatility: number; informationRatio: number | null } | null;
  /** Mean − λ · variance of the objective's returns; for a changing λ, at the median choice. */
  reward: number | null;
  /** The deepest fall of the portfolio's value from a peak, as a positive fraction. */
  maxDrawdown: number;
  /** Σ|w − held| per year. */
  turnover: number;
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
  isEqualWeight?: true;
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

export interface SimulatedPoint {
  lambda: number | null;
  target?: number;
  mean: number;
  volatility: number;
  reward: number | null;
  standardError: number | null;
  /** For a point without a λ of its own: its reward at each λ of the grid. */
  rewards?: { lambda: number; reward: number; standardError: number }[];
}

export interface SimulateResult {
  name: string | null;
  truth: "assumptions" | "prior";
  periods: number;
  runs: number;
  /** `method`, `compare`, then the oracle. */
  methods: { name: string; points: SimulatedPoint[] }[];
  /** The efficient frontier of the true moments; absent where each run draws its own. */
  trueFrontier?: { mean: number; volatility: number }[];
}

/** After an error only `version` and `diagnostics` are present, and `methods` or `series` is undefined. */
export type Outcome<Result> = Output & (Result | { [Field in keyof Result]?: undefined });
