// What each method would hold at one rebalance of a backtest.
import { Window, type WindowData } from "../../estimators/window.js";
import { type Finding, finding, Refusal } from "../../findings/finding.js";
import type { Vector } from "../../numerics/dense.js";
import type { BootstrapSettings } from "../../rules/bootstrap/jobs.js";
import { fit, weightsNeedResamples } from "../../rules/registry.js";
import type { Problem } from "../../rules/rule.js";
import { chosenOf, type Solution, solve } from "../../rules/solve.js";
import { forecasterFor } from "../expected/forecast.js";
import { findingsOf } from "../method-findings.js";
import type { MethodPlan, Weights } from "../plan.js";
import { mandateOf } from "../window/constraints.js";
import { problemsOn } from "../window/problems.js";
import { modelWarnings, outOfReachMessage, unexplainedBenchmark } from "../window/warnings.js";

export interface DecisionJob {
  data: WindowData;
  methods: MethodPlan[];
  bootstrap: BootstrapSettings;
  skipsInSample?: boolean;
  /** Where holdings matter: those of the method's own track, and of the track of each fixed λ or target. */
  held?: { main: Weights; fixed: Weights[] };
}

/** With both `weights` and `fault`, the weights are those of a clipped target. */
export interface Choice {
  weights?: Vector;
  fault?: string;
  lambda: number | null;
  /** The in-sample information ratio. This and the forecast are per period. */
  ratio: number | null;
  expected?: { mean: number; variance: number; ratio: number | null };
}

export interface Decision {
  main: Choice;
  /** Empty where the method has no solution at all. */
  fixed: Choice[];
  findings: Finding[];
}

const noChoice = (error: unknown): Choice => ({ fault: findingsOf(error)[0].message, lambda: null, ratio: null });

export const noDecision = (error: unknown): Decision => ({ main: noChoice(error), fixed: [], findings: [] });

function decide(asked: Problem, method: MethodPlan, { held, bootstrap, skipsInSample }: DecisionJob): Decision {
  const { spec, window } = asked;
  const skips = skipsInSample && !weightsNeedResamples(spec);
  const context = skips ? { ...asked.context, bootstrap: { samples: 0, resamples: () => undefined } } : asked.context;
  const problem = { spec, window, context };
  const solutions = solve(problem);
  const forecaster = forecasterFor({ problem, method, portfolios: solutions, held: held?.main, seed: bootstrap.seed });
  const choiceOf = (solution: Solution, point: number, mandate = context.mandate): Choice => {
    const { weights, target, estimated, outOfReach } = solution;
    const forecast = "reason" in forecaster ? undefined : forecaster.forecast(point, weights, mandate);
    return {
      weights,
      lambda: target.lambda,
      ratio: skips ? null : estimated.ratio,
      expected: forecast && { mean: forecast.excess.mean, variance: forecast.excess.variance, ratio: forecast.ratio },
      fault: outOfReach && outOfReachMessage(solution, mandate.periodsPerYear),
    };
  };
  const own = solutions.map((solution, point) => choiceOf(solution, point));
  // The resamples were drawn for the main track's holdings. Each other track keeps the setting that they gave.
  const fixed = solutions.map((solution, track) => {
    if (!held || solutions.length === 1) return own[track];
    try {
      const mandate = mandateOf(method.mandate, window.data, held.fixed[track]);
      const [refitted] = fit({
        spec: { ...spec, targets: [solution.target] },
        window,
        context: { ...context, mandate, findings: [] },
      });
      return choiceOf({ ...solution, ...refitted }, track, mandate);
    } catch (error) {
      return noChoice(error);
    }
  });
  if ("reason" in forecaster)
    context.findings.push(finding("expected-unavailable", [], `There are no expected figures. ${forecaster.reason}`));
  const findings = [...context.findings, ...modelWarnings(problem), ...unexplainedBenchmark(problem)];
  return { main: own[chosenOf(solutions, context.mandate)], fixed, findings };
}

export function decider(job: DecisionJob): () => Decision[] {
  const { data, methods, bootstrap, held } = job;
  return () =>
    problemsOn(new Window(data), methods, held?.main, bootstrap).map((problem, k) => {
      try {
        return problem instanceof Refusal ? noDecision(problem) : decide(problem, methods[k], job);
      } catch (error) {
        return noDecision(error);
      }
    });
}
