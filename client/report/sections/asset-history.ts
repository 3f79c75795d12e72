import * as Plot from "@observablehq/plot";
import { brief } from "../../../server/src/contract/format.js";
import type { BacktestResult } from "../../../server/src/contract/results.js";
import { capitalized } from "../../../server/src/contract/wording.js";
import { type Column, figure, tabulate } from "../../../server/src/present/cells.js";
import { periodNoun, termsOf } from "../../../server/src/present/phrases.js";
import { autocorrelations } from "../../../server/src/present/series.js";
import { type Child, grid, h, menu } from "../parts/dom.js";
import { chart } from "../parts/figure.js";
import { GREY, INK, type Key, POSITIVE } from "../parts/palette.js";
import { axis, plot, stroked, tooltip, zeroLine } from "../parts/plot.js";
import { shown } from "../parts/text.js";
import type { View } from "../view.js";
import { type Series, timeline } from "./time-axis.js";

const LAGS = 20;
const BAND: Key = { name: "95% band", shape: "line", color: GREY, dash: "4 3" };

function memory(view: View, asset: string, series: readonly Series[], period: string): Child {
  const found = series.map(({ key, values }) => ({ key, ...autocorrelations(values, LAGS) }));
  const lags = Array.from({ length: Math.max(...found.map(({ values }) => values.length)) }, (_, i) => i + 1);
  if (lags.length === 0) return null;
  const { band } = found[0];
  const bars = ({ key, values }: (typeof found)[number], i: number) =>
    Plot.ruleX(values, {
      x: (_: number, lag: number) => lag + 1 + 0.3 * (i - (found.length - 1) / 2),
      y: (value: number) => value,
      stroke: key.color,
      strokeWidth: 4,
    });
  const lines = (lag: number) => [
    `Lag ${lag}`,
    ...found.map(({ key, values }) => `${key.name}: ${shown(values[lag - 1], "ratio")}`),
  ];
  return chart(view, {
    id: "autocorrelations",
    title: `Autocorrelations: ${asset}`,
    sentences: [
      "Bars past the band suggest that earlier returns help to predict later ones. One in twenty passes by chance.",
    ],
    legend: [...found.map(({ key }): Key => ({ ...key, shape: "box" })), BAND],
    draw: (size) =>
      plot(size, {
        x: {
          ...axis(`Lag (${period}s)`, brief),
          domain: [0.3, lags.length + 0.7],
          ticks: lags.filter((lag) => lag % 2 === 1),
          grid: false,
          nice: false,
        },
        y: axis("Correlation (−1 to 1)", brief),
        marks: [
          zeroLine("x"),
          Plot.ruleY([-band, band], stroked(BAND)),
          found.map(bars),
          tooltip(lags, { x: (lag) => lag, y: () => 0 }, lines, "x"),
        ],
      }),
    table: () =>
      tabulate(lags, [
        ["lag", String],
        ...found.map(({ key, values }): Column<number> => [key.name, (lag) => figure(values[lag - 1], "ratio")]),
        [BAND.name, () => figure(band, "ratio")],
      ]),
  });
}

export function assetHistory(view: View, result: BacktestResult): Child {
  const { series, periods, benchmarkReturns } = result;
  const names = Object.keys(series);
  if (names.length === 0) return null;
  const asset = names.find((name) => name === view.choices.asset) ?? names[0];
  const lines: Series[] = [{ key: { name: "Return", shape: "line", color: INK }, values: series[asset] }];
  if (benchmarkReturns.some((value) => value !== 0)) {
    const values = series[asset].map((value, t) => (value === null ? null : value - benchmarkReturns[t]));
    lines.push({ key: { name: capitalized(termsOf(result).mean), shape: "line", color: POSITIVE }, values });
  }
  return [
    h(
      "div",
      { class: "controls" },
      menu("asset", "One asset", names, names.indexOf(asset), (k) => view.choose({ asset: names[k] })),
    ),
    grid(
      timeline(view, {
        id: "asset-returns",
        title: `Returns: ${asset}`,
        sentences: [`In each ${periodNoun(result)} of the test.`],
        height: 220,
        periods,
        series: lines,
      }),
      memory(view, asset, lines, periodNoun(result)),
    ),
  ];
}
