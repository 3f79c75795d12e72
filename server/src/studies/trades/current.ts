// The holdings, scored as the main method's portfolio is, and what trading to that portfolio would gain.
//
// The holdings are fixed weights, so their returns in the window are their held-out returns, unless they were chosen on
// this very window. So as far as they share the proposal's bets, they take on what cross-validation took from the
// proposal. Holdings that equal the proposal then get its figures, and the gain is exactly 0.
import type { Account } from "../../account/account.js";
import type { Current } from "../../contract/results.js";
import { CASH } from "../../contract/wording.js";
import { placed, sum, type Vector } from "../../numerics/dense.js";
import { figuresUnder } from "../../rules/figures.js";
import type { Problem } from "../../rules/rule.js";
import { ofObjective, rewardEdge } from "../expected/figures.js";
import { type Forecast, type ReturnForecast, withRatio } from "../expected/forecast.js";
import { neutralWeights, overlap, standingIn } from "../expected/refits.js";
import { annualFigures, labeller } from "../figures.js";
import { detailer } from "../optimize/portfolio-details.js";
import type { Prepared } from "../optimize/prepare.js";
import { scoredFigures } from "../optimize/scored.js";
import { widened } from "../optimize/widened.js";
import { outlookOf } from "../outlook/outlook.js";
import { underViews } from "../outlook/views.js";
import { type MethodPlan, type Plan, UNINVESTED } from "../plan.js";
import { netForecast, type Score, score } from "../score.js";
import { positionsIn, vectorOf } from "../window/selection.js";
import { historyOf } from "./kept.js";

/** With more of the holdings than this sold and of unknown risk, the two portfolios cannot be compared. */
const MOST_UNKNOWN = 0.02;

/** The main method's chosen portfolio, and the λ at which other portfolios are weighed against it. */
export interface Proposal {
  weights: Vector;
  lambda: number | null;
  score?: Score;
  weighedAt: number;
}

/** The scores of the holdings and of the proposal, on a window that has the columns of both. */
function bothScores(
  problem: Problem,
  method: MethodPlan,
  w: Vector,
  proposed: Vector,
  share: number,
  theirs: Score,
): Score[] {
  const [{ data }, { mandate }, outlook] = [problem.window, method, outlookOf(problem)];
  const heldOut = theirs.candidate.heldOut && { ...theirs.candidate.heldOut, varianceRatio: 1 };
  const again = score({ weights: proposed, heldOut }, outlook, data, undefined, mandate);
  if (!heldOut) return [score({ weights: w }, outlook, data, undefined, mandate), again];
  const earned = standingIn(problem, method, heldOut.rows, w, share, proposed, heldOut.earned);
  const held = score({ weights: w, heldOut: { ...heldOut, earned } }, outlook, data, undefined, mandate);
  // The columns of what is sold move the prior of the means, and a GARCH model scales the proposal's variance.
  const aligned = (part: "own" | "excess"): ReturnForecast => {
    const [ours, narrow, wide] = [held, theirs, again].map(({ forecast }) => forecast[part]);
    const scale = wide.variance > 0 ? narrow.variance / wide.variance : 1;
    return { ...ours, mean: ours.mean + share * (narrow.mean - wide.mean), variance: ours.variance * scale };
  };
  const asProposed = (part: "own" | "excess") => ({
    ...theirs.forecast[part],
    statedErrors: again.forecast[part].statedErrors,
  });
  return [
    { ...held, forecast: withRatio(aligned("own"), aligned("excess")) },
    { ...theirs, forecast: withRatio(asProposed("own"), asProposed("excess")) },
  ];
}

export interface Holdings {
  current: Current;
  /** Present where they can be compared with the proposal: their score, and their forecast under the method's views. */
  score?: Score;
  viewed?: Forecast;
}

export function currentOf(plan: Plan, prepared: Prepared, { weights: held }: Account, proposal: Proposal): Holdings {
  const { method, selection: narrow } = prepared;
  const { periodsPerYear } = method.mandate;
  const cash = method.mandate.cash.includes(CASH) ? CASH : UNINVESTED;
  const idle = 1 - sum([...held.values()]);
  const { universe, selection, problem } = widened(plan, prepared, [
    ...held.keys(),
    ...(Math.abs(idle) < 1e-12 ? [] : [cash]),
  ]);
  const { assets } = selection;
  const widen = (w: Vector) => placed(new Float64Array(assets.length), w, positionsIn(assets, narrow.assets));
  const w = vectorOf(new Map([...held, [cash, (held.get(cash) ?? 0) + idle]]), assets);
  const { benchmark } = problem.window.data;
  const neutral = benchmark.kind === "weights" ? benchmark.weights : widen(neutralWeights(prepared.problem));
  const proposed = widen(proposal.weights);
  const distanceTo = (other: Vector) => sum(w.map((weight, i) => Math.abs(weight - other[i])));
  // Holdings that are nearer to a mix that the user wrote were not chosen on this window.
  const followsMix = plan.methods.some(({ mix }) => mix && distanceTo(vectorOf(mix, assets)) < distanceTo(proposed));
  const share = followsMix ? 0 : overlap(w, proposed, neutral);
  const [before, after] = proposal.score ? bothScores(problem, method, w, proposed, share, proposal.score) : [];

  const { lambda, weighedAt } = proposal;
  const fitted = figuresUnder(w, problem.window.estimates(problem.spec.estimation).fitted(), {
    ...problem.context.mandate,
    holdings: undefined,
  });
  const current: Current = {
    weights: labeller(selection)((i) => w[i] + 0),
    fitted: annualFigures(fitted, lambda, periodsPerYear),
    ...scoredFigures(problem, method, { weights: w, lambda, score: before }, plan.projection?.inflation),
    ...detailer(plan, universe, { method, selection, problem })(w, before, weighedAt),
  };
  const inside = new Set([...narrow.assets, cash]);
  const unknown = assets.map((asset, i) =>
    inside.has(asset) || historyOf(universe, selection, asset).isUsable ? 0 : Math.abs(w[i]),
  );
  if (!before || !after || sum(unknown) > MOST_UNKNOWN) return { current };

  const gainFrom = (...scores: Score[]) => {
    const [ours, theirs] = scores.map((one) => ofObjective(netForecast(one), method.objective));
    return { ...rewardEdge(ours, theirs, weighedAt, periodsPerYear), lambda: weighedAt };
  };
  const [viewed, viewedAfter] = [
    underViews(problem, w, before.forecast),
    underViews(problem, proposed, after.forecast),
  ];
  const gainIfViewsHold =
    viewed && viewedAfter && gainFrom({ ...after, forecast: viewedAfter }, { ...before, forecast: viewed });
  return { current: { ...current, gain: gainFrom(after, before), gainIfViewsHold }, score: before, viewed };
}
