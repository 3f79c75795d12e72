// Everything short of solving: each method's window and problem, and the holdings.
import { listOf, percent } from "../../contract/wording.js";
import { Window, type WindowData } from "../../estimators/window.js";
import { attempt, type Finding, finding, hasError, refuse } from "../../findings/finding.js";
import { remembered } from "../../numerics/once.js";
import { frontierOf } from "../../rules/frontier.js";
import type { Problem } from "../../rules/rule.js";
import { type MethodPlan, type Plan, universeFor, type Weights, windowKey } from "../plan.js";
import { heldNow } from "../trades/holdings.js";
import { holdingsOutside, keeping, keptPastBounds, unsoldPastActive, withKept } from "../trades/kept.js";
import { constraintsOnAbsentAssets } from "../window/limits.js";
import { problemOn } from "../window/problems.js";
import { type Selection, selectLatest, withMix } from "../window/selection.js";
import { missingScores } from "../window/signals.js";
import { shortWindow, singularity } from "../window/warnings.js";
import { windowDataOf } from "../window/window-data.js";

export interface Prepared {
  method: MethodPlan;
  selection: Selection;
  problem: Problem;
}

function risklessNotice({ assets, riskless, added, known }: WindowData): Finding[] {
  const names = riskless.filter((i) => !added.includes(i)).map((i) => assets[i]);
  const message = `${listOf(names)} earned the same in every period, so ${names.length > 1 ? "they count" : "it counts"} as riskless: never shrunk, and left out by the rules that share out risk. The cash section makes such an asset too.`;
  return names.length > 0 && !known ? [finding("riskless-asset", ["data"], message)] : [];
}

/** A conflict names the limits, and what is kept may be the cause. */
function conflicts({ method, problem }: Prepared, held: Weights | undefined): Finding[] {
  const found: Finding[] = [];
  attempt(found, () => frontierOf(problem).feasible());
  const kept = method.mandate.kept.map((asset) => `${asset} at ${percent(held?.get(asset) ?? 0)}`);
  if (kept.length === 0) return found;
  return found.map((one) => ({ ...one, message: `${one.message} What is kept counts too: ${listOf(kept)}.` }));
}

export function prepare(plan: Plan, findings: Finding[]) {
  const { universe, holdings, withHoldings = universe, methods, bootstrap } = plan;
  if (!universe.data && !universe.stated)
    refuse("missing-setting", [], "There is nothing to optimise on. Add data or assumptions, or run the simulation.");
  const windows = new Map<unknown, { selection: Selection; window: Window }>();
  const windowFor = (method: MethodPlan) =>
    remembered(windows, windowKey(universe, method), () => {
      const own = universeFor(universe, method);
      const selection = withKept(withMix(selectLatest(own), method.mix), holdings);
      const window = new Window(windowDataOf(own, selection));
      findings.push(
        ...selection.findings,
        ...risklessNotice(window.data),
        ...(method.mix ? [] : missingScores(own, selection)),
        ...(selection.rows ? shortWindow(selection.rows.length, own.data?.windowAt) : []),
      );
      return { selection, window };
    });
  const main = windowFor(methods[0]).selection;
  const held = heldNow(holdings, universe);
  if (holdings && held) findings.push(...holdingsOutside(holdings, held.weights, withHoldings, main));
  const prepared = methods.flatMap((planned): Prepared[] => {
    const { selection, window } = windowFor(planned);
    const method = keeping(planned, selection);
    if (held) findings.push(...keptPastBounds(planned.mandate, method.mandate.kept, held.weights));
    findings.push(...constraintsOnAbsentAssets(method.mandate, selection.assets));
    if (selection.rows)
      findings.push(
        ...singularity(method, selection.assets.length - window.data.riskless.length, selection.rows.length),
      );
    const problem = attempt(findings, () => problemOn(window, method, held, bootstrap, "answer"));
    if (problem) findings.push(...unsoldPastActive(method.mandate, problem.context.mandate, selection.assets));
    return problem ? [{ method, selection, problem }] : [];
  });
  // A fixed mix is scored as it is, whatever the limits.
  if (!hasError(findings) && !methods[0].mix) findings.push(...conflicts(prepared[0], held?.weights));
  return { held, prepared };
}
