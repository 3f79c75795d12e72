// A checked strategy: by name, per period, and the same for every window.
import type { Costs, Weights } from "../account/account.js";
import type { Policy } from "../account/policy.js";
import type { BenchmarkReport, LevelMeasure, SimulateResult } from "../contract/results.js";
import type { AssetModel, CovarianceChoice, Estimation, MeanName, View } from "../estimators/estimation.js";
import type { KeyPath } from "../findings/finding.js";
import type { Vector } from "../numerics/dense.js";
import type { BootstrapSettings } from "../rules/bootstrap/jobs.js";
import type { Spec } from "../rules/rule.js";
import type { History } from "./history.js";
import type { Stated } from "./outlook/stated.js";
import type { ProjectionPlan } from "./projection.js";
import type { HoldingsPlan } from "./trades/plan.js";
import type { AttributesPlan, ConstraintPlan } from "./window/limit-plan.js";

export type { ConstraintPlan, Weights };

/** What a budget leaves uninvested is a column of the window too, so that weights always sum to 1. It is never shown. */
export const UNINVESTED = "";

export type WeightsPlan = "equal" | "market-cap" | Weights;

/** `isRiskless`: a rate, or the series that cash earns. A window takes the average of that. */
export type BenchmarkPlan = BenchmarkReport &
  (
    | { kind: "rate"; rate: number }
    | { kind: "series"; names: string[]; rate?: number }
    | { kind: "weights"; weights: WeightsPlan }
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

export interface MandatePlan extends Costs {
  periodsPerYear: number;
  constraints: ConstraintPlan[];
  policy: Policy;
  /** The periods between trades, within which a trade must pay for its cost. */
  rebalance: number;
  /** What the weights add up to. */
  budget: number;
  /** Holdings whose weight no rule may change. */
  kept: string[];
  /** Holdings whose weight no rule may lower. */
  noSell: string[];
  /** Assets whose weight is 0. */
  excluded?: string[];
  /** Of the places that universe.select leaves empty: they must be cash, or they are all the cash that is allowed. */
  emptyPlaces?: { areCash: boolean; areOnlyCash: boolean };
}

/** A share of the risk, which the assets that a window has bear in equal parts. */
export interface BudgetPlan {
  assets: string[];
  share: number;
}

/** All that is needed to fit one method on any window. */
export interface MethodPlan extends Omit<Spec, "estimation" | "members" | "budgets" | "mix"> {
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
  mix?: Weights;
  /** Its own data.window, if it has one. */
  window?: number;
  /** Where its targets are levels of risk: of what, and where they are written. */
  level?: { measure: LevelMeasure; at: KeyPath };
  /** Where its λ is written. A method that takes a λ and has none of these runs on the default grid. */
  lambdaAt?: KeyPath;
  /** The word that it was written as, where that stands for a rule with settings. */
  preset?: string;
}

/** For each asset, the score that is known when each period of the history ends; NaN where there is none. */
export type Scores = Map<string, Vector>;

/** A span counts the history's periods, and `to` is exclusive. */
export type StressPlan = { name: string; at: KeyPath } & ({ from: number; to: number } | { shocks: Weights });

export interface DataPlan {
  history: History;
  window?: number;
  /** Where the window is written. */
  windowAt: KeyPath;
  missing: "drop-asset" | "drop-period" | "error" | "extend";
  unsmooth: string[];
}

/** What windows are cut from. A strategy that only simulates from a prior has neither `data` nor `stated`. */
export interface Universe {
  data?: DataPlan;
  stated?: Stated;
  signals?: Map<string, Scores>;
  fees?: Costs["fees"];
  candidates: string[];
  /** Columns of every window, whether or not they are candidates: cash, what is uninvested, and kept holdings. */
  added: string[];
  /** What each of the riskless ones earns in a period: a rate, or a series. */
  cashReturn: number | string;
  cash: string[];
  /** Where each candidate is listed, if it is. */
  listedAt: Map<string, KeyPath>;
  select?: { top: number } & (
    { by: "market-cap" | "information-ratio" } | { by: "signal"; signal: string; above: number }
  );
  benchmark: BenchmarkPlan;
  /** What the methods need of a window besides the returns: factors and regressors, market caps, and lags. */
  series: string[];
  needsCaps: boolean;
  hasModels: boolean;
}

/** Each is a set of groups that do not overlap, such as the sectors. */
export type Groupings = Map<string, Map<string, string[]>>;

/** `from` and `to` (exclusive) count the history's periods. */
export interface BacktestPlan {
  from?: number;
  to?: number;
  expanding: boolean;
}

export interface Plan<Method extends MethodPlan = MethodPlan> {
  name: string | null;
  periodsPerYear: number;
  universe: Universe;
  groups: Map<string, string[]>;
  groupings: Groupings;
  attributes?: AttributesPlan;
  /** `method` first, then `compare`. */
  methods: Method[];
  lambdas: number[];
  stress: StressPlan[];
  holdings?: HoldingsPlan;
  /** The universe with a column for every holding, and for the money that they leave uninvested. */
  withHoldings?: Universe;
  projection?: ProjectionPlan;
  bootstrap: BootstrapSettings;
  backtest?: BacktestPlan;
  simulation?: { truth: SimulateResult["truth"]; periods: number; runs: number };
}

/** The universe as one method sees it, through its own window if it has one. */
export const universeFor = (universe: Universe, { at, window }: Pick<MethodPlan, "at" | "window">): Universe =>
  window && universe.data ? { ...universe, data: { ...universe.data, window, windowAt: [...at, "window"] } } : universe;

/** The same for the methods that see the same assets and periods. */
export const windowKey = ({ select }: Universe, method: MethodPlan): unknown =>
  select && method.mix ? method : method.window;

export const hasDefaultGrid = ({ targets: [{ lambda }], lambdaAt }: MethodPlan): boolean =>
  lambda !== null && !lambdaAt;

/** Such a mix is never traded to, so it is scored as it is written, whatever is kept. */
export const isComparedMix = ({ at, mix }: MethodPlan): boolean =>
  mix !== undefined && at[0] === "compare" && at.length === 2;

export const usesPrior = ({ mean, covariance }: MethodPlan): boolean => mean === "bayes" || covariance.kind === "bayes";

/** The factors and regressors that a method reads from the data. */
export function seriesUsedBy({ covariance, models }: MethodPlan): string[] {
  const regressors = [...new Set(models.values())].flatMap((model) => model.regressors);
  const factors = covariance.kind === "factors" ? covariance.names : [];
  return [...factors, ...regressors.filter((name) => name !== "benchmark")];
}
