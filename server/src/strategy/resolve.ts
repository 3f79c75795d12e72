// A strategy that fits the schema, checked against its data and turned into a plan.
import { CASH } from "../contract/wording.js";
import { periodRange } from "../data/periods.js";
import type { Positions } from "../data/positions/model.js";
import type { Files } from "../data/types.js";
import { attempt, type Finding, finding, hasError, refuse } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import { once } from "../numerics/once.js";
import { traitsOf, withMembers } from "../rules/registry.js";
import type { History } from "../studies/history.js";
import { type MandatePlan, type Plan, seriesUsedBy, UNINVESTED } from "../studies/plan.js";
import { namesHeld } from "../studies/trades/kept.js";
import { benchmarkSeries } from "../studies/window/periods.js";
import { resolveStated } from "./assumptions.js";
import { resolveBeliefs, resolvePrior } from "./beliefs.js";
import { cashAsBenchmark, NO_BENCHMARK, resolveBenchmark } from "./benchmark.js";
import { resolveCashReturn, withCashSeries } from "./cash.js";
import { coherenceFindings } from "./coherence.js";
import { resolveConstraints, resolveCosts } from "./constraints.js";
import { areMixed, marksOf, mixedCurrencies } from "./currencies.js";
import { resolveHoldings } from "./holdings.js";
import { resolveMethods, type WrittenMethod } from "./methods.js";
import { resolveProjection } from "./projection.js";
import { resolvePolicy } from "./rebalance.js";
import { resolveSelect, resolveSignals } from "./signals.js";
import { resolveStress } from "./stress.js";
import { resolveLambdas, topLevel } from "./targets.js";
import { groupingsAndExposures, resolveGroups, resolveUniverse } from "./universe.js";

function resolveBacktest({ backtest }: Strategy, history: History | undefined): Plan["backtest"] {
  if (!backtest || !history) return undefined;
  const [from, to] = periodRange(history.periods, backtest.from, backtest.to, ["backtest"]);
  return {
    from: backtest.from === undefined ? undefined : from,
    to,
    expanding: backtest.expanding ?? false,
  };
}

function requireOneSource({ assumptions, simulation, prior, universe }: Strategy, history: History | undefined): void {
  if (history || assumptions || (simulation && prior && universe?.assets)) return;
  const remedy = simulation
    ? "To simulate, add assumptions, or a prior with universe.assets."
    : "Add data with a file of prices, or assumptions.";
  refuse("missing-setting", [], `The strategy has nothing to work from. ${remedy}`);
}

