// What a strategy may ask to know of each portfolio besides its figures. None of it bears on the weights.
import type { MethodResult, Scored, SignalReport } from "../../contract/results.js";
import { shifted } from "../../estimators/benchmark.js";
import { allPeriods, slopeIn } from "../../estimators/signals.js";
import { average, type Vector } from "../../numerics/dense.js";
import { marginOf } from "../../numerics/ratios.js";
import type { Problem } from "../../rules/rule.js";
import { labeller } from "../figures.js";
import { signalsUsed } from "../outlook/outlook.js";
import type { Plan, Universe } from "../plan.js";
import type { Score } from "../score.js";
import { type Scenario, scenariosOn, stressOf } from "../stress.js";
import { exposuresOf } from "../window/limit-exposures.js";
import { type Selection, vectorOf, weightsByName } from "../window/selection.js";
import { hasStatedMeans, historyAlone, impliedReturns } from "./beliefs-result.js";
import type { Prepared } from "./prepare.js";
import { widened } from "./widened.js";

type Details = Pick<Scored, "stress" | "byHistory" | "exposures" | "impliedReturns">;

/** The scenarios on a method's assets, on any that a shock names, and on `more`. */
export function scenariosFor(
  plan: Plan,
  prepared: Prepared,
  more: string[] = [],
): { scenarios: Scenario[]; selection: Selection } {
  const shocked = plan.stress.flatMap((one) => ("shocks" in one ? [...one.shocks.keys()] : []));
  const { selection, problem } = widened(plan, prepared, [...shocked, ...more]);
  if (plan.stress.length === 0) return { scenarios: [], selection };
  const covariance = problem.window.estimates(problem.spec.estimation).ownCovariance();
  return {
    scenarios: scenariosOn(plan.stress, problem.window.data, covariance, plan.universe.data?.history),
    selection,
  };
}

/** `impliedAt` is the λ of the implied returns, for a portfolio that the user wrote or holds. */
export function detailer(
  plan: Plan,
  universe: Universe,
  prepared: Prepared,
): (w: Vector, score?: Score, impliedAt?: number) => Details {
  const { method, selection, problem } = prepared;
  const stressed = scenariosFor(plan, prepared);
  const byHistory = historyAlone(universe, selection, problem.window.data, method, plan.projection?.inflation);
  return (w, score, impliedAt) => {
    const weights = weightsByName(w, selection.assets);
    return {
      stress: stressOf(stressed.scenarios, vectorOf(weights, stressed.selection.assets)),
      exposures: plan.attributes && exposuresOf(plan.attributes, weights),
      byHistory: score && byHistory?.(score),
      impliedReturns:
        impliedAt && hasStatedMeans(universe) ? impliedReturns(problem, w, impliedAt, labeller(selection)) : undefined,
    };
  };
}

/** For the signals that the method forecasts or selects by. */
export function signalReports({ data }: Universe, { rows = [] }: Selection, problem: Problem): MethodResult["signals"] {
  const { periodsPerYear } = problem.context.mandate;
  const reports = signalsUsed(problem).flatMap((signal): [string, SignalReport][] => {
    const byPeriod = rows.flatMap((row, t) =>
      Number.isFinite(signal.correlations[t])
        ? { period: data?.history.periods[row] ?? "", correlation: signal.correlations[t] }
        : [],
    );
    if (byPeriod.length < 3) return [];
    const { slope, standardError, shareKept } = slopeIn(signal, allPeriods(rows.length));
    const correlations = Float64Array.from(byPeriod, ({ correlation }) => correlation);
    const correlation = average(correlations);
    const margin = marginOf(shifted(correlations, -correlation));
    const annual = { slope: periodsPerYear * slope, standardError: periodsPerYear * standardError };
    return [[signal.name, { ...annual, correlation, margin, shareKept, byPeriod }]];
  });
  return reports.length > 0 ? Object.fromEntries(reports) : undefined;
}
