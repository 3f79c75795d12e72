// What is common to all rules: the in-sample figures of each portfolio, and the choice among them.
import { listOf } from "../contract/wording.js";
import { type Finding, finding } from "../findings/finding.js";
import { SAME_RATIO } from "./best-ratio.js";
import type { Resamples } from "./bootstrap/resamples.js";
import { freeCashOf, isRiskLimit, type Mandate } from "./constraints/mandate.js";
import { brokenBy } from "./constraints/program.js";
import { figuresUnder, fittedFigures, heldRatio, ONLY_POINT, resampledFiguresAt } from "./figures.js";
import { frontierOf } from "./frontier.js";
import { fit, isResampled, RULES, traitsOf } from "./registry.js";
import type { PeriodFigures, Portfolio, Problem, Solution, Target } from "./rule.js";

export const resamplesOf = (problem: Problem): Resamples | undefined =>
  isResampled(problem.spec) ? problem.context.bootstrap.resamples(problem) : undefined;

/** With `kept`, the member makes no new choice among its λs or targets. */
function memberPortfolio(member: Problem, kept: Target | undefined): Portfolio {
  if (kept) return portfoliosAt(member, [kept])[0];
  if (member.spec.targets.length === 1) return portfoliosAt(member)[0];
  const solutions = solve(member);
  return solutions[chosenOf(solutions, member.context.mandate)];
}

/** One portfolio for each target, without figures. */
export function portfoliosAt({ spec, window, context }: Problem, targets = spec.targets): Portfolio[] {
  const at = (some: Target[], { mandate } = context): Problem => ({
    spec: some === spec.targets ? spec : { ...spec, targets: some },
    window,
    context: mandate === context.mandate ? context : { ...context, mandate },
  });
  if (!spec.members && targets[0].cash === undefined) return fit(at(targets));
  return targets.flatMap((target) => {
    const cash = window.data.emptyShare === 1 ? undefined : freeCashOf(context.mandate);
    const fixed =
      target.cash !== undefined && cash !== undefined && new Map(context.mandate.fixed).set(cash, target.cash);
    const problem = at([target], fixed ? { ...context, mandate: { ...context.mandate, fixed } } : context);
    const parts = spec.members?.map((member, k) => memberPortfolio({ ...problem, spec: member }, target.members?.[k]));
    return fit(problem, parts);
  });
}

function shortcomings(problem: Problem, solutions: Solution[], resamples?: Resamples): Finding[] {
  const frontier = frontierOf(problem);
  const { honoursConstraints, skipsBootstrap, isWritten } = traitsOf(problem.spec);
  const findings: Finding[] = [];
  const [{ weights }] = solutions;
  const passed = honoursConstraints
    ? []
    : solutions.flatMap((one) => brokenBy(one.weights, frontier.mandate, frontier.risks));
  const broken = [...new Set(passed.map(({ text }) => `“${text}”`))];
  if ([...frontier.mandate.fixed].some(([i, weight]) => Math.abs(weights[i] - weight) > 1e-7))
    broken.push("the budget");
  if (broken.length > 0) {
    const message = isWritten
      ? `This mix breaks ${listOf(broken)}, and is scored as it is.`
      : `${problem.spec.rule} does not keep to ${listOf(broken)}. Read it as a baseline only, or use a rule that optimises.`;
    findings.push(finding("constraint-not-honoured", [], message));
  }
  if (resamples && !skipsBootstrap && solutions.some(({ basis }) => basis === "fitted")) {
    const message = `On ${resamples.failed + resamples.unbounded} of the resamples this rule has no portfolio, so its figures are the fitted ones, which ignore estimation risk. Limit short sales, or use more periods or a Ledoit–Wolf covariance.`;
    findings.push(finding("bootstrap-unavailable", [], message));
  }
  if (resamples?.approximate || (honoursConstraints && frontier.isApproximate())) {
    const message =
      "Rounding broke the exact path on this data, so some portfolios are interpolated between separate solves. They meet the constraints and may be slightly off the optimum. Remove assets or constraints that nearly repeat each other.";
    findings.push(finding("path-approximate", [], message));
  }
  return findings;
}

