import * as Plot from "@observablehq/plot";
import type { Child } from "../parts/dom.js";
import { chart } from "../parts/figure.js";
import { finePercent, orDash, shorten } from "../parts/format.js";
import { GREY, type Key } from "../parts/palette.js";
import { axis, periodAxis, plot, stroked, tooltip, zeroLine } from "../parts/plot.js";
import { numbers, tabulate, words } from "../parts/table.js";
import type { View } from "../view.js";

export interface Series {
  key: Key;
  /** Null leaves a gap in the line. */
  values: readonly (number | null)[];
}

interface Spec {
  id: string;
  title: string;
  about?: string;
  label: string;
  periods: readonly string[];
  series: readonly Series[];
}

const MOST_IN_TOOLTIP = 10;

/** Percentages by period. */
export function timeline(view: View, spec: Spec): Child {
  const { periods, series } = spec;
  const positions = [...periods.keys()];
  const x = (t: number) => t;
  const lines = (t: number) => [
    periods[t],
    ...series
      .slice(0, MOST_IN_TOOLTIP)
      .map(({ key, values }) => `${shorten(key.name)}: ${orDash(values[t], finePercent)}`),
  ];
  const line = ({ key, values }: Series) =>
    Plot.line(positions, { x, y: (t: number) => values[t], ...stroked(key), strokeWidth: 1.4 });
  return chart(view, {
    ...spec,
    legend: series.map(({ key }) => key),
    draw: (size) =>
      plot(size, {
        x: periodAxis(periods, size.width),
        y: axis(spec.label),
        marks: [
          zeroLine("x"),
          series.toReversed().map(line),
          Plot.ruleX(positions, Plot.pointerX({ x, stroke: GREY })),
          tooltip(positions, { x, y: (t) => series[0].values[t] ?? 0 }, lines, "x"),
        ],
      }),
    table: () =>
      tabulate(positions, [
        words("Period", (t) => periods[t]),
        ...series.map(({ key, values }) => numbers(key.name, (t: number) => values[t], finePercent)),
      ]),
  });
}
