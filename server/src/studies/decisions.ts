// What each method would hold at one rebalance of a backtest.
import type { Finding } from "../findings/finding.js";
import type { Vector } from "../numerics/dense.js";
import type { Holdings } from "../rules/mandate.js";
import type { Resamples } from "../rules/resampling.js";
import type { Method, Problem, Situation } from "../rules/situation.js";
import { chosenOf, ruleOf, solve, type Solution } from "../rules/solve.js";
import { fitCaveats, outOfReachMessage, unexplainedBenchmark } from "./caveats.js";
import { findingsOf } from "./method.js";
import { onOneThread } from "./shared-resamples.js";

export interface Occasion {
  problem: Problem;
  methods: Method[];
  /** Where holdings matter: those of the track of each fixed λ or target. */
  fixedHoldings?: (Holdings | undefined)[];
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

function choiceOf(solution: Solution, k: number): Choice {
  const { weights, lambda, estimated, outOfReach } = solution;
  return { weights, lambda, ratio: estimated.ratio, fault: outOfReach && outOfReachMessage(solution, k) };
}

function decide(
  situation: Situation,
  resamples: Resamples | undefined,
  fixedHoldings: Occasion["fixedHoldings"],
): Decision {
  const { mandate } = situation.problem;
  const solutions = solve(situation, resamples);
  // The resamples were drawn for the main track's holdings. Each other track takes its aim from them.
  const fixed = solutions.map((solution, position) => {
    if (!fixedHoldings || solutions.length === 1) return choiceOf(solution, mandate.periodsPerYear);
    try {
      const own = situation.under({ ...mandate, holdings: fixedHoldings[position] });
      return choiceOf({ ...solution, ...ruleOf(own).portfolio(own, solution, resamples) }, mandate.periodsPerYear);
    } catch (error) {
      return noChoice(error);
    }
  });
  const main = choiceOf(solutions[chosenOf(solutions)], mandate.periodsPerYear);
  return {
    main,
    fixed,
    findings: [...situation.findings, ...fitCaveats(situation), ...unexplainedBenchmark(situation)],
  };
}

export function decider({ problem, methods, fixedHoldings }: Occasion): () => Decision[] {
  return () => {
    const { situations, resamplesFor } = onOneThread(problem, methods);
    return situations.map((situation) => {
      try {
        return decide(situation, resamplesFor(situation), fixedHoldings);
      } catch (error) {
        return noDecision(error);
      }
    });
  };
}
