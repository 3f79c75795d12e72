// A study from end to end, as the command line and the library give it.
import { readFileSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Outcome } from "../contract/results.js";
import type { DataTable } from "../data/memory.js";
import { type Finding, finding } from "../findings/finding.js";
import { parseStrategy } from "../strategy/syntax/document.js";
import { SYNTAX_LIMITS } from "../strategy/syntax/limits.js";
import { toDiagnostics } from "./diagnostics.js";
import type { LocalEngine } from "./engine.js";
import { provenanceOf, resultProvenance } from "./provenance.js";
import type { Request, Response, Results, RunControl, Study } from "./requests.js";

export interface StrategyText {
  /** As diagnostics name it. */
  file: string;
  folder: string;
  /** A finding where the text could not be had. */
  text: string | Finding;
  table?: DataTable;
}

function decoded(bytes: Buffer): string {
  const mark = bytes.toString("hex", 0, 2);
  try {
    return new TextDecoder(mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8", {
      fatal: true,
    }).decode(bytes);
  } catch {
    return bytes.toString("latin1");
  }
}

function textOf(file: string): StrategyText["text"] {
  try {
    const stats = statSync(file);
    if (!stats.isFile())
      return finding("not-a-file", [], `${file} is a folder, a device or a pipe. Name a *.strategy.yaml file.`);
    if (stats.size <= 4 * SYNTAX_LIMITS.characters) return decoded(readFileSync(file));
    const most = SYNTAX_LIMITS.characters.toLocaleString("en-US");
    return finding(
      "strategy-too-large",
      [],
      `A strategy may have ${most} characters. If ${file} is data, make a strategy for it with init.`,
    );
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT") return finding("file-not-found", [], `There is no file ${file}. Check the path.`);
    return finding("file-unreadable", [], `${file} cannot be read (${code}). Check the path, and who may read it.`);
  }
}

export const sourceFile = (file: string): StrategyText => ({
  file,
  folder: dirname(resolve(file)),
  text: textOf(file),
});

export async function outcomeOf<S extends Study>(
  engine: LocalEngine,
  study: S,
  { file, folder, text, table }: StrategyText,
  { skipsInSample, ...control }: RunControl & Pick<Request, "skipsInSample"> = {},
): Promise<{ outcome: Outcome<Results[S]> } & Pick<Response, "inputs" | "hashes">> {
  const isText = typeof text === "string";
  const response: Omit<Response<S>, "pathsTraced"> = isText
    ? await engine.run({ study, text, folder, table, skipsInSample }, control)
    : { findings: [text], inputs: [] };
  const document = parseStrategy(isText ? text : "");
  const diagnostics = toDiagnostics(document, response.findings, file);
  const origin = response.result && { provenance: resultProvenance(provenanceOf(document, folder, response.hashes)) };
  return {
    outcome: { version: 1, diagnostics, ...response.result, ...origin } as Outcome<Results[S]>,
    inputs: [resolve(file), ...response.inputs],
    hashes: response.hashes,
  };
}
