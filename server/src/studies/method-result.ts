// One method's solutions, in annual figures and by name.
import { dot, indices, quantile, times, type Vector } from "../numerics/dense.js";
import { standingOf } from "../rules/programme.js";
import type { Resamples } from "../rules/resampling.js";
import { shadowPrice } from "../rules/shadow-prices.js";
import type { Situation } from "../rules/situation.js";
import { chosenOf, performanceOf, resampledPerformance, ruleOf, type Solution } from "../rules/solve.js";
import { scaleOf } from "../solver/active-set.js";
import { weightsAt } from "../solver/path.js";
import { annualFigures, type Labeller } from "./figures.js";
import type { MethodPlan, Plan } from "./plan.js";
import type { ConstraintReport, Fit, MethodResult, Point } from "../contract/results.js";

const FRONTIER_POINTS = 29;

const lambdaOf = (tolerance: number | undefined) =>
  tolerance !== undefined && tolerance > 1e-12 ? 1 / (2 * tolerance) : null;

function weightRanges(
  { setting, basis }: Solution,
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

function riskContributions({ estimator }: Situation, w: Vector, label: Labeller): Point["riskContributions"] {
  const covariance = estimator.ownCovariance();
  const marginal = times(covariance, w);
  const variance = dot(w, marginal);
  const hasRisk = variance > 1e-11 * scaleOf({ mean: estimator.moments().mean, covariance });
  return hasRisk ? label((i) => (w[i] * marginal[i]) / variance + 0) : undefined;
}

function pointOf(situation: Situation, solution: Solution, resamples: Resamples | undefined, label: Labeller): Point {
  const k = situation.problem.mandate.periodsPerYear;
  const { lambda, target, setting, weights, search, tolerance, basis } = solution;
  const isTwoStage = lambda !== null && setting.by === "theta";
  // The loss is half a variance, and also θ times a reward.
  const gapToReward = 2 * (lambdaOf(tolerance) ?? lambda ?? 1);
  return {
    lambda,
    ...(target !== undefined && { target: k * target }),
    ...(isTwoStage && { eta: 2 * lambda * setting.value, effectiveLambda: lambdaOf(tolerance) }),
    weights: label((i) => weights[i] + 0),
    fitted: annualFigures(solution.fitted, lambda, k),
    estimated: { ...annualFigures(solution.estimated, lambda, k), basis },
    ...(solution.isMoved && basis !== "fitted" && basis !== "posterior" && { estimatedBeforeLimits: true }),
    weightRanges: weightRanges(solution, resamples, label),
    riskContributions: riskContributions(situation, weights, label),
    search: search && { exact: search.exact, nodes: search.nodes, gap: k * gapToReward * search.gap },
  };
}

function constraintReports(situation: Situation, solution: Solution): ConstraintReport[] {
  const { mandate, assets } = situation.problem;
  const k = mandate.periodsPerYear;
  const lambda = lambdaOf(solution.tolerance);
  return mandate.constraints.map((constraint) => {
    const { at, text, limit, kind } = constraint;
    const { value, status } = standingOf(constraint, solution.weights, mandate, situation.risks);
    const unchanged = solution.programme && { mean: 0, variance: 0, deviation: 0 };
    const price = status === "binding" ? shadowPrice(situation, solution, constraint) : unchanged;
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

function frontierOf(situation: Situation, resamples: Resamples | undefined): MethodResult["frontier"] {
  const { problem, estimator, method } = situation;
  if (!ruleOf(situation).honoursConstraints || situation.path(false).unbounded) return undefined;
  const k = problem.mandate.periodsPerYear;
  const [highest, lowest] = [Math.max(256, ...problem.lambdas), Math.min(...problem.lambdas)];
  // With costs the path of V does not hold the plug-in rule's portfolios.
  const isAssessed = resamples && method.rule !== "bayes" && !(resamples.secondMoment && situation.region().costs);
  return indices(FRONTIER_POINTS).map((step) => {
    const lambda = highest * (lowest / highest) ** (step / (FRONTIER_POINTS - 1));
    const setting = { by: "tolerance", value: 1 / (2 * lambda) } as const;
    const fitted = performanceOf(situation, weightsAt(situation.path(false), setting), estimator.fitted());
    const estimated = isAssessed ? resampledPerformance(situation, resamples, setting) : undefined;
    return {
      lambda,
      fitted: annualFigures(fitted, lambda, k),
      estimated: estimated ? annualFigures(estimated, lambda, k) : null,
    };
  });
}

function fitsOf({ method, estimator, problem }: Situation, label: Labeller): MethodResult["fits"] {
  const fits = method.estimation.models && estimator.model().fits?.();
  if (!fits) return undefined;
  const { mean, covariance } = estimator.moments();
  return label((i): Fit => {
    const { coefficients, standardErrors, terms, garch } = fits[i];
    const forecast = { mean: mean[i], volatility: Math.sqrt(covariance[i * problem.assets.length + i]) };
    const fit = { coefficients, standardErrors, terms, forecast };
    if (typeof garch !== "object") return fit;
    return {
      ...fit,
      garch: { omega: garch.omega, alpha: garch.alpha, beta: garch.beta, logLikelihood: garch.logLikelihood },
    };
  });
}

function viewsOf(plan: Plan, { method, estimator }: Situation): MethodResult["views"] {
  const { mean } = method.estimation;
  const believed = estimator.views();
  if (mean.kind !== "black-litterman" || !believed) return undefined;
  const k = plan.periodsPerYear;
  return plan.beliefs?.views.map(({ text, value }, position) => {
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
  plan: Plan,
  { name, rule, objective }: MethodPlan,
  situation: Situation,
  solutions: Solution[],
  resamples: Resamples | undefined,
  label: Labeller,
): MethodResult {
  const k = plan.periodsPerYear;
  const { mean, covariance, shrinkage } = situation.estimator.moments();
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
    fits: fitsOf(situation, label),
    chosen,
    points: solutions.map((solution) => pointOf(situation, solution, resamples, label)),
    constraints: constraintReports(situation, solutions[chosen]),
    frontier: frontierOf(situation, resamples),
    views: viewsOf(plan, situation),
  };
}
