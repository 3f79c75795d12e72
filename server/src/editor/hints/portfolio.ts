// Hints on what the portfolio holds, and on the limits and views that shaped it.
import { chosenPoint, comparedPoint, lookUp } from "../../present/comparison.js";
import { percentage } from "../../contract/format.js";
import { cellText } from "../../present/cells.js";
import { limitWordings } from "../../present/limits.js";
import { settingText } from "../../present/phrases.js";
import { activeCell, holdingOf, positionsOf, totalWeight } from "../../present/weights.js";
import type { OptimizeResult } from "../../contract/results.js";
import { CASH, joined } from "../../contract/wording.js";
import type { KeyPath } from "../../findings/finding.js";
import { type Located, nodeAt } from "../../strategy/syntax/tree.js";
import { pathIs, sameValue } from "../analysis.js";
import { constraintsAt, viewAt, type WithResults } from "./matching.js";
import { pathsOf, sitesOf } from "../sites.js";
import { type Wordings, wordings } from "./wordings.js";

const POSITIONS_SHOWN = [4, 3, 2, 1];

function largestPositions(result: OptimizeResult): Wordings {
  const held = positionsOf(chosenPoint(result.methods[0]));
  return POSITIONS_SHOWN.map((most) =>
    joined(
      ...held.slice(0, most).map(({ asset, text }) => `${asset} ${text}`),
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
  const setting = point !== comparedPoint(result, method) && `at ${settingText(point, method)}`;
  return limitWordings(report, method).map((text) => joined(setting, text));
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
  const { weights } = chosenPoint(result.methods[0]);
  const leftOut = new Set(result.leftOut.map(({ asset }) => asset));
  // A file that lists no assets shows its largest positions beside its data.
  const listsAssets = ["universe", "assumptions"].some((section) => nodeAt(document.root, [section, "assets"]));
  const source = pathsOf(document).find(({ site: { path } }) => path[1] === "prices" || path[1] === "returns");
  const hasTickers = sitesOf(document).some(({ path }) => path[0] === "data" && path.at(-2) === "tickers");
  const positionsAt = listsAssets || hasTickers ? undefined : source?.site.path.slice(0, 2);

  function assetWordings(asset: string, active: number | undefined): Wordings {
    if (lookUp(weights, asset) === undefined) return wordings(leftOut.has(asset) && "left out");
    const { text } = holdingOf(weights, asset);
    return wordings(active !== undefined && joined(text, `${cellText(activeCell(weights, active))} active`), text);
  }

  return ({ path, node }) => {
    if (
      pathIs(path, "universe", "assets", "*") ||
      pathIs(path, "assumptions", "assets", "*") ||
      (!listsAssets && path.at(-2) === "tickers")
    )
      return node.kind === "scalar" ? assetWordings(node.text, lookUp(result.activeWeights, node.text)) : undefined;
    if (pathIs(path, "universe", "groups", "*")) {
      const members = lookUp(result.groups, String(path[2]));
      return members && [cellText(totalWeight(weights, members))];
    }
    if (pathIs(path, "cash") && lookUp(weights, CASH) !== undefined) {
      const { weight, text } = holdingOf(weights, CASH);
      return [weight < 0 ? `borrows ${text.replace("-", "")}` : `${text} in cash`];
    }
    if (pathIs(path, "constraints", "budget") && !nodeAt(document.root, ["method", "constraints", "budget"])) {
      const side = (sign: number) =>
        totalWeight(
          weights,
          Object.keys(weights).filter((asset) => sign * weights[asset] > 0),
        ).value;
      return [`${percentage(side(1))} long, ${percentage(-side(-1))} short`, ""];
    }
    if (positionsAt && sameValue(path, positionsAt)) return largestPositions(result);
    return viewWordings(analysis, path) ?? constraintWordings(analysis, result, path);
  };
}
