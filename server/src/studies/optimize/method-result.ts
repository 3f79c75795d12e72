// One method's solutions, in annual figures and by name.
import type { Fit, MethodResult, Point } from "../../contract/results.js";
import type { Estimator } from "../../estimators/estimator.js";
import { dot, times, type Vector } from "../../numerics/dense.js";
import { columnQuantiles } from "../../numerics/tail.js";
import type { Resamples } from "../../rules/bootstrap/resamples.js";
import { ONLY_POINT } from "../../rules/figures.js";
import { type Frontier, frontierOf } from "../../rules/frontier.js";
import { RULES, traitsOf } from "../../rules/registry.js";
import type { Problem, Solution } from "../../rules/rule.js";
import { resamplesOf } from "../../rules/solve.js";
import { scaleOf } from "../../solver/active-set.js";
import { weightsAt } from "../../solver/path.js";
import type { Decision } from "../decide/decide.js";
import { annualFigures, annualTarget, type Labeller, lambdaOf } from "../figures.js";
import { beliefOf } from "../outlook/views.js";
import type { MethodPlan } from "../plan.js";
import type { Expectations } from "./expectations.js";
import { frontierResult, tangencyResult } from "./frontier-result.js";
import { constraintReports } from "./limit-results.js";
import { scoredFigures } from "./scored.js";

function weightRanges(
  { target: { setting = ONLY_POINT }, basis }: Solution,
  resamples: Resamples | undefined,
  label: Labeller,
): Point["weightRanges"] {
  if (!resamples || resamples.paths.length < 20 || basis === "posterior") return undefined;
  if (resamples.failed > 0 || (resamples.unbounded > 0 && basis === "fitted")) return undefined;
  const paths = resamples.paths.slice(0, 100);
  const m = paths[0].origin.length;
  const weights = new Float64Array(paths.length * m);
  paths.forEach((path, b) => weightsAt(path, setting, weights.subarray(b * m, (b + 1) * m)));
  for (let k = 0; k < weights.length; k++) if (Math.abs(weights[k]) < 1e-9) weights[k] = 0;
  const [low, high] = [columnQuantiles(weights, m, 0.05), columnQuantiles(weights, m, 0.95)];
  return label((i) => [low[i], high[i]]);
}

function riskContributions({ estimator }: Frontier, w: Vector, label: Labeller): Point["riskContributions"] {
  const covariance = estimator.ownCovariance();
  const marginal = times(covariance, w);
  const variance = dot(w, marginal);
  const hasRisk = variance > 1e-11 * scaleOf({ mean: estimator.moments().mean, covariance });
  return hasRisk ? label((i) => (w[i] * marginal[i]) / variance + 0) : undefined;
}

function pointOf(
  problem: Problem,
  solution: Solution,
  resamples: Resamples | undefined,
  label: Labeller,
): Omit<Point, "expected" | "own"> {
  const frontier = frontierOf(problem);
  const { periodsPerYear } = frontier.mandate;
  const { target, weights, search, tolerance, basis, limitsMovedRisk } = solution;
  const { lambda, setting } = target;
  const isTwoStage = lambda !== null && setting?.by === "theta";
  // The loss is half a variance, and also θ times a reward.
  const gapToResult = RULES[problem.spec.rule].gapInWords
    ? 1
    : periodsPerYear * 2 * (lambdaOf(tolerance) ?? lambda ?? 1);
  return {
    ...annualTarget(target, periodsPerYear),
    ...(isTwoStage && { eta: 2 * lambda * setting.value, effectiveLambda: lambdaOf(tolerance) }),
    weights: label((i) => weights[i] + 0),
    fitted: annualFigures(solution.fitted, lambda, periodsPerYear),
    estimated: { ...annualFigures(solution.estimated, lambda, periodsPerYear), basis },
    ...(solution.movedFrom && basis !== "fitted" && basis !== "posterior" && { estimatedBeforeLimits: true }),
    weightRanges: weightRanges(solution, resamples, label),
    riskContributions: riskContributions(frontier, weights, label),
    limitsMovedRisk,
    search: search && { exact: search.exact, nodes: search.nodes, gap: gapToResult * search.gap },
  };
}

function fitsOf(estimator: Estimator, label: Labeller): MethodResult["fits"] {
  const fits = estimator.estimation.models && estimator.model().fits?.();
  if (!fits) return undefined;
  const { mean, covariance } = estimator.moments();
  return label((i): Fit => {
    const { coefficients, standardErrors, terms, garch } = fits[i];
    const forecast = { mean: mean[i], volatility: Math.sqrt(covariance[i * mean.length + i]) };
    const fit = { coefficients, standardErrors, terms, forecast };
    if (typeof garch !== "object") return fit;
    return {
      ...fit,
      garch: { omega: garch.omega, alpha: garch.alpha, beta: garch.beta, logLikelihood: garch.logLikelihood },
    };
  });
}

function viewsOf({ beliefs, mandate }: MethodPlan, estimator: Estimator): MethodResult["views"] {
  const { mean } = estimator.estimation;
  const believed = estimator.views();
  if (mean.kind !== "black-litterman" || !believed) return undefined;
  const { periodsPerYear } = mandate;
  return beliefs?.views.map(({ text, value }, position) => {
    const { pick } = mean.beliefs.views[position];
    return {
      text,
      equilibrium: periodsPerYear * dot(pick, believed.equilibrium),
      view: periodsPerYear * value,
      posterior: periodsPerYear * dot(pick, believed.mean),
    };
  });
}

export function methodResult(
  method: MethodPlan,
  problem: Problem,
  { solutions, chosen, levels }: Decision,
  expectations: Expectations,
  label: Labeller,
  inflation?: number,
): MethodResult {
  const { name, rule, objective, preset } = method;
  const { data } = problem.window;
  const frontier = frontierOf(problem);
  const resamples = resamplesOf(problem);
  const { periodsPerYear } = frontier.mandate;
  const { mean, covariance, shrinkage } = frontier.estimator.moments();
  const points = solutions.map((solution, position): Point => {
    const scored = {
      weights: solution.weights,
      lambda: solution.target.lambda,
      score: expectations.points?.[position],
    };
    return {
      ...pointOf(problem, solution, resamples, label),
      ...scoredFigures(problem, method, scored, inflation),
      levelsInReach: levels?.[position].reach,
      whyNoExpected: expectations.reason,
    };
  });
  return {
    name,
    rule,
    preset,
    objective,
    isEqualWeight: traitsOf(method).isEqualWeight || undefined,
    levelMeasure: method.level?.measure,
    belief: beliefOf(method),
    moments: {
      mean: label((i) => periodsPerYear * mean[i]),
      covariance: label((i) => label((j) => periodsPerYear * covariance[i * mean.length + j])),
      shrinkage,
    },
    fits: fitsOf(frontier.estimator, label),
    chosen,
    points,
    edge: expectations.edge,
    constraints: constraintReports(frontier, solutions[chosen], data.assets),
    frontier: frontierResult(problem, expectations.frontier),
    riskFrontier: RULES[rule].riskFrontier?.(problem),
    tangency: tangencyResult(problem, label),
    views: viewsOf(method, frontier.estimator),
  };
}
