// Hovers on λ, methods, backtests and simulations.
import { count } from "../../findings/wording.js";
import type { BacktestResult, Basis, OptimizeResult, Point, SimulateResult } from "../../studies/results.js";
import type { Computed } from "../analysis.js";
import { brief, estimateText, fixed, momentsText, percentage, realizedText, simulatedText } from "../figures.js";
import { chosenPoint, holdingsOf, lambdaMethod, type MethodOutcome } from "../matching.js";
import { table, type Block } from "../prose.js";

const HOLDINGS_SHOWN = 10;
const LARGEST_GRID = 200;

const BASES: Record<Basis, string> = {
  bootstrap: "The figures are annual bootstrap estimates, which tend to be optimistic.",
  "out-of-bag": "The figures are annual estimates, scored on the rows that each resample left out.",
  posterior: "The figures are annual estimates under the posterior.",
  fitted: "The figures are annual estimates that take the means and covariances for the truth.",
};

export function holdingsProse(result: OptimizeResult, point: Point, most = HOLDINGS_SHOWN): Block[] {
  const rows = holdingsOf(result, point).map(([asset, weight]) => [asset, percentage(weight)]);
  return table(["largest holdings", "weight"], rows, most);
}

function pointProse(result: OptimizeResult, point: Point, isExcess: boolean): Block[] {
  const { eta, effectiveLambda, estimated, search } = point;
  const effective =
    effectiveLambda === null
      ? "No positive λ makes the plug-in rule give these weights."
      : effectiveLambda !== undefined &&
        `Effective risk aversion ${brief(effectiveLambda)}: the λ at which the plug-in rule gives these weights.`;
  return [
    estimated.reward !== null && momentsText(estimated, isExcess),
    BASES[estimated.basis],
    [eta !== undefined && `η = ${brief(eta)}.`, effective].filter(Boolean).join(" "),
    search &&
      !search.exact &&
      `The search for which assets to hold stopped with a gap of ${percentage(search.gap, 3)}.`,
    ...holdingsProse(result, point),
  ];
}

function gridProse({ estimate, tested, simulated }: MethodOutcome): Block[] {
  const header = ["λ"];
  if (estimate) header.push("reward est.", "IR est.");
  if (tested) header.push("IR realised");
  if (simulated) header.push("simulated reward");
  const rows = (estimate?.points ?? simulated ?? []).map(({ lambda, target }, i) => {
    const setting = target === undefined ? brief(lambda) : `target ${percentage(target, 2)}`;
    const row = [i === estimate?.chosen ? `${setting} ★` : setting];
    const [point, track, trial] = [estimate?.points.at(i), tested?.fixed.at(i), simulated?.at(i)];
    if (point) row.push(percentage(point.estimated.reward, 2), fixed(point.estimated.informationRatio));
    if (tested) row.push(track ? realizedText(track.realized) : "n/a");
    if (simulated) row.push(trial ? simulatedText(trial) : "n/a");
    return row;
  });
  if (rows.length < 2 && !simulated) return [];
  return [...table(header, rows, LARGEST_GRID), estimate && rows.length > 1 && "★ has the best estimated ratio."];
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
    { heading: `${name} at λ = ${brief(point.lambda)}${point === chosenPoint(estimate) ? ", the chosen one" : ""}` },
    estimateText(point, isExcess, realized),
    ...pointProse(results.optimize, point, isExcess),
  ];
}

export function methodProse({ optimize }: Computed, method: MethodOutcome): Block[] {
  const { estimate, tested, name, isExcess } = method;
  const point = estimate && chosenPoint(estimate);
  const shrinkage = estimate?.moments.shrinkage;
  return [
    { heading: point?.lambda == null ? name : `${name} at λ = ${brief(point.lambda)}` },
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
