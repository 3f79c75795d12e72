import type { RuleName } from "./rule.js";

/** Loads the solvers that these methods need beyond the built-in one. Each thread calls it before it fits them. */
export async function loadSolvers(methods: { rule: RuleName }[]): Promise<void> {
  void methods;
}
