import type { Benchmark, Estimation, Evidence } from "../estimators/choices.js";
import { Estimator } from "../estimators/estimator.js";
import { type Finding, refuse } from "../findings/finding.js";
import type { Vector } from "../numerics/dense.js";
import { once } from "../numerics/once.js";
import type { Search } from "../solver/branch-and-bound.js";
import { feasiblePoint } from "../solver/feasibility.js";
import { copyPath, type FrontierPath } from "../solver/path.js";
import { snap } from "../solver/region.js";
import type { Goal } from "../solver/risk-limits.js";
import { tracePath } from "../solver/trace.js";
import { conflictRefusal } from "./conflict.js";
import { isDiscrete, isOnPath, type Mandate, regionOf } from "./mandate.js";
import { meets, type Programme, type Risks, solveProgramme } from "./programme.js";
import type { Resampling } from "./resampling.js";

/** One window, as all methods see it. The assets are sorted by name, so that their order changes nothing. */
export interface Problem {
  assets: string[];
  evidence: Evidence;
  benchmark: Benchmark;
  mandate: Mandate;
  lambdas: number[];
  bootstrap: { samples: number; seed: number };
}

export type RuleName =
  "npeb" | "bayes" | "plug-in" | "michaud" | "min-variance" | "equal-weight" | "market-cap" | "risk-parity" | "hrp";

export interface Method {
  rule: RuleName;
  estimation: Estimation;
  scoring: "bootstrap" | "out-of-bag";
  /** Means per period, in place of λ. */
  targets?: number[];
  capWeights?: Vector;
}

/** One method on one problem. A finding with an empty path belongs on the method's line. */
export class Situation {
  readonly estimator: Estimator;
  readonly findings: Finding[] = [];
  readonly risks: Risks;
  readonly region = once(() => regionOf(this.problem.mandate));

  constructor(
    readonly problem: Problem,
    readonly method: Method,
    /** One of many, in a backtest or a simulation: a conflict needs no remedies. */
    private readonly briefly = false,
    estimator = new Estimator(problem.evidence, problem.benchmark, method.estimation),
    private readonly paths = new Map<boolean, FrontierPath>(),
  ) {
    this.estimator = estimator;
    this.risks = {
      maxVolatility: estimator.ownCovariance,
      maxTrackingError: () => (estimator.fitted().excess ?? estimator.moments()).covariance,
    };
  }

  /** The same estimates under other holdings. */
  under(mandate: Mandate): Situation {
    return new Situation({ ...this.problem, mandate }, this.method, this.briefly, this.estimator);
  }

  /** The same estimates and paths for another grid. */
  withLambdas(lambdas: number[]): Situation {
    return new Situation({ ...this.problem, lambdas }, this.method, this.briefly, this.estimator, this.paths);
  }

  /** A portfolio that meets the constraints on the path. Refuses if there is none. */
  readonly feasible = once((): Vector => {
    const { mandate } = this.problem;
    const w = feasiblePoint(this.region());
    if (w) return w;
    const constraints = mandate.constraints.filter(isOnPath);
    throw conflictRefusal(
      { ...mandate, constraints },
      this.risks,
      this.briefly,
      constraints.length < mandate.constraints.length,
    );
  });

  /** The window's own path, of V or of Σ. */
  path(secondMoment: boolean): FrontierPath {
    const objective = { ...this.estimator.moments(), secondMoment };
    const path =
      this.paths.get(secondMoment) ?? copyPath(tracePath(objective, this.region(), { feasible: this.feasible() }));
    this.paths.set(secondMoment, path);
    return path;
  }

  isApproximate(): boolean {
    return [...this.paths.values()].some((path) => path.approximate);
  }

  requireMaximum(): void {
    const { lower } = this.region();
    if (!lower.includes(-Infinity) || !this.path(false).unbounded) return;
    refuse(
      "no-maximum",
      [],
      "The reward has no maximum: some mix of long and short positions shows a gain at no risk, and short sales have no limit. Set constraints.min or maxGross, or use more periods or a Ledoit–Wolf covariance.",
    );
  }

  resampling(shape: Resampling["shape"], scoring: Resampling["scoring"] = "bootstrap"): Resampling {
    const { evidence, benchmark, bootstrap } = this.problem;
    const { estimation } = this.method;
    return { evidence, benchmark, estimation, region: this.region(), shape, scoring, seed: bootstrap.seed, keep: 0 };
  }

  /** `near` if it meets the whole mandate, and else the goal's optimum that does. */
  finish(
    goal: Goal,
    near: Vector,
    mandate = this.problem.mandate,
  ): { weights: Vector; search?: Search; programme: Programme; isMoved: boolean } {
    const programme = { goal, mandate, risks: this.risks };
    const isSearch = mandate.constraints.some(isDiscrete);
    const isDone = meets(snap(this.region(), near), mandate, this.risks);
    const search = isDone ? { weights: near, exact: true, nodes: 1, gap: 0 } : solveProgramme(programme, near);
    const { weights } = search;
    if (weights && (isDone || meets(weights, mandate, this.risks))) {
      return { weights, search: isSearch ? search : undefined, programme, isMoved: !isDone };
    }
    if (weights) {
      refuse(
        "ill-conditioned",
        [],
        "Rounding kept the portfolio outside its constraints. Remove constraints that nearly repeat each other, or assets that nearly do.",
      );
    }
    if (search.exact) throw conflictRefusal(mandate, this.risks, this.briefly);
    return refuse(
      "search-exhausted",
      mandate.constraints.find(isDiscrete)?.at ?? [],
      `A search of ${search.nodes} combinations found no portfolio that meets the whole mandate, and there may be none. Allow more assets or smaller positions, or ease the other limits.`,
    );
  }
}
