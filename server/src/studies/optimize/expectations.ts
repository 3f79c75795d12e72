// The forecasts that an optimisation reports for one method: for its points, its frontier and its baselines.
import type { Account } from "../../account/account.js";
import type { MethodResult } from "../../contract/results.js";
import { periodsIn } from "../../estimators/window.js";
import type { Vector } from "../../numerics/dense.js";
import { equalWeights } from "../../numerics/weighted-moments.js";
import { inProportion } from "../../rules/allocation.js";
import { allowedLambda, bestTolerance } from "../../rules/best-ratio.js";
import { fittedFigures } from "../../rules/figures.js";
import { frontierOf } from "../../rules/frontier.js";
import { weightsAtAll } from "../../rules/path-points.js";
import { RULES, traitsOf } from "../../rules/registry.js";
import type { Problem, Solution } from "../../rules/rule.js";
import { weightsAt } from "../../solver/path.js";
import type { Decision } from "../decide/decide.js";
import { ratioEdge } from "../expected/figures.js";
import type { Forecast } from "../expected/forecast.js";
import { hasDefaultGrid, type MandatePlan, type MethodPlan } from "../plan.js";
import { netForecast, type Score } from "../score.js";
import { frontierLambdas, type FrontierPoint, settingAt } from "./frontier-result.js";

/** A ratio beyond the grid is worth a warning if it is higher by this share. */
const CLEARLY_BETTER = 0.05;

export interface Expectations {
  /** One for each solution. Without them, `reason` says why. */
  points?: Score[];
  reason?: string;
  frontier: FrontierPoint[];
  edge?: MethodResult["edge"];
  /** A point beyond the default grid whose ratio is clearly better in sample, and no worse out of it. */
  beyondGrid?: { lambda: number; ratio: number; weights: Vector };
}

/** The move from the holdings is made once, so a year's figures bear its cost once, however often one trades after that. */
export const forTheYear = (score: Omit<Score, "candidate">, { periodsPerYear, rebalance }: MandatePlan): Forecast =>
  netForecast(score, Math.max(periodsPerYear, rebalance));

function bestBeyondGrid(problem: Problem, solutions: Solution[], grid: number[]): Expectations["beyondGrid"] {
  const { data } = problem.window;
  const frontier = frontierOf(problem);
  // With no more periods than assets the best ratio is that of a portfolio which only looks riskless.
  if (
    !traitsOf(problem.spec).usesLambda ||
    !RULES[problem.spec.rule].path ||
    (!data.known && periodsIn(data) <= data.assets.length)
  )
    return undefined;
  const lambda = allowedLambda(1 / (2 * bestTolerance(frontier)));
  const weights = weightsAt(frontier.path(false), settingAt(lambda));
  const { ratio } = fittedFigures(frontier, weights);
  const onGrid = Math.max(...solutions.map(({ fitted }) => fitted.ratio ?? -Infinity));
  const isBeyond =
    (lambda > Math.max(...grid) || lambda < Math.min(...grid)) && !solutions.some(({ movedFrom }) => movedFrom);
  return isBeyond && ratio !== null && ratio > 0 && ratio > onGrid * (1 + CLEARLY_BETTER)
    ? { lambda, ratio, weights }
    : undefined;
}

export function expectationsOf(
  problem: Problem,
  method: MethodPlan,
  { solutions, chosen: choice, scorer }: Decision,
  held: Account | undefined,
  grid: number[],
): Expectations {
  const { mandate } = problem.context;
  const checksGrid = hasDefaultGrid(method) && method.at[0] === "method";
  const lambdas = frontierLambdas(problem, grid);
  const beyond = checksGrid ? bestBeyondGrid(problem, solutions, grid) : undefined;
  const more = (on: Problem) => [
    inProportion(equalWeights(on.context.mandate.size), on.context.mandate),
    ...weightsAtAll(frontierOf(on), [...lambdas, ...(beyond ? [beyond.lambda] : [])].map(settingAt)),
  ];
  const portfolios = [...solutions.map(({ weights }) => weights), ...more(problem)];
  const frontier = lambdas.map((lambda, step) => ({ lambda, weights: portfolios[solutions.length + 1 + step] }));
  const scoreOf = scorer(more);
  if ("reason" in scoreOf) return { reason: scoreOf.reason, frontier, beyondGrid: beyond };

  const scores = portfolios.map((w, k) => scoreOf(k, w, held));
  const points = scores.splice(0, solutions.length);
  const [chosen, equal, ...onFrontier] = [points[choice], ...scores].map((score) => forTheYear(score, method.mandate));
  const { periodsPerYear } = mandate;
  return {
    points,
    frontier: frontier.map((point, step) => ({ ...point, forecast: onFrontier[step] })),
    edge: {
      benchmark: ratioEdge(chosen, undefined, periodsPerYear),
      equalWeights: traitsOf(problem.spec).isEqualWeight ? undefined : ratioEdge(chosen, equal, periodsPerYear),
    },
    beyondGrid: (onFrontier.at(-1)?.ratio ?? -Infinity) >= (chosen.ratio ?? -Infinity) ? beyond : undefined,
  };
}
