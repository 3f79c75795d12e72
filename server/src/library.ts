import { resolve } from "node:path";
import type { BacktestResult, Diagnostic, OptimizeResult, Outcome, SimulateResult } from "./contract/results.js";
import type { DataTable } from "./data/memory.js";
import { finding } from "./findings/finding.js";
import type { Strategy } from "./generated/strategy.js";
import { LocalEngine } from "./jobs/engine.js";
import { outcomeOf, sourceFile, type StrategyText } from "./jobs/outcome.js";
import type { Results, Study } from "./jobs/requests.js";
import { checkStrategy } from "./strategy/syntax/check.js";

export type { BacktestResult, DataTable, Diagnostic, OptimizeResult, Outcome, SimulateResult, Strategy };

/** The path of a strategy file, or a strategy in memory. */
export type Input =
  | string
  | {
      /** The keys of a strategy file, as an object. */
      strategy: Strategy;
      /** Arrays in place of the files that `strategy.data` would name. */
      data?: DataTable;
      /** Where the strategy's paths start from. Default: the working folder. */
      folder?: string;
    };

export interface Options {
  /** On abort the promise rejects with the signal's reason. Bad input never rejects: it gives diagnostics. */
  signal?: AbortSignal;
}

let engine: LocalEngine | undefined;

function sourceOf(input: Input): StrategyText {
  if (typeof input === "string") return sourceFile(input);
  const { strategy, data: table, folder = "." } = input;
  const { prices, returns, predictors, marketCaps } = strategy?.data ?? {};
  const clash = table && (prices ?? returns ?? predictors ?? marketCaps) !== undefined;
  const [fault] = clash
    ? [finding("incompatible-settings", [], "Give the data as arrays or as files, not both.")]
    : checkStrategy(strategy);
  return { file: "strategy", folder: resolve(folder), table, text: fault ?? JSON.stringify(strategy, null, 2) };
}

async function run<S extends Study>(study: S, input: Input, options: Options = {}): Promise<Outcome<Results[S]>> {
  const { outcome } = await outcomeOf((engine ??= new LocalEngine()), study, sourceOf(input), {
    signal: options.signal,
  });
  // The same as the command line prints, and a copy: the engine keeps parts of its results.
  return JSON.parse(JSON.stringify(outcome));
}

/** Weights and figures for the method and each `compare` entry. */
export const optimize = (input: Input, options?: Options): Promise<Outcome<OptimizeResult>> =>
  run("optimize", input, options);

/** Walk-forward results. */
export const backtest = (input: Input, options?: Options): Promise<Outcome<BacktestResult>> =>
  run("backtest", input, options);

/** Rewards and actual frontiers under a known truth. */
export const simulate = (input: Input, options?: Options): Promise<Outcome<SimulateResult>> =>
  run("simulate", input, options);
