// The JSON that the command line prints and the library returns. Fields may be added, never changed or removed.
// Figures are annual, except inside `series`, `fits`, `eta` and the dated returns of a backtest.

export type ByAsset<T = number> = Record<string, T>;

export interface Diagnostic {
  code: string;
  severity: "error" | "warning" | "info";
  message: string;
  file: string;
  /** 1-based, as is `column`. */
  line: number;
  column: number;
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

export interface Point {
  lambda: number | null;
  target?: number;
  eta?: number;
  /** The λ at which the plug-in rule gives these weights (nearly, with costs); null where no positive λ does. */
  effectiveLambda?: number | null;
  weights: ByAsset;
  /** The weights under `moments`, net of trading costs. */
  fitted: Figures;
  estimated: Figures & { basis: EstimateBasis };
  /** A limit that the bootstrap leaves out has changed the weights, so `estimated` describes those before it. */
  estimatedBeforeLimits?: true;
  /** The 5th and 95th percentile of each weight over resamples. */
  weightRanges?: ByAsset<[number, number]>;
  /** Each asset's share of the variance of the portfolio's own return. */
  riskContributions?: ByAsset;
  /** The search under maxAssets or minPosition. A better portfolio gains at most `gap`, in reward or else variance. */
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
  rule: string;
  objective: "excess" | "total";
  /** Of the objective's returns. */
  moments: { mean: ByAsset; covariance: ByAsset<ByAsset>; shrinkage?: number };
  fits?: ByAsset<Fit>;
  chosen: number;
  points: Point[];
  constraints: ConstraintReport[];
  /** The plug-in rule on this method's estimates, by falling λ: what it promises, and what the bootstrap says it delivers. */
  frontier?: { lambda: number; fitted: Figures; estimated: Figures | null }[];
  /** In the order written. */
  views?: { text: string; equilibrium: number; view: number; posterior: number }[];
}

export interface Trade {
  asset: string;
  heldWeight: number;
  targetWeight: number;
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
  money: { pricedAt: string; value: number; costs: number; cashLeft: number } | null;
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
  /** `name` is null without a benchmark. */
  benchmark: { name: string | null; weights?: ByAsset };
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
}

export interface Track {
  realized: Realized;
  /** Mean − λ · variance of the objective's returns; for a changing λ, at the median choice. */
  reward: number | null;
  /** The deepest fall of the portfolio's value from a peak, as a positive fraction. */
  maxDrawdown: number;
  /** Σ|w − held| per year. */
  turnover: number;
  /** The average of the ratios estimated at the rebalances. */
  estimatedRatio: number | null;
  /** The number of periods spent in a fallback. */
  fallbacks: number;
}

export interface Rebalance {
  period: string;
  lambda: number | null;
  estimatedRatio: number | null;
  /** Assets with a weight of zero are left out. */
  weights: ByAsset;
  /** Why the rule had no solution, and what was held in its place. */
  fallback?: string;
}

export interface BacktestMethod extends Track {
  name: string;
  excessReturns: number[];
  returns: number[];
  drawdowns: number[];
  rebalances: Rebalance[];
  /** One for each λ or target, held fixed; in the order of the method's points. */
  fixed: (Track & { lambda: number | null; target?: number })[];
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
  benchmarkReturns: number[];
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
