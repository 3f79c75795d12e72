// What the rules and limits that measure risk in the window's own periods have in common.
import { count, percent } from "../contract/wording.js";
import { type Finding, finding, type KeyPath } from "../findings/finding.js";
import { DEFAULT_CONFIDENCE } from "../numerics/tail.js";
import type { RiskMeasure } from "../solver/scenario-risk.js";
import type { Spec } from "./rule.js";

/** With fewer, one period more or less changes the tail's mean too much. */
const FEWEST_IN_TAIL = 5;

export const measureOf = ({
  risk = "cvar",
  confidence = DEFAULT_CONFIDENCE,
}: Pick<Spec, "risk" | "confidence">): RiskMeasure => ({
  kind: risk,
  confidence,
});

export const NO_RISK_WITHOUT_DATA =
  "This rule measures risk in the returns of single periods, and assumptions give only means and covariances. Use data, run a simulation, or use min-variance.";

/** A simulation does not help, since its oracle works from the assumptions. */
export const NO_CVAR_WITHOUT_DATA =
  "A CVaR is measured in the returns of single periods, and assumptions give only means and covariances. Use data, or set maxVolatility instead.";

export function thinTail(n: number, confidence: number, at: KeyPath, remedy = ", or a lower confidence"): Finding[] {
  const needed = Math.ceil(FEWEST_IN_TAIL / (1 - confidence) - 1e-6);
  const held = Number(((1 - confidence) * n).toFixed(1));
  const message = `At ${percent(confidence)} confidence the tail is only ${held} of the ${count(n, "period")}, too few to say much about the next loss. Use at least ${count(needed, "period")}${remedy}.`;
  return n < needed ? [finding("thin-tail", at, message)] : [];
}
