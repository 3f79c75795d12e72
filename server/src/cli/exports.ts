// The files that a command writes beside its output.
import { basename, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import {
  backtestReturnsCsv,
  backtestWeightsCsv,
  dataCsv,
  simulationCsv,
  tradesCsv,
  weightsCsv,
} from "../present/csv.js";
import type { Report } from "../contract/protocol.js";
import type { Output } from "../contract/results.js";
import { distinct } from "../jobs/check.js";
import type { LocalEngine } from "../jobs/engine.js";
import { outcomeOf, type StrategyText } from "../jobs/outcome.js";
import { provenanceOf } from "../jobs/provenance.js";
import { reportHtml } from "../jobs/report-html.js";
import type { Response, Results } from "../jobs/requests.js";
import { writeAtomically } from "../jobs/write-file.js";
import { parseStrategy } from "../strategy/syntax/document.js";
import { withProgress } from "./running.js";
import { type Export, EXPORTS, type Flags, type Shown, WrongUsage } from "./usage.js";

const TABLES: { [S in Shown]: Partial<Record<Export, (result: Results[S]) => string>> } = {
  optimize: {
    csv: weightsCsv,
    trades({ trades, current }) {
      if (!trades)
        throw new WrongUsage("--trades needs orders. Add a holdings section, or mend what the warnings say of it.");
      return tradesCsv(trades, current);
    },
  },
  backtest: { csv: backtestReturnsCsv, weights: backtestWeightsCsv },
  simulate: { csv: simulationCsv },
  data: { csv: dataCsv },
};

type Run = { outcome: Output } & Pick<Response, "inputs" | "hashes">;

/** The page sets realised figures beside expected ones, so it holds both where the strategy has both. */
async function reportFor(
  engine: LocalEngine,
  study: Shown,
  source: StrategyText,
  { outcome, hashes }: Run,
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
  const { outcome: other, hashes: later } = await withProgress(engine, partner, source, { html: true });
  if (!isDeepStrictEqual(hashes, later))
    throw new WrongUsage("The data changed while the report was made. Run the command again.");
  return {
    ...report,
    diagnostics: distinct([...outcome.diagnostics, ...other.diagnostics]),
    ...(other.methods && { [partner]: other }),
  };
}

export async function writeExports<S extends Shown>(
  engine: LocalEngine,
  study: S,
  source: StrategyText,
  run: Run,
  flags: Flags,
): Promise<void> {
  for (const flag of EXPORTS) {
    const path = flags[flag];
    if (path === undefined) continue;
    const table = TABLES[study][flag]?.(run.outcome as Output & Results[S]);
    const text = table ?? reportHtml(await reportFor(engine, study, source, run));
    try {
      writeAtomically(resolve(path), text, run.inputs);
    } catch (error) {
      throw new WrongUsage((error as Error).message);
    }
  }
}
