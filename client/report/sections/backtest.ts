import * as Plot from "@observablehq/plot";
import { count } from "../../../server/src/contract/wording.js";
import type { BacktestMethod, BacktestResult, OptimizeResult, Track } from "../../../server/src/contract/results.js";
import { backtestReturnsCsv } from "../../../server/src/contract/csv.js";
import { button, type Child, grid, h, menu } from "../parts/dom.js";
import { chart, tableFigure } from "../parts/figure.js";
import {
  amount,
  brief,
  decimal,
  finePercent,
  orDash,
  percent,
  shorten,
  signedDecimal,
  withMargin,
} from "../parts/format.js";
import { BLUE, INK, lineLook } from "../parts/palette.js";
import { axis, heightOfRows, nameAxis, plot, tooltip, zeroLine } from "../parts/plot.js";
import { type Column, numbers, tabulate, words } from "../parts/table.js";
import { bySetting, periodName, settingText } from "../reading.js";
import type { View } from "../view.js";
import { assetHistory } from "./asset-history.js";
import { rebalances } from "./rebalances.js";
import { timeline } from "./time-axis.js";

const ratioText = ({ realized }: Track) => withMargin(realized.informationRatio, realized.margin);

function ratioColumns<Row extends Track>() {
  return [
    numbers<Row>("Ratio, realised", (row) => row.realized.informationRatio, decimal),
    numbers<Row>("± 95%", (row) => row.realized.margin, decimal),
    numbers<Row>("Ratio, average estimate", (row) => row.estimatedRatio, decimal),
  ];
}

function earningsColumns<Row extends Track>() {
  return [
    numbers<Row>("Excess return", (row) => row.realized.mean, percent),
    numbers<Row>("Its volatility", (row) => row.realized.volatility, percent),
    numbers<Row>("Reward", (row) => row.reward, percent),
    numbers<Row>("Deepest fall", (row) => row.maxDrawdown, percent),
    numbers<Row>("Turnover a year", (row) => row.turnover, percent),
  ];
}

const tally = <Row>(title: string, value: (row: Row) => number) =>
  numbers<Row>(title, (row) => value(row) || null, { show: (row) => amount(value(row)) });

/** Two tables side by side, since one would not fit a narrow panel. */
function trackTables<Row extends Track & { missingReturns?: number }>(
  view: View,
  { id, of, about, rows, name }: { id: string; of: string; about: [string, string]; rows: Row[]; name: Column<Row> },
): Child {
  const ratios = [
    ...ratioColumns<Row>(),
    tally<Row>("Periods in fallback", (row) => row.fallbacks),
    tally<Row>("Missing returns", (row) => row.missingReturns ?? 0),
  ];
  const figure = (id: string, title: string, about: string, columns: Column<Row>[]) =>
    tableFigure(view, { id, title: `${title} ${of}`, about, table: tabulate(rows, [name, ...columns]) });
  return grid(
    figure(`${id}-ratios`, "Information ratios", about[0], ratios),
    figure(`${id}-earnings`, "Return and risk", about[1], earningsColumns()),
  );
}

function promisedAndRealized(view: View, { methods }: BacktestResult): Child {
  const y = (method: BacktestMethod) => methods.indexOf(method);
  const ratio = ({ realized }: Track) => realized.informationRatio;
  const end =
    (side: number) =>
    ({ realized: { informationRatio, margin } }: Track) =>
      informationRatio === null || margin === null ? null : informationRatio + side * margin;
  return chart(view, {
    id: "estimated-and-realised",
    title: "Estimated against realised",
    about: "A ring to the right of its line is an estimate that the results did not bear out.",
    legend: [
      { name: "Realised", shape: "dot", color: BLUE },
      { name: "Its 95% interval", shape: "line", color: BLUE },
      { name: "Average estimate", shape: "ring", color: INK },
    ],
    height: heightOfRows(methods.length * 1.4),
    draw(size) {
      const names = nameAxis(
        methods.map(({ name }) => name),
        size.width * 0.3,
      );
      return plot(size, {
        marginTop: 8,
        marginLeft: names.margin,
        x: { ...axis("Information ratio (yearly)", brief), inset: 8 },
        y: names.scale,
        marks: [
          zeroLine("y"),
          Plot.ruleY(methods, { y, x1: end(-1), x2: end(1), stroke: BLUE, strokeWidth: 2 }),
          Plot.dot(methods, { y, x: ratio, fill: BLUE, r: 4 }),
          Plot.dot(methods, { y, x: (row: Track) => row.estimatedRatio, stroke: INK, r: 4.5 }),
          tooltip(
            methods,
            { y, x: ratio },
            (row) => [
              shorten(row.name, 60),
              `Realised ${ratioText(row)}`,
              `Average estimate ${orDash(row.estimatedRatio, decimal)}`,
            ],
            "y",
          ),
        ],
      });
    },
    table: () => tabulate(methods, [words("Method", (row) => row.name), ...ratioColumns()]),
  });
}

