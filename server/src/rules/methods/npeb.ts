// The paper's rule (3.3): the θ whose portfolios do best over resampled data sets, or over those drawn from a prior.
import type { Window } from "../../estimators/window.js";
import { dot } from "../../numerics/dense.js";
import { scaleOf } from "../../solver/active-set.js";
import { weightsAt } from "../../solver/path.js";
import { allowedLambda, thetaOfBestRatio, withoutBorrowing } from "../best-ratio.js";
import type { ThetaSearch } from "../bootstrap/pilot.js";
import type { Resamples } from "../bootstrap/resampling.js";
import { assess } from "../bootstrap/scores.js";
import { bestThetas } from "../bootstrap/sweep.js";
import { forcedCostOf } from "../constraints/mandate.js";
import { type Frontier, frontierOf } from "../frontier.js";
import { pathHolding } from "../path-points.js";
import type { FitContext, Portfolio, Problem, Rule, Spec, Target } from "../rule.js";
import { markowitz } from "./plug-in.js";

const thetaOfLeastVariance = (frontier: Frontier) =>
  dot(weightsAt(frontier.path(false), { by: "theta", value: 0 }), frontier.estimator.moments().mean);

/** The θ with the best ratio (5.1), and the λ for which it is the best θ: there dE/dθ = λ·dV/dθ. */
function bestTarget(frontier: Frontier, { curves, excessCurves }: Resamples, least: number): Target {
  const { objective, excess = objective } = frontier.estimator.scoring();
  const found = thetaOfBestRatio(excessCurves ?? curves, least, forcedCostOf(frontier.mandate), scaleOf(excess));
  const value = withoutBorrowing(found, frontier.path(true), frontier.mandate);
  const [before, here] = [1 - 1e-6, 1].map((share) => assess(curves, true, { by: "theta", value: share * value }));
  const lambda =
    excessCurves || here.mean <= 0
      ? (here.mean - before.mean) / (here.variance - before.variance)
      : here.mean / (2 * here.variance);
  return { lambda: allowedLambda(lambda || 0), isBest: true, setting: { by: "theta", value } };
}

function search(problem: Problem): ThetaSearch {
  const { scoring, targets } = problem.spec;
  return {
    lambdas: targets.flatMap(({ lambda }) => lambda ?? []),
    least: scoring === "out-of-bag" ? thetaOfLeastVariance(frontierOf(problem)) : -Infinity,
    isWhole: targets.some(({ isBest }) => isBest),
  };
}

function searchedTargets(problem: Problem): Target[] {
  const { spec, context } = problem;
  const resamples = context.bootstrap.resamples(problem);
  if (!resamples) throw new Error("This rule needs resamples.");
  const frontier = frontierOf(problem);
  const least = Math.max(search(problem).least, resamples.lowestTheta);
  const thetas = bestThetas(resamples.curves, search(problem).lambdas, least);
  return spec.targets.map((target, k) =>
    target.isBest ? bestTarget(frontier, resamples, least) : { ...target, setting: { by: "theta", value: thetas[k] } },
  );
}

function fit(spec: Spec, window: Window, context: FitContext): Portfolio[] {
  const frontier = frontierOf({ spec, window, context });
  const moments = frontier.estimator.moments();
  const targets = spec.targets[0].setting ? spec.targets : searchedTargets({ spec, window, context });
  if (targets[0].setting?.by !== "theta") return markowitz(frontier, targets);
  const thetas = targets.map(({ setting }) => setting?.value ?? 0);
  const [lowest, highest] = [Math.min(...thetas), Math.max(...thetas)];
  const path = pathHolding(
    frontier,
    true,
    lowest > 0 ? { lowest: [{ by: "theta", value: lowest }], highest } : undefined,
  );
  return targets.map((target, k) => {
    const setting = { by: "theta", value: thetas[k] } as const;
    const goal = { objective: { ...moments, secondMoment: true }, theta: setting.value };
    const portfolio = frontier.withinMandate(goal, weightsAt(path, setting));
    // A refit keeps the effective λ, so that it costs one path and no bootstrap.
    const tolerance = setting.value - dot(portfolio.weights, moments.mean);
    return { ...portfolio, target, tolerance, refit: { ...target, setting: { by: "tolerance", value: tolerance } } };
  });
}

const TRAITS = { usesLambda: true, honoursConstraints: true, needsResamples: true };

export const npeb: Rule = {
  traits: { ...TRAITS, takesScoring: true },
  fit,
  path: {
    search,
    job(problem) {
      frontierOf(problem).requireMaximum();
      return { secondMoment: true, scoring: problem.spec.scoring };
    },
  },
};

export const bayes: Rule = {
  traits: { ...TRAITS, isBayesian: true },
  fit,
  path: { search, job: () => ({ secondMoment: true, scoring: "prior" }) },
};
