// Everything short of solving: each method's window and problem, and the holdings.
import { listOf } from "../../contract/wording.js";
import { Window, type WindowData } from "../../estimators/window.js";
import { attempt, type Finding, finding, hasError, refuse } from "../../findings/finding.js";
import { remembered } from "../../numerics/once.js";
import { frontierOf } from "../../rules/frontier.js";
import type { Problem } from "../../rules/rule.js";
import { type MethodPlan, type Plan, universeFor } from "../plan.js";
import { heldNow, holdingsOutside } from "../trades/holdings.js";
import { constraintsOnAbsentAssets } from "../window/constraints.js";
import { problemOn } from "../window/problems.js";
import { type Selection, selectLatest } from "../window/selection.js";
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

export function prepare({ universe, holdings, methods, bootstrap }: Plan, findings: Finding[]) {
  if (!universe.data && !universe.assumed)
    refuse("missing-setting", [], "There is nothing to optimise on. Add data or assumptions, or run the simulation.");
  const windows = new Map<number | undefined, { selection: Selection; window: Window }>();
  const windowFor = (method: MethodPlan) =>
    remembered(windows, method.window, () => {
      const own = universeFor(universe, method);
      const selection = selectLatest(own);
      const window = new Window(windowDataOf(own, selection));
      findings.push(
        ...selection.findings,
        ...risklessNotice(window.data),
        ...(selection.rows ? shortWindow(selection.rows.length, own.data?.windowAt) : []),
      );
      return { selection, window };
    });
  const { assets } = windowFor(methods[0]).selection;
  const held = heldNow(holdings, universe);
  findings.push(...holdingsOutside(held, assets));
  const prepared = methods.flatMap((method): Prepared[] => {
    const { selection, window } = windowFor(method);
    findings.push(...constraintsOnAbsentAssets(method.mandate, selection.assets));
    if (selection.rows)
      findings.push(
        ...singularity(method, selection.assets.length - window.data.riskless.length, selection.rows.length),
      );
    const problem = attempt(findings, () => problemOn(window, method, held?.weights, bootstrap, "answer"));
    return problem ? [{ method, selection, problem }] : [];
  });
  if (!hasError(findings)) attempt(findings, () => frontierOf(prepared[0].problem).feasible());
  return { held, prepared };
}
