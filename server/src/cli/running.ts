// What the commands that run the engine share.
import type { Output } from "../contract/results.js";
import type { LocalEngine } from "../jobs/engine.js";
import { outcomeOf, type StrategyText } from "../jobs/outcome.js";
import type { Study } from "../jobs/requests.js";
import { progressLine } from "./terminal.js";
import type { Flags } from "./usage.js";

/** Under --strict a warning fails too. */
export const failed = ({ diagnostics }: Pick<Output, "diagnostics">, strict = false) =>
  diagnostics.some(({ severity }) => severity === "error" || (strict && severity === "warning"));

/** Characters that JSON allows raw but that a terminal may act on are escaped too. */
export function printJson(output: Output): void {
  const escape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  process.stdout.write(`${JSON.stringify(output).replace(/[\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g, escape)}\n`);
}

/** The bootstrap's figures can take longer than all the rest. The JSON shows them, and so does a report of optimize. */
export async function withProgress<S extends Study>(
  engine: LocalEngine,
  study: S,
  source: StrategyText,
  { json, html, inSample = true }: Pick<Flags, "json" | "inSample"> & { html?: unknown },
) {
  const { onProgress, clear } = progressLine(study);
  return outcomeOf(engine, study, source, {
    onProgress,
    skipsInSample: !(json && inSample) && !(html && study === "optimize"),
  }).finally(clear);
}
