// Hovers on λ, methods, backtests and simulations.
import { brief, fixed, percentage } from "../../contract/format.js";
import type {
  BacktestResult,
  EstimateBasis,
  Figures,
  OptimizeResult,
  Point,
  SimulateResult,
} from "../../contract/results.js";
import { count } from "../../contract/wording.js";
import type { Computed } from "../analysis.js";
import { estimateText, realizedText, simulatedText } from "../figures.js";
import { chosenPoint, holdingsOf, lambdaMethod, type MethodOutcome } from "../matching.js";
import { type Block, table } from "../prose.js";

const HOLDINGS_SHOWN = 10;
const LARGEST_GRID = 200;

const AS_TRUTH = "take the means and covariances for the truth.";

const BASES: Record<EstimateBasis, string> = {
  bootstrap: "The estimates come from the bootstrap, and tend to be optimistic.",
  "out-of-bag": "The estimates are scored on the rows that each resample left out.",
  posterior: "The estimates are under the posterior.",
  fitted: `The estimates ${AS_TRUTH}`,
};

const HELD_FIXED =
  "A row's realised ratio is that of keeping to it throughout; the method's is that of choosing anew at each rebalance.";

const sentences = (...parts: (string | false | undefined)[]) => parts.filter(Boolean).join(" ");

function titleOf(name: string, { lambda, target }: Point): string {
  if (target !== undefined) return `${name} at a target of ${percentage(target, 2)}`;
  return lambda === null ? name : `${name} at λ = ${brief(lambda)}`;
}

export function holdingsProse(result: OptimizeResult, point: Point, most = HOLDINGS_SHOWN): Block[] {
  const rows = holdingsOf(result, point).map(([asset, weight]) => [asset, percentage(weight)]);
  return table(["largest holdings", "weight"], rows, most);
}

function pointProse(result: OptimizeResult, point: Point, isExcess: boolean): Block[] {
  const { eta, effectiveLambda, estimated, fitted, search } = point;
  const effective =
    effectiveLambda === null
      ? "No positive λ makes the plug-in rule give these weights."
      : effectiveLambda !== undefined &&
        `Effective risk aversion ${brief(effectiveLambda)}: the λ at which the plug-in rule gives these weights${result.trades?.cost ? ", but for costs" : ""}.`;
  const kind = isExcess ? "excess " : "";
  const row = (name: string, { mean, volatility, reward, informationRatio }: Figures) => [
    name,
    ...[mean, volatility].map((figure) => percentage(figure)),
    ...(estimated.reward === null ? [] : [percentage(reward, 2)]),
    fixed(informationRatio),
  ];
  const isFitted = estimated.basis === "fitted";
  const benchmark = result.benchmark.name === null ? "a rate of 0" : "the benchmark";
  return [
    ...table(
      ["per year", `${kind}mean`, `${kind}volatility`, ...(estimated.reward === null ? [] : ["reward"]), "IR"],
      [
        row(point.estimatedBeforeLimits ? "before limits" : "estimated", estimated),
        ...(isFitted ? [] : [row("fitted", fitted)]),
      ],
    ),
    sentences(BASES[estimated.basis], !isFitted && `The fitted ones ${AS_TRUTH}`),
    sentences(
      estimated.reward !== null && "Reward is mean − λ · variance.",
      `IR, the information ratio, is the mean return over ${benchmark} divided by its volatility.`,
    ),
    sentences(effective, eta !== undefined && `The reward is highest at the tuning parameter η = ${brief(eta)}.`),
    search &&
      !search.exact &&
      `The search for which assets to hold stopped with a gap of ${percentage(search.gap, 3)}.`,
    ...holdingsProse(result, point),
  ];
}

