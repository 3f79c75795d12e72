// The registry of rules, and what is common to all: figures for each portfolio, and the choice among them.
import type { Yardstick } from "../estimators/estimator.js";
import { finding } from "../findings/finding.js";
import { listOf } from "../contract/wording.js";
import { dot, quadratic, type Vector } from "../numerics/dense.js";
import type { Moments } from "../numerics/weighted-moments.js";
import { scaleOf } from "../solver/active-set.js";
import type { Setting } from "../solver/path.js";
import { costOf } from "./mandate.js";
import { michaud } from "./michaud.js";
import { bayes, npeb } from "./npeb.js";
import { minVariance, plugIn } from "./plug-in.js";
import { brokenBy } from "./programme.js";
import type { Resamples, Resampling } from "./resampling.js";
import type { Aim, Portfolio, Rule } from "./rule.js";
import { assess, type Assessment } from "./scores.js";
import type { RuleName, Situation } from "./situation.js";
import { allocation, equalWeight, marketCap } from "./yardsticks.js";

export const RULES: Record<RuleName, Rule> = {
  npeb,
  bayes,
  "plug-in": plugIn,
  michaud,
  "min-variance": minVariance,
  "equal-weight": equalWeight,
  "market-cap": marketCap,
  "risk-parity": allocation("risk-parity"),
  hrp: allocation("hrp"),
};

/** Of the objective's returns, net of costs. The ratio is against the benchmark, and null where there is no risk. */
export interface Performance extends Assessment {
  ratio: number | null;
}

export interface Solution extends Aim, Portfolio {
  fitted: Performance;
  estimated: Performance;
  basis: Rule["basis"] | "out-of-bag";
}

/** With known moments there is no estimation risk, and every resampling rule is Markowitz's. */
export function ruleOf({ problem, method }: Situation): Rule {
  const rule = RULES[method.rule];
  return problem.evidence.kind === "known" && rule.needsResamples ? plugIn : rule;
}

export function resamplingFor(situation: Situation): Resampling | undefined {
  const rule = ruleOf(situation);
  if (rule.honoursConstraints) situation.feasible();
  return situation.problem.evidence.kind === "known" ? undefined : rule.resampling(situation);
}

/** The variance that rounding leaves between two equal series. */
const ROUNDING = 1e-24;

function withRatio(objective: Assessment, excess: Assessment, moments: Moments): Performance {
  const hasRisk = excess.variance > Math.max(1e-11 * scaleOf(moments), ROUNDING);
  return { ...objective, ratio: hasRisk ? excess.mean / Math.sqrt(excess.variance) : null };
}

export function performanceOf(situation: Situation, w: Vector, { objective, excess }: Yardstick): Performance {
  const cost = costOf(situation.problem.mandate, w);
  const under = ({ mean, covariance }: Moments) => ({
    mean: dot(w, mean) - cost,
    variance: Math.max(0, quadratic(covariance, w)),
  });
  const own = under(objective);
  return withRatio(own, excess ? under(excess) : own, excess ?? objective);
}

/** Undefined where some resample has no portfolio at that setting. */
export function resampledPerformance(
  situation: Situation,
  resamples: Resamples,
  setting: Setting,
): Performance | undefined {
  const { curves, excessCurves, secondMoment, failed, unbounded } = resamples;
  if (failed > 0 || (unbounded > 0 && setting.by === "tolerance" && setting.value > 0)) return undefined;
  const forcedCost = situation.problem.mandate.holdings?.forcedCost ?? 0;
  const net = ({ mean, variance }: Assessment) => ({ mean: mean - forcedCost, variance });
  const own = net(assess(curves, secondMoment, setting));
  const { objective, excess } = situation.estimator.scoring();
  return withRatio(own, excessCurves ? net(assess(excessCurves, secondMoment, setting)) : own, excess ?? objective);
}

function estimate(situation: Situation, aim: Aim, w: Vector, resamples?: Resamples) {
  const { basis } = ruleOf(situation);
  if (situation.problem.evidence.kind === "known" || basis !== "bootstrap") return undefined;
  // Weights that do not depend on the data are the same on every resample.
  if (!resamples) return performanceOf(situation, w, situation.estimator.scoring());
  return resampledPerformance(situation, resamples, aim.setting);
}

function noteShortcomings(situation: Situation, solutions: Solution[], resamples?: Resamples): void {
  const { problem, method, risks, findings } = situation;
  const rule = ruleOf(situation);
  const broken = rule.honoursConstraints ? [] : brokenBy(solutions[0].weights, problem.mandate, risks);
  if (broken.length > 0) {
    const message = `${method.rule} takes no account of constraints, and its weights break ${listOf(broken.map(({ text }) => `“${text}”`))}. Read it as a yardstick only, or use a rule that optimises.`;
    findings.push(finding("constraint-not-honoured", [], message));
  }
  if (resamples && rule.basis === "bootstrap" && solutions.some(({ basis }) => basis === "fitted")) {
    const message = `On ${resamples.failed + resamples.unbounded} of the resamples this rule has no portfolio, so its figures are the fitted ones, which ignore estimation risk. Limit short sales, or use more periods or a Ledoit–Wolf covariance.`;
    findings.push(finding("bootstrap-unavailable", [], message));
  }
  if (resamples?.approximate || (rule.honoursConstraints && situation.isApproximate())) {
    const message =
      "Rounding broke the exact path on this data, so some portfolios are interpolated between separate solves. They meet the constraints and may be slightly off the optimum. Remove assets or constraints that nearly repeat each other.";
    findings.push(finding("path-approximate", [], message));
  }
}

/** One solution for each λ or target. */
export function solve(situation: Situation, resamples?: Resamples): Solution[] {
  const rule = ruleOf(situation);
  const { problem, method, estimator } = situation;
  const solutions = rule.aims(situation, resamples).map((aim): Solution => {
    const portfolio = rule.portfolio(situation, aim, resamples);
    const fitted = performanceOf(situation, portfolio.weights, estimator.fitted());
    const estimated = estimate(situation, aim, portfolio.weights, resamples);
    const isPosterior = rule.basis === "posterior" && problem.evidence.kind === "sample";
    const basis = estimated ? method.scoring : isPosterior ? "posterior" : "fitted";
    return { ...aim, ...portfolio, fitted, estimated: estimated ?? fitted, basis };
  });
  noteShortcomings(situation, solutions, resamples);
  return solutions;
}

/** The first solution with the best estimated ratio, among those that reach their target if any does. */
export function chosenOf(solutions: Pick<Solution, "estimated" | "outOfReach">[]): number {
  const anyInReach = solutions.some(({ outOfReach }) => !outOfReach);
  const ratios = solutions.map(({ estimated, outOfReach }) =>
    outOfReach && anyInReach ? -Infinity : (estimated.ratio ?? -Number.MAX_VALUE),
  );
  const best = Math.max(...ratios);
  return ratios.findIndex((ratio) => ratio >= best - 1e-12);
}
