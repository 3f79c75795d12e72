// Returns that depend on earlier ones, where that bears on the chosen portfolio.
import type { OptimizeResult } from "../../contract/results.js";
import { listOf, percent } from "../../contract/wording.js";
import { LJUNG_BOX_LAGS, ljungBox, moreThanChance } from "../../estimators/ljung-box.js";
import { periodsIn } from "../../estimators/window.js";
import { type Edit, type Finding, finding, setFix } from "../../findings/finding.js";
import { average, column, indices, sum, times, type Vector } from "../../numerics/dense.js";
import { meanAndDeviation } from "../../numerics/ratios.js";
import { RULES } from "../../rules/registry.js";
import { autocorrelation, unsmoothed } from "../outlook/smoothing.js";
import type { Plan } from "../plan.js";
import type { Contender } from "./answer.js";

const LEVEL = 0.05;
/** The one-sided 1% point, in standard errors of an autocorrelation. */
const SURELY_POSITIVE = 2.33;
/** Returns that follow each other this closely are an interest rate, whose risk is as small as it looks. */
const INTEREST_RATE = 0.9;
/** Unsmoothing must raise the portfolio's volatility by this share. */
const NOTABLE_RISE = 0.1;
/** A model of the variance must change the portfolio's volatility by this factor, as the latest periods show it. */
const NOTABLE_FACTOR = 1.3;

const deviationOf = (returns: Vector) => meanAndDeviation(returns).deviation;

function smoothingWarning({ universe, periodsPerYear }: Plan, { problem, result }: Contender, w: Vector): Finding[] {
  const { assets, returns, stated } = problem.window.data;
  const [m, n] = [assets.length, periodsIn(problem.window.data)];
  const reported = times(returns, w);
  // Where the whole portfolio surely follows itself, less is asked of each asset.
  const least = (autocorrelation(reported) * Math.sqrt(n) > SURELY_POSITIVE ? 1 : SURELY_POSITIVE) / Math.sqrt(n);
  const isSmoothed = (i: number) => {
    const rho = autocorrelation(column(returns, m, i));
    const isLeft = !universe.data?.unsmooth.includes(assets[i]) && Number.isNaN(stated?.deviation?.[i] ?? NaN);
    return isLeft && rho > least && rho < INTEREST_RATE;
  };
  const held = indices(m).filter((i) => w[i] !== 0 && isSmoothed(i));
  const after = reported.slice();
  for (const i of held)
    unsmoothed(column(returns, m, i)).forEach((value, t) => (after[t] += w[i] * (value - returns[t * m + i])));
  const rise = deviationOf(after) / deviationOf(reported);
  if (!(rise >= 1 + NOTABLE_RISE)) return [];
  const volatility = result.points[result.chosen].own?.volatility ?? Math.sqrt(periodsPerYear) * deviationOf(reported);
  // The rule would otherwise move to the smoothed assets that it does not hold yet.
  const all = indices(m)
    .filter(isSmoothed)
    .map((i) => assets[i]);
  const edits = all.map((value): Edit => ({ op: "append", path: ["data", "unsmooth"], value }));
  const message = `The returns of ${listOf(
    held.map((i) => assets[i]),
    5,
  )} follow those of the period before, as smoothed returns do, which hides risk. Unsmoothed, this portfolio's volatility is about ${percent(rise * volatility, 1)}, not ${percent(volatility, 1)}. If they rest on appraisals or stale prices, list them under data.unsmooth.`;
  return [finding("smoothed-returns", ["data"], message, { fixes: [{ title: `Unsmooth ${listOf(all, 3)}`, edits }] })];
}

/** The volatility of the latest periods, by weights that fall by 6% a period, over that of the window. */
function recentFactor(returns: Vector): number {
  const mean = average(returns);
  const weights = returns.map((_, t) => 0.94 ** (returns.length - 1 - t));
  return (
    Math.sqrt(sum(weights.map((weight, t) => weight * (returns[t] - mean) ** 2)) / sum(weights)) / deviationOf(returns)
  );
}

/** Where more assets fail the Ljung–Box test than chance explains, the portfolio fails it too, and a model would matter. */
function dependenceNotice(
  { method, problem }: Contender,
  w: Vector,
  tests: NonNullable<OptimizeResult["ljungBox"]>,
): Finding[] {
  const { data } = problem.window;
  const takesModel =
    method.mean === "sample" &&
    method.covariance.kind !== "bayes" &&
    method.scoring === "bootstrap" &&
    !data.stated &&
    !data.young &&
    !data.screen?.signal;
  if (method.models.size > 0 || !RULES[method.rule].path) return [];
  const earned = times(data.returns, w);
  const matters = {
    // A lag would make returns that follow each other look safer still.
    returns: -autocorrelation(earned) > Math.max(0.15, SURELY_POSITIVE / Math.sqrt(earned.length)),
    squares:
      ljungBox(earned.map((value) => value * value)) < LEVEL &&
      Math.abs(Math.log(recentFactor(earned))) > Math.log(NOTABLE_FACTOR),
  };
  const all = Object.entries(tests);
  const [inReturns, inSquares] = (["returns", "squares"] as const).map((test) => {
    const failing = all.filter(([, pValues]) => pValues[test] < LEVEL).map(([asset]) => asset);
    return matters[test] && moreThanChance(failing.length, all.length, LEVEL) ? failing : [];
  });
  if (inReturns.length + inSquares.length === 0) return [];

  const models = [...new Set([...inReturns, ...inSquares])].map((asset) => [
    asset,
    { ...(inReturns.includes(asset) && { lags: 1 }), ...(inSquares.includes(asset) && { variance: "garch" }) },
  ]);
  const fixes = takesModel
    ? [setFix("Give these assets a time-series model", [...method.at, "model"], Object.fromEntries(models))]
    : [];
  const symptoms = [
    inReturns.length > 0 && `the returns of ${listOf(inReturns)} depend on earlier ones`,
    inSquares.length > 0 && `the variance of ${listOf(inSquares)} comes in clusters`,
  ].filter(Boolean);
  const message = `The method takes periods as independent, but ${symptoms.join(", and ")} (Ljung–Box, ${LJUNG_BOX_LAGS} lags, 5% level). A model with ${inReturns.length > 0 ? "a lag" : "GARCH variance"} can account for that.`;
  return [finding("serial-dependence", method.at, message, { fixes })];
}

export function serialWarnings(plan: Plan, main: Contender, tests: OptimizeResult["ljungBox"]): Finding[] {
  if (!tests) return [];
  const { weights } = main.portfolios[main.result.chosen];
  const smoothing = smoothingWarning(plan, main, weights);
  return smoothing.length > 0 ? smoothing : dependenceNotice(main, weights, tests);
}
