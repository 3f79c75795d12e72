// What each command does. Each gives its exit status.
import { statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import {
  backtestReturnsCsv,
  backtestWeightsCsv,
  dataCsv,
  simulationCsv,
  tradesCsv,
  weightsCsv,
} from "../contract/csv.js";
import type { Report } from "../contract/protocol.js";
import type { Diagnostic, Output } from "../contract/results.js";
import { stemOf } from "../data/formats/file-names.js";
import { LocalEngine } from "../jobs/engine.js";
import { outcomeOf, sourceFile, type StrategyText } from "../jobs/outcome.js";
import { provenanceOf } from "../jobs/provenance.js";
import { reportHtml } from "../jobs/report-html.js";
import type { Response, Results, Study } from "../jobs/requests.js";
import { writeAtomically } from "../jobs/write-file.js";
import { parseStrategy } from "../strategy/syntax/document.js";
import { backtestText } from "./backtest-text.js";
import { optimizeText } from "./optimize-text.js";
import { dataText, simulateText } from "./study-text.js";
import { diagnosticLine, print, progressLine } from "./terminal.js";

/** The command was given in a way that cannot work: exit status 2. */
export class WrongUsage extends Error {}

const EXPORTS = ["csv", "trades", "weights", "html"] as const;

export type Flags = { json?: boolean; all?: boolean; threads?: number } & Partial<
  Record<(typeof EXPORTS)[number], string>
>;

type Shown = Exclude<Study, "validate">;
type Forms<Result> = { text(result: Result, showsAll: boolean): string[] } & Partial<
  Record<(typeof EXPORTS)[number], (result: Result) => string>
>;

const FORMS: { [S in Shown]: Forms<Results[S]> } = {
  optimize: {
    text: optimizeText,
    csv: weightsCsv,
    trades({ trades }) {
      if (!trades) throw new WrongUsage("--trades needs a holdings section in the strategy.");
      return tradesCsv(trades);
    },
  },
  backtest: { text: backtestText, csv: backtestReturnsCsv, weights: backtestWeightsCsv },
  simulate: { text: simulateText, csv: simulationCsv },
  data: { text: dataText, csv: dataCsv },
};

const failed = ({ diagnostics }: Pick<Output, "diagnostics">) =>
  diagnostics.some(({ severity }) => severity === "error");

const distinct = (diagnostics: Diagnostic[]) => [
  ...new Map(diagnostics.map((entry) => [diagnosticLine(entry), entry])).values(),
];

/** Characters that JSON allows raw but that a terminal may act on are escaped too. */
function printJson(output: Output): void {
  const escape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  process.stdout.write(`${JSON.stringify(output).replace(/[\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g, escape)}\n`);
}

/** Only the JSON shows a backtest's in-sample ratios, which can take longer than all the rest. */
async function withProgress<S extends Study>(engine: LocalEngine, study: S, source: StrategyText, isJson = false) {
  const { onProgress, clear } = progressLine(study);
  return outcomeOf(engine, study, source, { onProgress, skipsInSample: !isJson }).finally(clear);
}

/** The page sets realised figures beside expected ones, so it holds both where the strategy has both. */
async function reportFor(
  engine: LocalEngine,
  study: Shown,
  source: StrategyText,
  { outcome, hashes }: { outcome: Output } & Pick<Response, "hashes">,
): Promise<Report> {
  const provenance = provenanceOf(parseStrategy(String(source.text)), source.folder, hashes);
  const report: Report = {
    title: basename(source.file),
    diagnostics: outcome.diagnostics,
    provenance,
    [study]: outcome,
  };
  const partner = study === "optimize" ? "backtest" : "optimize";
  if (study === "simulate" || !(await outcomeOf(engine, "validate", source)).outcome.studies?.includes(partner))
    return report;
  const { outcome: other, hashes: later } = await withProgress(engine, partner, source);
  if (!isDeepStrictEqual(hashes, later))
    throw new WrongUsage("The data changed while the report was made. Run the command again.");
  return {
    ...report,
    diagnostics: distinct([...outcome.diagnostics, ...other.diagnostics]),
    ...(other.methods && { [partner]: other }),
  };
}

export async function runCommand<S extends Shown>(study: S, file: string, flags: Flags): Promise<number> {
  const paths = EXPORTS.flatMap((flag) => flags[flag] ?? []).map((path) => resolve(path));
  if (new Set(paths).size < paths.length) throw new WrongUsage("Two exports have the same path. Give each its own.");
  const engine = new LocalEngine(flags);
  const source = sourceFile(file);
  const run = await withProgress(engine, study, source, flags.json);
  const { outcome, inputs } = run;
  const result = failed(outcome) ? undefined : (outcome as Results[S]);
  const forms: Forms<Results[S]> = FORMS[study];

  if (flags.json) printJson(outcome);
  else {
    print(process.stdout, result ? forms.text(result, flags.all ?? false) : []);
    print(process.stderr, [
      ...(result && outcome.diagnostics.length > 0 ? [""] : []),
      ...outcome.diagnostics.map(diagnosticLine),
    ]);
  }
  if (!result) return 1;
  for (const flag of EXPORTS) {
    const path = flags[flag];
    if (path === undefined) continue;
    const text = forms[flag]?.(result) ?? reportHtml(await reportFor(engine, study, source, run));
    try {
      writeAtomically(resolve(path), text, inputs);
    } catch (error) {
      throw new WrongUsage((error as Error).message);
    }
  }
  return 0;
}

/** Solves too, since a target out of reach or a conflict with a risk limit shows only then. */
export async function check(files: string[], flags: Flags): Promise<number> {
  const engine = new LocalEngine(flags);
  const diagnostics: Diagnostic[] = [];
  for (const source of files.map(sourceFile)) {
    const { outcome } = await outcomeOf(engine, "validate", source);
    const solved = outcome.studies?.includes("optimize")
      ? (await withProgress(engine, "optimize", source)).outcome.diagnostics
      : [];
    const found = distinct([...outcome.diagnostics, ...solved]).sort((a, b) => a.line - b.line || a.column - b.column);
    if (!flags.json) print(process.stdout, found.map(diagnosticLine));
    diagnostics.push(...found);
  }
  if (flags.json) printJson({ version: 1, diagnostics });
  return Number(failed({ diagnostics }));
}

export async function init(dataPath: string, { output }: { output?: string }): Promise<number> {
  const data = resolve(dataPath);
  const isFolder = statSync(data, { throwIfNoEntry: false })?.isDirectory();
  const stem = isFolder ? basename(data) : stemOf(data).replace(/[*?]/g, "");
  const target = resolve(output ?? join(dirname(data), `${stem || "portfolio"}.strategy.yaml`));
  const shown = relative(".", target);
  const { text, findings } = await new LocalEngine().starter(data, dirname(target));
  print(
    process.stderr,
    findings.map(({ severity, code, message }) => `${dataPath}: ${severity} ${code}: ${message}`),
  );
  if (text === undefined) return 1;
  try {
    writeFileSync(target, text, { flag: "wx" });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new WrongUsage(
      `${shown} ${code === "EEXIST" ? "exists already, and is left as it is" : `cannot be written (${code})`}. Name another file with --output.`,
    );
  }
  print(process.stdout, [`Wrote ${shown}. Next: frontier-lens optimize ${/\s/.test(shown) ? `"${shown}"` : shown}`]);
  return 0;
}
