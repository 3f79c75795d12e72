// The engine's fixes name keys as if every method were written in its long form. Here they are fitted to the text.
import type { Edit, Finding, KeyPath } from "../findings/finding.js";
import type { Method, Strategy } from "../generated/strategy.js";
import { methodLongForm } from "./presets.js";
import { valueAt } from "./syntax/schema.js";

/** The length of the part of a path that leads to a method, or 0. */
function methodDepth(path: KeyPath): number {
  const last = path.findLastIndex((key, k) => key === "method" && (k === 0 || path[k - 2] === "of"));
  return last >= 0 ? last + 1 : path[0] === "compare" ? 2 : 0;
}

/** A key of a method that is written as one word needs the long form around it. */
function inLongForm(edit: Edit, strategy: Strategy): Edit {
  const depth = methodDepth(edit.path);
  const path = edit.path.slice(0, depth);
  const written = depth > 0 && valueAt(strategy, path);
  if (edit.op !== "set" || typeof written !== "string" || edit.path.length !== depth + 1) return edit;
  return { op: "set", path, value: { ...methodLongForm(written as Method), [edit.path[depth]]: edit.value } };
}

function exchange({ at: { path } }: Finding, strategy: Strategy): Finding["fixes"] {
  const other = valueAt(strategy, path) as Method;
  const { rule, name = rule } = methodLongForm(other, strategy.assumptions !== undefined);
  const edits: Edit[] = [{ op: "swap", path: ["method"], with: path }];
  if (!strategy.method)
    edits.unshift({
      op: "set",
      path: ["method"],
      value: methodLongForm(undefined, strategy.assumptions !== undefined).rule,
    });
  return [{ title: `Make ${name} the main method`, edits }];
}

export function withFixesAsWritten(found: Finding, strategy: Strategy): Finding {
  if (found.code === "better-method") return { ...found, fixes: exchange(found, strategy) };
  const fixes = found.fixes?.map((fix) => ({ ...fix, edits: fix.edits.map((edit) => inLongForm(edit, strategy)) }));
  return fixes ? { ...found, fixes } : found;
}
