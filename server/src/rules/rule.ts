// The contract between a rule and its callers: the studies, the bootstrap and cross-validation.
import type { EstimateBasis, MethodResult } from "../contract/results.js";
import type { Estimation } from "../estimators/estimation.js";
import type { Window } from "../estimators/window.js";
import type { Finding } from "../findings/finding.js";
import type { Rule as RuleName } from "../generated/strategy.js";
import type { Vector } from "../numerics/dense.js";
import type { Search } from "../solver/branch-and-bound.js";
import type { Setting } from "../solver/path.js";
import type { RiskMeasure } from "../solver/scenario-risk.js";
import type { PathJob, Resamples, ThetaSearch } from "./bootstrap/resamples.js";
import type { Mandate } from "./constraints/mandate.js";
import type { Program } from "./constraints/program.js";

export type { RuleName };

/** What one portfolio aims at: a λ, a mean per period, a level of risk, or nothing but its rule. */
export interface Target {
  lambda: number | null;
  mean?: number;
  /** Annual. A rule cannot see held-out figures, so its caller meets the level, by a `setting` or a weight of `cash`. */
  level?: number;
  cash?: number;
  /** The point of the whole path with the best ratio. The rule finds its λ. */
  isBest?: true;
  /** The point of the path that the rule chose for it. A rule that is given one keeps it, and does not search again. */
  setting?: Setting;
  /** Weights near the answer. They save a solver steps, and never decide between portfolios that are as good. */
  start?: Vector;
  /** For a blend: what each member chose. A member that is given one keeps it. */
  members?: Target[];
}

/** A method on the assets of one window. It is plain data, so that it can be hashed and sent to a worker. */
export interface Spec {
  rule: RuleName;
  estimation: Estimation;
  targets: Target[];
  scoring: "bootstrap" | "out-of-bag";
  /** Default: cvar. */
  risk?: RiskMeasure["kind"];
  /** Of the tail figures, and of the tail that a rule minimises. Default: 95%. */
  confidence?: number;
  /** The methods that this one is made of. Their resamples are drawn ahead, as its own are. */
  members?: Spec[];
  /** Each member's share of the capital. */
  shares?: number[];
  /** Each asset's share of the risk. */
  budgets?: Vector;
  /** The weights of a fixed mix. */
  mix?: Vector;
}

export interface Bootstrap {
  samples: number;
  /** Undefined for a rule whose figures rest on no resamples. */
  resamples(problem: Problem): Resamples | undefined;
}

/**
 * A fit that is one of many, as in a backtest, needs no remedies for a conflict. One on a fold may also take the first
 * set of assets that a search finds.
 */
export type Purpose = "answer" | "one-of-many" | "fold";

export interface FitContext {
  mandate: Mandate;
  bootstrap: Bootstrap;
  /** A rule adds its warnings here. One with an empty path belongs on the method's line. */
  findings: Finding[];
  purpose: Purpose;
}

/** The arguments of one fit. */
export interface Problem {
  spec: Spec;
  window: Window;
  context: FitContext;
}

export interface Portfolio {
  target: Target;
  /** What a refit on other periods keeps, if not `target`. */
  refit?: Target;
  weights: Vector;
  /** What the weights are the optimum of, where easing a constraint has a price. */
  program?: Program;
  /** 1/2λ of the plug-in rule that gives the same weights. */
  tolerance?: number;
  search?: Search;
  /** The weights on the path, where a limit that is not on it has moved them. */
  movedFrom?: Vector;
  /** The target was clipped to this range of means. */
  outOfReach?: [number, number];
  /** The share of the risk that the limits moved from some assets to others. */
  limitsMovedRisk?: number;
}

/** Of the objective's returns, net of costs. The ratio is against the benchmark, and null where there is no risk. */
export interface PeriodFigures {
  mean: number;
  variance: number;
  ratio: number | null;
}

/** A portfolio with its in-sample figures. */
export interface Solution extends Portfolio {
  fitted: PeriodFigures;
  estimated: PeriodFigures;
  basis: EstimateBasis;
  /** The estimated ratio of the weights that are really held, by which one is chosen. */
  heldRatio: number | null;
}

/** What callers need to know of a rule, so that none of them tests its name. */
export interface RuleTraits {
  /** It gives one portfolio for each λ. */
  usesLambda?: boolean;
  /** It takes target means in place of λ. */
  takesTarget?: boolean;
  takesScoring?: boolean;
  takesBudgets?: boolean;
  /** It minimises a `risk` that is measured in the window's own periods. */
  usesScenarios?: boolean;
  /** It is made `of` other methods. */
  hasMembers?: boolean;
  honoursConstraints?: boolean;
  /** Its weights do not depend on the returns. */
  ignoresReturns?: boolean;
  isEqualWeight?: boolean;
  /** Its weights are the user's own. */
  isWritten?: boolean;
  needsCaps?: boolean;
  /** Its weights need the resamples. Otherwise only its in-sample figures do. */
  needsResamples?: boolean;
  /** Its weights are an average over the resamples' paths. */
  averagesResamples?: boolean;
  /** Its moments are the posterior's. */
  isBayesian?: boolean;
  /** Its in-sample figures are the fitted ones, since a fit on each resample would take too long. */
  skipsBootstrap?: boolean;
  /** Default: "excess". */
  objective?: Estimation["objective"];
}

/** For rules on the quadratic path: one trace of each resample then serves every λ. */
export interface PathRule {
  job(problem: Problem): PathJob;
  /** The points that the rule will look up, if it knows them before it has seen a resample. */
  settings?(problem: Problem): Setting[];
  /** Or else, what it will search the resamples' paths for. */
  search?(problem: Problem): ThetaSearch;
}

export interface Rule {
  /** One portfolio for each of `spec.targets`. `parts` are those of its members. Bad input is refused with a `Refusal`. */
  fit(spec: Spec, window: Window, context: FitContext, parts?: Portfolio[]): Portfolio[];
  /** For a rule whose λ is not Markowitz's: the target under which it would choose this point of the plug-in path. */
  targetFor?(problem: Problem, portfolio: Portfolio): Target;
  traits: RuleTraits;
  path?: PathRule;
  /** For a rule with a risk measure of its own. */
  riskFrontier?(problem: Problem): MethodResult["riskFrontier"];
  /** For a rule that optimises neither a reward nor a variance. Its `search.gap` is in the units of its results. */
  gapInWords?(spec: Spec, gap: number): string;
  needsLinearSolver?(spec: Pick<Spec, "risk">): boolean;
}
