// The commands that run a strategy. Each gives its exit status, and loads only the output that it was asked for.
import { resolve } from "node:path";
import type { Diagnostic } from "../contract/results.js";
import { diagnosticsOf } from "../jobs/check.js";
import { LocalEngine } from "../jobs/engine.js";
import { sourceFile } from "../jobs/outcome.js";
import type { Results } from "../jobs/requests.js";
import { failed, printJson, withProgress } from "./running.js";
import { diagnosticLine, print, progressLine } from "./terminal.js";
import { EXPORTS, type Flags, type Shown, WrongUsage } from "./usage.js";

const TEXTS: { [S in Shown]: () => Promise<(result: Results[S], showsAll: boolean) => string[]> } = {
  optimize: async () => (await import("./optimize-text.js")).optimizeText,
  backtest: async () => (await import("./backtest-text.js")).backtestText,
  simulate: async () => (await import("./study-text.js")).simulateText,
  data: async () => (await import("./study-text.js")).dataText,
};

export async function runCommand<S extends Shown>(study: S, file: string, flags: Flags): Promise<number> {
  const paths = EXPORTS.flatMap((flag) => flags[flag] ?? []).map((path) => resolve(path));
  // Windows and macOS take names that differ only in case for one file.
  const files = new Set(paths.map((path) => (process.platform === "linux" ? path : path.toLowerCase())));
  if (files.size < paths.length) throw new WrongUsage("Two exports have the same path. Give each its own.");
  const engine = new LocalEngine({ ...flags, runsOnce: true });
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
  if (failed(outcome, flags.strict)) {
    print(process.stderr, [`--strict: there is a warning${paths.length > 0 ? ", so no file is written" : ""}.`]);
    return 1;
  }
  if (paths.length > 0) await (await import("./exports.js")).writeExports(engine, study, source, run, flags);
  return 0;
}

export async function check(files: string[], flags: Flags): Promise<number> {
  const engine = new LocalEngine(flags);
  const diagnostics: Diagnostic[] = [];
  for (const source of files.map(sourceFile)) {
    const { onProgress, clear } = progressLine("optimize");
    const found = await diagnosticsOf(engine, source, { onProgress }).finally(clear);
    if (!flags.json) print(process.stdout, found.map(diagnosticLine));
    diagnostics.push(...found);
  }
  if (flags.json) printJson({ version: 1, diagnostics });
  return Number(failed({ diagnostics }, flags.strict));
}
