// What a user should know before trusting a method's result.
import type { MethodResult } from "../../contract/results.js";
import { count, listOf, percent } from "../../contract/wording.js";
import { periodsIn } from "../../estimators/window.js";
import { type Finding, finding, refuse } from "../../findings/finding.js";
import { sum } from "../../numerics/dense.js";
import { DEFAULT_CONFIDENCE } from "../../numerics/tail.js";
import { isOnPath } from "../../rules/constraints/mandate.js";
import { RULES, traitsOf, withMembers } from "../../rules/registry.js";
import type { Problem, Solution } from "../../rules/rule.js";
import { thinTail } from "../../rules/scenarios.js";
import type { MethodPlan } from "../plan.js";
import { outOfReachMessage, singularity, unexplainedBenchmark } from "../window/warnings.js";

const EXTREME_GROSS = 10;
const NOTABLE_SHARE = 0.15;

export function requireTargetsInReach(method: MethodPlan, solutions: Solution[], periodsPerYear: number): void {
  const missed = solutions.findIndex(({ outOfReach }) => outOfReach);
  if (missed < 0) return;
  const message = `${outOfReachMessage(solutions[missed], periodsPerYear)} Choose a target in that range, or ease the constraints.`;
  const { mean } = solutions[missed].target;
  const positionIn = ({ targets }: MethodPlan) => targets.findIndex((target) => target.mean === mean);
  const owner = withMembers(method).find((one) => positionIn(one) >= 0) ?? method;
  refuse(
    "target-out-of-reach",
    [...owner.at, "target", ...(owner.targets.length > 1 ? [positionIn(owner)] : [])],
    message,
  );
}

export function resultWarnings(method: MethodPlan, problem: Problem, result: MethodResult): Finding[] {
  const { at, name, beliefs } = method;
  const { mandate } = problem.context;
  const traits = traitsOf(method);
  const { weights, estimated, fitted, estimatedBeforeLimits, target } = result.points[result.chosen];
  const findings = unexplainedBenchmark(problem);
  const { data } = problem.window;
  const [m, n] = [data.assets.length - data.riskless.length, periodsIn(data)];
  if (!data.known)
    findings.push(
      ...withMembers(method)
        .slice(1)
        .flatMap((member) => singularity(member, m, n)),
    );

  result.views?.forEach(({ view, posterior }, position) => {
    const { doubt, at: viewAt } = beliefs?.views[position] ?? {};
    const isCertain = doubt && ("confidence" in doubt ? doubt.confidence === 1 : doubt.variance === 0);
    if (viewAt && isCertain && Math.abs(view - posterior) > 1e-6) {
      const message = `This view is certain, but the other certain views or the covariance fix it at ${percent(posterior)}. Lower its confidence, or remove it.`;
      refuse("views-conflict", viewAt, message);
    }
  });
  if (traits.averagesResamples && target !== undefined && target - fitted.mean > NOTABLE_SHARE * Math.abs(target)) {
    const message = `${name} has a mean of ${percent(fitted.mean)}, short of its target of ${percent(target)}: it averages portfolios that aim at the target on their own resamples. For a portfolio with that mean, use plug-in.`;
    findings.push(finding("target-missed", at, message));
  }
  const moved =
    sum(Object.entries(weights).map(([asset, weight]) => Math.abs(weight - (method.mix?.get(asset) ?? 0)))) / 2;
  if (method.mix && !method.level && moved > 1e-6) {
    const message = `What is kept, or may not be sold, moves ${percent(moved, 1)} of the capital away from this mix. The weights and figures are those after that.`;
    findings.push(finding("mix-moved", at, message));
  }
  const gross = sum(Object.values(weights).map(Math.abs));
  if (gross > EXTREME_GROSS && !mandate.constraints.some(({ kind }) => kind === "maxGross")) {
    const message = `The positions of ${name} add up to ${percent(gross, 0)} of the capital, and rest on small differences between estimates. Set constraints.maxGross or a tighter constraints.min.`;
    findings.push(finding("extreme-leverage", at, message));
  }
  const finalOnly = mandate.constraints.filter((constraint) => !isOnPath(constraint));
  if (
    finalOnly.length > 0 &&
    traits.honoursConstraints &&
    estimated.basis !== "fitted" &&
    estimated.basis !== "posterior"
  ) {
    const limits = listOf(finalOnly.map(({ text }) => `“${text}”`));
    const message = estimatedBeforeLimits
      ? `The weights of ${name} were changed to meet ${limits}, and its bootstrap figures are those before the change. After it, the fitted mean is ${percent(fitted.mean)} and the volatility ${percent(fitted.volatility)}.`
      : `The weights meet ${limits}, but the bootstrap figures leave that out. The fitted figures and a backtest include it.`;
    findings.push(finding("limits-outside-bootstrap", finalOnly[0].at, message));
  }
  const onCvar = mandate.constraints.find(({ kind }) => kind === "maxCvar");
  if (onCvar) findings.push(...thinTail(n, DEFAULT_CONFIDENCE, onCvar.at, ", or set maxVolatility instead"));
  const unfinished = result.points.flatMap(({ search }) => (search && !search.exact ? search : []));
  if (unfinished.length > 0) {
    const gap = Math.max(...unfinished.map((search) => search.gap));
    const gain =
      RULES[method.rule].gapInWords?.(problem.spec, gap) ??
      `${percent(gap, 3)} a year in ${result.points[0].lambda === null ? "variance" : "reward"}`;
    const message = `For ${unfinished.length} of the ${count(result.points.length, "portfolio")} of ${name} the search for the best set of assets stopped at its budget. A better set would gain at most ${gain}.`;
    findings.push(finding("search-incomplete", finalOnly.at(-1)?.at ?? at, message));
  }
  if ((data.known ?? data.stated?.mean) && !data.meanErrors && traits.needsResamples) {
    const message = data.known
      ? `Here the assumptions are taken as true, so ${name} gives Markowitz's portfolio. Add assumptions.uncertainty, or see in the simulation what it does with estimates.`
      : `The stated means are taken as true, so ${name} counts only the doubt about the risks. To count the doubt about the means, add assumptions.uncertainty.`;
    findings.push(finding("no-estimation-risk", at, message));
  }
  return findings;
}
