// A level of risk. It is met by the expected volatility, since the fitted one is too low by what the fit gained.
import type { LevelMeasure } from "../../contract/results.js";
import { percent, sentences } from "../../contract/wording.js";
import { type Finding, finding, orRefusal, Refusal, setFix } from "../../findings/finding.js";
import { indices, type Vector } from "../../numerics/dense.js";
import { remembered } from "../../numerics/once.js";
import { allowedLambda } from "../../rules/best-ratio.js";
import { freeCashOf, isOnPath } from "../../rules/constraints/mandate.js";
import { frontierOf } from "../../rules/frontier.js";
import { traitsOf } from "../../rules/registry.js";
import type { Portfolio, Problem, Target } from "../../rules/rule.js";
import { portfoliosAt } from "../../rules/solve.js";
import { deviationOf } from "../../solver/risk-limits.js";
import type { Refitter } from "../expected/refits.js";
import type { Outlook } from "../outlook/outlook.js";
import type { MethodPlan } from "../plan.js";
import { firstCrossing, type Search } from "./crossing.js";

/** A level counts as met within this share of itself. */
const NEAR_ENOUGH = 0.02;
/** 1/2λ for λ from 4,096 down to 1/256, and for the two ends of the path. */
const RISK_TOLERANCES = [0, ...indices(11).map((step) => 4 ** step / 8192), 1 / (2 * allowedLambda(0))];
/** The shares of the capital between which a rule is mixed with cash, where cash has no limits of its own. */
const [LEAST_INVESTED, MOST_INVESTED] = [1e-3, 20];

export const LEVEL_NAMES: Record<LevelMeasure, string> = { volatility: "volatility", trackingError: "tracking error" };

export interface MetLevel {
  target: Target;
  /** The least and the most risk that the method can have, where the level is not met. */
  reach?: [number, number];
}

/** What a level is met by: λ, or for a rule without one, the share of the capital that is not in cash. */
function settingsOf(problem: Problem): { grid: number[]; targetAt(x: number): Target } {
  if (traitsOf(problem.spec).usesLambda) {
    const targetAt = (value: number): Target => ({
      lambda: value > 0 ? 1 / (2 * value) : null,
      setting: { by: "tolerance", value },
    });
    return { grid: RISK_TOLERANCES, targetAt };
  }
  const cash = freeCashOf(problem.context.mandate) ?? -1;
  const { lower, upper } = frontierOf(problem).region();
  const [least, most] = [Math.max(1 - upper[cash], LEAST_INVESTED), Math.min(1 - lower[cash], MOST_INVESTED)];
  // The members of a blend choose once, so that only the cash moves.
  const members = problem.spec.members && portfoliosAt(problem, [{ lambda: null }])[0].target.members;
  return {
    grid: most <= least ? [most] : [least, ...(least < 1 && most > 1 ? [1] : []), most],
    targetAt: (invested) => ({ lambda: null, cash: 1 - invested, members }),
  };
}

