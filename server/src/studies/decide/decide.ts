// What a method holds, given what is believed and what is held. Today's answer and each date of a backtest come from here.
import type { Account } from "../../account/account.js";
import type { Vector } from "../../numerics/dense.js";
import type { Problem, Solution, Target } from "../../rules/rule.js";
import { chosenOf, solve } from "../../rules/solve.js";
import { type More, type Refitter, refitterFor } from "../expected/refits.js";
import { type Outlook, outlookOf } from "../outlook/outlook.js";
import type { MethodPlan } from "../plan.js";
import { type Score, score } from "../score.js";
import { levelWarnings, meetLevels, type MetLevel } from "./level.js";

/** For weights that are, or that stand in for, solution k, reached from an account. */
export type Scorer = (k: number, weights: Vector, from: Account | undefined) => Score;

export interface Decision {
  solutions: Solution[];
  chosen: number;
  levels?: MetLevel[];
  /** Refits the solutions, and any `more` portfolios, or says why it cannot. */
  scorer(more?: More): Scorer | { reason: string };
}

export interface Aim {
  outlook: Outlook;
  refit: Refitter;
  levels?: MetLevel[];
  /** The method's own, with each level turned into a setting of its rule. */
  targets: Target[];
}

export function aimOf(problem: Problem, method: MethodPlan, held: Account | undefined, seed: number): Aim {
  const [outlook, refit] = [outlookOf(problem), refitterFor(problem, method, held, seed)];
  const levels = method.level && meetLevels(problem, method.level.measure, outlook, refit);
  return { outlook, refit, levels, targets: levels?.map(({ target }) => target) ?? problem.spec.targets };
}

/** Warnings go into the problem's findings. */
export function decide(
  problem: Problem,
  method: MethodPlan,
  held: Account | undefined,
  seed: number,
  aim = aimOf(problem, method, held, seed),
): Decision {
  const { spec, window, context } = problem;
  const { outlook, refit, levels, targets } = aim;
  const solutions = solve(levels ? { ...problem, spec: { ...spec, targets } } : problem);
  context.findings.push(...levelWarnings(method, levels ?? [], window.data.emptyShare, held !== undefined));
  return {
    solutions,
    chosen: chosenOf(solutions, context.mandate),
    levels,
    scorer(more) {
      const candidates = outlook.needsRefits ? refit(solutions, more) : (_: number, weights: Vector) => ({ weights });
      if ("reason" in candidates) return candidates;
      return (k, weights, from) => score(candidates(k, weights), outlook, window.data, from, method.mandate);
    },
  };
}
