// What is common to all rules: the in-sample figures of each portfolio, and the choice among them.
import type { EstimateBasis } from "../contract/results.js";
import { listOf } from "../contract/wording.js";
import type { ScoringMoments } from "../estimators/estimator.js";
import { type Finding, finding } from "../findings/finding.js";
import { dot, quadratic, type Vector } from "../numerics/dense.js";
import type { Moments } from "../numerics/weighted-moments.js";
import { scaleOf } from "../solver/active-set.js";
import type { Setting } from "../solver/path.js";
import { SAME_RATIO } from "./best-ratio.js";
import type { Resamples } from "./bootstrap/resampling.js";
import { assess, type Assessment } from "./bootstrap/scores.js";
import { costOf, forcedCostOf, freeCashOf, isRiskLimit, type Mandate } from "./constraints/mandate.js";
import { brokenBy } from "./constraints/program.js";
import { type Frontier, frontierOf } from "./frontier.js";
import { fit, traitsOf } from "./registry.js";
import type { Portfolio, Problem } from "./rule.js";

/** Of the objective's returns, net of costs. The ratio is against the benchmark, and null where there is no risk. */
export interface PeriodFigures extends Assessment {
  ratio: number | null;
}

export interface Solution extends Portfolio {
  fitted: PeriodFigures;
  estimated: PeriodFigures;
  basis: EstimateBasis;
}

/** The variance that rounding leaves between two equal series. */
const ROUNDING = 1e-24;

function withRatio(objective: Assessment, excess: Assessment, moments: Moments): PeriodFigures {
  const hasRisk = excess.variance > Math.max(1e-11 * scaleOf(moments), ROUNDING);
  return { ...objective, ratio: hasRisk ? excess.mean / Math.sqrt(excess.variance) : null };
}

export function figuresUnder(w: Vector, { objective, excess }: ScoringMoments, mandate: Mandate): PeriodFigures {
  const cost = costOf(mandate, w);
  const under = ({ mean, covariance }: Moments) => ({
    mean: dot(w, mean) - cost,
    variance: Math.max(0, quadratic(covariance, w)),
  });
  const own = under(objective);
  return withRatio(own, excess ? under(excess) : own, excess ?? objective);
}

/** Undefined where some resample has no portfolio at that setting. */
export function resampledFigures(
  { estimator, mandate }: Frontier,
  resamples: Resamples,
  setting: Setting,
): PeriodFigures | undefined {
  const { curves, excessCurves, secondMoment, failed, unbounded } = resamples;
  if (failed > 0 || (unbounded > 0 && setting.by === "tolerance" && setting.value > 0)) return undefined;
  const net = ({ mean, variance }: Assessment) => ({ mean: mean - forcedCostOf(mandate), variance });
  const own = net(assess(curves, secondMoment, setting));
  const { objective, excess } = estimator.scoring();
  return withRatio(own, excessCurves ? net(assess(excessCurves, secondMoment, setting)) : own, excess ?? objective);
}

/** The one point of a resample that has no path. */
export const ONLY_POINT: Setting = { by: "theta", value: 0 };

