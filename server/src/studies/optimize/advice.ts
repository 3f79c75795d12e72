// What the expected figures suggest changing in the strategy.
import { brief, fixed } from "../../contract/format.js";
import type { MethodResult, OptimizeResult } from "../../contract/results.js";
import { percent } from "../../contract/wording.js";
import { type Edit, type Finding, finding, setFix } from "../../findings/finding.js";
import { isRiskLimit, type Mandate } from "../../rules/constraints/mandate.js";
import { traitsOf } from "../../rules/registry.js";
import { chosenOf, onCapitalMarketLine, type Solution } from "../../rules/solve.js";
import { ofObjective, rewardEdge } from "../expected/figures.js";
import type { Forecast } from "../expected/forecast.js";
import type { MethodPlan } from "../plan.js";
import type { Expectations } from "./expectations.js";

/** The 95% point of one side, as a share of that of two. */
const ONE_SIDED = 1.645 / 1.96;
/** A gain in annual reward below this is not worth a change of method. */
const LEAST_GAIN = 0.001;

export function expectationAdvice(
  method: MethodPlan,
  solutions: Solution[],
  mandate: Mandate,
  { reason, beyondGrid }: Expectations,
): Finding[] {
  const { at, name } = method;
  const findings: Finding[] = [];
  const lambdaAt = method.settings.lambda === undefined ? ["lambda"] : [...at, "lambda"];
  if (reason) {
    const message = `${name} has no expected figures, which come from refits on parts of the window. ${reason} Its in-sample figures are optimistic.`;
    findings.push(finding("expected-unavailable", at, message));
  }
  const chosen = solutions[chosenOf(solutions, mandate)];
  if (beyondGrid) {
    const [there, here] = [beyondGrid.ratio, chosen.fitted.ratio ?? 0].map((ratio) =>
      fixed(ratio * Math.sqrt(mandate.periodsPerYear)),
    );
    const message = `The best in-sample ratio, ${there}, is at λ = ${brief(beyondGrid.lambda, 3)}, beyond the default grid. The chosen portfolio has ${here}. Set lambda: best to search the whole frontier.`;
    findings.push(finding("grid-too-short", at, message, { fixes: [setFix("Set lambda: best", lambdaAt, "best")] }));
  }
  const line = onCapitalMarketLine(solutions, mandate);
  const isAskedFor = chosen.target.isBest || mandate.constraints.some(({ kind }) => isRiskLimit(kind));
  if (at[0] === "method" && line.length > 1 && line.includes(chosen) && !isAskedFor) {
    const volatility = percent(Math.sqrt(mandate.periodsPerYear * chosen.fitted.variance), 0);
    const message = `With cash, ${line.length} values of λ give the same ratio, and differ only in how much risk they take. That is for you to choose: give one λ, or a volatility. Until then the portfolio nearest to fully invested is shown, at λ = ${brief(chosen.target.lambda)}.`;
    const fixes = [
      setFix(`Set lambda: ${brief(chosen.target.lambda)}`, lambdaAt, chosen.target.lambda),
      setFix(`Aim at a volatility of ${volatility}`, ["constraints", "maxVolatility"], volatility),
    ];
    findings.push(finding("choose-lambda", { path: ["cash"], part: "key" }, message, { fixes }));
  }
  return findings;
}

export interface Contender {
  method: MethodPlan;
  result: MethodResult;
  forecasts?: Forecast[];
}

/** Among the methods that keep to the main one's mandate and window, the best at its λ, if that is clearly better. */
export function betterMethod([main, ...rest]: Contender[]): OptimizeResult["better"] {
  const { lambda } = main.result.points[main.result.chosen];
  const { objective, mandate, window } = main.method;
  if (lambda === null || !main.forecasts) return undefined;
  const ours = ofObjective(main.forecasts[main.result.chosen], objective);
  const edges = rest.flatMap(({ method, result, forecasts }, k) => {
    const point = result.points.findIndex((other) => other.target === undefined && (other.lambda ?? lambda) === lambda);
    const isAlike =
      method.mandate === mandate &&
      method.window === window &&
      result.constraints.every(({ status }) => status !== "broken");
    if (!forecasts?.[point] || !isAlike || (method.objective !== objective && traitsOf(method).usesLambda)) return [];
    return {
      ...rewardEdge(ofObjective(forecasts[point], objective), ours, lambda, mandate.periodsPerYear),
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
  const message = `At λ = ${brief(lambda)}, ${other.name} has a higher expected reward than ${main.name}, by ${fixed(100 * difference, 1)} points a year. That is more than chance explains.`;
  const edits: Edit[] = [
    { op: "set", path: other.at, value: main.written ?? main.rule },
    { op: "set", path: main.at, value: other.written },
  ];
  return finding("better-method", other.at, message, {
    fixes: [{ title: `Make ${other.name} the main method`, edits }],
  });
}
