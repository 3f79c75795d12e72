import * as Plot from "@observablehq/plot";
import type { BacktestMethod, BacktestResult, Rebalance } from "../../../server/src/contract/results.js";
import { backtestWeightsCsv } from "../../../server/src/contract/csv.js";
import { type Child, grid } from "../parts/dom.js";
import { chart, tableFigure } from "../parts/figure.js";
import { brief, decimal, orDash, percent, shorten } from "../parts/format.js";
import { BLUE } from "../parts/palette.js";
import { axis, lambdaAxis, periodAxis, plot, tooltip } from "../parts/plot.js";
import { numbers, tabulate, words } from "../parts/table.js";
import { lookUp, settingText } from "../reading.js";
import type { View } from "../view.js";
import { layerMarks, stack } from "./composition.js";

/** More columns than this are thinner than a pixel. */
const MOST_COLUMNS = 600;

type Dated = Rebalance & { at: number };

function weightsOverTime(view: View, result: BacktestResult, method: BacktestMethod, dated: Dated[]): Child {
  const step = Math.ceil(dated.length / MOST_COLUMNS);
  const drawn = dated.filter((_, i) => i % step === 0);
  const stacked = stack(drawn.map(({ weights }) => weights));
  const edges = (i: number): [number, number] => [drawn[i].at, drawn[i + 1]?.at ?? result.periods.length];
  const named = stacked.legend.filter(({ name }) => dated.some(({ weights }) => Object.hasOwn(weights, name)));
  return chart(view, {
    id: "weights-over-time",
    title: `Weights over time: ${shorten(method.name, 40)}`,
    about: `As set at ${step === 1 ? "each rebalance" : `one rebalance in ${step}`}. The CSV has every position of every method.`,
    legend: stacked.legend,
    draw: (size) =>
      plot(size, {
        x: periodAxis(result.periods, size.width),
        y: { ...axis("Share of the portfolio (%)"), nice: false },
        marks: layerMarks(stacked, edges, (i) => drawn[i].period),
      }),
    table: () =>
      tabulate(dated, [
        words("Period", (row) => row.period),
        ...named.map(({ name }) => numbers(name, (row: Dated) => lookUp(row.weights, name) ?? 0, percent)),
      ]),
    csv: () => backtestWeightsCsv(result),
  });
}

function lambdaOverTime(view: View, { periods }: BacktestResult, method: BacktestMethod, dated: Dated[]): Child {
  const grid = method.fixed.flatMap(({ lambda }) => lambda ?? []);
  if (grid.length < 2) return null;
  const place = { x: (row: Dated) => row.at, y: (row: Dated) => row.lambda };
  const lines = (row: Dated) => [
    row.period,
    settingText(row),
    `Estimated ratio ${orDash(row.estimatedRatio, decimal)}`,
  ];
  return chart(view, {
    id: "lambda-over-time",
    title: `The chosen λ over time: ${shorten(method.name, 40)}`,
    about: "It is chosen anew at each rebalance. Higher is more cautious.",
    draw: (size) =>
      plot(size, {
        x: periodAxis(periods, size.width),
        y: { ...lambdaAxis("Risk aversion λ", grid, 2.4 * size.height), grid: true },
        marks: [
          Plot.line(dated, { ...place, curve: "step-after", stroke: BLUE, strokeOpacity: 0.35, strokeWidth: 1 }),
          Plot.dot(dated, { ...place, fill: BLUE, r: 2 }),
          tooltip(dated, place, lines, "x"),
        ],
      }),
    table: () =>
      tabulate(dated, [
        words("Period", (row) => row.period),
        numbers("Risk aversion", place.y, brief),
        numbers("Estimated ratio", (row) => row.estimatedRatio, decimal),
      ]),
  });
}

export function rebalances(view: View, result: BacktestResult, method: BacktestMethod): Child {
  const positions = new Map(result.periods.map((period, t) => [period, t]));
  const dated = method.rebalances.map((rebalance) => ({ ...rebalance, at: positions.get(rebalance.period) ?? NaN }));
  const failed = dated.filter(({ fallback }) => fallback !== undefined);
  return [
    grid(weightsOverTime(view, result, method, dated), lambdaOverTime(view, result, method, dated)),
    failed.length > 0 &&
      tableFigure(view, {
        id: "fallbacks",
        title: `When ${shorten(method.name, 40)} had no solution`,
        table: tabulate(failed, [words("Period", (row) => row.period), words("What happened", (row) => row.fallback)]),
      }),
  ];
}
