// The least CVaR, CDaR, semivariance or mean absolute deviation in the window's own periods, alone or at target means.
import type { MethodResult } from "../../contract/results.js";
import { count, percent } from "../../contract/wording.js";
import { excessReturns } from "../../estimators/benchmark.js";
import { attempt, type Finding, finding, refuse } from "../../findings/finding.js";
import { dot, indices, type Vector } from "../../numerics/dense.js";
import { leastLinearRisk } from "../../solver/least-linear-risk.js";
import { leastSemivariance } from "../../solver/least-semivariance.js";
import type { Minimiser } from "../../solver/minimiser.js";
import { meanRange } from "../../solver/path.js";
import { hasTail, type RiskMeasure, ScenarioRisk } from "../../solver/scenario-risk.js";
import { costOf, forcedCostOf, isOnPath, type Mandate } from "../constraints/mandate.js";
import { solveProgram } from "../constraints/program.js";
import { type Frontier, frontierOf } from "../frontier.js";
import type { Portfolio, Problem, Rule, Spec } from "../rule.js";
import { measureOf, NO_RISK_WITHOUT_DATA, thinTail } from "../scenarios.js";
import { atTarget, inefficientTarget, unreachable } from "../targets.js";

const FRONTIER_POINTS = 20;

const NAMES: Record<RiskMeasure["kind"], string> = {
  cvar: "CVaR",
  cdar: "CDaR",
  mad: "mean absolute deviation",
  semivariance: "semideviation",
};

function riskOf({ spec, window: { data } }: Problem): ScenarioRisk {
  if (data.known) refuse("no-scenarios", [], NO_RISK_WITHOUT_DATA);
  const returns = spec.estimation.objective === "excess" ? excessReturns(data) : data.returns;
  return new ScenarioRisk(measureOf(spec), returns, data.assets.length);
}

function minimiserOf(risk: ScenarioRisk, start?: Vector): Minimiser {
  const message =
    "The CVaR has no minimum: some mix of long and short positions gains even in its worst periods, and short sales have no limit. Set constraints.min or maxGross, or use more periods.";
  if (risk.measure.kind === "semivariance") return leastSemivariance(risk);
  return leastLinearRisk(risk, () => refuse("no-minimum", [], message), start);
}

/** In the units of the results, where a semivariance is given as an annual semideviation. */
const reported = ({ measure }: ScenarioRisk, { periodsPerYear }: Mandate, risk: number) =>
  measure.kind === "semivariance" ? Math.sqrt(periodsPerYear * Math.max(risk, 0)) : risk;

const netMean = ({ estimator, mandate }: Frontier, w: Vector) => dot(w, estimator.moments().mean) - costOf(mandate, w);

function shortcomings({ measure, periods: n, size: m }: ScenarioRisk): Finding[] {
  const message = `With ${count(m, "asset")} and only ${count(n, "period")}, the weights can dodge the losses of these very periods, so the fitted ${NAMES[measure.kind]} is far too low. Use a longer window or fewer assets.`;
  return [
    ...(hasTail(measure) ? thinTail(n, measure.confidence, []) : []),
    ...(n <= m ? [finding("more-assets-than-periods", [], message)] : []),
  ];
}

function fit(problem: Problem): Portfolio[] {
  const { spec, context } = problem;
  const [risk, frontier] = [riskOf(problem), frontierOf(problem)];
  const minimiser = minimiserOf(risk, spec.targets[0].start);
  let near: Vector | undefined;
  function leastRisk(mandate: Mandate): Omit<Portfolio, "target"> {
    const { search, ...portfolio } = frontier.optimum(minimiser, mandate, near);
    near = portfolio.weights;
    if (!search) return portfolio;
    const found = risk.of(near);
    const gap = reported(risk, mandate, found) - reported(risk, mandate, found - search.gap);
    return { ...portfolio, search: { ...search, gap } };
  }

  frontier.feasible();
  context.findings.push(...shortcomings(risk));
  // It only serves a warning, and a target can have a portfolio where the risk alone has no minimum.
  const isChecked = spec.targets[0].mean !== undefined && context.purpose !== "fold";
  const safest = isChecked ? attempt([], () => leastRisk(frontier.mandate).weights) : undefined;
  return spec.targets.map((target) => {
    if (target.mean === undefined) {
      const portfolio = leastRisk(frontier.mandate);
      return { ...portfolio, target, refit: { ...target, start: portfolio.weights } };
    }
    const least = NAMES[risk.measure.kind];
    if (safest) context.findings.push(...inefficientTarget(frontier, target, netMean(frontier, safest), least));
    return { ...leastRisk(atTarget(frontier, target.mean)), target, outOfReach: unreachable(frontier, target) };
  });
}

/** The highest mean there is. With no limit on short sales, one that takes in every asset and target. */
function highestMean(frontier: Frontier, { targets }: Spec, lowest: number): number {
  const highest = meanRange(frontier.path(false))[1] - forcedCostOf(frontier.mandate);
  if (highest < Infinity) return highest;
  const { mean } = frontier.estimator.moments();
  const spread = Math.max(...mean) - Math.min(...mean);
  return Math.max(lowest + spread, ...mean, ...targets.flatMap((target) => target.mean ?? []));
}

/** Like the frontier of variance, it is that of the constraints on the path. */
function riskFrontier(problem: Problem): MethodResult["riskFrontier"] {
  const [risk, frontier] = [riskOf(problem), frontierOf(problem)];
  const minimiser = minimiserOf(risk);
  let near: Vector | undefined;
  const pointOf = (whole: Mandate) => {
    const mandate = { ...whole, constraints: whole.constraints.filter(isOnPath) };
    const w = attempt([], () => solveProgram({ minimiser, mandate, risks: frontier.risks }, near).weights);
    near = w ?? near;
    return w ? [{ mean: netMean(frontier, w), risk: reported(risk, mandate, risk.of(w)) }] : [];
  };
  const [safest] = pointOf(frontier.mandate);
  if (!safest) return undefined;
  const span = highestMean(frontier, problem.spec, safest.mean) - safest.mean;
  const steps = span > 1e-9 ? FRONTIER_POINTS - 1 : 0;
  const rest = indices(steps).flatMap((step) => pointOf(atTarget(frontier, safest.mean + (span * (step + 1)) / steps)));
  const points = [safest, ...rest].map((point) => ({ ...point, mean: frontier.mandate.periodsPerYear * point.mean }));
  return { measure: risk.measure.kind, points };
}

export const minRisk: Rule = {
  traits: {
    takesTarget: true,
    usesScenarios: true,
    honoursConstraints: true,
    skipsBootstrap: true,
    objective: "total",
  },
  fit: (spec, window, context) => fit({ spec, window, context }),
  riskFrontier,
  needsLinearSolver: ({ risk }) => risk !== "semivariance",
  gapInWords: (spec, gap) => `${percent(gap, 3)} in ${NAMES[measureOf(spec).kind]}`,
};
