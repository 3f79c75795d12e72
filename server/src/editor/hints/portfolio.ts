// Hints on what the portfolio holds, and on the limits and views that shaped it.
import { chosenPoint, comparedPoint, positionsOf, shownWeights } from "../../present/comparison.js";
import { percentage, signed } from "../../contract/format.js";
import { settingText } from "../../present/phrases.js";
import type { OptimizeResult } from "../../contract/results.js";
import { joined } from "../../contract/wording.js";
import type { KeyPath } from "../../findings/finding.js";
import { type Located, nodeAt } from "../../strategy/syntax/tree.js";
import { CASH } from "../../studies/plan.js";
import { named, pathIs, sameValue } from "../analysis.js";
import { constraintHint, expectedValueOf } from "../constraint-figures.js";
import { constraintsAt, viewAt, type WithResults } from "../matching.js";
import { pathsOf } from "../sites.js";
import { type Wordings, wordings } from "./wordings.js";

const POSITIONS_SHOWN = [4, 3, 2, 1];

function largestPositions(result: OptimizeResult): Wordings {
  const held = positionsOf(chosenPoint(result.methods[0]));
  return POSITIONS_SHOWN.map((most) =>
    joined(
      ...held.slice(0, most).map(([asset, weight]) => `${asset} ${percentage(weight)}`),
      held.length > most && `${held.length - most} more`,
    ),
  );
}

function constraintWordings(analysis: WithResults, result: OptimizeResult, path: KeyPath): Wordings | undefined {
  const { method, reports } = constraintsAt(analysis, path) ?? {};
  // A range gives a report for each of its ends.
  const report = reports?.find(({ status }) => status !== "slack") ?? reports?.at(0);
  if (!method || !report) return undefined;
  const point = chosenPoint(method);
  // A method's limits are reported at its own choice of λ, which its hint may not be at.
  const setting = point !== comparedPoint(result, method) && `at ${settingText(point)}`;
  const expected = expectedValueOf(report, method);
  const beside = expected !== undefined && `${percentage(expected)} expected`;
  return [
    joined(setting, constraintHint(report), beside),
    joined(setting, report.status, beside),
    joined(setting, report.status),
  ];
}

function viewWordings(analysis: WithResults, path: KeyPath): Wordings | undefined {
  const view = viewAt(analysis, path);
  if (!view) return undefined;
  const [before, after] = [view.equilibrium, view.posterior].map((mean) => percentage(mean, 2));
  if (view.onlyIn) return [`only in ${view.onlyIn}: posterior ${after}`, "not in the main method"];
  return [`equilibrium ${before}, posterior ${after}`, `posterior ${after}`];
}

export function portfolioHints(analysis: WithResults): (site: Located) => Wordings | undefined {
  const { document } = analysis;
  const result = analysis.results.optimize;
  if (!result) return () => undefined;
  const point = chosenPoint(result.methods[0]);
  const weights = shownWeights(point);
  const leftOut = new Set(result.leftOut.map(({ asset }) => asset));
  const totalOf = (assets: string[]) => assets.reduce((sum, asset) => sum + (named(point.weights, asset) ?? 0), 0);
  // A file that lists no assets shows its largest positions beside its data.
  const listsAssets = ["universe", "assumptions"].some((section) => nodeAt(document.root, [section, "assets"]));
  const source = pathsOf(document).find(({ site: { path } }) => path[1] === "prices" || path[1] === "returns");
  const positionsAt = listsAssets ? undefined : source?.site.path.slice(0, 2);

  function assetWordings(asset: string, active: number | undefined): Wordings {
    if (!weights.has(asset)) return wordings(leftOut.has(asset) && "left out");
    const weight = percentage(weights.get(asset));
    return wordings(active !== undefined && joined(weight, `${signed(percentage(active))} active`), weight);
  }

  return ({ path, node }) => {
    if (pathIs(path, "universe", "assets", "*") || pathIs(path, "assumptions", "assets", "*"))
      return node.kind === "scalar" ? assetWordings(node.text, named(result.activeWeights, node.text)) : undefined;
    if (pathIs(path, "universe", "groups", "*")) {
      const members = named(result.groups, String(path[2]));
      return members && [percentage(totalOf(members))];
    }
    const cash = pathIs(path, "cash") ? weights.get(CASH) : undefined;
    if (cash !== undefined) return [cash < 0 ? `borrows ${percentage(-cash)}` : `${percentage(cash)} in cash`];
    if (pathIs(path, "constraints", "budget") && !nodeAt(document.root, ["method", "constraints", "budget"])) {
      const side = (sign: number) => totalOf([...weights.keys()].filter((asset) => sign * point.weights[asset] > 0));
      return [`${percentage(side(1))} long, ${percentage(-side(-1))} short`, ""];
    }
    if (positionsAt && sameValue(path, positionsAt)) return largestPositions(result);
    return viewWordings(analysis, path) ?? constraintWordings(analysis, result, path);
  };
}