/** One solution for each λ or target. */
export function solve(problem: Problem): Solution[] {
  const { spec, window, context } = problem;
  const { skipsBootstrap, isBayesian, ignoresReturns } = traitsOf(spec);
  const frontier = frontierOf(problem);
  const { estimator, mandate } = frontier;
  const resamples = resamplesOf(problem);
  const portfolios = portfoliosAt(problem).map((found) => {
    const own = found.target.level === undefined ? undefined : RULES[spec.rule].targetFor?.(problem, found);
    return own ? { ...found, target: own, refit: found.target } : found;
  });
  function estimate(): (PeriodFigures | undefined)[] {
    if (skipsBootstrap || isBayesian) return [];
    // Weights that do not depend on the returns are the same on every resample.
    if (ignoresReturns && !window.data.known)
      return portfolios.map(({ weights }) => figuresUnder(weights, estimator.scoring(), mandate));
    const settings = portfolios.map(({ target }) => target.setting ?? ONLY_POINT);
    return resamples ? resampledFiguresAt(frontier, resamples, settings) : [];
  }
  const estimates = estimate();
  const solutions = portfolios.map((portfolio, k): Solution => {
    const [fitted, estimated] = [fittedFigures(frontier, portfolio.weights), estimates[k]];
    const basis = estimated ? spec.scoring : isBayesian ? "posterior" : "fitted";
    const ratio = estimated ? heldRatio(frontier, portfolio, estimated.ratio) : fitted.ratio;
    return { ...portfolio, fitted, estimated: estimated ?? fitted, basis, heldRatio: ratio };
  });
  context.findings.push(...shortcomings(problem, solutions, resamples));
  return solutions;
}

/** With cash, the solutions on the capital market line. They share the best fitted ratio, and differ only in risk. */
export function onCapitalMarketLine(solutions: Solution[], mandate: Mandate): Solution[] {
  if (freeCashOf(mandate) === undefined) return [];
  const best = Math.max(...solutions.map(({ fitted }) => fitted.ratio ?? -Infinity));
  const isOnLine = ({ fitted, target }: Solution) =>
    target.lambda !== null && fitted.ratio !== null && fitted.ratio >= best - 100 * SAME_RATIO * Math.abs(best);
  return solutions.filter(isOnLine);
}

/** The first level, or else the first solution with the best ratio, among those that reach their target if any does. */
export function chosenOf(solutions: Solution[], mandate: Mandate): number {
  if (solutions[0].target.level !== undefined) return 0;
  if (solutions.at(-1)?.target.isBest) return solutions.length - 1;
  const anyInReach = solutions.some(({ outOfReach }) => !outOfReach);
  const ratios = solutions.map(({ heldRatio, outOfReach }) =>
    outOfReach && anyInReach ? -Infinity : (heldRatio ?? -Number.MAX_VALUE),
  );
  const best = Math.max(...ratios);
  const chosen = ratios.findIndex((ratio) => ratio >= best - 1e-12);
  const line = onCapitalMarketLine(solutions, mandate);
  if (!line.includes(solutions[chosen])) return chosen;
  // Only noise ranks these. Take the one at a limit on risk, or else the nearest to being fully invested.
  const hasRiskLimit = mandate.constraints.some(({ kind }) => isRiskLimit(kind));
  const distance = ({ weights, fitted }: Solution) =>
    hasRiskLimit ? -fitted.variance : Math.abs(weights[freeCashOf(mandate) ?? 0]);
  return solutions.indexOf(
    line.reduce((nearest, other) => (distance(other) < distance(nearest) - 1e-9 ? other : nearest)),
  );
}
