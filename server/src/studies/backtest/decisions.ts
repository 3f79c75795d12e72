// What each method would hold at one rebalance of a backtest.
import { Window, type WindowData } from "../../estimators/window.js";
import { type Finding, Refusal } from "../../findings/finding.js";
import type { Vector } from "../../numerics/dense.js";
import type { BootstrapSettings } from "../../rules/bootstrap/jobs.js";
import { fit } from "../../rules/registry.js";
import type { Problem } from "../../rules/rule.js";
import { chosenOf, type Solution, solve } from "../../rules/solve.js";
import { findingsOf } from "../method-findings.js";
import type { MethodPlan, Weights } from "../plan.js";
import { mandateOf } from "../window/constraints.js";
import { problemsOn } from "../window/problems.js";
import { modelWarnings, outOfReachMessage, unexplainedBenchmark } from "../window/warnings.js";

export interface DecisionJob {
  data: WindowData;
  methods: MethodPlan[];
  bootstrap: BootstrapSettings;
  /** Where holdings matter: those of the method's own track, and of the track of each fixed λ or target. */
  held?: { main: Weights; fixed: Weights[] };
}

/** With both `weights` and `fault`, the weights are those of a clipped target. */
export interface Choice {
  weights?: Vector;
  fault?: string;
  lambda: number | null;
  /** The estimated information ratio, per period. */
  ratio: number | null;
}

export interface Decision {
  main: Choice;
  /** Empty where the method has no solution at all. */
  fixed: Choice[];
  findings: Finding[];
}

const noChoice = (error: unknown): Choice => ({ fault: findingsOf(error)[0].message, lambda: null, ratio: null });

export const noDecision = (error: unknown): Decision => ({ main: noChoice(error), fixed: [], findings: [] });

function decide(problem: Problem, method: MethodPlan, heldByTrack?: Weights[]): Decision {
  const { spec, window, context } = problem;
  const choiceOf = (solution: Solution): Choice => {
    const { weights, target, estimated, outOfReach } = solution;
    return {
      weights,
      lambda: target.lambda,
      ratio: estimated.ratio,
      fault: outOfReach && outOfReachMessage(solution, context.mandate.periodsPerYear),
    };
  };
  const solutions = solve(problem);
  // The resamples were drawn for the main track's holdings. Each other track keeps the setting that they gave.
  const fixed = solutions.map((solution, track) => {
    if (!heldByTrack || solutions.length === 1) return choiceOf(solution);
    try {
      const mandate = mandateOf(method.mandate, window.data.assets, heldByTrack[track]);
      const [refitted] = fit({
        spec: { ...spec, targets: [solution.target] },
        window,
        context: { ...context, mandate, findings: [] },
      });
      return choiceOf({ ...solution, ...refitted });
    } catch (error) {
      return noChoice(error);
    }
  });
  const findings = [...context.findings, ...modelWarnings(problem), ...unexplainedBenchmark(problem)];
  return { main: choiceOf(solutions[chosenOf(solutions)]), fixed, findings };
}

export function decider({ data, methods, bootstrap, held }: DecisionJob): () => Decision[] {
  return () =>
    problemsOn(new Window(data), methods, held?.main, bootstrap).map((problem, k) => {
      try {
        return problem instanceof Refusal ? noDecision(problem) : decide(problem, methods[k], held?.fixed);
      } catch (error) {
        return noDecision(error);
      }
    });
}
