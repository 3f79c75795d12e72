// The paper's rule (3.3): the θ whose portfolios do best over resampled data sets, or over those drawn from a prior.
import type { Window } from "../../estimators/window.js";
import { dot } from "../../numerics/dense.js";
import { once } from "../../numerics/once.js";
import { type Setting, weightsAt } from "../../solver/path.js";
import { bestThetas } from "../bootstrap/sweep.js";
import { type Frontier, frontierOf } from "../frontier.js";
import type { FitContext, Portfolio, Problem, Rule, Spec } from "../rule.js";

const thetaOfLeastVariance = (frontier: Frontier) =>
  dot(weightsAt(frontier.path(false), { by: "theta", value: 0 }), frontier.estimator.moments().mean);

function searchedSettings(problem: Problem): Setting[] {
  const { spec, context } = problem;
  const least = spec.scoring === "out-of-bag" ? thetaOfLeastVariance(frontierOf(problem)) : -Infinity;
  const lambdas = spec.targets.flatMap(({ lambda }) => lambda ?? []);
  return bestThetas(context.bootstrap.resamples(problem)?.curves ?? [], lambdas, least).map((value) => ({
    by: "theta",
    value,
  }));
}

function fit(spec: Spec, window: Window, context: FitContext): Portfolio[] {
  const frontier = frontierOf({ spec, window, context });
  const moments = frontier.estimator.moments();
  const searched = once(() => searchedSettings({ spec, window, context }));
  return spec.targets.map((target, k) => {
    const { setting = searched()[k] } = target;
    const goal = { objective: { ...moments, secondMoment: true }, theta: setting.value };
    const portfolio = frontier.withinMandate(goal, weightsAt(frontier.path(true), setting));
    return {
      ...portfolio,
      target: { ...target, setting },
      tolerance: setting.value - dot(portfolio.weights, moments.mean),
    };
  });
}

const TRAITS = { usesLambda: true, honoursConstraints: true, needsResamples: true };

export const npeb: Rule = {
  traits: { ...TRAITS, takesScoring: true },
  fit,
  path: {
    job(problem) {
      frontierOf(problem).requireMaximum();
      return { secondMoment: true, scoring: problem.spec.scoring };
    },
  },
};

export const bayes: Rule = {
  traits: { ...TRAITS, isBayesian: true },
  fit,
  path: { job: () => ({ secondMoment: true, scoring: "prior" }) },
};
