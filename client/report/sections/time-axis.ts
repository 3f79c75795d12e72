import * as Plot from "@observablehq/plot";
import type { Child } from "../parts/dom.js";
import { chart } from "../parts/figure.js";
import { compact, finePercent, orDash, shorten, whole } from "../parts/format.js";
import { GREY, type Key } from "../parts/palette.js";
import { axis, logAxis, periodAxis, plot, stroked, TIME_MARGINS, tooltip } from "../parts/plot.js";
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
  about?: Child;
  periods: readonly string[];
  series: readonly Series[];
  height?: number;
  /** For amounts of money: what every line starts from. Without it the values are percentages. */
  start?: number;
  isLogarithmic?: boolean;
}

const MOST_IN_TOOLTIP = 10;

function valueAxis({ start, isLogarithmic, series }: Spec): Plot.ScaleOptions {
  if (start === undefined) return { ...axis(null), tickSpacing: 32, nice: false };
  if (!isLogarithmic) return axis(null, compact);
  return logAxis([start, ...series.flatMap(({ values }) => values.flatMap((value) => value ?? []))]);
}

/** A line for each series, with each value at the end of its period. */
export function timeline(view: View, spec: Spec): Child {
  const { periods, series, start } = spec;
  const format = start === undefined ? finePercent : whole;
  const positions = [...periods.keys()];
  const x = (t: number) => t + 1;
  const lines = (t: number) => [
    periods[t],
    ...series.slice(0, MOST_IN_TOOLTIP).map(({ key, values }) => `${shorten(key.name)}: ${orDash(values[t], format)}`),
  ];
  const line = ({ key, values }: Series) =>
    Plot.line([-1, ...positions], {
      x,
      y: (t: number) => (t < 0 ? start : values[t]),
      ...stroked(key),
      strokeWidth: 1.4,
    });
  return chart(view, {
    height: 170,
    ...spec,
    legend: series.map(({ key }) => key),
    draw: (size) =>
      plot(size, {
        ...TIME_MARGINS,
        x: periodAxis(periods, size.width),
        y: valueAxis(spec),
        marks: [
          Plot.ruleY([start ?? 0], { stroke: GREY, strokeOpacity: 0.6 }),
          series.toReversed().map(line),
          Plot.ruleX(positions, Plot.pointerX({ x, stroke: GREY })),
          tooltip(positions, { x, y: (t) => series[0].values[t] ?? 0 }, lines, "x"),
        ],
      }),
    table: () =>
      tabulate(positions, [
        words("Period", (t) => periods[t]),
        ...series.map(({ key, values }) => numbers(key.name, (t: number) => values[t], format)),
      ]),
  });
}
