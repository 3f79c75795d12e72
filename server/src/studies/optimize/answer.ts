// From each method's own result to the whole answer: its details, the account, and the projections.
import type { MethodResult, OptimizeResult, Projection } from "../../contract/results.js";
import { CASH } from "../../contract/wording.js";
import { type Finding, finding } from "../../findings/finding.js";
import type { Vector } from "../../numerics/dense.js";
import { traitsOf } from "../../rules/registry.js";
import { ownFigures } from "../expected/figures.js";
import type { Forecast } from "../expected/forecast.js";
import { labeller } from "../figures.js";
import { underViews } from "../outlook/views.js";
import { type Plan, universeFor } from "../plan.js";
import { project, type ProjectionPlan } from "../projection.js";
import { netForecast, type Score } from "../score.js";
import { estimatedInSpans, stressResult } from "../stress.js";
import { accountResult } from "../trades/account.js";
import type { Held } from "../trades/holdings.js";
import { hasStatedMeans, sensitivity } from "./beliefs-result.js";
import { detailer, scenariosFor, signalReports } from "./portfolio-details.js";
import type { Prepared } from "./prepare.js";
import { spanOf, windowResult } from "./window-result.js";

/** The λ of a comparison where neither the main method nor the strategy has one: a relative risk aversion of 4. */
const MODERATE_LAMBDA = 2;

/** A method with its result, and the weights, 1/2λ and score of each point. */
export interface Contender extends Prepared {
  result: MethodResult;
  portfolios: { weights: Vector; tolerance?: number }[];
  scores?: Score[];
}

type Projector = (score: Score | undefined, cost: number, forecast?: Forecast) => Projection | undefined;

function projectorOf({ projection, periodsPerYear, bootstrap, universe }: Plan, held: Held | undefined): Projector {
  const start = projection?.start ?? held?.account?.value;
  return (score, cost, forecast = score?.forecast) => {
    if (!projection || start === undefined || !score || !forecast) return undefined;
    const own = ownFigures(netForecast({ ...score, forecast }), periodsPerYear);
    // A stated mean is that of a whole year, and so does not compound within it.
    const steps = hasStatedMeans(universe) ? 1 : periodsPerYear;
    return project({ ...projection, start }, { own, periodsPerYear: steps, cost }, bootstrap.seed);
  };
}

/** `tradeCost` is that of the orders, where there are some. */
function withDetails(
  plan: Plan,
  contender: Contender,
  weighedAt: number,
  projected: Projector,
  tradeCost?: number,
): MethodResult {
  const { method, selection, problem, result, portfolios, scores } = contender;
  const universe = universeFor(plan.universe, method);
  const detailsOf = detailer(plan, universe, contender);
  const [{ weights, tolerance }, score] = [portfolios[result.chosen], scores?.[result.chosen]];
  const cost = tradeCost ?? score?.tradeCost ?? 0;
  const [projection, viewed] = [
    projected(score, cost),
    score && plan.projection && underViews(problem, weights, score.forecast),
  ];
  // A mix that the user wrote is no bet against equal weights, unless those are listed too.
  const hasBaseline = !method.mix || plan.methods.some((other) => traitsOf(other).isEqualWeight);
  const isCertain =
    hasStatedMeans(universe) && !problem.window.data.meanErrors && !method.beliefs && method.at[0] === "method";
  return {
    ...result,
    points: result.points.map((point, k) => ({
      ...point,
      ...detailsOf(portfolios[k].weights, scores?.[k], method.mix && weighedAt),
    })),
    edge: hasBaseline ? result.edge : result.edge && { benchmark: result.edge.benchmark },
    window: method.window ? spanOf(plan.universe, selection) : undefined,
    projection: projection && { ...projection, ifViewsHold: viewed && projected(score, cost, viewed) },
    sensitivity: isCertain ? sensitivity(problem, weights, tolerance, labeller(selection)) : undefined,
    signals: signalReports(universe, selection, problem),
  };
}

/** For a rule that meets its level with cash: the λ at which that much cash is the best. */
function lambdaOfLevel({ method, problem, scores, result }: Contender): number | undefined {
  const forecast =
    method.level && problem.window.data.benchmark.kind === "rate" && scores && netForecast(scores[result.chosen]);
  const lambda = forecast && forecast.excess.mean / (2 * forecast.excess.variance);
  return lambda && result.points[result.chosen].weights[CASH] > 0 && lambda > 0 && lambda < Infinity
    ? lambda
    : undefined;
}

const termsOf = ({ inflation, spending, contribution }: ProjectionPlan) => ({ inflation, spending, contribution });

function whyNoProjection({ scores }: Contender): Finding {
  const message = scores
    ? "There is no projection, since the holdings could not be valued. Set projection.start."
    : "There is no projection, since the method has no expected figures, and its in-sample ones would promise too much.";
  return finding("no-projection", { path: ["projection"], part: "key" }, message);
}

export function answerOf(
  plan: Plan,
  contenders: Contender[],
  held: Held | undefined,
  findings: Finding[],
): OptimizeResult {
  const [main] = contenders;
  const { chosen, points } = main.result;
  const { lambda } = points[chosen];
  const weighedAt = lambda ?? lambdaOfLevel(main) ?? (plan.lambdas.length === 1 ? plan.lambdas[0] : MODERATE_LAMBDA);
  const proposal = { weights: main.portfolios[chosen].weights, lambda, score: main.scores?.[chosen], weighedAt };
  const account = held && accountResult(plan, main, proposal, held, findings);

  const projected = projectorOf(plan, held);
  const methods = contenders.map((one) =>
    withDetails(plan, one, weighedAt, projected, one === main ? account?.trades.cost : undefined),
  );
  const { projection } = methods[0];
  if (plan.projection && !projection) findings.push(whyNoProjection(main));
  const { scenarios, selection } = scenariosFor(plan, main);
  const others = [...(held?.weights.keys() ?? []), ...contenders.flatMap((one) => one.selection.assets)];
  if (scenarios.length > 0) findings.push(...estimatedInSpans(scenariosFor(plan, main, others)));
  return {
    ...windowResult(plan, main.selection, main.problem.window.data, methods),
    stress: stressResult(scenarios, selection, plan.universe.data?.history),
    trades: account?.trades,
    current: account?.current,
    projection: projection && {
      ...projection,
      terms: plan.projection && termsOf(plan.projection),
      current: projected(account?.score, 0),
      ifViewsHold: projection.ifViewsHold && {
        ...projection.ifViewsHold,
        current: account?.viewed && projected(account.score, 0, account.viewed),
      },
    },
  };
}
