// Hovers on methods and their settings.
import { brief, percentage } from "../../contract/format.js";
import type { MethodResult, OptimizeResult, Point, Scored } from "../../contract/results.js";
import { sentences } from "../../contract/wording.js";
import type { KeyPath } from "../../findings/finding.js";
import { answerText } from "../../present/answer.js";
import { differenceSentences, levelText } from "../../present/backtest.js";
import { impliedReturnsSection } from "../../present/beliefs.js";
import { cellText } from "../../present/cells.js";
import { chosenPoint, commonLambda, comparedPoint } from "../../present/comparison.js";
import { searchText } from "../../present/limits.js";
import { inSampleSection, settingsSection } from "../../present/methods.js";
import { cvarMeaning, cvarText, impliedLambda, pointName, ratioCell, termsOf } from "../../present/phrases.js";
import { simulationSection } from "../../present/simulation.js";
import { positionsOf } from "../../present/weights.js";
import type { Computed } from "../analysis.js";
import { listedPoint, type MethodOutcome, type WithResults } from "../hints/matching.js";
import { type Block, sectionProse, table } from "../prose.js";

const POSITIONS_SHOWN = 10;
const LARGEST_GRID = 201;

export function positionsProse(
  portfolio: Pick<Scored, "weights">,
  title = "largest positions",
  most = POSITIONS_SHOWN,
): Block[] {
  const rows = positionsOf(portfolio).map(({ asset, text }) => [asset, text]);
  return table([title, "weight"], rows, most);
}

function tailText(result: OptimizeResult, point: Point): string | undefined {
  const { tail } = point;
  if (!tail) return undefined;
  const others = `VaR ${percentage(tail.var)}, CDaR ${percentage(tail.cdar)} and semideviation ${percentage(tail.semideviation)}`;
  return `${cvarText(point)}. ${cvarMeaning(tail.confidence, result)} In the window, ${others}.`;
}

/** What the point's setting means. */
function settingMeaning(result: OptimizeResult, method: MethodResult, point: Point): string {
  const { eta, effectiveLambda, lambda, target } = point;
  const { against } = termsOf(result, method);
  const effective =
    effectiveLambda === null
      ? "No positive λ makes the plug-in rule give these weights."
      : effectiveLambda !== undefined &&
        `Effective risk aversion ${brief(effectiveLambda)}: the λ at which the plug-in rule gives these weights${result.trades?.cost ? ", but for costs" : ""}.`;
  return sentences(
    target !== undefined && against !== null && `The target is a return over ${against}.`,
    impliedLambda(point) && `This level of risk implies ${impliedLambda(point)}.`,
    lambda !== null && `Reward is mean − ${brief(lambda)} · variance.`,
    effective,
    eta !== undefined && `The reward is highest at the tuning parameter η = ${brief(eta)}.`,
  );
}

function pointProse(result: OptimizeResult, method: MethodResult, point: Point): Block[] {
  const { search, limitsMovedRisk } = point;
  const portfolios = [{ name: method.name, method, scored: point, point }];
  return [
    { heading: pointName(method, point) },
    answerText(result, method, point),
    ...positionsProse(point),
    ...sectionProse(inSampleSection(result, portfolios)),
    settingMeaning(result, method, point),
    ...sectionProse(impliedReturnsSection(result, portfolios)),
    tailText(result, point),
    limitsMovedRisk ? `The limits moved ${percentage(limitsMovedRisk)} of the risk between assets.` : undefined,
    search?.exact === false && searchText(point),
  ];
}

function gridProse({ optimize, simulate }: Computed, { name, estimate, tested, simulated }: MethodOutcome): Block[] {
  const section =
    simulate && simulated
      ? simulationSection(simulate, [{ ...estimate, name, points: simulated }])
      : optimize && estimate && settingsSection(optimize, estimate, tested?.fixed);
  return sectionProse(section, LARGEST_GRID);
}

/** One setting of a list, or else the whole grid with its chosen point. */
export function settingProse(analysis: WithResults, outcome: MethodOutcome | undefined, path: KeyPath): Block[] {
  if (!outcome) return [];
  const { results } = analysis;
  const { estimate } = outcome;
  const grid = gridProse(results, outcome);
  if (!estimate || !results.optimize) return grid;
  if (typeof path.at(-1) !== "number")
    return [...grid, ...pointProse(results.optimize, estimate, chosenPoint(estimate))];
  const point = listedPoint(analysis, path, estimate.points);
  return point ? [...pointProse(results.optimize, estimate, point), ...grid] : [];
}

export function methodProse(results: Computed, outcome: MethodOutcome): Block[] {
  const { optimize, backtest } = results;
  const { estimate, tested, name } = outcome;
  const point = optimize && estimate && comparedPoint(optimize, estimate);
  const shrinkage = estimate?.moments.shrinkage;
  const lambda = optimize ? commonLambda(optimize) : null;
  return [
    ...(optimize && estimate && point ? pointProse(optimize, estimate, point) : [{ heading: name }]),
    point &&
      lambda !== null &&
      point.lambda !== lambda &&
      `A reward in its hint is at the main method's λ, ${brief(lambda)}.`,
    shrinkage !== undefined && `The covariance is shrunk ${percentage(shrinkage)} of the way to its target.`,
    backtest &&
      tested &&
      sentences(
        `Its backtest realised a ratio of ${cellText(ratioCell(tested.realized))}${tested.fixed.length > 1 && tested.level === undefined ? ", choosing its setting anew at each rebalance" : ""}.`,
        levelText(tested),
        ...differenceSentences(backtest, [tested]),
      ),
    ...gridProse(results, outcome),
  ];
}
