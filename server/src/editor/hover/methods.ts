// Hovers on methods and λ.
import { chosenPoint, commonLambda, comparedPoint, isExcessOf, positionsOf } from "../../present/comparison.js";
import { brief, fixed, percentage } from "../../contract/format.js";
import { cvarMeaning, cvarText, realizedText, settingText, termsFor, viewsCondition } from "../../present/phrases.js";
import type { EstimateBasis, Figures, MethodResult, OptimizeResult, Point, Scored } from "../../contract/results.js";
import { comparisonTable, settingsTable, withoutEmptyColumns } from "../../present/tables.js";
import { answerText, rewardMeaning, selectionWarning, titleOf } from "../../present/verdicts.js";
import { sentences } from "../../contract/wording.js";
import type { Computed } from "../analysis.js";
import { simulatedText } from "../figures.js";
import type { MethodOutcome } from "../matching.js";
import { type Block, table, tableOf } from "../prose.js";

const POSITIONS_SHOWN = 10;
const LARGEST_GRID = 201;

const BASES: Record<EstimateBasis, string> = {
  bootstrap: "is the paper's bootstrap estimate",
  "out-of-bag": "is scored on the rows that each resample left out",
  posterior: "is under the posterior",
  fitted: "takes the estimated means and covariances for the truth",
};

export function positionsProse(
  portfolio: Pick<Scored, "weights">,
  title = "largest positions",
  most = POSITIONS_SHOWN,
): Block[] {
  const rows = positionsOf(portfolio).map(([asset, weight]) => [asset, percentage(weight)]);
  return table([title, "weight"], rows, most);
}

/** The expected figures of the objective's returns, beside those from the data that chose the weights. */
function figuresProse(result: OptimizeResult, method: MethodResult, point: Point): Block[] {
  const { expected, ifViewsHold, estimated, estimatedBeforeLimits, fitted } = point;
  const { risk, shortRatio } = termsFor(result.benchmark);
  const row = (name: string, figures?: Figures | null) =>
    figures
      ? [
          [
            name,
            percentage(figures.mean),
            percentage(figures.volatility),
            figures.reward === null ? "" : percentage(figures.reward, 2),
            fixed(figures.informationRatio),
          ],
        ]
      : [];
  const moments = isExcessOf(result, method) ? ["excess", risk] : ["return", "volatility"];
  const rows = [
    ["per year", ...moments, "reward", shortRatio],
    ...row("expected", expected),
    ...row(viewsCondition(method), ifViewsHold),
    ...row(estimatedBeforeLimits ? "in-sample, before limits" : "in-sample", result.window && estimated),
    ...row("in-sample, fitted", estimated.basis === "fitted" ? null : fitted),
  ];
  return [
    ...tableOf(withoutEmptyColumns(rows)),
    sentences(
      result.window &&
        `In-sample ${BASES[estimated.basis]}. It comes from the data that chose the weights, and runs high.`,
      point.lambda !== null && `Reward is mean − ${brief(point.lambda)} · variance.`,
    ),
  ];
}

function tailText({ periodsPerYear }: OptimizeResult, point: Point): string | undefined {
  const { tail } = point;
  if (!tail) return undefined;
  const others = `VaR ${percentage(tail.var)}, CDaR ${percentage(tail.cdar)} and semideviation ${percentage(tail.semideviation)}`;
  return `${cvarText(point)}. ${cvarMeaning(tail.confidence, periodsPerYear)} In-sample, ${others}.`;
}

function pointProse(result: OptimizeResult, method: MethodResult, point: Point): Block[] {
  const { eta, effectiveLambda, search, limitsMovedRisk } = point;
  const effective =
    effectiveLambda === null
      ? "No positive λ makes the plug-in rule give these weights."
      : effectiveLambda !== undefined &&
        `Effective risk aversion ${brief(effectiveLambda)}: the λ at which the plug-in rule gives these weights${result.trades?.cost ? ", but for costs" : ""}.`;
  return [
    { heading: titleOf(method.name, point) },
    answerText(result, method, point),
    ...figuresProse(result, method, point),
    ...positionsProse(point),
    tailText(result, point),
    limitsMovedRisk ? `The limits moved ${percentage(limitsMovedRisk)} of the risk between assets.` : undefined,
    sentences(effective, eta !== undefined && `The reward is highest at the tuning parameter η = ${brief(eta)}.`),
    search &&
      !search.exact &&
      `The search for which assets to hold stopped with a gap of ${percentage(search.gap, 3)}.`,
  ];
}

function gridProse({ optimize }: Computed, { estimate, tested, simulated }: MethodOutcome): Block[] {
  if (simulated) {
    const rows = simulated.map((trial) => [
      settingText(trial),
      percentage(trial.mean, 2),
      percentage(trial.volatility, 2),
      trial.reward === null ? "" : simulatedText(trial),
    ]);
    return tableOf(withoutEmptyColumns([["simulated", "return", "volatility", "reward"], ...rows]), LARGEST_GRID);
  }
  if (!optimize || !estimate || estimate.points.length < 2) return [];
  return [
    ...tableOf(settingsTable(optimize, estimate, tested?.fixed), LARGEST_GRID),
    sentences(
      "Figures are expected ones unless marked. ★ is chosen, by its in-sample ratio.",
      tested && "A row's realised ratio is that of keeping to it throughout.",
    ),
  ];
}

/** One λ of a list, or else the whole grid with its chosen point. */
export function lambdaProse(results: Computed, outcome: MethodOutcome | undefined, listed?: unknown): Block[] {
  if (!outcome) return [];
  const { estimate } = outcome;
  if (!estimate || !results.optimize) return gridProse(results, outcome);
  const point = listed === undefined ? chosenPoint(estimate) : estimate.points.find(({ lambda }) => lambda === listed);
  if (!point) return [];
  const ofPoint = pointProse(results.optimize, estimate, point);
  return listed === undefined
    ? [...gridProse(results, outcome), ...ofPoint]
    : [...ofPoint, ...gridProse(results, outcome)];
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
        `Its backtest realised a ratio of ${realizedText(tested.realized)}${tested.fixed.length > 1 ? ", choosing its setting anew at each rebalance" : ""}.`,
        tested.versusMain?.verdict,
      ),
    ...gridProse(results, outcome),
  ];
}

export const comparisonProse = (result: OptimizeResult): Block[] => [
  { heading: "Expected per year" },
  ...tableOf(comparisonTable(result), Infinity),
  sentences(rewardMeaning(result), selectionWarning(result.methods)),
];
