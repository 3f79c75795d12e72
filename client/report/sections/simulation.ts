import * as Plot from "@observablehq/plot";
import { count } from "../../../server/src/contract/wording.js";
import type { SimulateResult } from "../../../server/src/contract/results.js";
import { simulationCsv } from "../../../server/src/contract/csv.js";
import { type Child, grid, h } from "../parts/dom.js";
import { chart, tableFigure } from "../parts/figure.js";
import { amount, finePercent, finestPercent, percentTick } from "../parts/format.js";
import { GREY, INK, type Key, lineLook } from "../parts/palette.js";
import { axis, plot, stroked, tooltip } from "../parts/plot.js";
import { numbers, tabulate, words } from "../parts/table.js";
import { bySetting, pointName, scoresOf, settingText } from "../reading.js";
import type { View } from "../view.js";
import { againstLambda } from "./curves.js";
import { RISK_AND_RETURN } from "./frontier.js";

const TRUTH: Key = { name: "True frontier", shape: "line", color: GREY, dash: "4 3" };

const hasLambda = ({ lambda }: { lambda: number | null }) => lambda !== null;

function curvesOf({ methods }: SimulateResult) {
  return methods.map((method, i) => {
    const look = i === methods.length - 1 ? { color: INK } : lineLook(i);
    const key: Key = { ...look, name: method.name, shape: method.points.length > 1 ? "line" : "dot" };
    return { key, points: bySetting(method.points).map((point) => ({ ...point, name: pointName(method, point) })) };
  });
}

function frontiers(view: View, result: SimulateResult): Child {
  const curves = curvesOf(result);
  const truth = (result.trueFrontier ?? []).map((point) => ({ ...point, name: TRUTH.name }));
  const rows = [...curves.flatMap(({ points }) => points), ...truth];
  return chart(view, {
    id: "actual-frontiers",
    title: "What each method really delivers",
    about: "The further a curve lies below and to the right of the oracle’s, the more its estimation errors cost.",
    legend: [...curves.map(({ key }) => key), ...(truth.length > 0 ? [TRUTH] : [])],
    height: 300,
    draw: (size) =>
      plot(size, {
        x: axis("Actual volatility σ (% a year)"),
        y: axis("Actual return μ (% a year)"),
        marks: [
          Plot.line(truth, { ...RISK_AND_RETURN, ...stroked(TRUTH) }),
          curves
            .toReversed()
            .map(({ key, points }) => [
              Plot.line(points, { ...RISK_AND_RETURN, ...stroked(key) }),
              Plot.dot(points, { ...RISK_AND_RETURN, fill: key.color, r: points.length > 1 ? 2.5 : 4.5 }),
            ]),
          tooltip(rows, RISK_AND_RETURN, (row) => [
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

export function simulationSection(view: View, result: SimulateResult): Child {
  const curves = curvesOf(result);
  const rows = curves
    .flatMap(({ points }) => points)
    .flatMap((point) =>
      point.target === undefined && point.rewards
        ? point.rewards.map((score) => ({ ...point, ...score, name: `${point.name}, ${settingText(score)}` }))
        : [point],
    );
  const truth = result.truth === "prior" ? "drawn anew from the prior each time" : "those that the file assumes";
  const histories = `${amount(result.runs)} simulated histories of ${count(result.periods, "period")}`;
  return [
    h("p", {}, `Each method learnt from ${histories}, and was scored on the true means and covariances: ${truth}.`),
    grid(
      frontiers(view, result),
      againstLambda(view, {
        id: "simulated-reward",
        title: "Actual reward at each λ",
        about: "Reward is the return less λ times its variance. Bands are 95% intervals.",
        label: "Actual reward (% a year)",
        tick: percentTick,
        format: finestPercent,
        curves: curves.map(({ key, points }) => ({
          key: { ...key, shape: "line" },
          steps: points
            .filter(({ target }) => target === undefined)
            .flatMap(scoresOf)
            .map(({ lambda, reward, standardError }) => ({
              lambda,
              value: reward,
              margin: standardError && 1.96 * standardError,
            })),
        })),
      }),
    ),
    tableFigure(view, {
      id: "simulated-results",
      title: "Results of the simulation",
      csv: () => simulationCsv(result),
      table: tabulate(
        [...bySetting(rows.filter(hasLambda)), ...rows.filter((row) => !hasLambda(row))],
        [
          words("Method", (row) => row.name),
          numbers("Reward", (row) => row.reward, finestPercent),
          numbers("Standard error", (row) => row.standardError, finestPercent),
          numbers("Return", (row) => row.mean, finePercent),
          numbers("Volatility", (row) => row.volatility, finePercent),
        ],
      ),
    }),
  ];
}
