// The plug-in frontier of a method's estimates, and with cash its tangency portfolio.
import type { MethodResult } from "../../contract/results.js";
import { orRefusal, Refusal } from "../../findings/finding.js";
import { indices, type Vector } from "../../numerics/dense.js";
import { bestTolerance } from "../../rules/best-ratio.js";
import { freeCashOf } from "../../rules/constraints/mandate.js";
import { figuresUnder, resampledFiguresAt } from "../../rules/figures.js";
import { frontierOf } from "../../rules/frontier.js";
import { isResampled, RULES, traitsOf } from "../../rules/registry.js";
import type { PeriodFigures, Problem } from "../../rules/rule.js";
import { meanRange, type Setting, weightsAt } from "../../solver/path.js";
import { ofObjective } from "../expected/figures.js";
import type { Forecast } from "../expected/forecast.js";
import { annualFigures, type Labeller } from "../figures.js";

const FRONTIER_POINTS = 29;
export const HIGHEST_FRONTIER_LAMBDA = 256;

export interface FrontierPoint {
  lambda: number;
  weights: Vector;
  forecast?: Forecast;
}

export const settingAt = (lambda: number): Setting => ({ by: "tolerance", value: 1 / (2 * lambda) });

/** By falling λ. A rule that is not on the path has no frontier, and nor has a reward without a maximum. */
export function frontierLambdas(problem: Problem, grid: number[]): number[] {
  if (!RULES[problem.spec.rule].path || !isResampled(problem.spec) || frontierOf(problem).isUnbounded()) return [];
  const [highest, lowest] = [Math.max(HIGHEST_FRONTIER_LAMBDA, ...grid), Math.min(...grid)];
  return indices(FRONTIER_POINTS).map((step) => highest * (lowest / highest) ** (step / (FRONTIER_POINTS - 1)));
}

export function frontierResult(problem: Problem, points: FrontierPoint[]): MethodResult["frontier"] {
  const frontier = frontierOf(problem);
  const { estimator, mandate } = frontier;
  if (points.length === 0) return undefined;
  const resamples = problem.context.bootstrap.resamples(problem);
  // With costs the path of V does not hold the plug-in rule's portfolios.
  const isAssessed =
    resamples && !traitsOf(problem.spec).isBayesian && !(resamples.secondMoment && frontier.region().costs);
  const settings = points.map(({ lambda }) => settingAt(lambda));
  const resampled = isAssessed ? resampledFiguresAt(frontier, resamples, settings) : [];
  return points.map(({ lambda, weights, forecast }, k) => {
    const annual = (figures: PeriodFigures) => annualFigures(figures, lambda, mandate.periodsPerYear);
    const estimated = resampled[k];
    return {
      lambda,
      fitted: annual(figuresUnder(weights, estimator.fitted(), mandate)),
      estimated: estimated ? annual(estimated) : null,
      expected: forecast
        ? annual({ ...ofObjective(forecast, estimator.estimation.objective), ratio: forecast.ratio })
        : null,
    };
  });
}

/** Against a risky benchmark cash has risk, and there is no line to draw. */
export function tangencyResult(problem: Problem, label: Labeller): MethodResult["tangency"] {
  const { spec, window, context } = problem;
  const cash = freeCashOf(context.mandate);
  if (cash === undefined || !RULES[spec.rule].path || window.data.benchmark.kind !== "rate") return undefined;
  if (context.mandate.size === context.mandate.fixed.size + 1) return undefined;
  const mandate = { ...context.mandate, fixed: new Map([...context.mandate.fixed, [cash, 0]]) };
  const invested = frontierOf({ spec, window, context: { ...context, mandate, purpose: "one-of-many" } });
  if (orRefusal(invested.feasible) instanceof Refusal || invested.isUnbounded()) return undefined;
  const { objective, excess = objective } = invested.estimator.fitted();
  const { periodsPerYear } = mandate;
  const at = (setting: Setting) => weightsAt(invested.path(false), setting);
  const figures = (w: Vector) =>
    annualFigures(figuresUnder(w, invested.estimator.fitted(), mandate), null, periodsPerYear);
  const weights = at({ by: "tolerance", value: bestTolerance(invested, excess.mean[cash]) });
  const [fitted, cashMean] = [figures(weights), periodsPerYear * objective.mean[cash]];
  if (fitted.mean <= cashMean) return undefined;
  const safest = figures(at({ by: "tolerance", value: 0 })).mean;
  const highest = Math.min(
    periodsPerYear * meanRange(invested.path(false))[1],
    2 * fitted.mean - Math.min(safest, cashMean),
  );
  const frontier = indices(FRONTIER_POINTS).map((step) => {
    const { mean, volatility } = figures(
      at({ by: "mean", value: (safest + ((highest - safest) * step) / (FRONTIER_POINTS - 1)) / periodsPerYear }),
    );
    return { mean, volatility };
  });
  return { weights: label((i) => weights[i] + 0), fitted, cashMean, frontier };
}