function verdicts(view: View, { methods: [main, ...others] }: BacktestResult): Child {
  const rows = others.flatMap(({ name, versusMain }) => (versusMain ? [{ name, ...versusMain }] : []));
  if (rows.length === 0) return null;
  const pValue = (p: number) => (p < 0.01 ? "<\u00A00.01" : decimal(p));
  return tableFigure(view, {
    id: "verdicts",
    title: `Is the difference from ${shorten(main.name, 40)} real?`,
    about: "The p-value is how often chance alone would give so wide a gap between the realised ratios.",
    whole: true,
    table: tabulate(rows, [
      words("Method", (row) => row.name),
      numbers("Gap", (row) => row.difference, signedDecimal),
      numbers("p-value", (row) => row.pValue, pValue),
      words("Verdict", (row) =>
        row.distinguishable ? `${row.difference > 0 ? "Better" : "Worse"}, by more than chance` : "Could be chance",
      ),
    ]),
  });
}

function whenAllDefined(view: View, { methods, periods }: BacktestResult): Child {
  const rows = methods.flatMap(({ name, whenAllDefined }) => (whenAllDefined ? [{ name, ...whenAllDefined }] : []));
  if (rows.length === 0 || rows[0].periods === periods.length) return null;
  return tableFigure(view, {
    id: "when-all-defined",
    title: `In the ${count(rows[0].periods, "period")} when every method had a solution`,
    whole: true,
    table: tabulate(rows, [
      words("Method", (row) => row.name),
      numbers("Ratio, realised", (row) => row.informationRatio, decimal),
      numbers("± 95%", (row) => row.margin, decimal),
      numbers("Excess return", (row) => row.mean, finePercent),
      numbers("Its volatility", (row) => row.volatility, finePercent),
    ]),
  });
}

function paths(view: View, { methods, periods }: BacktestResult): Child {
  const series = (values: (method: BacktestMethod) => number[]) =>
    methods.map((method, i) => ({
      key: { ...lineLook(i), name: method.name, shape: "line" as const },
      values: values(method),
    }));
  const runningSum = ({ excessReturns }: BacktestMethod) => {
    let total = 0;
    return excessReturns.map((value) => (total += value));
  };
  return grid(
    timeline(view, {
      id: "cumulative-excess-returns",
      title: "Cumulative excess return",
      about: "The running sum of returns over the benchmark, after costs.",
      label: "Sum of excess returns (%)",
      periods,
      series: series(runningSum),
    }),
    timeline(view, {
      id: "drawdowns",
      title: "Drawdowns",
      about: "How far the portfolio’s own value stood below its earlier peak.",
      label: "Fall from the peak (%)",
      periods,
      series: series(({ drawdowns }) => drawdowns.map((fall) => -Math.abs(fall))),
    }),
  );
}

function oneMethod(view: View, result: BacktestResult): Child {
  const names = result.methods.map(({ name }) => name);
  const method = result.methods.find(({ name }) => name === view.choices.tested) ?? result.methods[0];
  const pick = (tested: string) => view.choose({ tested });
  return [
    names.length > 1 && h("div", { class: "controls" }, menu("tested", "A closer look at", names, method.name, pick)),
    rebalances(view, result, method),
    method.fixed.length > 1 &&
      trackTables(view, {
        id: "fixed-settings",
        of: `of ${shorten(method.name, 40)}, had one setting been kept`,
        about: [
          "The best row is known only in hindsight.",
          "Yearly, after costs. Rewards at different λ cannot be compared.",
        ],
        rows: bySetting(method.fixed),
        name: words("Setting", (row: BacktestMethod["fixed"][number]) => settingText(row)),
      }),
  ];
}

export function backtestSection(view: View, result: BacktestResult, optimize?: OptimizeResult): Child {
  const { periods, methods } = result;
  const span = `${count(periods.length, periodName(result))}, ${periods[0]} to ${periods[periods.length - 1]}`;
  const against = optimize?.benchmark.name;
  const saveReturns = () =>
    view.host.request({ type: "save", name: "backtest-returns", format: "csv", text: backtestReturnsCsv(result) });
  return [
    h(
      "p",
      {},
      `Each period’s weights were chosen from earlier data only (${span}). `,
      against === null
        ? "With no benchmark, the excess return is the whole return. "
        : against && `Excess returns are over ${shorten(against, 40)}. `,
      button("save-returns", "Export the returns as CSV", saveReturns, { class: "link" }),
    ),
    grid(promisedAndRealized(view, result), verdicts(view, result)),
    trackTables(view, {
      id: "backtest",
      of: "of each method",
      about: [
        "The ratio is the excess return per unit of its volatility, after costs.",
        "Yearly, after costs. Reward is at each method’s own median λ, which may differ.",
      ],
      rows: methods,
      name: words("Method", (row: BacktestMethod) => row.name),
    }),
    whenAllDefined(view, result),
    paths(view, result),
    view.following(["tested"], () => oneMethod(view, result)),
    view.following(["asset"], () => assetHistory(view, result)),
  ];
}
