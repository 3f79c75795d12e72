// The commands that run a strategy. Each gives its exit status, and loads only the output that it was asked for.
import { resolve } from "node:path";
import type { Diagnostic } from "../contract/results.js";
import { LocalEngine } from "../jobs/engine.js";
import { outcomeOf, sourceFile } from "../jobs/outcome.js";
import type { Results } from "../jobs/requests.js";
import { distinct, failed, printJson, withProgress } from "./running.js";
import { diagnosticLine, print } from "./terminal.js";
import { EXPORTS, type Flags, type Shown, WrongUsage } from "./usage.js";

const TEXTS: { [S in Shown]: () => Promise<(result: Results[S], showsAll: boolean) => string[]> } = {
  optimize: async () => (await import("./optimize-text.js")).optimizeText,
  backtest: async () => (await import("./backtest-text.js")).backtestText,
  simulate: async () => (await import("./study-text.js")).simulateText,
  data: async () => (await import("./study-text.js")).dataText,
};

export async function runCommand<S extends Shown>(study: S, file: string, flags: Flags): Promise<number> {
  const paths = EXPORTS.flatMap((flag) => flags[flag] ?? []).map((path) => resolve(path));
  if (new Set(paths).size < paths.length) throw new WrongUsage("Two exports have the same path. Give each its own.");
  const engine = new LocalEngine(flags);
  const source = sourceFile(file);
  const run = await withProgress(engine, study, source, flags);
  const { outcome } = run;
  const result = failed(outcome) ? undefined : (outcome as Results[S]);

  if (flags.json) printJson(outcome);
  else {
    print(process.stdout, result ? (await TEXTS[study]())(result, flags.all ?? false) : []);
    print(process.stderr, [
      ...(result && outcome.diagnostics.length > 0 ? [""] : []),
      ...outcome.diagnostics.map(diagnosticLine),
    ]);
  }
  if (!result) return 1;
  if (paths.length > 0) await (await import("./exports.js")).writeExports(engine, study, source, run, flags);
  return 0;
}

/** Solves too, since a target out of reach or a conflict with a risk limit shows only then. */
export async function check(files: string[], flags: Flags): Promise<number> {
  const engine = new LocalEngine(flags);
  const diagnostics: Diagnostic[] = [];
  for (const source of files.map(sourceFile)) {
    const { outcome } = await outcomeOf(engine, "validate", source);
    const solved = outcome.studies?.includes("optimize")
      ? (await withProgress(engine, "optimize", source, { json: true })).outcome.diagnostics
      : [];
    const found = distinct([...outcome.diagnostics, ...solved]).sort((a, b) => a.line - b.line || a.column - b.column);
    if (!flags.json) print(process.stdout, found.map(diagnosticLine));
    diagnostics.push(...found);
  }
  if (flags.json) printJson({ version: 1, diagnostics });
  return Number(failed({ diagnostics }));
}
