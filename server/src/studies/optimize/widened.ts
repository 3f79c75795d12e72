// A method's window with further columns, for what is held or shocked outside the universe.
import { Window } from "../../estimators/window.js";
import type { Problem } from "../../rules/rule.js";
import { type Plan, type Universe, universeFor } from "../plan.js";
import { type Selection, withAdded } from "../window/selection.js";
import { specOf } from "../window/spec.js";
import { windowDataOf } from "../window/window-data.js";
import type { Prepared } from "./prepare.js";

/** Its problem gives estimates. It is not one to solve, since its mandate is still that of the narrow window. */
export function widened(
  plan: Plan,
  { method, selection: narrow, problem }: Prepared,
  names: string[],
): { universe: Universe; selection: Selection; problem: Problem } {
  const universe = universeFor(plan.withHoldings ?? plan.universe, method);
  const selection = withAdded(narrow, names);
  if (selection === narrow) return { universe, selection, problem };
  const window = new Window(windowDataOf(universe, selection));
  return { universe, selection, problem: { ...problem, window, spec: specOf(method, window.data) } };
}
