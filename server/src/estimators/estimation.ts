// How moments are estimated. All of it is plain data, so that it can be hashed and sent to a worker.
import type { MethodSettings } from "../generated/strategy.js";
import type { Vector } from "../numerics/dense.js";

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

export type MeanName = NonNullable<MethodSettings["mean"]>;
type CovarianceName = Extract<MethodSettings["covariance"], string>;

/** A choice for each name, so that a registry must list them all. */
type Named<Name extends string> = { [Kind in Name]: { kind: Kind } }[Name];

export type MeanChoice =
  | Named<Exclude<MeanName, "bayes" | "black-litterman">>
  | { kind: "bayes"; prior: Prior }
  | { kind: "black-litterman"; beliefs: Beliefs };

export type ShrinkageTarget = "constant-correlation" | "single-index" | "identity";

export type CovarianceChoice =
  | Named<Exclude<CovarianceName, "bayes" | "ledoit-wolf">>
  | { kind: "ledoit-wolf"; target: ShrinkageTarget }
  | { kind: "factors"; names: string[] }
  | { kind: "pca"; components: number }
  | { kind: "half-life"; periods: number }
  /** `predictive` adds the uncertainty of the mean. */
  | { kind: "bayes"; prior: Prior; predictive: boolean };

export interface AssetModel {
  lags: number;
  /** Series of the window, or "benchmark". */
  regressors: string[];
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
  periods: Int32Array;
  /** The columns without risk of their own. */
  riskless: number[];
  /** The window's factors and regressors, by period. */
  series: Map<string, Vector>;
}
