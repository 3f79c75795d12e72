// What an optimisation means for the account: the trades to the chosen portfolio, whether they are worth making, and
// what the wealth may grow to.
import type { Current, OptimizeResult, Own } from "../../contract/results.js";
import { listOf } from "../../contract/wording.js";
import { type Finding, finding, orRefusal, Refusal } from "../../findings/finding.js";
import { costOf } from "../../rules/constraints/mandate.js";
import { expectedFigures } from "../expected/figures.js";
import type { Contender } from "../optimize/advice.js";
import type { Prepared } from "../optimize/prepare.js";
import type { Plan } from "../plan.js";
import { withCostOnce } from "../window/constraints.js";
import { vectorOf } from "../window/selection.js";
import { beforeCosts, currentOf } from "./current.js";
import type { Held } from "./holdings.js";
import { orderLimits } from "./limits.js";
import { tradesTo } from "./orders.js";
import { project } from "./projection.js";

type AccountResult = Pick<OptimizeResult, "trades" | "current" | "projection">;

function projectionOf(
  { projection, periodsPerYear, bootstrap }: Plan,
  proposed: Own | null | undefined,
  { trades, current }: AccountResult,
  held: Held | undefined,
  findings: Finding[],
): AccountResult["projection"] {
  if (!projection) return undefined;
  const start = projection.start ?? held?.account?.value;
  if (!proposed || start === undefined) {
    const message = proposed
      ? "There is no projection, since the holdings could not be valued. Set projection.start."
      : "There is no projection, since the method has no expected figures, and its in-sample ones would promise too much.";
    findings.push(finding("no-projection", { path: ["projection"], part: "key" }, message));
    return undefined;
  }
  const of = (own: Own, cost: number) =>
    project({ ...projection, start }, { own, periodsPerYear, cost }, bootstrap.seed);
  // Without a gain, too little is known of the holdings to draw them beside the proposal.
  return { ...of(proposed, trades?.cost ?? 0), current: current?.own && current.gain ? of(current.own, 0) : undefined };
}

export function accountResult(
  plan: Plan,
  prepared: Prepared,
  { result, forecasts }: Contender,
  held: Held | undefined,
  findings: Finding[],
): AccountResult {
  if (!held && !plan.projection) return {};
  const { method, problem, selection } = prepared;
  const point = result.points[result.chosen];
  const weights = new Map(Object.entries(point.weights));
  const limits = orderLimits(problem, weights);
  const trades = held && tradesTo(weights, held, method.mandate, limits, findings);
  const charged = costOf(withCostOnce(problem.context.mandate, method.mandate), vectorOf(weights, selection.assets));
  const forecast = forecasts && beforeCosts(forecasts[result.chosen], charged);

  let current: Current | undefined;
  const { withHoldings } = plan;
  if (trades && withHoldings && held.weights.size > 0) {
    const scored = orRefusal(() =>
      currentOf(plan, withHoldings, prepared, held.weights, { point, weights, forecast, trades }),
    );
    if (!(scored instanceof Refusal)) current = scored;
    else findings.push(finding("current-not-scored", ["holdings"], `The holdings have no figures. ${scored.message}`));
  }
  const broken = held && current?.isAsGood && trades?.turnover ? limits.broken(held.weights) : [];
  if (current && broken.length > 0) {
    current.isAsGood = false;
    const message = `Trading gains no more than noise or its cost, but the holdings break ${listOf(broken)}.`;
    findings.push(finding("holdings-past-limit", ["holdings"], message));
  }
  const own = forecast && expectedFigures(forecast, method, null, plan.periodsPerYear).own;
  return { trades, current, projection: projectionOf(plan, own, { trades, current }, held, findings) };
}
