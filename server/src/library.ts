import type { BacktestResult, OptimizeResult, Outcome, Output, SimulateResult } from "./contract/results.js";
import { Refusal } from "./findings/finding.js";
import { diagnosticsOf } from "./jobs/check.js";
import { toDiagnostics } from "./jobs/diagnostics.js";
import type { LocalEngine } from "./jobs/engine.js";
import { outcomeOf, type StrategyText } from "./jobs/outcome.js";
import type { Results, RunControl, Study } from "./jobs/requests.js";
import { IN_MEMORY, type Input, type Options, readArguments } from "./library/arguments.js";
import { withEngine } from "./library/shared-engine.js";
import { parseStrategy } from "./strategy/syntax/document.js";

export type {
  BacktestMethod,
  BacktestResult,
  Diagnostic,
  Expected,
  Figures,
  MethodResult,
  OptimizeResult,
  Outcome,
  Output,
  Point,
  SimulateResult,
  Trade,
  Trades,
} from "./contract/results.js";
export type { DataTable } from "./data/memory.js";
export type { Code } from "./contract/codes.js";
export type { Constraints, Method, MethodSettings, Preset, Rule, Strategy } from "./generated/strategy.js";
export type { Input, Options };
export { release } from "./library/shared-engine.js";

type Job = (engine: LocalEngine, source: StrategyText, control: RunControl) => Promise<Output>;

async function run(job: Job, input: Input, options?: Options): Promise<Output> {
  const read = readArguments(input, options);
  if (read instanceof Refusal) {
    const file = typeof input === "string" ? input : IN_MEMORY;
    return { version: 1, diagnostics: toDiagnostics(parseStrategy(""), read.findings, file) };
  }
  const { source, threads, ...control } = read;
  // The same as the command line prints, and a copy: the engine keeps parts of its results.
  return JSON.parse(JSON.stringify(await withEngine(threads, (engine) => job(engine, source, control))));
}

function runStudy<S extends Study>(study: S, input: Input, options?: Options) {
  const job: Job = async (engine, source, control) => (await outcomeOf(engine, study, source, control)).outcome;
  return run(job, input, options) as Promise<Outcome<Results[S]>>;
}

/** Weights and figures for the method and each `compare` entry. */
export const optimize = (input: Input, options?: Options): Promise<Outcome<OptimizeResult>> =>
  runStudy("optimize", input, options);

/** Walk-forward results. */
export const backtest = (input: Input, options?: Options): Promise<Outcome<BacktestResult>> =>
  runStudy("backtest", input, options);

/** Rewards and actual frontiers under a known truth. */
export const simulate = (input: Input, options?: Options): Promise<Outcome<SimulateResult>> =>
  runStudy("simulate", input, options);

/** Diagnostics only, for every section of the strategy. It runs no backtest or simulation. */
export const check = (input: Input, options?: Options): Promise<Output> =>
  run(async (...parts) => ({ version: 1, diagnostics: await diagnosticsOf(...parts) }), input, options);
