// What a user should know before trusting a method's result.
import { excessReturns } from "../estimators/benchmark.js";
import { LJUNG_BOX_LAGS, moreThanChance } from "../estimators/ljung-box.js";
import { Regression } from "../estimators/regression.js";
import { type Edit, type Finding, finding, type Fix, refuse, setFix } from "../findings/finding.js";
import { count, listOf, percent } from "../contract/wording.js";
import { dot, sum, times, type Vector } from "../numerics/dense.js";
import { equalWeights } from "../numerics/weighted-moments.js";
import { isOnPath } from "../rules/mandate.js";
import { brokenBy, standingOf } from "../rules/programme.js";
import type { Situation } from "../rules/situation.js";
import { RULES, type Solution } from "../rules/solve.js";
import type { MethodPlan, Plan } from "./plan.js";
import type { MethodResult, OptimizeResult, Trades } from "../contract/results.js";
import { vectorOf } from "./window.js";

const EXTREME_GROSS = 10;
const NOTABLE_SHARE = 0.15;
const LEVEL = 0.05;
const FEW_PERIODS = 12;

export function outOfReachMessage({ target = 0, outOfReach = [0, 0] }: Solution, k: number): string {
  const [least, most] = outOfReach.map((mean) => (Number.isFinite(mean) ? percent(k * mean) : "no limit"));
  return `A target of ${percent(k * target)} is out of reach: within the constraints the mean runs from ${least} to ${most}.`;
}

export function requireTargetsInReach({ at }: MethodPlan, solutions: Solution[], k: number): void {
  const missed = solutions.findIndex(({ outOfReach }) => outOfReach);
  if (missed < 0) return;
  const message = `${outOfReachMessage(solutions[missed], k)} Choose a target in that range, or ease the constraints.`;
  refuse("target-out-of-reach", [...at, "target", ...(solutions.length > 1 ? [missed] : [])], message);
}

export function shortWindow(n: number): Finding[] {
  const message = `A window has only ${count(n, "period")}, too few to say much about means or risks. Use a longer window or history.`;
  return n < FEW_PERIODS ? [finding("little-data", ["data", "window"], message)] : [];
}

export function singularity({ at, settings, rule, covariance }: MethodPlan, m: number, n: number): Finding[] {
  if (n > m || !RULES[rule].honoursConstraints || (covariance.kind !== "sample" && covariance.kind !== "half-life"))
    return [];
  const message = `With ${count(m, "asset")} and only ${count(n, "period")} the sample covariance is singular, and some portfolios look riskless that are not. Use Ledoit–Wolf shrinkage (covariance: ledoit-wolf) or a longer window.`;
  const fixes = [setFix("Use Ledoit–Wolf shrinkage", at, { ...settings, covariance: "ledoit-wolf" })];
  return [finding("more-assets-than-periods", at, message, { fixes })];
}

/** What the factors leave of a series is common to all returns over it, but is taken for each asset's own risk. */
export function unexplainedBenchmark({ problem: { evidence, benchmark }, method }: Situation): Finding[] {
  const { covariance } = method.estimation;
  if (covariance.kind !== "factors" || benchmark.kind !== "series" || evidence.kind !== "sample") return [];
  const n = benchmark.returns.length;
  const unexplained = (series: Vector, factors: Vector[]) => {
    const rest = series.slice();
    new Regression(factors, n).removeFit(rest, new Float64Array(factors.length + 1));
    return dot(rest, rest);
  };
  const evenExcess = times(excessReturns(evidence.returns, evidence.size, benchmark), equalWeights(evidence.size));
  if (!(unexplained(benchmark.returns, covariance.factors) > NOTABLE_SHARE * unexplained(evenExcess, []))) return [];
  const message =
    "The factors leave out part of the benchmark's risk, so tracking errors are understated and ratios overstated. Add the benchmark's series to the factors.";
  return [finding("benchmark-not-explained", [], message)];
}

