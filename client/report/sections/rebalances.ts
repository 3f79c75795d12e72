import * as Plot from "@observablehq/plot";
import type { BacktestMethod, BacktestResult, Rebalance } from "../../../server/src/contract/results.js";
import { backtestWeightsCsv } from "../../../server/src/present/csv.js";
import { type Child } from "../parts/dom.js";
import { chart, tableFigure } from "../parts/figure.js";
import { brief, decimal, orDash, percent, shorten } from "../parts/format.js";
import { lineLook } from "../parts/palette.js";
import { axis, lambdaAxis, periodAxis, plot, TIME_MARGINS, tooltip } from "../parts/plot.js";
import { numbers, tabulate, words } from "../parts/table.js";
import { lookUp, settingText, termsOf, unlessMeaningless } from "../reading.js";
import type { View } from "../view.js";
import { layerMarks, stack } from "./composition.js";

/** More columns than this are thinner than a pixel. */
const MOST_COLUMNS = 600;

type Dated = Rebalance & { at: number };

function datesOf({ periods }: BacktestResult, { rebalances }: BacktestMethod): Dated[] {
  const positions = new Map(periods.map((period, t) => [period, t]));
  return rebalances.map((rebalance) => ({ ...rebalance, at: positions.get(rebalance.period) ?? NaN }));
}

export function weightsOverTime(view: View, result: BacktestResult, method: BacktestMethod): Child {
  const dated = datesOf(result, method);
  const step = Math.ceil(dated.length / MOST_COLUMNS);
  const drawn = dated.filter((_, i) => i % step === 0);
  const stacked = stack(
    view,
    drawn.map(({ weights }) => weights),
  );
  const edges = (i: number): [number, number] => [drawn[i].at, drawn[i + 1]?.at ?? result.periods.length];
  const named = stacked.legend.filter(({ name }) => dated.some(({ weights }) => Object.hasOwn(weights, name)));
  return chart(view, {
    id: "weights-over-time",
    title: `Weights over time: ${shorten(method.name, 40)}`,
    about: step > 1 && `As set at one rebalance in ${step}. The CSV has them all.`,
    legend: stacked.legend,
    height: 180,
    draw: (size) =>
      plot(size, {
        ...TIME_MARGINS,
        x: periodAxis(result.periods, size.width),
        y: { ...axis(null), nice: false },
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

export function lambdaOverTime(view: View, result: BacktestResult, method: BacktestMethod): Child {
  const dated = datesOf(result, method);
  const { color } = lineLook(result.methods.indexOf(method));
  const grid = method.fixed.flatMap(({ lambda }) => lambda ?? []);
  if (grid.length < 2) return null;
  const { ratio } = termsOf(result);
  const expected = (row: Dated) => unlessMeaningless(method, row.expectedRatio);
  const place = { x: (row: Dated) => row.at, y: (row: Dated) => row.lambda };
  const lines = (row: Dated) => [row.period, settingText(row), `${ratio}, expected ${orDash(expected(row), decimal)}`];
  return chart(view, {
    id: "lambda-over-time",
    title: `The chosen λ over time: ${shorten(method.name, 40)}`,
    about: "It is chosen anew at each rebalance. Higher is more cautious.",
    draw: (size) =>
      plot(size, {
        x: periodAxis(result.periods, size.width),
        y: { ...lambdaAxis("Risk aversion λ", grid, 2.4 * size.height), grid: true },
        marks: [
          Plot.line(dated, { ...place, curve: "step-after", stroke: color, strokeOpacity: 0.35, strokeWidth: 1 }),
          Plot.dot(dated, { ...place, fill: color, r: 2 }),
          tooltip(dated, place, lines, "x"),
        ],
      }),
    table: () =>
      tabulate(dated, [
        words("Period", (row) => row.period),
        numbers("Risk aversion", place.y, brief),
        numbers(`${ratio}, expected`, expected, decimal),
        numbers(`${ratio}, in sample`, (row) => unlessMeaningless(method, row.estimatedRatio), decimal),
      ]),
  });
}

export function fallbacks(view: View, { methods }: BacktestResult): Child {
  const rows = methods.flatMap(({ name, rebalances }) =>
    rebalances.flatMap(({ period, fallback }) => (fallback === undefined ? [] : { name, period, fallback })),
  );
  const table = tabulate(rows, [
    words("Method", (row) => row.name),
    words("Period", (row) => row.period),
    words("What happened", (row) => row.fallback),
  ]);
  return rows.length > 0 && tableFigure(view, { id: "fallbacks", title: "When a method had no solution", table });
}
