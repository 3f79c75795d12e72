// A checked strategy: by name, per period, and the same for every window.
import type { Estimation, ShrinkageTarget, View } from "../estimators/choices.js";
import type { KeyPath } from "../findings/finding.js";
import type { Vector } from "../numerics/dense.js";
import type { WholeKind, Written } from "../rules/mandate.js";
import type { Method } from "../rules/situation.js";
import type { History } from "./history.js";

export type Weights = Map<string, number>;

export type WeightsPlan = "equal" | "market-cap" | Weights;

export type BenchmarkPlan = { name: string | null } & (
  { kind: "rate"; rate: number } | { kind: "series"; names: string[] } | { kind: "weights"; weights: WeightsPlan }
);

export type ConstraintPlan = Written &
  /** Without `asset`, on every asset that has no limit of its own. An infinite limit lifts that. */
  (
    | { kind: "min" | "max"; asset?: string }
    /** `named` are the assets that the text names itself, not through a group. */
    | { kind: "linear"; terms: Weights; named: string[]; below: number; above: number }
    | { kind: WholeKind }
  );

/** Vectors and matrices follow `Plan.candidates`. */
export interface PriorPlan {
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

export interface ModelPlan {
  at: KeyPath;
  lags: number;
  regressors: string[];
  garch: boolean;
}

export type CovariancePlan =
  | { kind: "sample" }
  | { kind: "bayes" }
  | { kind: "ledoit-wolf"; target: ShrinkageTarget }
  | { kind: "factors"; names: string[] }
  | { kind: "pca"; components: number }
  | { kind: "half-life"; periods: number };

export interface MethodPlan extends Pick<Method, "rule" | "scoring" | "targets"> {
  at: KeyPath;
  name: string;
  objective: Estimation["objective"];
  mean: Estimation["mean"]["kind"];
  covariance: CovariancePlan;
  /** The assets that are not i.i.d. */
  models: Map<string, ModelPlan>;
  /** The method as written, in its long form, for fixes to build on. */
  settings: Record<string, unknown>;
}

export type HoldingsPlan = { kind: "weights"; weights: Weights } | { kind: "shares"; shares: Weights; cash: number };

export interface Past {
  history: History;
  window?: number;
  missing: "drop-asset" | "drop-period" | "error";
}

export interface Plan {
  name: string | null;
  periodsPerYear: number;
  /** A strategy that only simulates from a prior has neither. */
  past?: Past;
  assumed?: { mean: Vector; covariance: Vector; meanIsImplied: boolean };
  candidates: string[];
  /** Where each candidate is listed, if it is. */
  listedAt: Map<string, KeyPath>;
  groups: Map<string, string[]>;
  select?: { top: number; by: "market-cap" | "information-ratio" };
  benchmark: BenchmarkPlan;
  prior: PriorPlan;
  beliefs?: BeliefsPlan;
  methods: MethodPlan[];
  lambdas: number[];
  constraints: ConstraintPlan[];
  /** Of the value traded. */
  costs?: { byAsset: Weights; otherwise: number };
  holdings?: HoldingsPlan;
  bootstrap: { samples: number; seed: number };
  /** `from` and `to` (exclusive) count the history's periods. */
  backtest?: { from?: number; to?: number; rebalance: number; expanding: boolean };
  simulation?: { truth: "assumptions" | "prior"; periods: number; runs: number };
}

/** The factors and regressors that a method reads from the data. */
export function seriesUsedBy({ covariance, models }: MethodPlan): string[] {
  const regressors = [...new Set(models.values())].flatMap((model) => model.regressors);
  const factors = covariance.kind === "factors" ? covariance.names : [];
  return [...factors, ...regressors.filter((name) => name !== "benchmark")];
}