export function fitCaveats({ problem, method, estimator }: Situation): Finding[] {
  const usesFits = method.estimation.models && method.rule !== "equal-weight" && method.rule !== "market-cap";
  const fits = (usesFits && estimator.model().fits?.()) || [];
  const those = (holds: (fit: (typeof fits)[number]) => boolean) =>
    problem.assets.filter((_, i) => fits[i] && holds(fits[i]));
  const withStatus = (status: string) =>
    those(({ garch }) => (typeof garch === "object" ? garch.status : garch) === status);
  const redundant = [...new Set(fits.flatMap(({ redundantTerms }) => redundantTerms))];
  const caveats = [
    [
      "garch-fit",
      withStatus("boundary"),
      "the GARCH fit sits on a boundary (ω, α or β is 0, or α + β is 1), so the window says little about changing variance. Use a longer window, or variance: constant.",
    ],
    [
      "garch-fit",
      withStatus("unconverged"),
      "the GARCH fit did not converge, and the best parameters found are used. Use a longer window, or variance: constant.",
    ],
    [
      "garch-fit",
      withStatus("constant"),
      "the residuals are all zero, so no GARCH model is fitted. Use variance: constant.",
    ],
    [
      "redundant-regressor",
      those((fit) => fit.redundantTerms.length > 0),
      `${listOf(redundant)} is constant or repeats other terms, and has a coefficient of 0. Remove it from the model.`,
    ],
  ] as const;
  return caveats.flatMap(([code, assets, text]) =>
    assets.length > 0 ? finding(code, [], `For ${listOf(assets)} ${text}`) : [],
  );
}

export function resultCaveats(plan: Plan, planned: MethodPlan, situation: Situation, result: MethodResult): Finding[] {
  const { at, name, rule } = planned;
  const { mandate, evidence } = situation.problem;
  const { weights, estimated, fitted, estimatedBeforeLimits, target } = result.points[result.chosen];
  const findings = unexplainedBenchmark(situation);

  result.views?.forEach(({ view, posterior }, position) => {
    const { doubt, at: viewAt } = plan.beliefs?.views[position] ?? {};
    const isCertain = doubt && ("confidence" in doubt ? doubt.confidence === 1 : doubt.variance === 0);
    if (viewAt && isCertain && Math.abs(view - posterior) > 1e-6) {
      refuse(
        "views-conflict",
        viewAt,
        `This view is certain, but the other certain views or the covariance fix it at ${percent(posterior)}. Lower its confidence, or remove it.`,
      );
    }
  });
  if (rule === "michaud" && target !== undefined && target - fitted.mean > NOTABLE_SHARE * Math.abs(target)) {
    const message = `${name} has a mean of ${percent(fitted.mean)}, short of its target of ${percent(target)}: it averages portfolios that aim at the target on their own resamples. For a portfolio with that mean, use plug-in.`;
    findings.push(finding("target-missed", at, message));
  }
  const gross = sum(Object.values(weights).map(Math.abs));
  if (gross > EXTREME_GROSS && !mandate.constraints.some(({ kind }) => kind === "maxGross")) {
    const message = `The positions of ${name} add up to ${percent(gross, 0)} of the capital, and rest on small differences between estimates. Set constraints.maxGross or a tighter constraints.min.`;
    findings.push(finding("extreme-leverage", at, message));
  }
  const finalOnly = mandate.constraints.filter((constraint) => !isOnPath(constraint));
  if (
    finalOnly.length > 0 &&
    RULES[rule].honoursConstraints &&
    estimated.basis !== "fitted" &&
    estimated.basis !== "posterior"
  ) {
    const limits = listOf(finalOnly.map(({ text }) => `“${text}”`));
    const message = estimatedBeforeLimits
      ? `The weights of ${name} were changed to meet ${limits}, and its bootstrap figures are those before the change. After it, the fitted mean is ${percent(fitted.mean)} and the volatility ${percent(fitted.volatility)}.`
      : `The weights meet ${limits}, but the bootstrap figures leave that out. The fitted figures and a backtest include it.`;
    findings.push(finding("limits-outside-bootstrap", finalOnly[0].at, message));
  }
  const unfinished = result.points.flatMap(({ search }) => (search && !search.exact ? search : []));
  if (unfinished.length > 0) {
    const gap = percent(Math.max(...unfinished.map((search) => search.gap)), 3);
    const message = `For ${unfinished.length} of the ${count(result.points.length, "portfolio")} of ${name} the search for the best set of assets stopped at its budget. A better set would gain at most ${gap} a year in ${result.points[0].lambda === null ? "variance" : "reward"}.`;
    findings.push(finding("search-incomplete", finalOnly.at(-1)?.at ?? at, message));
  }
  if (evidence.kind === "known" && RULES[rule].needsResamples) {
    const message = `Here the assumptions are taken as true, so ${name} gives Markowitz's portfolio. The simulation shows what it does with estimates.`;
    findings.push(finding("no-estimation-risk", at, message));
  }
  return findings;
}