export function meetLevels(asked: Problem, measure: LevelMeasure, outlook: Outlook, refit: Refitter): MetLevel[] {
  const problem = { ...asked, context: { ...asked.context, findings: [] } };
  const {
    spec,
    context: { mandate },
  } = problem;
  const { usesLambda, averagesResamples } = traitsOf(spec);
  const { risks } = frontierOf(problem);
  const { grid, targetAt } = settingsOf(problem);

  function deviation(portfolio: Portfolio): number {
    const candidates = outlook.needsRefits ? refit([portfolio]) : (_: number, weights: Vector) => ({ weights });
    // Without held-out returns only the fitted risk is left, and a warning says so.
    if ("reason" in candidates)
      return deviationOf(
        measure === "volatility" ? risks.maxVolatility() : risks.maxTrackingError(),
        portfolio.weights,
      );
    const { own, excess } = outlook.forecast(candidates(0, portfolio.weights));
    return Math.sqrt((measure === "volatility" ? own : excess).variance);
  }
  const tried = new Map<number, number | Refusal>();
  function riskAt(x: number): number | undefined {
    const risk = remembered(tried, x, () =>
      orRefusal(
        () =>
          Math.sqrt(mandate.periodsPerYear) *
          deviation(portfoliosAt(problem, [{ ...targetAt(x), level: spec.targets[0].level }])[0]),
      ),
    );
    // A weight of cash can rule out every portfolio, and a λ cannot.
    if (risk instanceof Refusal && usesLambda) throw risk;
    return risk instanceof Refusal ? undefined : risk;
  }

  const isCheap = usesLambda && !averagesResamples && mandate.constraints.every(isOnPath);
  const search: Search = outlook.needsRefits
    ? { grid, tolerance: isCheap ? 1e-4 : 1e-3, mostSteps: 12 }
    : { grid, tolerance: 1e-10, mostSteps: 60 };
  return spec.targets.map(({ level = 0 }) => {
    const found = firstCrossing(riskAt, level, search);
    if (!found) throw tried.get(grid[grid.length - 1]);
    const target = { ...targetAt(found.x), level };
    if (Math.abs(found.risk - level) <= NEAR_ENOUGH * level) return { target };
    const reached = [found.risk, ...grid.flatMap((x) => riskAt(x) ?? [])];
    return { target, reach: [Math.min(...reached), Math.max(...reached)] };
  });
}

export function levelWarnings(
  { at: methodAt, name, rule, level, mandate }: MethodPlan,
  levels: MetLevel[],
  emptyShare = 0,
  isHeld = false,
): Finding[] {
  return levels.flatMap(({ target: { level: asked = 0 }, reach }, position) => {
    if (!reach || !level) return [];
    const at = [...level.at, ...(levels.length > 1 ? [position] : [])];
    const [risk, [least, most]] = [LEVEL_NAMES[level.measure], reach.map((end) => percent(end, 1))];
    const isLow = asked < reach[0];
    if (asked > reach[1] && emptyShare > 0) {
      const message = `Too few assets qualify to fill ${percent(emptyShare, 0)} of the places, so ${name} has an expected ${risk} of ${most}, short of ${percent(asked)}.`;
      return finding("level-out-of-reach", at, message, { severity: "info" });
    }
    if (reach[1] < 1e-6 && level.measure === "volatility") {
      const message = `By the estimates of ${name} no risk earns more than cash, so it holds only cash, and not a volatility of ${percent(asked)}. Use a longer window, your own assumptions, or a rule that takes no means.`;
      return finding("level-out-of-reach", at, message);
    }
    const mayAddCash = level.measure === "volatility" && mandate.cash.length === 0;
    const others = [
      isLow && mayAddCash && "add cash",
      isHeld && mandate.noSell.length > 0 && "let more be sold under holdings.noSell",
      isHeld && mandate.costs && "give trades longer to pay with rebalance.every",
      mandate.constraints.some(({ implied }) => !implied) && "ease the limits",
    ].filter((one) => typeof one === "string");
    const isHigh = asked > reach[1];
    const remedy = sentences(
      isHigh &&
        traitsOf({ rule }).usesLambda &&
        !mandate.constraints.some(
          ({ kind }) => kind === "maxVolatility" || kind === "maxTrackingError" || kind === "maxCvar",
        ) &&
        `Past that, more risk adds nothing to its estimated return${isHeld && mandate.costs ? " after costs" : ""}.`,
      !isLow && !isHigh && "Its risk jumps past that level.",
      `${[`Ask for ${isLow ? "more" : isHigh ? "less" : "another"}`, ...others].join(", or ")}.`,
    );
    const message = `${name} cannot have an expected ${risk} of ${percent(asked)}: within the limits it runs from ${least} to ${most}. The nearest portfolio is shown. ${remedy}`;
    const nearest = isLow ? least : most;
    const fixes = isLow || (isHigh && reach[1] >= 0.001) ? [setFix(`Ask for ${nearest}`, at, nearest)] : [];
    // A baseline that only takes its level from the top of the file need not reach it.
    const isBaseline = level.at.length === 1 && methodAt[0] !== "method" && !traitsOf({ rule }).usesLambda;
    return finding("level-out-of-reach", at, message, isBaseline ? { severity: "info" } : { fixes });
  });
}
