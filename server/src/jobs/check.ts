import type { Diagnostic } from "../contract/results.js";
import type { LocalEngine } from "./engine.js";
import { outcomeOf, type StrategyText } from "./outcome.js";
import type { RunControl } from "./requests.js";

/** Two studies of one strategy report much the same. */
export const distinct = (diagnostics: Diagnostic[]): Diagnostic[] => [
  ...new Map(
    diagnostics.map((entry) => [JSON.stringify([entry.line, entry.column, entry.code, entry.message]), entry]),
  ).values(),
];

/** Solves too, since a target out of reach or a conflict with a risk limit shows only then. */
export async function diagnosticsOf(
  engine: LocalEngine,
  source: StrategyText,
  control: RunControl,
): Promise<Diagnostic[]> {
  const { outcome } = await outcomeOf(engine, "validate", source, control);
  const solved = outcome.studies?.includes("optimize")
    ? (await outcomeOf(engine, "optimize", source, control)).outcome.diagnostics
    : [];
  return distinct([...outcome.diagnostics, ...solved]).sort((a, b) => a.line - b.line || a.column - b.column);
}