/** Orders in whole shares miss the weights a little, and so can pass a limit that binds. */
export function ordersPastLimits({ problem, method, risks }: Situation, { trades, money }: Trades): Finding[] {
  if (!money || !RULES[method.rule].honoursConstraints) return [];
  const final = vectorOf(new Map(trades.map(({ asset, finalWeight }) => [asset, finalWeight])), problem.assets);
  const passed = brokenBy(final, problem.mandate, risks).map((constraint) => {
    const { value } = standingOf(constraint, final, problem.mandate, risks);
    return `“${constraint.text}” by ${Number((100 * Math.abs(value - constraint.limit)).toPrecision(2))}`;
  });
  const message = `In whole shares, the orders pass ${listOf(passed)} percentage points. Tighten a limit that must hold exactly.`;
  return passed.length > 0 ? [finding("orders-past-limit", ["holdings"], message)] : [];
}

/** One finding where more assets fail the Ljung–Box test than chance explains. */
export function serialDependence(plan: Plan, tests: NonNullable<OptimizeResult["ljungBox"]>): Finding[] {
  const [main] = plan.methods;
  if (main.models.size > 0 || !RULES[main.rule].honoursConstraints) return [];
  const all = Object.entries(tests);
  const [inReturns, inSquares] = (["returns", "squares"] as const).map((test) => {
    const failing = all.filter(([, pValues]) => pValues[test] < LEVEL).map(([asset]) => asset);
    return moreThanChance(failing.length, all.length, LEVEL) ? failing : [];
  });
  if (inReturns.length + inSquares.length === 0) return [];

  const models = [...new Set([...inReturns, ...inSquares])].map((asset) => [
    asset,
    { ...(inReturns.includes(asset) && { lags: 1 }), ...(inSquares.includes(asset) && { variance: "garch" }) },
  ]);
  const takesModel = main.mean === "sample" && main.covariance.kind !== "bayes" && main.scoring === "bootstrap";
  const edit: Edit = { op: "set", path: main.at, value: { ...main.settings, model: Object.fromEntries(models) } };
  const fixes: Fix[] = takesModel ? [{ title: "Give these assets a time-series model", edits: [edit] }] : [];
  const symptoms = [
    inReturns.length > 0 && `the returns of ${listOf(inReturns)} depend on earlier ones`,
    inSquares.length > 0 && `the variance of ${listOf(inSquares)} comes in clusters`,
  ].filter(Boolean);
  const message = `The method takes periods as independent, but ${symptoms.join(", and ")} (Ljung–Box, ${LJUNG_BOX_LAGS} lags, 5% level). A model with ${inReturns.length > 0 ? "a lag" : "GARCH variance"} can account for that.`;
  return [finding("serial-dependence", main.at, message, { fixes })];
}
