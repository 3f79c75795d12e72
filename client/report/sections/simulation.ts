import * as Plot from "@observablehq/plot";
import type { SimulatedPoint, SimulateResult } from "../../../server/src/contract/results.js";
import { figure, tabulate } from "../../../server/src/present/cells.js";
import { simulationCsv } from "../../../server/src/present/csv.js";
import { bySetting, pointName } from "../../../server/src/present/phrases.js";
import { NORMAL_95 } from "../../../server/src/present/signals.js";
import { rewardsSection } from "../../../server/src/present/simulated-rewards.js";
import { scoresOf, simulationSection, simulationText } from "../../../server/src/present/simulation.js";
import { type Child, grid, paragraph } from "../parts/dom.js";
import { chart, tableFigure } from "../parts/figure.js";
import { fold } from "../parts/fold.js";
import { GREY, INK, type Key } from "../parts/palette.js";
import { axis, paddedRange, plot, stroked, tooltip } from "../parts/plot.js";
import { shown } from "../parts/text.js";
import type { View } from "../view.js";
import { againstLambda, curveKey, widestFirst } from "./curves.js";

const TRUTH: Key = { name: "True frontier", shape: "line", color: INK, width: 1 };
/** No method is grey, and none is as wide, so the oracle is never taken for one or hidden by one. */
const ORACLE = { color: GREY, dash: undefined, width: 7, opacity: 0.7 };

type Moments = Pick<SimulatedPoint, "mean" | "volatility">;

const RISK_AND_RETURN = { x: (spot: Moments) => spot.volatility, y: (spot: Moments) => spot.mean };

const curvesOf = ({ methods }: SimulateResult) =>
  methods.map((method, k) => ({
    key: { ...curveKey(method.name, k), ...(k === methods.length - 1 && ORACLE) },
    points: bySetting(method.points).map((point) => ({ ...point, name: pointName(method, point) })),
  }));

function frontiers(view: View, result: SimulateResult, height: number): Child {
  const curves = curvesOf(result);
  const truth = (result.trueFrontier ?? []).map((point) => ({ ...point, name: TRUTH.name }));
  const earned = curves.flatMap(({ points }) => points);
  const keys = curves.map(({ key, points }): Key => ({ ...key, shape: points.length > 1 ? "line" : "dot" }));
  const scale = (label: string, of: (spot: Moments) => number) => ({
    ...axis(label),
    domain: paddedRange(earned.map(of)),
    nice: false,
  });
  return chart(view, {
    id: "actual-frontiers",
    title: "The actual frontiers",
    sentences: ["The further a method lies below and to the right of the oracle, the more its estimation errors cost."],
    legend: [...keys, ...(truth.length > 0 ? [TRUTH] : [])],
    height,
    draw: (size) =>
      plot(size, {
        x: { ...scale("Actual volatility", RISK_AND_RETURN.x), tickSpacing: 70 },
        y: scale("Actual return", RISK_AND_RETURN.y),
        marks: [
          Plot.line(truth, { ...RISK_AND_RETURN, ...stroked(TRUTH), clip: true }),
          widestFirst(curves).map(({ key, points }) => [
            Plot.line(points, { ...RISK_AND_RETURN, ...stroked(key) }),
            Plot.dot(points, {
              ...RISK_AND_RETURN,
              fill: key.color,
              fillOpacity: key.opacity,
              r: (points.length > 1 ? 2.5 : 4.5) + (key.width ? 2.5 : 0),
            }),
          ]),
          tooltip(earned, RISK_AND_RETURN, ({ name, mean, volatility }) => [
            name,
            `Return ${shown(mean, "finePercent")}`,
            `Volatility ${shown(volatility, "finePercent")}`,
          ]),
        ],
      }),
    table: () =>
      tabulate(
        [...earned, ...truth],
        [
          ["point", ({ name }) => name],
          ["return", ({ mean }) => figure(mean, "finePercent")],
          ["volatility", ({ volatility }) => figure(volatility, "finePercent")],
        ],
      ),
  });
}

const rewardCurves = (view: View, result: SimulateResult): Child =>
  againstLambda(view, {
    id: "simulated-reward",
    title: "Actual reward at each λ",
    sentences: ["Bands are 95% intervals."],
    label: "actual reward",
    unit: "finestPercent",
    curves: curvesOf(result).map(({ key, points }) => ({
      key,
      steps: points.flatMap(scoresOf).map(({ lambda, reward, standardError }) => ({
        lambda,
        value: reward,
        margin: standardError && NORMAL_95 * standardError,
      })),
    })),
    whyLeftOut: "since without a λ there is no reward",
  });

export function simulation(view: View, result: SimulateResult): Child {
  // Methods that aim at a target or a level are compared by their frontiers.
  const isByFrontier = result.methods.some(({ points }) =>
    points.some((one) => (one.target ?? one.level) !== undefined),
  );
  const table = tableFigure(view, rewardsSection(result), { whole: true, csv: () => simulationCsv(result) });
  return [
    paragraph(simulationText(result)),
    isByFrontier
      ? [frontiers(view, result, 380), table]
      : [table, grid(frontiers(view, result, 240), rewardCurves(view, result))],
    fold(view, { id: "simulated-fold", summary: "Every method's return and volatility", isPrinted: !table }, () =>
      tableFigure(view, simulationSection(result), { id: "simulated-points", whole: true }),
    ),
  ];
}
