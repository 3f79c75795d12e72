import type { Estimator } from "../estimators/estimator.js";
import type { WindowData } from "../estimators/window.js";
import { refuse } from "../findings/finding.js";
import { times, type Vector } from "../numerics/dense.js";
import { once, remembered, slotOn } from "../numerics/once.js";
import { DEFAULT_CONFIDENCE } from "../numerics/tail.js";
import { scaleOf } from "../solver/active-set.js";
import { feasiblePoint } from "../solver/feasibility.js";
import type { Minimiser } from "../solver/minimiser.js";
import { copyPath, type FrontierPath } from "../solver/path.js";
import { type Region, snap } from "../solver/region.js";
import { type Goal, quadraticMinimiser } from "../solver/risk-limits.js";
import { ScenarioRisk } from "../solver/scenario-risk.js";
import { tracePath } from "../solver/trace.js";
import { conflictRefusal } from "./constraints/conflict.js";
import { isDiscrete, type Mandate, regionOf } from "./constraints/mandate.js";
import { meets, type Risks, searchFromAny, solveProgram } from "./constraints/program.js";
import type { Portfolio, Problem, Purpose } from "./rule.js";
import { NO_CVAR_WITHOUT_DATA } from "./scenarios.js";

/** The share of plain distance in the nearest portfolio, for directions that the covariance does not see. */
const PLAIN_DISTANCE = 1e-4;

/** The folds of a window share their mandate, and so these. */
const regions = new WeakMap<Mandate, Region>();
const feasiblePoints = new WeakMap<Mandate, Vector | undefined>();

/** The portfolios that one set of estimates offers under one mandate. */
export class Frontier {
  readonly risks: Risks;
  readonly region = (): Region => remembered(regions, this.mandate, () => regionOf(this.mandate));
  private readonly paths = new Map<boolean, FrontierPath>();

  constructor(
    readonly estimator: Estimator,
    readonly mandate: Mandate,
    readonly purpose: Purpose,
    data: WindowData,
  ) {
    this.risks = {
      maxVolatility: estimator.ownCovariance,
      maxTrackingError: () => (estimator.fitted().excess ?? estimator.moments()).covariance,
      maxCvar: once(() => {
        if (data.known)
          refuse(
            "no-scenarios",
            mandate.constraints.find(({ kind }) => kind === "maxCvar")?.at ?? [],
            NO_CVAR_WITHOUT_DATA,
          );
        return new ScenarioRisk({ kind: "cvar", confidence: DEFAULT_CONFIDENCE }, data.returns, mandate.size);
      }),
    };
  }

  /** A portfolio that meets the constraints on the path. Refuses if there is none. */
  readonly feasible = once((): Vector => {
    const { mandate } = this;
    const w = remembered(feasiblePoints, mandate, () => feasiblePoint(this.region()));
    if (w) return w;
    throw conflictRefusal(mandate, this.risks, this.purpose !== "answer");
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
    const minimiser = quadraticMinimiser(goal);
    if (!meets(snap(this.region(), near), mandate, this.risks))
      return { ...this.optimum(minimiser, mandate, near), movedFrom: near };
    const search = mandate.constraints.some(isDiscrete) ? { weights: near, exact: true, nodes: 1, gap: 0 } : undefined;
    return { weights: near, search, program: { minimiser, mandate, risks: this.risks } };
  }

  /** `wanted` if it meets the whole mandate, and else the portfolio that tracks it best. */
  nearestAllowed(wanted: Vector): Omit<Portfolio, "target"> {
    const moments = this.estimator.moments();
    const [m, scale] = [wanted.length, scaleOf(moments)];
    const covariance = moments.covariance.map((value, k) => value / scale + (k % (m + 1) === 0 ? PLAIN_DISTANCE : 0));
    const goal = { objective: { mean: times(covariance, wanted), covariance, secondMoment: false }, theta: 1 };
    const { weights, search } = this.withinMandate(goal, wanted, { ...this.mandate, costs: undefined });
    return { weights, search: search && { ...search, gap: search.gap * scale } };
  }

  /** The best portfolio that meets the whole mandate. Refuses if there is none. */
  optimum(minimiser: Minimiser, mandate = this.mandate, near?: Vector): Omit<Portfolio, "target"> {
    const program = { minimiser, mandate, risks: this.risks };
    const isSearch = mandate.constraints.some(isDiscrete);
    const first = solveProgram(program, near, isSearch && this.purpose === "fold");
    const search = first.weights || first.exact ? first : searchFromAny(program, first);
    const { weights } = search;
    if (weights && meets(weights, mandate, this.risks))
      return { weights, search: isSearch ? search : undefined, program };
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

const frontiers = slotOn<Estimator, WeakMap<Mandate, Frontier>>();

/** The same for the same estimates and mandate, so that methods share its paths. */
export function frontierOf({ spec, window, context: { mandate, purpose } }: Problem): Frontier {
  const estimator = window.estimates(spec.estimation);
  const byMandate = remembered(frontiers, estimator, () => new WeakMap<Mandate, Frontier>());
  return remembered(byMandate, mandate, () => new Frontier(estimator, mandate, purpose, window.data));
}
