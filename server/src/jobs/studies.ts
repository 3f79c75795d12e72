// From a checked strategy and its data to the result of a study.
import type { DataResult } from "../contract/results.js";
import type { Positions } from "../data/positions/model.js";
import type { Files, LoadedData } from "../data/types.js";
import { attempt, type Finding, hasError, Refusal, refuse } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import { loadSolvers } from "../rules/load-solvers.js";
import { withFixesAsWritten } from "../strategy/fixes.js";
import { resolvePlan } from "../strategy/resolve.js";
import { backtest } from "../studies/backtest/backtest.js";
import { testRows } from "../studies/backtest/test-periods.js";
import type { Executor } from "../studies/executor.js";
import { withNulls } from "../studies/figures.js";
import { optimize } from "../studies/optimize/optimize.js";
import { prepare } from "../studies/optimize/prepare.js";
import type { Plan } from "../studies/plan.js";
import { experimentOf, simulate } from "../studies/simulate/simulate.js";
import type { Request, Results, RunControl, Study } from "./requests.js";

function dataResult(loaded: LoadedData | undefined): DataResult {
  if (!loaded?.history)
    refuse("missing-setting", [], "The strategy has no data section. Add one with a file of prices or returns.");
  const { periodsPerYear, periods, returns, predictors, marketCaps } = loaded.history;
  const byName = (series: typeof returns) =>
    Object.fromEntries([...series].map(([name, values]) => [name, withNulls(values)]));
  const sources = loaded.catalog.sources.map(
    ({ file, role, shape, column, units, frequency, from, to, rows, series, notes }) => ({
      ...{ file, role, shape, column, units },
      ...{ frequency, from, to, rows, series, notes },
    }),
  );
  return {
    periodsPerYear,
    periods: [...periods],
    series: byName(returns),
    predictors: byName(predictors),
    marketCaps: byName(marketCaps),
    sources,
  };
}

function validate(plan: Plan, findings: Finding[]): Results["validate"] {
  const { universe, methods, backtest: settings, simulation } = plan;
  const { data, stated } = universe;
  if (data || stated) attempt(findings, () => prepare(plan, findings));
  if (data && settings && !hasError(findings)) attempt(findings, () => testRows(universe, data, settings, methods));
  if (simulation) attempt(findings, () => experimentOf(plan, findings));
  const offered = { optimize: data ?? stated, backtest: settings, simulate: simulation };
  return { studies: (["optimize", "backtest", "simulate"] as const).filter((study) => offered[study]) };
}

export async function runStudy(
  { study, skipsInSample }: Request,
  strategy: Strategy,
  { loaded, positions, files }: { loaded?: LoadedData; positions?: Positions; files: Files },
  executor: Executor,
  findings: Finding[],
  { onProvisional }: RunControl,
): Promise<Results[Study] | undefined> {
  if (study === "data") return dataResult(loaded);
  const plan = await executor.inline(() => resolvePlan(strategy, loaded?.history, findings, positions, files));
  if (!plan) return undefined;
  await loadSolvers(plan.methods);
  const found: Finding[] = [];
  try {
    if (study === "validate") return await executor.inline(() => validate(plan, found));
    if (study === "optimize") return await optimize(plan, executor, found, onProvisional, skipsInSample);
    return await (study === "backtest"
      ? backtest(plan, executor, found, skipsInSample)
      : simulate(plan, executor, found));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return void found.push(...error.findings);
  } finally {
    findings.push(...found.map((one) => withFixesAsWritten(one, strategy)));
  }
}
