// The JSON that the command line prints and the library returns. Fields may be added, never changed or removed.
// Figures are annual, except inside `series`, `fits`, `eta` and the dated returns of a backtest.

import type { Code } from "./codes.js";
import type { Rule } from "../generated/strategy.js";
import type { ConstraintReport, Exposures } from "./results/limits.js";
import type { Trades } from "./results/trades.js";

export type * from "./results/backtest.js";
export type * from "./results/limits.js";
export type * from "./results/simulate.js";
export type * from "./results/trades.js";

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
  /** What the result was computed from. `inputs` are relative to the strategy. Absent after an error. */
  provenance?: { version: string; seed: number; inputs: { file: string; sha256: string }[] };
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
export interface Own extends Pick<Expected, "mean" | "volatility" | "meanMargin"> {
  /** The expected growth a year. */
  compound: number;
  /** The same after projection.inflation, where that is given. */
  real?: number;
}

/** What a level of risk is a level of. */
export type LevelMeasure = "volatility" | "trackingError";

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
  /** With views or a prior: the mean that those imply, at the expected risk. `expected` is what history supports. */
  ifViewsHold?: Figures;
  /** The same for the portfolio's own return. */
  ownIfViewsHold?: Own;
  /** With assumptions beside data: what history alone supports for these weights. */
  byHistory?: Own;
  /** What costs.fees take in a year. The figures are net of it. */
  fee?: number;
  /** Absent without data. */
  tail?: Tail;
  /** The return in each scenario under `stress`. */
  stress?: Record<string, number>;
  exposures?: Exposures;
  /** For holdings and fixed mixes under assumptions: the means at which these weights would be the best. */
  impliedReturns?: ByAsset;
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
  /** The level of risk that was asked for. `lambda` is then the one that the level implies. */
  level?: number;
  /** Present where the level is not met: the least and the most risk that the method can have. */
  levelsInReach?: [number, number];
  eta?: number;
  /** The λ at which the plug-in rule gives these weights (nearly, with costs); null where no positive λ does. */
  effectiveLambda?: number | null;
  /** Why `expected` is null. */
  whyNoExpected?: string;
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

export interface MethodResult {
  name: string;
  rule: Rule;
  /** The word that the method was written as, where that stands for a rule with settings. */
  preset?: string;
  objective: "excess" | "total";
  /** Its weights are 1/n, which the verdicts take as the baseline. */
  isEqualWeight?: true;
  /** Present where the points are levels of risk. */
  levelMeasure?: LevelMeasure;
  /** What the user has stated, and `ifViewsHold` follows. Black–Litterman without a view is the equilibrium. */
  belief?: "views" | "equilibrium" | "prior";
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
  /** Of the chosen point. */
  projection?: Projection & { ifViewsHold?: Projection };
  /** Under assumptions without uncertainty: how far each chosen weight moves if its own mean is a point higher. */
  sensitivity?: ByAsset;
  /** For the signals that the method forecasts or selects by. */
  signals?: Record<string, SignalReport>;
}

export interface SignalReport {
  /** The return a year for each standard deviation of the signal, before shrinking. */
  slope: number;
  standardError: number;
  /** The average information coefficient. Its 95% interval is correlation ± margin. */
  correlation: number;
  margin: number;
  /** The share of the slope that the forecast keeps, from 0 to 1. */
  shareKept: number;
  /** The information coefficient of each period that has one, named by the period of the returns. */
  byPeriod: { period: string; correlation: number }[];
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
  /** The same under the main method's views or prior. The verdict then rests on this one. */
  gainIfViewsHold?: Current["gain"];
  /** Absent where the holdings cannot be scored. "undecided" is no evidence that the two are alike. */
  verdict?: "trade" | "hold" | "undecided";
  /** What decided the verdict. */
  reason?:
    "no-trades" | "inside-band" | "breaks-limit" | "idle-cash" | "debt" | "costs-more" | "clear-gain" | "within-noise";
  /** The limits that the holdings break, as written. */
  broken?: string[];
  /** The share of the account that is cash, or debt if below 0. */
  cash?: number;
  /** With a band: the asset, or cash, that is furthest from its target, and by how much. */
  drift?: { asset: string; distance: number; band: number };
  /** The verdict is "hold". */
  isAsGood?: boolean;
}

/** Wealth in today's money. */
export interface Projection {
  /** By year, from 0. */
  percentiles: Record<"5" | "25" | "50" | "75" | "95", number[]>;
  goal: number | null;
  chanceOfGoal: number | null;
  chanceOfRuin: number;
  /** With projection.spending: what is paid out, by year from 0. */
  spending?: Projection["percentiles"];
}

/** The projection of the proposal, and that of the holdings. */
export type Projections = Projection & { current?: Projection };

export interface OptimizeResult {
  name: string | null;
  periodsPerYear: number;
  window: { from: string; to: string; periods: number } | null;
  /** What `expected`, `own` and the projection rest on. */
  basis: "history" | "assumptions";
  assets: string[];
  /** `method` first, then `compare` in order. */
  methods: MethodResult[];
  /** p-values. */
  ljungBox?: ByAsset<{ returns: number; squares: number }>;
  benchmark: BenchmarkReport & { weights?: ByAsset; exposures?: Exposures };
  /** For each column of numbers in `exposures`: "fraction" if its table gives it in percent. */
  exposureUnits?: Record<string, "fraction" | "number">;
  /** The method with a clearly higher expected reward than the main one, at the main one's λ. */
  better?: Edge & { method: number; lambda: number };
  /** The holdings, scored as the main method is. */
  current?: Current;
  /** `ifViewsHold` follows the main method's views or prior. */
  projection?: Projections & {
    ifViewsHold?: Projections;
    /** As written, and 0 where they are not. */
    terms?: { inflation: number; spending: number; contribution: number };
  };
  /** The scenarios under `stress`. `estimated` are the assets whose returns in it follow from those of the others. */
  stress?: Record<string, { span: { from: string; to: string } | null; returns: ByAsset; estimated: string[] }>;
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

/** After an error only `version` and `diagnostics` are present, and `methods` or `series` is undefined. */
export type Outcome<Result> = Output & (Result | { [Field in keyof Result]?: undefined });
