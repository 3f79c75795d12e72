// What the expected figures suggest changing in the strategy.
import { brief, fixed } from "../../contract/format.js";
import type { OptimizeResult } from "../../contract/results.js";
import { percent, sentences } from "../../contract/wording.js";
import { type Finding, finding, setFix } from "../../findings/finding.js";
import { diagonal, dot } from "../../numerics/dense.js";
import { isRiskLimit } from "../../rules/constraints/mandate.js";
import { frontierOf } from "../../rules/frontier.js";
import { traitsOf } from "../../rules/registry.js";
import type { Problem } from "../../rules/rule.js";
import { onCapitalMarketLine } from "../../rules/solve.js";
import type { Decision } from "../decide/decide.js";
import { ofObjective, rewardEdge } from "../expected/figures.js";
import type { MethodPlan } from "../plan.js";
import type { Score } from "../score.js";
import type { Contender } from "./answer.js";
import { type Expectations, forTheYear } from "./expectations.js";
import { CORNER, levelFix } from "./risk-advice.js";

/** The 95% point of one side, as a share of that of two. */
const ONE_SIDED = 1.645 / 1.96;
/** A gain in annual reward below this is not worth a change of method. */
const LEAST_GAIN = 0.001;

/** An annual volatility below this is that of bills or of a money-market fund. */
const AS_CALM_AS_BILLS = 0.015;

/** Over a rate that is too low, bills have the best ratio, and a longer grid only buys more of them. */
function gridAdvice(
  { lambdaAt = ["lambda"], at }: MethodPlan,
  problem: Problem,
  chosen: Decision["solutions"][number],
  best: NonNullable<Expectations["beyondGrid"]>,
): Finding[] {
  const { estimator, mandate } = frontierOf(problem);
  const isBill = diagonal(estimator.ownCovariance(), mandate.size).map((variance) =>
    Number(mandate.periodsPerYear * variance < AS_CALM_AS_BILLS ** 2),
  );
  const [inBills, thenInBills] = [chosen, best].map(({ weights }) => dot(isBill, weights));
  const isIntoBills = thenInBills > inBills + 1e-6;
  // A corner has its own warning.
  if (isIntoBills && inBills > CORNER) return [];
  const [there, here] = [best.ratio, chosen.fitted.ratio ?? 0].map((ratio) =>
    fixed(ratio * Math.sqrt(mandate.periodsPerYear)),
  );
  const message = sentences(
    `The best ratio on the window, ${there}, is at λ = ${brief(best.lambda, 3)}, beyond the default grid. The chosen portfolio has ${here}.`,
    isIntoBills
      ? `But lambda: best would put ${percent(thenInBills, 0)} into what is all but riskless. Ask for your level of risk with targetVolatility instead.`
      : "Set lambda: best to search the whole frontier.",
  );
  const fixes = isIntoBills ? undefined : [setFix("Set lambda: best", lambdaAt, "best")];
  return [finding("grid-too-short", at, message, { fixes })];
}

export function expectationAdvice(
  method: MethodPlan,
  problem: Problem,
  { solutions, chosen: choice }: Decision,
  { reason, beyondGrid, points }: Expectations,
): Finding[] {
  const { at, name, level, lambdaAt = ["lambda"] } = method;
  const { mandate } = problem.context;
  const findings: Finding[] = [];
  if (reason) {
    const message = `${name} has no expected figures, which come from refits on parts of the window. ${reason} Its in-sample figures are optimistic${level ? ", and the level is met by those" : ""}.`;
    findings.push(finding("expected-unavailable", at, message));
  }
  const chosen = solutions[choice];
  if (beyondGrid) findings.push(...gridAdvice(method, problem, chosen, beyondGrid));
  const line = onCapitalMarketLine(solutions, mandate);
  const isAskedFor = level || chosen.target.isBest || mandate.constraints.some(({ kind }) => isRiskLimit(kind));
  if (at[0] === "method" && line.length > 1 && line.includes(chosen) && !isAskedFor) {
    const { variance } = points?.[choice].forecast.own ?? chosen.fitted;
    const volatility = percent(Math.sqrt(mandate.periodsPerYear * variance), 0);
    const message = `With cash, ${line.length} values of λ give the same ratio, and differ only in how much risk they take. That is for you to choose: give one λ, or a volatility. Until then the portfolio nearest to fully invested is shown, at λ = ${brief(chosen.target.lambda)}.`;
    const fixes = [
      levelFix(`Ask for a volatility of ${volatility}`, method, "targetVolatility", volatility),
      setFix(`Set lambda: ${brief(chosen.target.lambda)}`, lambdaAt, chosen.target.lambda),
    ];
    findings.push(finding("choose-lambda", { path: ["cash"], part: "key" }, message, { fixes }));
  }
  return findings;
}

/** Among the methods that keep to the main one's mandate and window, the best at its λ or level, if that is clearly better. */
export function betterMethod([main, ...rest]: Contender[]): OptimizeResult["better"] {
  const { lambda, level } = main.result.points[main.result.chosen];
  const { objective, mandate, window } = main.method;
  if (lambda === null || !main.scores) return undefined;
  const returnsOf = (score: Score) => ofObjective(forTheYear(score, mandate), objective);
  const ours = returnsOf(main.scores[main.result.chosen]);
  const edges = rest.flatMap(({ method, result, scores }, k) => {
    const point = result.points.findIndex(
      (other) =>
        other.target === undefined &&
        other.level === level &&
        (level !== undefined || (other.lambda ?? lambda) === lambda),
    );
    const isAlike =
      method.mandate === mandate &&
      method.window === window &&
      result.constraints.every(({ status }) => status !== "broken");
    if (!scores?.[point] || !isAlike || (method.objective !== objective && traitsOf(method).usesLambda)) return [];
    return {
      ...rewardEdge(returnsOf(scores[point]), ours, lambda, mandate.periodsPerYear),
      method: k + 1,
      lambda,
    };
  });
  const clear = edges.filter(({ difference, margin }) => difference > Math.max(ONE_SIDED * margin, LEAST_GAIN));
  return clear.sort((a, b) => b.difference - a.difference)[0];
}

export function betterMethodAdvice(
  methods: MethodPlan[],
  { method, difference, lambda }: NonNullable<OptimizeResult["better"]>,
): Finding {
  const [main, other] = [methods[0], methods[method]];
  const message = `At λ = ${brief(lambda)}, ${other.name} has a higher expected reward than ${main.name}, by ${fixed(100 * difference, 1)} points a year. That is more than chance explains, by a one-sided test at 5%.`;
  return finding("better-method", other.at, message);
}
