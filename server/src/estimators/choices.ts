// What an estimate is made from, and how. All of it is plain data, so that it can be hashed and sent to a worker.
import type { Vector } from "../numerics/dense.js";

/** The assets' own returns: a window of rows, or their moments. */
export type Evidence =
  { kind: "sample"; size: number; returns: Vector } | { kind: "known"; size: number; mean: Vector; covariance: Vector };

export type Benchmark =
  { kind: "rate"; rate: number } | { kind: "weights"; weights: Vector } | { kind: "series"; returns: Vector };

/** (2.2). What is left out is fitted to the window. */
export interface Prior {
  kappa: number;
  /** n0 − m − 1: the weight of the prior's covariance, in periods. */
  strength: number;
  mean?: Vector;
  /** Ψ / strength. */
  covariance?: Vector;
}

export interface View {
  pick: Vector;
  value: number;
  doubt: { confidence: number } | { variance: number };
}

export interface Beliefs {
  equilibrium: Vector;
  riskAversion: number;
  tau: number;
  views: View[];
}

export type MeanChoice =
  | { kind: "sample" }
  | { kind: "jorion" }
  | { kind: "bayes"; prior: Prior }
  | { kind: "black-litterman"; beliefs: Beliefs };

export type ShrinkageTarget = "constant-correlation" | "single-index" | "identity";

export type CovarianceChoice =
  | { kind: "sample" }
  | { kind: "ledoit-wolf"; target: ShrinkageTarget }
  | { kind: "factors"; factors: Vector[] }
  | { kind: "pca"; components: number }
  | { kind: "half-life"; periods: number }
  /** `predictive` adds the uncertainty of the mean. */
  | { kind: "bayes"; prior: Prior; predictive: boolean };

export interface AssetModel {
  lags: number;
  /** Without `values`, the benchmark. */
  regressors: { name: string; values?: Vector }[];
  garch: boolean;
}

export interface Estimation {
  objective: "excess" | "total";
  mean: MeanChoice;
  covariance: CovarianceChoice;
  /** One for each asset; absent where all are i.i.d. */
  models?: AssetModel[];
}

/** What a covariance is estimated from: returns or standardised residuals, with weights that sum to 1. */
export interface Rows {
  size: number;
  values: Vector;
  weights: Vector;
  /** The period of the window that each row came from. */
  origins: Int32Array;
}
