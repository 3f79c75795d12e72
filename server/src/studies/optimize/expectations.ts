// The forecasts that an optimisation reports for one method: for its points, its frontier and its baselines.
import type { MethodResult } from "../../contract/results.js";
import { periodsIn } from "../../estimators/window.js";
import type { Vector } from "../../numerics/dense.js";
import { equalWeights } from "../../numerics/weighted-moments.js";
import { inProportion } from "../../rules/allocation.js";
import { allowedLambda, bestTolerance } from "../../rules/best-ratio.js";
import { frontierOf } from "../../rules/frontier.js";
import { weightsAtAll } from "../../rules/path-points.js";
import { RULES, traitsOf } from "../../rules/registry.js";
import type { Problem } from "../../rules/rule.js";
import { chosenOf, figuresUnder, type Solution } from "../../rules/solve.js";
import { weightsAt } from "../../solver/path.js";
import { ratioEdge } from "../expected/figures.js";
import { type Forecast, forecasterFor, type ForecastRequest } from "../expected/forecast.js";
import { withCostOnce } from "../window/constraints.js";
import { frontierLambdas, settingAt } from "./frontier-result.js";

/** A ratio beyond the grid is worth a warning if it is higher by this share. */
const CLEARLY_BETTER = 0.05;

export interface Expectations {
  /** One for each solution. Without them, `reason` says why. */
  points?: Forecast[];
  reason?: string;
  frontier: { lambda: number; weights: Vector; forecast?: Forecast }[];
  edge?: MethodResult["edge"];
  /** A point beyond the default grid whose ratio is clearly better in sample, and no worse out of it. */
  beyondGrid?: { lambda: number; ratio: number };
}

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
  const { ratio } = figuresUnder(
    weightsAt(frontier.path(false), settingAt(lambda)),
    frontier.estimator.fitted(),
    frontier.mandate,
  );
  const onGrid = Math.max(...solutions.map(({ fitted }) => fitted.ratio ?? -Infinity));
  const isBeyond =
    (lambda > Math.max(...grid) || lambda < Math.min(...grid)) && !solutions.some(({ isMoved }) => isMoved);
  return isBeyond && ratio !== null && ratio > 0 && ratio > onGrid * (1 + CLEARLY_BETTER)
    ? { lambda, ratio }
    : undefined;
}

export function expectationsOf(
  request: ForecastRequest & { portfolios: Solution[] },
  grid: number[],
  checksGrid: boolean,
): Expectations {
  const { problem, portfolios: solutions } = request;
  const { mandate } = problem.context;
  const lambdas = frontierLambdas(problem, grid);
  const beyond = checksGrid ? bestBeyondGrid(problem, solutions, grid) : undefined;
  const more = (on: Problem) => [
    inProportion(equalWeights(on.context.mandate.size), on.context.mandate),
    ...weightsAtAll(frontierOf(on), [...lambdas, ...(beyond ? [beyond.lambda] : [])].map(settingAt)),
  ];
  const portfolios = [...solutions.map(({ weights }) => weights), ...more(problem)];
  const frontier = lambdas.map((lambda, step) => ({ lambda, weights: portfolios[solutions.length + 1 + step] }));
  const forecaster = forecasterFor({ ...request, more });
  if ("reason" in forecaster) return { reason: forecaster.reason, frontier, beyondGrid: beyond };

  const charged = withCostOnce(mandate, request.method.mandate);
  const forecasts = portfolios.map((w, k) => forecaster.forecast(k, w, charged));
  const points = forecasts.splice(0, solutions.length);
  const [equal, ...onFrontier] = forecasts;
  const chosen = points[chosenOf(solutions, mandate)];
  const k = mandate.periodsPerYear;
  return {
    points,
    frontier: frontier.map((point, step) => ({ ...point, forecast: onFrontier[step] })),
    edge: {
      benchmark: ratioEdge(chosen, undefined, k),
      equalWeights: traitsOf(problem.spec).isEqualWeight ? undefined : ratioEdge(chosen, equal, k),
    },
    beyondGrid: (onFrontier.at(-1)?.ratio ?? -Infinity) >= (chosen.ratio ?? -Infinity) ? beyond : undefined,
  };
}
