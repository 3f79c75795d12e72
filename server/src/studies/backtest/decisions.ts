// What each method would hold at one rebalance of a backtest.
import type { Account } from "../../account/account.js";
import { periodsIn, Window, type WindowData } from "../../estimators/window.js";
import { type Finding, finding, Refusal } from "../../findings/finding.js";
import type { Vector } from "../../numerics/dense.js";
import type { BootstrapSettings } from "../../rules/bootstrap/jobs.js";
import { weightsNeedResamples } from "../../rules/registry.js";
import type { Problem, Solution } from "../../rules/rule.js";
import { portfoliosAt } from "../../rules/solve.js";
import { decide } from "../decide/decide.js";
import { standingOf } from "../decide/standing.js";
import { findingsOf } from "../method-findings.js";
import type { MethodPlan } from "../plan.js";
import { netForecast } from "../score.js";
import { holdingsMatter, mandateOf } from "../window/constraints.js";
import { problemsOn } from "../window/problems.js";
import { modelWarnings, outOfReachMessage, unexplainedBenchmark } from "../window/warnings.js";

export interface DecisionJob {
  data: WindowData;
  methods: MethodPlan[];
  bootstrap: BootstrapSettings;
  skipsInSample?: boolean;
  /** Where holdings matter: those of the method's own track, and of the track of each fixed λ, target or level. */
  held?: { main?: Account; fixed: (Account | undefined)[] };
}

/** With both `weights` and `fault`, the weights are those of a clipped target. */
export interface Choice {
  weights?: Vector;
  fault?: string;
  /** The holdings are near enough to the weights, and stay as they are. */
  isInsideBand?: boolean;
  lambda: number | null;
  /** The in-sample information ratio. This and the forecast are per period. */
  ratio: number | null;
  expected?: { mean: number; variance: number; ratio: number | null };
}

export interface Choices {
  main: Choice;
  /** Empty where the method has no solution at all. */
  fixed: Choice[];
  findings: Finding[];
}

const noChoice = (error: unknown): Choice => ({ fault: findingsOf(error)[0].message, lambda: null, ratio: null });

export const noDecision = (error: unknown): Choices => ({ main: noChoice(error), fixed: [], findings: [] });

const isInsideBand = (problem: Problem, { mandate }: MethodPlan, held: Account | undefined, weights: Vector) =>
  held && mandate.policy.band !== undefined && standingOf(problem, mandate, held, weights).isInsideBand;

/** A fixed mix needs no window, and without one it has no forecast. */
function withoutWindow(problem: Problem, method: MethodPlan, { held }: DecisionJob): Choices {
  const [{ weights }] = portfoliosAt(problem);
  const main = { weights, lambda: null, ratio: null, isInsideBand: isInsideBand(problem, method, held?.main, weights) };
  return { main, fixed: [main], findings: [] };
}

function choicesOf(asked: Problem, method: MethodPlan, { held, bootstrap, skipsInSample }: DecisionJob): Choices {
  const { spec, window } = asked;
  const skips = skipsInSample && !weightsNeedResamples(spec);
  const context = skips ? { ...asked.context, bootstrap: { samples: 0, resamples: () => undefined } } : asked.context;
  const problem = { spec, window, context };
  const { solutions, chosen, scorer } = decide(problem, method, held?.main, bootstrap.seed);
  const scoreOf = scorer();
  const choiceOf = (solution: Solution, point: number, on: Problem, from: Account | undefined): Choice => {
    const { weights, target, estimated, outOfReach } = solution;
    const waits = isInsideBand(on, method, from, weights);
    const score = "reason" in scoreOf ? undefined : scoreOf(point, weights, waits ? undefined : from);
    const forecast = score && netForecast(score, method.mandate.rebalance);
    return {
      weights,
      isInsideBand: waits,
      lambda: target.lambda,
      ratio: skips ? null : estimated.ratio,
      expected: forecast && { mean: forecast.excess.mean, variance: forecast.excess.variance, ratio: forecast.ratio },
      fault: outOfReach && outOfReachMessage(solution, method.mandate.periodsPerYear),
    };
  };
  const main = choiceOf(solutions[chosen], chosen, problem, held?.main);
  // The resamples were drawn for the main track's holdings. Each other track keeps the setting that they gave.
  const fixed = solutions.map((solution, track) => {
    if (solutions.length === 1 || (!held && track === chosen)) return main;
    const from = held?.fixed[track];
    if (!held || !(holdingsMatter(method.mandate) || method.mandate.kept.length > 0))
      return choiceOf(solution, track, problem, from);
    try {
      const own = {
        ...problem,
        context: { ...context, mandate: mandateOf(method.mandate, window.data, from), findings: [] },
      };
      const [refitted] = portfoliosAt(own, [method.level ? (solution.refit ?? solution.target) : solution.target]);
      return choiceOf({ ...solution, ...refitted, target: solution.target }, track, own, from);
    } catch (error) {
      return noChoice(error);
    }
  });
  if ("reason" in scoreOf)
    context.findings.push(finding("expected-unavailable", [], `There are no expected figures. ${scoreOf.reason}`));
  return { main, fixed, findings: [...context.findings, ...modelWarnings(problem), ...unexplainedBenchmark(problem)] };
}

export function decider(job: DecisionJob): () => Choices[] {
  const { data, methods, bootstrap, held } = job;
  return () =>
    problemsOn(new Window(data), methods, held?.main, bootstrap).map((problem, k) => {
      try {
        if (problem instanceof Refusal) return noDecision(problem);
        return (periodsIn(data) > 0 ? choicesOf : withoutWindow)(problem, methods[k], job);
      } catch (error) {
        return noDecision(error);
      }
    });
}
