// A checked strategy: by name, per period, and the same for every window.
import type { BenchmarkReport } from "../contract/results.js";
import type { AssetModel, CovarianceChoice, Estimation, MeanName, View } from "../estimators/estimation.js";
import type { KeyPath } from "../findings/finding.js";
import type { Method, Strategy } from "../generated/strategy.js";
import type { Vector } from "../numerics/dense.js";
import type { BootstrapSettings } from "../rules/bootstrap/jobs.js";
import type { Spec } from "../rules/rule.js";
import type { History } from "./history.js";
import type { AccountPlan } from "./trades/plan.js";
import type { ConstraintPlan } from "./window/limit-plan.js";

export type { ConstraintPlan };

/** The name of cash among the weights. */
export const CASH = "cash";
/** What a budget leaves uninvested is a column of the window too, so that weights always sum to 1. It is never shown. */
export const UNINVESTED = "";

export type Weights = Map<string, number>;

export type WeightsPlan = "equal" | "market-cap" | Weights;

/** `isRiskless`: a rate, or the series that cash earns. A window takes the average of that. */
export type BenchmarkPlan = BenchmarkReport &
  ({ kind: "rate"; rate: number } | { kind: "series"; names: string[] } | { kind: "weights"; weights: WeightsPlan });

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
  /** What the weights add up to. */
  budget: number;
  /** CASH and UNINVESTED, where the strategy has them. */
  cash: string[];
  /** Holdings whose weight no rule may change. */
  kept: string[];
}

/** A share of the risk, which the assets that a window has bear in equal parts. */
export interface BudgetPlan {
  assets: string[];
  share: number;
}

/** All that is needed to fit one method on any window. */
export interface MethodPlan extends Omit<Spec, "estimation" | "members" | "budgets"> {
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
  budgets?: BudgetPlan[];
  members?: MethodPlan[];
  /** Its own data.window, if it has one. */
  window?: number;
  /** As the strategy has it. */
  written?: Method;
  /** The method as written, in its long form, for fixes to build on. */
  settings: Record<string, unknown>;
}

export interface DataPlan {
  history: History;
  window?: number;
  /** Where the window is written. */
  windowAt: KeyPath;
  missing: NonNullable<NonNullable<Strategy["data"]>["missing"]>;
}

/** What windows are cut from. A strategy that only simulates from a prior has neither `data` nor `assumed`. */
export interface Universe {
  data?: DataPlan;
  assumed?: { mean: Vector; covariance: Vector; meanIsImplied: boolean };
  candidates: string[];
  /** Columns of every window, whether or not they are candidates: cash, what is uninvested, and kept holdings. */
  added: string[];
  /** What each of the riskless ones earns in a period: a rate, or a series. */
  cashReturn: number | string;
  cash: string[];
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

export interface Plan extends AccountPlan {
  name: string | null;
  periodsPerYear: number;
  universe: Universe;
  groups: Map<string, string[]>;
  /** `method` first, then `compare`. */
  methods: MethodPlan[];
  lambdas: number[];
  /** The strategy gives no λ. */
  hasDefaultGrid: boolean;
  bootstrap: BootstrapSettings;
  backtest?: BacktestPlan;
  simulation?: { truth: "assumptions" | "prior"; periods: number; runs: number };
}

/** The universe as one method sees it, through its own window if it has one. */
export const universeFor = (universe: Universe, { at, window }: Pick<MethodPlan, "at" | "window">): Universe =>
  window && universe.data ? { ...universe, data: { ...universe.data, window, windowAt: [...at, "window"] } } : universe;

export const usesPrior = ({ mean, covariance }: MethodPlan): boolean => mean === "bayes" || covariance.kind === "bayes";

/** The factors and regressors that a method reads from the data. */
export function seriesUsedBy({ covariance, models }: MethodPlan): string[] {
  const regressors = [...new Set(models.values())].flatMap((model) => model.regressors);
  const factors = covariance.kind === "factors" ? covariance.names : [];
  return [...factors, ...regressors.filter((name) => name !== "benchmark")];
}
