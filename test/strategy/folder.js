// Runs strategies beside small tables, on returns in memory.
import { stringify } from "yaml";
import { changesFor } from "../../server/src/editor/edits/apply.ts";
import { applyChanges } from "../../server/src/editor/edits/scalars.ts";
import { parseStrategy } from "../../server/src/strategy/syntax/document.ts";
import { engine, folderWith } from "../data/solving.js";

/** The result, and the findings with their fixes. `mended` gives the text after a fix. */
export async function runBeside(files, strategy, table, study = "optimize") {
  const text = typeof strategy === "string" ? strategy : stringify(strategy);
  const { result, findings, inputs } = await engine.run({ study, text, folder: folderWith(files), table });
  const errors = findings.filter(({ severity }) => severity === "error");
  const mended = ({ edits }) => applyChanges(text, changesFor(parseStrategy(text), edits));
  const method = result?.methods[0];
  return { result, findings, errors, inputs, mended, method, point: method?.points?.[method.chosen] };
}