/** Undefined after an error. As many faults as can be found at once go into `findings`. */
export function resolvePlan(
  strategy: Strategy,
  history: History | undefined,
  findings: Finding[],
  positions?: Positions,
  files?: Files,
): Plan | undefined {
  const { data, assumptions, simulation, bootstrap, blackLitterman } = strategy;
  const universe = attempt(findings, () => {
    requireOneSource(strategy, history);
    return resolveUniverse(strategy, history, findings, files);
  });
  if (!universe) return undefined;
  const { names, listedAt } = universe;
  // Faults in the holdings do not keep the rest from being checked.
  const ofHoldings: Finding[] = [];
  const { holdings, kept = [] } =
    attempt(ofHoldings, () => resolveHoldings(strategy, names, history, positions, ofHoldings)) ?? {};
  // A kept holding stands among the weights, so groups and limits may name it.
  for (const name of kept) names.assets.add(name);
  resolveGroups(strategy, names, findings);
  if (hasError(findings)) return undefined;
  findings.push(...ofHoldings);

  const periodsPerYear = history?.periodsPerYear ?? 1;
  const ofCash = attempt(findings, () => resolveCashReturn(strategy, names, periodsPerYear));
  const benchmark =
    strategy.benchmark === undefined && ofCash !== undefined
      ? cashAsBenchmark(ofCash)
      : (attempt(findings, () => resolveBenchmark(strategy, names, history, findings)) ?? NO_BENCHMARK);
  const cashReturn = ofCash ?? (benchmark.kind === "rate" ? benchmark.rate : 0);
  const hasBudget = [strategy, strategy.method, ...(strategy.compare ?? [])].some(
    (one) => typeof one === "object" && one.constraints?.budget !== undefined,
  );
  const select = attempt(findings, () => resolveSelect(strategy));
  // A place that no asset qualifies for needs cash, whether or not the strategy allows any otherwise.
  const hasEmptyPlaces = select?.by === "signal" && select.above > -Infinity;
  const withCash = hasEmptyPlaces && !strategy.cash ? { ...strategy, cash: {} } : strategy;
  const cash = [...(withCash.cash ? [CASH] : []), ...(hasBudget ? [UNINVESTED] : [])];
  const beliefs = once(() =>
    attempt(findings, () => resolveBeliefs(blackLitterman ?? {}, names, benchmark, periodsPerYear, findings)),
  );
  if (blackLitterman) beliefs();
  const lambdas = attempt(findings, () => resolveLambdas(strategy.lambda)) ?? [];
  attempt(findings, () => topLevel(strategy));
  const held = new Set([
    ...namesHeld(holdings),
    ...Object.keys(strategy.holdings?.shares ?? strategy.holdings?.weights ?? {}),
  ]);
  const [costs, fees] = (["trading", "fees"] as const).map((key) =>
    attempt(findings, () => resolveCosts(strategy, names, held, findings, key)),
  );
  // What is not held yet may not be sold short either, nor later in a backtest.
  const unsold = strategy.holdings?.noSell;
  const noSell = holdings
    ? [
        ...new Set([
          ...holdings.noSell,
          ...names.candidates.filter((asset) => unsold === true || (unsold && unsold.includes(asset))),
        ]),
      ]
    : [];
  const mandate: MandatePlan = {
    periodsPerYear,
    ...resolveConstraints(withCash, names, findings),
    ...(attempt(findings, () => resolvePolicy(strategy, periodsPerYear, history?.periods)) ?? {
      policy: { every: 1 },
      rebalance: 1,
    }),
    ...{ cash, kept, costs, fees, noSell },
    emptyPlaces: hasEmptyPlaces ? { areCash: false, areOnlyCash: !strategy.cash } : undefined,
  };
  const prior = resolvePrior(strategy, names, periodsPerYear, findings);
  const methods = resolveMethods(
    withCash,
    names,
    { prior, beliefs, mandate, benchmark, periods: history?.periods },
    findings,
  );
  const fitted = methods.flatMap(withMembers);
  const weightings = [
    select?.by,
    benchmark.kind === "weights" && benchmark.weights,
    ...fitted.map((method) => method.beliefs?.equilibrium),
  ];
  const isSignalUsed = (name: string) =>
    (select?.by === "signal" && select.signal === name) || fitted.some(({ mean }) => mean === "signals");
  const plan: Plan<WrittenMethod> = {
    name: strategy.name ?? null,
    periodsPerYear,
    universe: {
      data: history && {
        history: cash.length > 0 ? withCashSeries(history, cash, cashReturn) : history,
        window: data?.window,
        windowAt: ["data", "window"],
        missing: data?.missing ?? "drop-asset",
        unsmooth: (data?.unsmooth ?? []).flatMap(
          (name, k) => attempt(findings, () => names.requireSeries(name, ["data", "unsmooth", k])) ?? [],
        ),
      },
      candidates: names.candidates,
      added: [...cash, ...kept],
      stated:
        assumptions && attempt(findings, () => resolveStated(assumptions, names, history !== undefined, findings)),
      signals: resolveSignals(strategy, isSignalUsed, history, names, findings),
      fees,
      cashReturn,
      cash,
      listedAt,
      select,
      benchmark,
      series: [...new Set(fitted.flatMap(seriesUsedBy))],
      needsCaps: weightings.includes("market-cap") || fitted.some((method) => traitsOf(method).needsCaps),
      hasModels: methods.some(({ models }) => models.size > 0),
    },
    groups: names.groups,
    methods,
    lambdas,
    stress: resolveStress(strategy, names, history, findings),
    ...groupingsAndExposures(names),
    holdings,
    projection: attempt(findings, () => resolveProjection(strategy)),
    bootstrap: { samples: bootstrap?.samples ?? 500, seed: bootstrap?.seed ?? 1 },
    backtest: attempt(findings, () => resolveBacktest(strategy, history)),
    simulation: simulation && {
      truth: simulation.truth ?? (assumptions ? "assumptions" : "prior"),
      periods: simulation.periods,
      runs: simulation.runs ?? 500,
    },
  };
  const marks = history && marksOf(history, [...names.assets, ...benchmarkSeries(benchmark)]);
  if (marks && areMixed(marks) && !findings.some(({ code }) => code === "mixed-currencies"))
    findings.push(mixedCurrencies(marks, ["data"], "Returns in different currencies are compared as they are."));
  if (data?.missing === "extend" && plan.universe.hasModels) {
    const message =
      "A time-series model would take filled periods for real ones. Remove the model, or set data.missing to drop-period.";
    findings.push(finding("incompatible-settings", ["data", "missing"], message));
  }
  if (holdings) {
    const allCash = [...new Set([...cash, UNINVESTED])];
    plan.withHoldings = { ...plan.universe, cash: allCash, added: [...allCash, ...namesHeld(holdings)] };
  }
  if (!hasError(findings)) findings.push(...coherenceFindings(strategy, plan));
  return hasError(findings) ? undefined : plan;
}
