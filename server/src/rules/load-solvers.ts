import { loadHighs } from "../solver/highs.js";
import { RULES, withMembers } from "./registry.js";
import type { Spec } from "./rule.js";

interface Method extends Pick<Spec, "rule" | "risk"> {
  members?: Method[];
}

/** Loads the solvers that these methods need beyond the built-in one. Each thread calls it before it fits them. */
export async function loadSolvers(methods: Method[]): Promise<void> {
  if (methods.flatMap(withMembers).some((method) => RULES[method.rule].needsLinearSolver?.(method))) await loadHighs();
}
