import * as Plot from "@observablehq/plot";
import type { BacktestMethod, BacktestResult, Rebalance } from "../../../server/src/contract/results.js";
import { type Column, figure, section, tabulate } from "../../../server/src/present/cells.js";
import { lookUp } from "../../../server/src/present/comparison.js";
import { backtestWeightsCsv } from "../../../server/src/present/csv.js";
import { ratioCell, settingText, termsOf } from "../../../server/src/present/phrases.js";
import { gatheredWeight } from "../../../server/src/present/positions.js";
import type { Child } from "../parts/dom.js";
import { chart, tableFigure } from "../parts/figure.js";
import { methodColor } from "../parts/palette.js";
import { axis, lambdaAxis, periodAxis, plot, TIME_MARGINS, tooltip } from "../parts/plot.js";
import { shownCell } from "../parts/text.js";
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
  const named = stacked.legend.map(({ name }) => name).filter((name) => dated.some((row) => lookUp(row.weights, name)));
  const rest = [...new Set(dated.flatMap(({ weights }) => Object.keys(weights)))].filter((one) => !named.includes(one));
  const column = (title: string, assets: string[]): Column<Dated> => [
    title,
    ({ weights }) => gatheredWeight(weights, assets),
  ];
  return chart(view, {
    id: "weights-over-time",
    title: `Weights over time: ${method.name}`,
    sentences: [step > 1 && `As set at one rebalance in ${step}. The CSV has them all.`],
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
        ["period", ({ period }) => period],
        ...named.map((name) => column(name, [name])),
        rest.length > 0 && column(`${rest.length} more`, rest),
      ]),
    csv: () => backtestWeightsCsv(result),
  });
}

export function lambdaOverTime(view: View, result: BacktestResult, method: BacktestMethod): Child {
  const dated = datesOf(result, method);
  const color = methodColor(result.methods.indexOf(method));
  const grid = (method.levelMeasure ? dated : method.fixed).flatMap(({ lambda }) => lambda || []);
  if (new Set(grid).size < 2) return null;
  const { ratio } = termsOf(result);
  const ratioOf = (informationRatio: number | null) =>
    ratioCell({ ...method.realized, informationRatio, margin: null });
  const place = { x: (row: Dated) => row.at, y: (row: Dated) => row.lambda || null };
  const lines = (row: Dated) => [
    row.period,
    settingText(row),
    `${ratio}, expected ${shownCell(ratioOf(row.expectedRatio))}`,
  ];
  return chart(view, {
    id: "lambda-over-time",
    title: `The chosen λ over time: ${method.name}`,
    sentences: [
      `It ${method.levelMeasure ? "follows from the level" : "is chosen anew"} at each rebalance. Higher is more cautious.`,
    ],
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
        ["period", ({ period }) => period],
        ["λ", ({ lambda }) => figure(lambda, "number")],
        [`${ratio}, expected`, ({ expectedRatio }) => ratioOf(expectedRatio)],
      ]),
  });
}

export function fallbacks(view: View, { methods }: BacktestResult): Child {
  const rows = methods.flatMap(({ name, rebalances }) =>
    rebalances.flatMap(({ period, fallback }) => (fallback === undefined ? [] : { name, period, fallback })),
  );
  const table = tabulate(rows, [
    ["method", ({ name }) => name],
    ["period", ({ period }) => period],
    ["what happened", ({ fallback }) => fallback],
  ]);
  return tableFigure(view, section("fallbacks", "When a method had no solution", table));
}

export function worstDrawdowns(view: View, { name, worstDrawdowns: rows }: BacktestMethod): Child {
  const table = tabulate(rows, [
    ["from", ({ from }) => from],
    ["lowest", ({ trough }) => trough],
    ["recovered", ({ to }) => to ?? "not yet"],
    ["depth", ({ depth }) => figure(depth, "percent")],
  ]);
  return tableFigure(view, section("worst-drawdowns", `Worst drawdowns: ${name}`, table));
}
