// The holdings, scored as the main method's portfolio is, and what trading to that portfolio would gain.
//
// The holdings are fixed weights, so their returns in the window are their held-out returns, unless they were chosen on
// this very window. So as far as they share the proposal's bets, they take on what cross-validation took from the
// proposal. Holdings that equal the proposal then get its figures, and the gain is exactly 0.
import type { Current, Point, Trades } from "../../contract/results.js";
import { Window, type WindowData } from "../../estimators/window.js";
import { dot, placed, sum, type Vector } from "../../numerics/dense.js";
import { equalWeights } from "../../numerics/weighted-moments.js";
import { inProportion } from "../../rules/allocation.js";
import { figuresUnder } from "../../rules/solve.js";
import { earnedIn, takingOn } from "../expected/cross-validation.js";
import { expectedFigures, ofObjective, rewardEdge, tailFigures } from "../expected/figures.js";
import { blender, type Forecast, overlap, type ReturnForecast, withRatio } from "../expected/forecast.js";
import { annualFigures, labeller } from "../figures.js";
import type { Prepared } from "../optimize/prepare.js";
import { CASH, type Plan, UNINVESTED, type Universe, universeFor, type Weights } from "../plan.js";
import { vectorOf, withAdded } from "../window/selection.js";
import { specOf } from "../window/spec.js";
import { positionsIn, windowDataOf } from "../window/window-data.js";
import { historyOf } from "./kept.js";

/** The λ of the comparison where neither the rule nor the strategy has one: a relative risk aversion of 4. */
const MODERATE_LAMBDA = 2;
/** With more of the holdings than this sold and of unknown risk, the two portfolios cannot be compared. */
const MOST_UNKNOWN = 0.02;

/** The main method's chosen portfolio. Its forecast is before the cost of trading. */
export interface Proposal {
  point: Point;
  weights: Weights;
  forecast?: Forecast;
  trades: Trades;
}

export const beforeCosts = ({ own, excess, basis }: Forecast, cost: number): Forecast => ({
  ...withRatio({ ...own, mean: own.mean + cost }, { ...excess, mean: excess.mean + cost }),
  basis,
});

function forecastOf(
  data: WindowData,
  w: Vector,
  proposed: Vector,
  neutral: Vector,
  theirs: Forecast,
): Forecast | undefined {
  if (!theirs.basis) return undefined;
  const { rows, earned } = theirs.basis;
  const share = overlap(w, proposed, neutral);
  const blend = blender(data);
  const held = blend(takingOn(earnedIn(data, rows, w), share, earned, earnedIn(data, rows, proposed)), w, 0);
  // The columns of what is sold move the prior of the means, and a GARCH model scales the proposal's variance.
  const again = blend(earned, proposed, 0);
  const aligned = (part: "own" | "excess"): ReturnForecast => ({
    ...held[part],
    mean: held[part].mean + share * (theirs[part].mean - again[part].mean),
    variance: held[part].variance * (again[part].variance > 0 ? theirs[part].variance / again[part].variance : 1),
  });
  return withRatio(aligned("own"), aligned("excess"));
}

export function currentOf(
  { lambdas }: Plan,
  withHoldings: Universe,
  { method, selection: narrow, problem }: Prepared,
  held: Weights,
  proposal: Proposal,
): Current {
  const k = method.mandate.periodsPerYear;
  const universe = universeFor(withHoldings, method);
  const cash = universe.cash.includes(CASH) ? CASH : UNINVESTED;
  /** What the weights leave of 100% is cash. */
  const whole = (weights: Weights, into: string): Weights =>
    new Map([...weights, [into, (weights.get(into) ?? 0) + 1 - sum([...weights.values()])]]);
  const isInvested = Math.abs(1 - sum([...held.values()])) < 1e-12;
  const selection = withAdded(narrow, [...held.keys(), ...(isInvested ? [] : [cash])]);
  const { assets } = selection;
  const window =
    assets.length === narrow.assets.length ? problem.window : new Window(windowDataOf(universe, selection));
  const { data } = window;
  const { estimation } = specOf(method, data);
  const sold = assets.filter((asset) => !narrow.assets.includes(asset));
  const mandate = { ...problem.context.mandate, holdings: undefined };
  const equal = inProportion(equalWeights(mandate.size), mandate);
  const neutral =
    data.benchmark.kind === "weights"
      ? data.benchmark.weights
      : placed(new Float64Array(assets.length), equal, positionsIn(assets, narrow.assets));
  const [w, proposed] = [vectorOf(whole(held, cash), assets), vectorOf(whole(proposal.weights, UNINVESTED), assets)];

  const under = (objective: "total" | "excess") =>
    figuresUnder(w, { objective: window.estimates({ ...estimation, objective }).moments() }, mandate);
  const forecast = data.known
    ? withRatio(under("total"), under("excess"))
    : proposal.forecast && forecastOf(data, w, proposed, neutral, proposal.forecast);
  const { lambda } = proposal.point;
  const scored: Current = {
    weights: labeller(selection)((i) => w[i] + 0),
    fitted: annualFigures(figuresUnder(w, window.estimates(estimation).fitted(), mandate), lambda, k),
    ...(forecast ? expectedFigures(forecast, method, lambda, k) : { expected: null, own: null }),
    tail: tailFigures(data, w, method.confidence, k),
  };
  const isUnknown = Float64Array.from(assets, (asset) =>
    Number(sold.includes(asset) && asset !== cash && !historyOf(universe, selection, asset).isUsable),
  );
  if (!forecast || !proposal.forecast || dot(isUnknown, w.map(Math.abs)) > MOST_UNKNOWN) return scored;

  const weighedAt = lambda ?? (lambdas.length === 1 ? lambdas[0] : MODERATE_LAMBDA);
  const [after, before] = [proposal.forecast, forecast].map((one) => ofObjective(one, method.objective));
  const gain = { ...rewardEdge(after, before, weighedAt, k), lambda: weighedAt };
  return { ...scored, gain, isAsGood: gain.isWithinNoise || gain.difference <= proposal.trades.cost + 1e-9 };
}
