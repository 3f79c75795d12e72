// A checked strategy: by name, per period, and the same for every window.
import type { AssetModel, CovarianceChoice, Estimation, MeanName, View } from "../estimators/estimation.js";
import type { KeyPath } from "../findings/finding.js";
import type { Vector } from "../numerics/dense.js";
import type { BootstrapSettings } from "../rules/bootstrap/jobs.js";
import type { PortfolioLimit, WrittenLimit } from "../rules/constraints/mandate.js";
import type { Spec } from "../rules/rule.js";
import type { History } from "./history.js";

export type Weights = Map<string, number>;

export type WeightsPlan = "equal" | "market-cap" | Weights;

export type BenchmarkPlan = { name: string | null } & (
  { kind: "rate"; rate: number } | { kind: "series"; names: string[] } | { kind: "weights"; weights: WeightsPlan }
);

export type ConstraintPlan = WrittenLimit &
  /** Without `asset`, on every asset that has no limit of its own. An infinite limit lifts that. */
  (
    | { kind: "min" | "max"; asset?: string }
    /** `named` are the assets that the text names itself, not through a group. */
    | { kind: "linear"; terms: Weights; named: string[]; below: number; above: number }
    | { kind: PortfolioLimit }
  );

export interface PriorPlan {
  /** The order of `nu` and `psi`. */
  assets: string[];
  kappa?: number;
  n0?: number;
  nu?: Vector;
  psi?: Vector;
}

export interface ViewPlan extends Omit<View, "pick"> {
  at: KeyPath;
  text: string;
  /** An asset is a group of one. */
  terms: { name: string; members: string[]; coefficient: number }[];
}

export interface BeliefsPlan {
  equilibrium: WeightsPlan;
  riskAversion: number;
  tau: number;
  views: ViewPlan[];
}

export interface ModelPlan extends AssetModel {
  at: KeyPath;
}

export type CovariancePlan = Exclude<CovarianceChoice, { kind: "bayes" }> | { kind: "bayes" };

export interface MandatePlan {
  periodsPerYear: number;
  constraints: ConstraintPlan[];
  /** Of the value traded. */
  costs?: { byAsset: Weights; otherwise: number };
  /** The periods between trades, over which a cost is spread. */
  rebalance: number;
}

/** All that is needed to fit one method on any window. */
export interface MethodPlan extends Omit<Spec, "estimation"> {
  at: KeyPath;
  name: string;
  objective: Estimation["objective"];
  mean: MeanName;
  covariance: CovariancePlan;
  /** The assets that are not i.i.d. */
  models: Map<string, ModelPlan>;
  prior: PriorPlan;
  /** Present where the mean is Black–Litterman's. */
  beliefs?: BeliefsPlan;
  mandate: MandatePlan;
  /** The method as written, in its long form, for fixes to build on. */
  settings: Record<string, unknown>;
}

export type HoldingsPlan = { kind: "weights"; weights: Weights } | { kind: "shares"; shares: Weights; cash: number };

export interface DataPlan {
  history: History;
  window?: number;
  missing: "drop-asset" | "drop-period" | "error";
}

/** What windows are cut from. A strategy that only simulates from a prior has neither `data` nor `assumed`. */
export interface Universe {
  data?: DataPlan;
  assumed?: { mean: Vector; covariance: Vector; meanIsImplied: boolean };
  candidates: string[];
  /** Where each candidate is listed, if it is. */
  listedAt: Map<string, KeyPath>;
  select?: { top: number; by: "market-cap" | "information-ratio" };
  benchmark: BenchmarkPlan;
  /** What the methods need of a window besides the returns: factors and regressors, market caps, and lags. */
  series: string[];
  needsCaps: boolean;
  hasModels: boolean;
}

/** `from` and `to` (exclusive) count the history's periods. */
export interface BacktestPlan {
  from?: number;
  to?: number;
  rebalance: number;
  expanding: boolean;
}

export interface Plan {
  name: string | null;
  periodsPerYear: number;
  universe: Universe;
  groups: Map<string, string[]>;
  /** `method` first, then `compare`. */
  methods: MethodPlan[];
  lambdas: number[];
  holdings?: HoldingsPlan;
  bootstrap: BootstrapSettings;
  backtest?: BacktestPlan;
  simulation?: { truth: "assumptions" | "prior"; periods: number; runs: number };
}

export const usesPrior = ({ mean, covariance }: MethodPlan): boolean => mean === "bayes" || covariance.kind === "bayes";

/** The factors and regressors that a method reads from the data. */
export function seriesUsedBy({ covariance, models }: MethodPlan): string[] {
  const regressors = [...new Set(models.values())].flatMap((model) => model.regressors);
  const factors = covariance.kind === "factors" ? covariance.names : [];
  return [...factors, ...regressors.filter((name) => name !== "benchmark")];
}
