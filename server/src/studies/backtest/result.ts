import type { BacktestMethod, Track } from "../../contract/results.js";
import { count } from "../../contract/wording.js";
import { type Finding, finding } from "../../findings/finding.js";
import { average, quantile } from "../../numerics/dense.js";
import { drawdowns, hasActiveRisk, meanAndDeviation, realized } from "../../numerics/ratios.js";
import { traitsOf } from "../../rules/registry.js";
import { annualTarget } from "../figures.js";
import type { History } from "../history.js";
import { placedOn } from "../method-findings.js";
import type { MethodPlan, Plan } from "../plan.js";
import { compareRatios, compareRewards } from "./comparison.js";
import type { Choice } from "./decisions.js";
import type { Ledger } from "./ledger.js";
import type { TearSheet } from "./tear-sheet.js";
import type { Walk } from "./walk.js";

/** Below this average active share, a portfolio leaves its benchmark only by drift. */
const LEAST_ACTIVE_SHARE = 0.01;
/** A forecast more than this many margins from the realised ratio is far outside its interval. */
const FAR = 1.5;

/** Means and variances are averaged, since that is what the realised figures of the whole track do. */
function pooled(forecasts: NonNullable<Choice["expected"]>[], k: number): Track["expected"] {
  if (forecasts.length === 0) return null;
  const mean = k * average(forecasts.map((forecast) => forecast.mean));
  const volatility = Math.sqrt(k * average(forecasts.map(({ variance }) => variance)));
  return {
    mean,
    volatility,
    informationRatio: forecasts.some(({ ratio }) => ratio !== null) ? mean / volatility : null,
  };
}

/** The λ of a track's reward. Where that changes, it is the median choice. */
function usualLambda({ choices }: Ledger): number | undefined {
  const lambdas = Float64Array.from(choices.flatMap(({ lambda }) => lambda ?? [])).sort();
  return lambdas.length > 0 ? quantile(lambdas, 0.5) : undefined;
}

function trackOf(account: Ledger, { objective, mandate: { periodsPerYear } }: MethodPlan, k: number): Track {
  const { returns, excess, choices } = account;
  const lambda = usualLambda(account);
  const ratios = choices.flatMap(({ ratio }) => ratio ?? []);
  const { mean, deviation } = meanAndDeviation(objective === "total" ? returns : excess);
  const isBenchmark = account.activeShares.length > 0 && average(account.activeShares) < LEAST_ACTIVE_SHARE;
  const isMeaningless =
    isBenchmark || !hasActiveRisk(meanAndDeviation(excess).deviation, meanAndDeviation(returns).deviation);
  return {
    realized: { ...realized(excess, k), ...(isMeaningless && { isMeaningless }) },
    expected: pooled(
      choices.flatMap(({ expected }) => expected ?? []),
      periodsPerYear,
    ),
    reward: lambda === undefined ? null : k * (mean - lambda * deviation ** 2),
    maxDrawdown: drawdowns(returns).reduce((deepest, fall) => Math.max(deepest, fall)),
    turnover: (k * account.traded) / returns.length,
    tradesPerYear: (k * account.trades) / returns.length,
    estimatedRatio: ratios.length > 0 ? Math.sqrt(periodsPerYear) * average(ratios) : null,
    fallbacks: account.inFallback.filter(Boolean).length,
  };
}

