import * as Plot from "@observablehq/plot";
import { count } from "../../../server/src/contract/wording.js";
import type { SimulatedPoint, SimulateResult } from "../../../server/src/contract/results.js";
import { simulationCsv } from "../../../server/src/present/csv.js";
import { type Child, grid, h } from "../parts/dom.js";
import { chart, tableFigure } from "../parts/figure.js";
import { amount, finePercent, finestPercent, percentTick, withMargin } from "../parts/format.js";
import { GREY, INK, type Key, lineLook } from "../parts/palette.js";
import { axis, paddedRange, plot, stroked, tooltip } from "../parts/plot.js";
import { numbers, tabulate, words } from "../parts/table.js";
import { bySetting, pointName, settingText } from "../reading.js";
import type { View } from "../view.js";
import { againstLambda } from "./curves.js";

const TRUTH: Key = { name: "True frontier", shape: "line", color: GREY, dash: "4 3" };

const RISK_AND_RETURN = {
  x: (spot: { volatility: number }) => spot.volatility,
  y: (spot: { mean: number }) => spot.mean,
};

/** A point has one reward at its own λ, or one at each λ of the grid if it has none. A target has none. */
const scoresAtLambda = (points: readonly SimulatedPoint[]) =>
  points.flatMap((point): Pick<SimulatedPoint, "lambda" | "reward" | "standardError">[] =>
    point.target === undefined ? (point.rewards ?? [point]) : [],
  );

function curvesOf({ methods }: SimulateResult) {
  return methods.map((method, i) => {
    const look = i === methods.length - 1 ? { color: INK } : lineLook(i);
    const key: Key = { ...look, name: method.name, shape: method.points.length > 1 ? "line" : "dot" };
    return { key, points: bySetting(method.points).map((point) => ({ ...point, name: pointName(method, point) })) };
  });
}

function frontiers(view: View, result: SimulateResult, height: number): Child {
  const curves = curvesOf(result);
  const truth = (result.trueFrontier ?? []).map((point) => ({ ...point, name: TRUTH.name }));
  const earned = curves.flatMap(({ points }) => points);
  const rows = [...earned, ...truth];
  return chart(view, {
    id: "actual-frontiers",
    title: "What each method really delivers",
    about: "The further a curve lies below and to the right of the oracle’s, the more its estimation errors cost.",
    legend: [...curves.map(({ key }) => key), ...(truth.length > 0 ? [TRUTH] : [])],
    height,
    draw: (size) =>
      plot(size, {
        x: {
          ...axis("Actual volatility"),
          domain: paddedRange(earned.map(RISK_AND_RETURN.x)),
          nice: false,
          tickSpacing: 70,
        },
        y: { ...axis("Actual return"), domain: paddedRange(earned.map(RISK_AND_RETURN.y)), nice: false },
        marks: [
          Plot.line(truth, { ...RISK_AND_RETURN, ...stroked(TRUTH), clip: true }),
          curves
            .toReversed()
            .map(({ key, points }) => [
              Plot.line(points, { ...RISK_AND_RETURN, ...stroked(key) }),
              Plot.dot(points, { ...RISK_AND_RETURN, fill: key.color, r: points.length > 1 ? 2.5 : 4.5 }),
            ]),
          tooltip(earned, RISK_AND_RETURN, (row) => [
            row.name,
            `Return ${finePercent(row.mean)}`,
            `Volatility ${finePercent(row.volatility)}`,
          ]),
        ],
      }),
    table: () =>
      tabulate(rows, [
        words("Point", (row) => row.name),
        numbers("Return", (row) => row.mean, finePercent),
        numbers("Volatility", (row) => row.volatility, finePercent),
      ]),
  });
}

/** A row for each λ and a column for each method, as in the paper's tables. */
function rewards(view: View, result: SimulateResult): Child {
  const columns = result.methods.map(({ name, points }) => ({ name, scores: scoresAtLambda(points) }));
  const lambdas = [...new Set(columns.flatMap(({ scores }) => scores.flatMap(({ lambda }) => lambda ?? [])))];
  if (lambdas.length === 0) return null;
  const columnOf = ({ name, scores }: (typeof columns)[number]) => {
    const at = (lambda: number) => scores.find((score) => score.lambda === lambda);
    const show = (lambda: number) =>
      withMargin(at(lambda)?.reward ?? null, at(lambda)?.standardError || null, finestPercent);
    return numbers(name, (lambda: number) => at(lambda)?.reward, { show });
  };
  return tableFigure(view, {
    id: "simulated-results",
    title: "Actual reward of each method",
    about: "Reward is the yearly return less λ times its variance, ± its standard error.",
    csv: () => simulationCsv(result),
    table: tabulate(
      lambdas.sort((a, b) => a - b),
      [words("Risk aversion", (lambda) => settingText({ lambda })), ...columns.map(columnOf)],
    ),
  });
}

const rewardCurves = (view: View, result: SimulateResult): Child =>
  againstLambda(view, {
    id: "simulated-reward",
    title: "Actual reward at each λ",
    about: "Bands are 95% intervals.",
    label: "Actual reward",
    tick: percentTick,
    format: finestPercent,
    curves: curvesOf(result).map(({ key, points }) => ({
      key: { ...key, shape: "line" },
      steps: scoresAtLambda(points).map(({ lambda, reward, standardError }) => ({
        lambda,
        value: reward,
        margin: standardError && 1.96 * standardError,
      })),
    })),
  });

export function simulationSection(view: View, result: SimulateResult): Child {
  const truth = result.truth === "prior" ? "drawn anew from the prior each time" : "that the file assumes";
  const histories = `${amount(result.runs)} simulated histories of ${count(result.periods, "period")}`;
  // Methods that aim at target returns have no reward, so only their frontiers can be compared.
  const hasTargets = result.methods.some(({ points }) => points.some(({ target }) => target !== undefined));
  return [
    h(
      "p",
      {},
      `Each method learnt from ${histories}, and was scored on the true means and covariances, ${truth}. Only the oracle knows them.`,
    ),
    hasTargets
      ? [frontiers(view, result, 380), rewards(view, result)]
      : [rewards(view, result), grid(frontiers(view, result, 220), rewardCurves(view, result))],
  ];
}
