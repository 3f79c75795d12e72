// One method's solutions, in annual figures and by name.
import type { ConstraintReport, Fit, MethodResult, Point } from "../../contract/results.js";
import type { Estimator } from "../../estimators/estimator.js";
import { dot, indices, quantile, times, type Vector } from "../../numerics/dense.js";
import type { Resamples } from "../../rules/bootstrap/resampling.js";
import { constraintStatus } from "../../rules/constraints/quadratic-program.js";
import { shadowPrice } from "../../rules/constraints/shadow-prices.js";
import { type Frontier, frontierOf } from "../../rules/frontier.js";
import { RULES, traitsOf } from "../../rules/registry.js";
import type { Problem, RuleTraits } from "../../rules/rule.js";
import { chosenOf, ONLY_POINT, performanceOf, resampledPerformance, type Solution } from "../../rules/solve.js";
import { scaleOf } from "../../solver/active-set.js";
import { weightsAt } from "../../solver/path.js";
import { annualFigures, annualTarget, type Labeller } from "../figures.js";
import type { MethodPlan } from "../plan.js";

const FRONTIER_POINTS = 29;

const lambdaOf = (tolerance: number | undefined) =>
  tolerance !== undefined && tolerance > 1e-12 ? 1 / (2 * tolerance) : null;

function weightRanges(
  { target: { setting = ONLY_POINT }, basis }: Solution,
  resamples: Resamples | undefined,
  label: Labeller,
): Point["weightRanges"] {
  if (!resamples || resamples.paths.length < 20 || basis === "posterior") return undefined;
  if (resamples.failed > 0 || (resamples.unbounded > 0 && basis === "fitted")) return undefined;
  const portfolios = resamples.paths.slice(0, 100).map((path) => weightsAt(path, setting));
  const weights = new Float64Array(portfolios.length);
  return label((i) => {
    for (let b = 0; b < weights.length; b++) weights[b] = Math.abs(portfolios[b][i]) < 1e-9 ? 0 : portfolios[b][i];
    weights.sort();
    return [quantile(weights, 0.05), quantile(weights, 0.95)];
  });
}

function riskContributions({ estimator }: Frontier, w: Vector, label: Labeller): Point["riskContributions"] {
  const covariance = estimator.ownCovariance();
  const marginal = times(covariance, w);
  const variance = dot(w, marginal);
  const hasRisk = variance > 1e-11 * scaleOf({ mean: estimator.moments().mean, covariance });
  return hasRisk ? label((i) => (w[i] * marginal[i]) / variance + 0) : undefined;
}

function pointOf(frontier: Frontier, solution: Solution, resamples: Resamples | undefined, label: Labeller): Point {
  const k = frontier.mandate.periodsPerYear;
  const { target, weights, search, tolerance, basis } = solution;
  const { lambda, setting } = target;
  const isTwoStage = lambda !== null && setting?.by === "theta";
  // The loss is half a variance, and also θ times a reward.
  const gapToReward = 2 * (lambdaOf(tolerance) ?? lambda ?? 1);
  return {
    ...annualTarget(target, k),
    ...(isTwoStage && { eta: 2 * lambda * setting.value, effectiveLambda: lambdaOf(tolerance) }),
    weights: label((i) => weights[i] + 0),
    fitted: annualFigures(solution.fitted, lambda, k),
    estimated: { ...annualFigures(solution.estimated, lambda, k), basis },
    ...(solution.isMoved && basis !== "fitted" && basis !== "posterior" && { estimatedBeforeLimits: true }),
    weightRanges: weightRanges(solution, resamples, label),
    riskContributions: riskContributions(frontier, weights, label),
    search: search && { exact: search.exact, nodes: search.nodes, gap: k * gapToReward * search.gap },
  };
}

function constraintReports(frontier: Frontier, solution: Solution, assets: string[]): ConstraintReport[] {
  const { mandate } = frontier;
  const k = mandate.periodsPerYear;
  const lambda = lambdaOf(solution.tolerance);
  return mandate.constraints.map((constraint) => {
    const { at, text, limit, kind } = constraint;
    const { value, status } = constraintStatus(constraint, solution.weights, mandate, frontier.risks);
    const unchanged = solution.program && { mean: 0, variance: 0, deviation: 0 };
    const price = status === "binding" ? shadowPrice(frontier, solution, constraint) : unchanged;
    const onLimit = "onEveryAsset" in constraint && constraint.onEveryAsset ? constraint.assets : undefined;
    return {
      path: [...at],
      text,
      unit: kind === "maxAssets" ? "count" : "fraction",
      value,
      limit,
      status,
      assets: onLimit?.filter((i) => Math.abs(solution.weights[i] - limit) < 1e-9).map((i) => assets[i]),
      shadowPrice: price
        ? {
            reward: lambda === null ? null : Math.max(0, k * (price.mean - lambda * price.variance)),
            volatility: Math.sqrt(k) * price.deviation,
          }
        : null,
    };
  });
}

function frontierResult(
  frontier: Frontier,
  { isBayesian }: RuleTraits,
  lambdas: number[],
  resamples: Resamples | undefined,
): MethodResult["frontier"] {
  const { estimator, mandate } = frontier;
  if (frontier.path(false).unbounded) return undefined;
  const k = mandate.periodsPerYear;
  const [highest, lowest] = [Math.max(256, ...lambdas), Math.min(...lambdas)];
  // With costs the path of V does not hold the plug-in rule's portfolios.
  const isAssessed = resamples && !isBayesian && !(resamples.secondMoment && frontier.region().costs);
  return indices(FRONTIER_POINTS).map((step) => {
    const lambda = highest * (lowest / highest) ** (step / (FRONTIER_POINTS - 1));
    const setting = { by: "tolerance", value: 1 / (2 * lambda) } as const;
    const fitted = performanceOf(weightsAt(frontier.path(false), setting), estimator.fitted(), mandate);
    const estimated = isAssessed ? resampledPerformance(frontier, resamples, setting) : undefined;
    return {
      lambda,
      fitted: annualFigures(fitted, lambda, k),
      estimated: estimated ? annualFigures(estimated, lambda, k) : null,
    };
  });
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
  const k = mandate.periodsPerYear;
  return beliefs?.views.map(({ text, value }, position) => {
    const { pick } = mean.beliefs.views[position];
    return {
      text,
      equilibrium: k * dot(pick, believed.equilibrium),
      view: k * value,
      posterior: k * dot(pick, believed.mean),
    };
  });
}

export function methodResult(
  method: MethodPlan,
  problem: Problem,
  solutions: Solution[],
  lambdas: number[],
  label: Labeller,
): MethodResult {
  const { name, rule, objective } = method;
  const frontier = frontierOf(problem);
  const resamples = problem.context.bootstrap.resamples(problem);
  const k = frontier.mandate.periodsPerYear;
  const { mean, covariance, shrinkage } = frontier.estimator.moments();
  const chosen = chosenOf(solutions);
  return {
    name,
    rule,
    objective,
    moments: {
      mean: label((i) => k * mean[i]),
      covariance: label((i) => label((j) => k * covariance[i * mean.length + j])),
      shrinkage,
    },
    fits: fitsOf(frontier.estimator, label),
    chosen,
    points: solutions.map((solution) => pointOf(frontier, solution, resamples, label)),
    constraints: constraintReports(frontier, solutions[chosen], problem.window.data.assets),
    frontier: RULES[rule].path && frontierResult(frontier, traitsOf(method), lambdas, resamples),
    views: viewsOf(method, frontier.estimator),
  };
}