function gridProse({ estimate, tested, simulated }: MethodOutcome): Block[] {
  const points = estimate?.points ?? simulated ?? [];
  const hasLambda = points.some(({ lambda }) => lambda !== null);
  if (!hasLambda && points.length < 2) return [];
  const header = [hasLambda ? "λ" : "target"];
  if (estimate) header.push(hasLambda ? "reward est." : "mean est.", "IR est.");
  if (tested) header.push("IR realised");
  if (simulated) header.push(hasLambda ? "simulated reward" : "simulated mean");
  const rows = points.map(({ lambda, target }, i) => {
    const setting = target === undefined ? brief(lambda) : percentage(target, 2);
    const row = [i === estimate?.chosen ? `${setting} ★` : setting];
    const [point, track, trial] = [estimate?.points.at(i), tested?.fixed.at(i), simulated?.at(i)];
    if (point) {
      const { reward, mean, informationRatio } = point.estimated;
      row.push(percentage(hasLambda ? reward : mean, 2), fixed(informationRatio));
    }
    if (tested) row.push(track ? realizedText(track.realized) : "n/a");
    if (simulated) row.push(trial && hasLambda ? simulatedText(trial) : percentage(trial?.mean, 2));
    return row;
  });
  if (rows.length < 2 && !simulated) return [];
  const isChoice = rows.length > 1;
  return [
    ...table(header, rows, LARGEST_GRID),
    sentences(estimate && isChoice && "★ has the best estimated ratio.", tested && isChoice && HELD_FIXED),
  ];
}

/** One λ of a list, or else the whole grid with its chosen point. */
export function lambdaProse(results: Computed, listed?: unknown): Block[] {
  const method = lambdaMethod(results);
  if (!method) return [];
  const { estimate, tested, name, isExcess } = method;
  if (!estimate || !results.optimize) return gridProse(method);
  const point = listed === undefined ? chosenPoint(estimate) : estimate.points.find(({ lambda }) => lambda === listed);
  if (!point) return [];
  const realized = tested?.fixed.find(({ lambda }) => lambda === point.lambda)?.realized;
  return [
    ...(listed === undefined ? gridProse(method) : []),
    {
      heading:
        titleOf(name, point) +
        (point === chosenPoint(estimate) && estimate.points.length > 1 ? ", the chosen one" : ""),
    },
    estimateText(point, isExcess, realized),
    ...pointProse(results.optimize, point, isExcess),
  ];
}

export function methodProse({ optimize }: Computed, method: MethodOutcome): Block[] {
  const { estimate, tested, name, isExcess } = method;
  const point = estimate && chosenPoint(estimate);
  const shrinkage = estimate?.moments.shrinkage;
  return [
    { heading: point ? titleOf(name, point) : name },
    point && estimateText(point, isExcess, tested?.realized),
    shrinkage !== undefined && `The covariance is shrunk ${percentage(shrinkage)} of the way to its target.`,
    tested?.versusMain?.verdict,
    ...(optimize && point ? pointProse(optimize, point, isExcess) : []),
    ...gridProse(method),
  ];
}

export function backtestProse({ periods, methods }: BacktestResult): Block[] {
  const rows = methods.map(({ name, realized, estimatedRatio, maxDrawdown, turnover }) => [
    name,
    realizedText(realized),
    fixed(estimatedRatio),
    ...[realized.mean, realized.volatility, maxDrawdown].map((figure) => percentage(figure)),
    percentage(turnover, 0),
  ]);
  return [
    `${count(periods.length, "test period")}, ${periods[0]} to ${periods.at(-1)}. Mean, volatility and turnover are annual; ± is a 95% interval.`,
    ...table(["method", "IR realised", "IR est.", "excess mean", "excess volatility", "drawdown", "turnover"], rows),
    ...methods.map(({ versusMain }) => versusMain?.verdict),
    ...methods.map(({ name, fallbacks }) => fallbacks > 0 && `${name} fell back in ${count(fallbacks, "period")}.`),
  ];
}

export function simulationProse({ runs, periods, truth, methods }: SimulateResult): Block[] {
  const rows = methods.flatMap(({ name, points }) =>
    points.flatMap((point) =>
      (point.rewards ?? [point]).map((scored) => [
        point.target === undefined ? name : `${name}, target ${percentage(point.target, 2)}`,
        brief(scored.lambda),
        simulatedText(scored),
        percentage(point.mean, 2),
        percentage(point.volatility, 2),
      ]),
    ),
  );
  return [
    `${count(runs, "simulated run")} of ${count(periods, "period")}, with the ${truth} as the truth. ± is one standard error.`,
    ...table(["method", "λ", "reward", "mean", "volatility"], rows, 60),
  ];
}
