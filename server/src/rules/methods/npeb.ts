// The paper's rule (3.3): the θ whose portfolios do best over resampled data sets, or over those drawn from a prior.
import type { Window } from "../../estimators/window.js";
import { dot } from "../../numerics/dense.js";
import { scaleOf } from "../../solver/active-set.js";
import { weightsAt } from "../../solver/path.js";
import { allowedLambda, LAMBDAS_TO_TRY, thetaOfBestRatio, withoutBorrowing } from "../best-ratio.js";
import type { Resamples, ThetaSearch } from "../bootstrap/resamples.js";
import { assess } from "../bootstrap/scores.js";
import { bestThetas } from "../bootstrap/sweep.js";
import { forcedCostOf, isOnPath } from "../constraints/mandate.js";
import { heldRatio, resampledFigures } from "../figures.js";
import { type Frontier, frontierOf } from "../frontier.js";
import { pathHolding } from "../path-points.js";
import type { FitContext, Portfolio, Problem, Rule, Spec, Target } from "../rule.js";
import { markowitz } from "./plug-in.js";

const thetaOfLeastVariance = (frontier: Frontier) =>
  dot(weightsAt(frontier.path(false), { by: "theta", value: 0 }), frontier.estimator.moments().mean);

/** The λ for which the best θ lies between these two: there dE/dθ = λ·dV/dθ. */
function lambdaBetween({ curves }: Resamples, ...thetas: [number, number]): number {
  const [before, after] = thetas.map((value) => assess(curves, true, { by: "theta", value }));
  return (after.mean - before.mean) / (after.variance - before.variance);
}

/** The θ with the best ratio (5.1), and the λ for which it is the best θ. */
function bestTarget(frontier: Frontier, resamples: Resamples, least: number): Target {
  const { curves, excessCurves } = resamples;
  const { objective, excess = objective } = frontier.estimator.scoring();
  const found = thetaOfBestRatio(excessCurves ?? curves, least, forcedCostOf(frontier.mandate), scaleOf(excess));
  const value = withoutBorrowing(found, frontier.path(true), frontier.mandate);
  const { mean, variance } = assess(curves, true, { by: "theta", value });
  const lambda =
    excessCurves || mean <= 0 ? lambdaBetween(resamples, (1 - 1e-6) * value, value) : mean / (2 * variance);
  return { lambda: allowedLambda(lambda || 0), isBest: true, setting: { by: "theta", value } };
}

function search(problem: Problem): ThetaSearch {
  const { scoring, targets } = problem.spec;
  // A level that is met on the path is only looked up, by `targetFor`.
  const isMet = ({ level, lambda }: Target) =>
    level !== undefined && lambda !== null && problem.context.mandate.constraints.every(isOnPath);
  const lowestAt = ({ weights, tolerance = 0 }: Portfolio) =>
    (1 - SLOPE_SPAN) * tolerance + dot(weights, frontierOf(problem).estimator.moments().mean);
  const met = targets.filter((target) => target.setting && isMet(target));
  return {
    lambdas: targets.flatMap((target) => (met.includes(target) ? [] : (target.lambda ?? []))),
    known: met.length > 0 ? markowitz(frontierOf(problem), met).map(lowestAt) : [],
    least: scoring === "out-of-bag" ? thetaOfLeastVariance(frontierOf(problem)) : -Infinity,
    isWhole: targets.some((target) => target.isBest || (target.level !== undefined && !met.includes(target))),
  };
}

function requireResamples(problem: Problem): Resamples {
  const resamples = problem.context.bootstrap.resamples(problem);
  if (!resamples) throw new Error("This rule needs resamples.");
  return resamples;
}

function searched(problem: Problem): Portfolio[] {
  const [resamples, frontier] = [requireResamples(problem), frontierOf(problem)];
  const least = Math.max(search(problem).least, resamples.lowestTheta);
  const targetsAt = (lambdas: number[]) =>
    bestThetas(resamples.curves, lambdas, least).map((value, k): Target => ({
      lambda: lambdas[k],
      setting: { by: "theta", value },
    }));
  const onGrid = targetsAt(search(problem).lambdas);
  const targets = problem.spec.targets.map((target, k) =>
    target.isBest ? bestTarget(frontier, resamples, least) : onGrid[k],
  );
  const ratioOf = (portfolio: Portfolio) => {
    const { setting } = portfolio.target;
    return (
      heldRatio(frontier, portfolio, (setting && resampledFigures(frontier, resamples, setting)?.ratio) ?? null) ??
      -Infinity
    );
  };
  return atThetas(frontier, targets).map((portfolio) => {
    if (!portfolio.target.isBest || !portfolio.movedFrom) return portfolio;
    const others = atThetas(
      frontier,
      targetsAt(LAMBDAS_TO_TRY).map((target) => ({ ...target, isBest: true })),
    );
    return others.reduce((best, other) => (ratioOf(other) > ratioOf(best) + 1e-9 ? other : best), portfolio);
  });
}

/** The slope of the resamples' curve is taken over this share of 1/2λ to either side, which evens out its corners. */
const SLOPE_SPAN = 0.05;

function targetFor(problem: Problem, { target, weights, tolerance = 0 }: Portfolio): Target {
  if (target.lambda === null) return target;
  const value = tolerance + dot(weights, frontierOf(problem).estimator.moments().mean);
  const lambda = lambdaBetween(
    requireResamples(problem),
    value - SLOPE_SPAN * tolerance,
    value + SLOPE_SPAN * tolerance,
  );
  // Where more risk adds nothing over the resamples, no λ of this rule gives the portfolio, and Markowitz's stands.
  return lambda > 0 && lambda < Infinity
    ? { ...target, lambda: allowedLambda(lambda), setting: { by: "theta", value } }
    : target;
}

function fit(spec: Spec, window: Window, context: FitContext): Portfolio[] {
  const problem = { spec, window, context };
  const { setting } = spec.targets[0];
  if (!setting) return searched(problem);
  return (setting.by === "theta" ? atThetas : markowitz)(frontierOf(problem), spec.targets);
}

function atThetas(frontier: Frontier, targets: Target[]): Portfolio[] {
  const moments = frontier.estimator.moments();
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
  targetFor,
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
  targetFor,
  path: { search, job: () => ({ secondMoment: true, scoring: "prior" }) },
};