export function backtestMethods(
  walks: Walk[],
  sheet: TearSheet,
  { groups, bootstrap: { seed } }: Plan,
): BacktestMethod[] {
  const { periodsPerYear } = walks[0].method.mandate;
  const k = sheet.perYear;
  const allDefined = walks[0].main.inFallback.map((_, t) => walks.every(({ main }) => !main.inFallback[t]));
  const methods = walks.map(({ method, main, fixed, rebalances, attribution }): BacktestMethod => {
    const defined = main.excess.filter((_, t) => allDefined[t]);
    const annual = k / main.returns.length;
    return {
      name: method.name,
      rule: method.rule,
      level: method.targets[0].level,
      levelMeasure: method.level?.measure,
      ...attribution.result(groups, annual),
      costs: { trading: annual * main.paid.trading, fees: annual * main.paid.fees },
      isEqualWeight: traitsOf(method).isEqualWeight || undefined,
      ...sheet.of(main.returns),
      ...trackOf(main, method, k),
      excessReturns: main.excess,
      returns: main.returns,
      drawdowns: drawdowns(main.returns),
      rebalances,
      fixed: method.targets.map((target, point) => ({
        ...annualTarget(target, periodsPerYear),
        ...trackOf(fixed[point] ?? main, method, k),
      })),
      versusMain: null,
      whenAllDefined: defined.length > 1 ? { ...realized(defined, k), periods: defined.length } : null,
      missingReturns: main.missingReturns,
    };
  });
  const [lambda, returns] = [
    usualLambda(walks[0].main),
    walks[0].method.objective === "total" ? "returns" : "excessReturns",
  ] as const;
  for (const other of methods.slice(1)) {
    other.versusMain = compareRatios(other, methods[0], k, seed);
    if (lambda !== undefined)
      other.rewardVersusMain = compareRewards(other[returns], methods[0][returns], lambda, k, seed);
  }
  return methods;
}

/** What the main account went through that its figures do not show. */
function accountWarnings({ method: { at, name }, main }: Walk, { periods }: History): Finding[] {
  const { ruinedIn, lostMove } = main;
  const findings: Finding[] = [];
  if (ruinedIn !== undefined) {
    const message = `In the backtest, ${name} lost all of its capital in ${periods[ruinedIn]}. The test goes on with new capital, so its mean and ratio are not what an investor would have earned. Limit the leverage with constraints.min or maxGross.`;
    findings.push(finding("backtest-ruin", at, message));
  }
  if (lostMove) {
    const message = `In the backtest, ${name} held ${lostMove.asset} in ${periods[lostMove.row]}, when the data does not say what it earned. A delisting or a long suspension can hide a loss: add the missing price or return.`;
    findings.push(finding("backtest-gaps", at, message, { severity: "warning" }));
  }
  return findings;
}

export function backtestWarnings(walk: Walk, method: BacktestMethod, history: History): Finding[] {
  const { at } = walk.method;
  const { name, fallbacks, rebalances, missingReturns, expected, excessReturns } = method;
  const { informationRatio, margin, isMeaningless } = method.realized;
  const findings = [...placedOn(walk.method, walk.warnings()), ...accountWarnings(walk, history)];
  const first = rebalances.find(({ fallback }) => fallback);
  if (first) {
    const message = `${name} had no solution for ${fallbacks} of the ${count(excessReturns.length, "test period")}. The first was ${first.period}: ${first.fallback}`;
    findings.push(finding("backtest-fallback", at, message));
  }
  if (missingReturns > 0) {
    const message = `In the backtest of ${name}, an asset that was held had no return ${count(missingReturns, "time")}, and earned the benchmark's.`;
    findings.push(finding("backtest-gaps", at, message));
  }
  if (isMeaningless && informationRatio !== null) {
    const message = `${name} all but equals the benchmark, so its information ratio is meaningless: it divides one tiny number by another. Compare its own return and volatility instead.`;
    findings.push(finding("ratio-meaningless", at, message));
  }
  const said = expected?.informationRatio ?? null;
  if (
    !isMeaningless &&
    said !== null &&
    informationRatio !== null &&
    margin !== null &&
    Math.abs(said - informationRatio) > FAR * margin
  ) {
    const message = `For ${name} the expected ratio averaged ${said.toFixed(2)}, but the backtest realised ${informationRatio.toFixed(2)} ± ${margin.toFixed(2)}. Plan on the ${informationRatio < said ? "realised" : "lower"} figure.`;
    findings.push(finding("estimate-unrealised", at, message));
  }
  return findings;
}
