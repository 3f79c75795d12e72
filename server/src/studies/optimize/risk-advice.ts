// What a user who has not asked for a level of risk should know of the risk that came out.
import { listOf, percent, sentences } from "../../contract/wording.js";
import { type Edit, type Finding, finding, type Fix } from "../../findings/finding.js";
import { sum } from "../../numerics/dense.js";
import { traitsOf } from "../../rules/registry.js";
import { CASH, hasDefaultGrid, type MethodPlan, type Plan } from "../plan.js";
import { valuesOver } from "../window/gaps.js";
import type { Contender } from "./answer.js";

/** With more than this in one asset, or in bills, the portfolio is a corner. */
const CORNER = 0.5;
/** An expected risk this far from its ceiling is worth a word. */
const NOTABLE_SHARE = 0.05;

/** A level stands in place of λ, so it goes where that is written. */
export function levelFix(title: string, { lambdaAt }: MethodPlan, key: string, level: string, more: Edit[] = []): Fix {
  const path = [...(lambdaAt?.slice(0, -1) ?? []), key];
  const edits: Edit[] = [
    { op: "set", path, value: level },
    ...(lambdaAt ? [{ op: "remove", path: lambdaAt } as const] : []),
  ];
  return { title, edits: [...edits, ...more] };
}

const CEILINGS = {
  maxVolatility: ["volatility", "targetVolatility"],
  maxTrackingError: ["tracking error", "targetTrackingError"],
};

/** A ceiling holds in sample, and is no aim. */
function ceilingNotices({ method, result, scores, problem }: Contender): Finding[] {
  const forecast = scores?.[result.chosen].forecast;
  if (!forecast || method.level || method.mix) return [];
  return method.mandate.constraints.flatMap(({ kind, at, limit }) => {
    if (kind !== "maxVolatility" && kind !== "maxTrackingError") return [];
    const [risk, key] = CEILINGS[kind];
    const expected = Math.sqrt(
      method.mandate.periodsPerYear * forecast[kind === "maxVolatility" ? "own" : "excess"].variance,
    );
    if (Math.abs(expected - limit) <= NOTABLE_SHARE * limit) return [];
    const isPassed = expected > limit;
    const canAim = traitsOf(method).usesLambda && method.targets[0].mean === undefined && !method.targets[0].isBest;
    const message = sentences(
      isPassed
        ? `This ceiling holds in sample, where risk looks smaller than it is: the expected ${risk} is ${percent(expected, 1)}.`
        : `This is a ceiling, and no aim: the expected ${risk} is ${percent(expected, 1)}.`,
      canAim && `To expect ${percent(limit)}, write ${key}.`,
    );
    const fixes = canAim
      ? [levelFix(`Write ${key}: ${percent(limit)}`, method, key, percent(limit), [{ op: "remove", path: at }])]
      : [];
    const isNotable = traitsOf(problem.spec).honoursConstraints && expected > (1 + 2 * NOTABLE_SHARE) * limit;
    return finding("ceiling-not-target", at, message, { fixes, ...(isNotable && { severity: "warning" }) });
  });
}

export const riskAdvice = (_: Plan, main: Contender, __: Finding[]): Finding[] => ceilingNotices(main);
