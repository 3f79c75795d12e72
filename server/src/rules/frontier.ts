import type { Estimator } from "../estimators/estimator.js";
import { refuse } from "../findings/finding.js";
import type { Vector } from "../numerics/dense.js";
import { once, remembered } from "../numerics/once.js";
import { feasiblePoint } from "../solver/feasibility.js";
import { copyPath, type FrontierPath } from "../solver/path.js";
import { snap } from "../solver/region.js";
import type { Goal } from "../solver/risk-limits.js";
import { tracePath } from "../solver/trace.js";
import { conflictRefusal } from "./constraints/conflict.js";
import { isDiscrete, isOnPath, type Mandate, regionOf } from "./constraints/mandate.js";
import { meets, type Risks, solveProgram } from "./constraints/quadratic-program.js";
import type { Portfolio, Problem, Purpose } from "./rule.js";

/** The portfolios that one set of estimates offers under one mandate. */
export class Frontier {
  readonly risks: Risks;
  readonly region = once(() => regionOf(this.mandate));
  private readonly paths = new Map<boolean, FrontierPath>();

  constructor(
    readonly estimator: Estimator,
    readonly mandate: Mandate,
    private readonly purpose: Purpose,
  ) {
    this.risks = {
      maxVolatility: estimator.ownCovariance,
      maxTrackingError: () => (estimator.fitted().excess ?? estimator.moments()).covariance,
    };
  }

  /** A portfolio that meets the constraints on the path. Refuses if there is none. */
  readonly feasible = once((): Vector => {
    const { mandate } = this;
    const w = feasiblePoint(this.region());
    if (w) return w;
    const constraints = mandate.constraints.filter(isOnPath);
    throw conflictRefusal(
      { ...mandate, constraints },
      this.risks,
      this.purpose !== "answer",
      constraints.length < mandate.constraints.length,
    );
  });

  /** The window's own path, of V or of Σ. */
  path(secondMoment: boolean): FrontierPath {
    const objective = { ...this.estimator.moments(), secondMoment };
    return remembered(this.paths, secondMoment, () =>
      copyPath(tracePath(objective, this.region(), { feasible: this.feasible() })),
    );
  }

  isApproximate(): boolean {
    return [...this.paths.values()].some((path) => path.approximate);
  }

  isUnbounded(): boolean {
    return this.region().lower.includes(-Infinity) && this.path(false).unbounded;
  }

  requireMaximum(): void {
    if (!this.isUnbounded()) return;
    refuse(
      "no-maximum",
      [],
      "The reward has no maximum: some mix of long and short positions shows a gain at no risk, and short sales have no limit. Set constraints.min or maxGross, or use more periods or a Ledoit–Wolf covariance.",
    );
  }

  /** `near` if it meets the whole mandate, and else the goal's optimum that does. */
  withinMandate(goal: Goal, near: Vector, mandate = this.mandate): Omit<Portfolio, "target"> {
    const program = { goal, mandate, risks: this.risks };
    const isSearch = mandate.constraints.some(isDiscrete);
    const isDone = meets(snap(this.region(), near), mandate, this.risks);
    const search = isDone
      ? { weights: near, exact: true, nodes: 1, gap: 0 }
      : solveProgram(program, near, isSearch && this.purpose === "fold");
    const { weights } = search;
    if (weights && (isDone || meets(weights, mandate, this.risks))) {
      return { weights, search: isSearch ? search : undefined, program, isMoved: !isDone };
    }
    if (weights) {
      const message =
        "Rounding kept the portfolio outside its constraints. Remove constraints that nearly repeat each other, or assets that nearly do.";
      refuse("ill-conditioned", [], message);
    }
    if (search.exact) throw conflictRefusal(mandate, this.risks, this.purpose !== "answer");
    return refuse(
      "search-exhausted",
      mandate.constraints.find(isDiscrete)?.at ?? [],
      `A search of ${search.nodes} combinations found no portfolio that meets the whole mandate, and there may be none. Allow more assets or smaller positions, or ease the other limits.`,
    );
  }
}

const frontiers = new WeakMap<Estimator, WeakMap<Mandate, Frontier>>();

/** The same for the same estimates and mandate, so that methods share its paths. */
export function frontierOf({ spec, window, context: { mandate, purpose } }: Problem): Frontier {
  const estimator = window.estimates(spec.estimation);
  const byMandate = remembered(frontiers, estimator, () => new WeakMap<Mandate, Frontier>());
  return remembered(byMandate, mandate, () => new Frontier(estimator, mandate, purpose));
}