function shortcomings(problem: Problem, solutions: Solution[], resamples?: Resamples): Finding[] {
  const frontier = frontierOf(problem);
  const { honoursConstraints, skipsBootstrap } = traitsOf(problem.spec);
  const findings: Finding[] = [];
  const [{ weights }] = solutions;
  const broken = honoursConstraints
    ? []
    : brokenBy(weights, frontier.mandate, frontier.risks).map(({ text }) => `“${text}”`);
  if ([...frontier.mandate.fixed].some(([i, weight]) => Math.abs(weights[i] - weight) > 1e-7))
    broken.push("the budget");
  if (broken.length > 0) {
    const message = `${problem.spec.rule} does not keep to ${listOf(broken)}. Read it as a baseline only, or use a rule that optimises.`;
    findings.push(finding("constraint-not-honoured", [], message));
  }
  if (resamples && !skipsBootstrap && solutions.some(({ basis }) => basis === "fitted")) {
    const message = `On ${resamples.failed + resamples.unbounded} of the resamples this rule has no portfolio, so its figures are the fitted ones, which ignore estimation risk. Limit short sales, or use more periods or a Ledoit–Wolf covariance.`;
    findings.push(finding("bootstrap-unavailable", [], message));
  }
  if (resamples?.approximate || (honoursConstraints && frontier.isApproximate())) {
    const message =
      "Rounding broke the exact path on this data, so some portfolios are interpolated between separate solves. They meet the constraints and may be slightly off the optimum. Remove assets or constraints that nearly repeat each other.";
    findings.push(finding("path-approximate", [], message));
  }
  return findings;
}

/** One solution for each λ or target. */
export function solve(problem: Problem): Solution[] {
  const { spec, window, context } = problem;
  const { skipsBootstrap, isBayesian, ignoresReturns } = traitsOf(spec);
  const frontier = frontierOf(problem);
  const { estimator, mandate } = frontier;
  const resamples = context.bootstrap.resamples(problem);
  const estimate = ({ target, weights }: Portfolio) => {
    if (window.data.known || skipsBootstrap || isBayesian) return undefined;
    // Weights that do not depend on the returns are the same on every resample.
    if (ignoresReturns) return figuresUnder(weights, estimator.scoring(), mandate);
    return resamples && resampledFigures(frontier, resamples, target.setting ?? ONLY_POINT);
  };
  const solutions = fit(problem).map((portfolio): Solution => {
    const [fitted, estimated] = [figuresUnder(portfolio.weights, estimator.fitted(), mandate), estimate(portfolio)];
    const basis = estimated ? spec.scoring : isBayesian ? "posterior" : "fitted";
    return { ...portfolio, fitted, estimated: estimated ?? fitted, basis };
  });
  context.findings.push(...shortcomings(problem, solutions, resamples));
  return solutions;
}

/** With cash, the solutions on the capital market line. They share the best fitted ratio, and differ only in risk. */
export function onCapitalMarketLine(solutions: Solution[], mandate: Mandate): Solution[] {
  if (freeCashOf(mandate) === undefined) return [];
  const best = Math.max(...solutions.map(({ fitted }) => fitted.ratio ?? -Infinity));
  const isOnLine = ({ fitted, target }: Solution) =>
    target.lambda !== null && fitted.ratio !== null && fitted.ratio >= best - 100 * SAME_RATIO * Math.abs(best);
  return solutions.filter(isOnLine);
}

/** The first solution with the best estimated ratio, among those that reach their target if any does. */
export function chosenOf(solutions: Solution[], mandate: Mandate): number {
  if (solutions.at(-1)?.target.isBest) return solutions.length - 1;
  const anyInReach = solutions.some(({ outOfReach }) => !outOfReach);
  const ratios = solutions.map(({ estimated, outOfReach }) =>
    outOfReach && anyInReach ? -Infinity : (estimated.ratio ?? -Number.MAX_VALUE),
  );
  const best = Math.max(...ratios);
  const chosen = ratios.findIndex((ratio) => ratio >= best - 1e-12);
  const line = onCapitalMarketLine(solutions, mandate);
  if (!line.includes(solutions[chosen])) return chosen;
  // Only noise ranks these. Take the one at a limit on risk, or else the nearest to being fully invested.
  const hasRiskLimit = mandate.constraints.some(({ kind }) => isRiskLimit(kind));
  const distance = ({ weights, fitted }: Solution) =>
    hasRiskLimit ? -fitted.variance : Math.abs(weights[freeCashOf(mandate) ?? 0]);
  return solutions.indexOf(
    line.reduce((nearest, other) => (distance(other) < distance(nearest) - 1e-9 ? other : nearest)),
  );
}
