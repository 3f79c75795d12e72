import * as Plot from "@observablehq/plot";
import type { Child } from "../parts/dom.js";
import { chart } from "../parts/figure.js";
import { compact, finePercent, orDash, shorten, whole } from "../parts/format.js";
import { GREY, type Key } from "../parts/palette.js";
import { axis, periodAxis, plot, stroked, TIME_MARGINS, tooltip } from "../parts/plot.js";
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

/** Round amounts that lie about evenly on a logarithmic scale. */
function logTicks(values: readonly number[]): number[] | undefined {
  const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const digits = high / low > 300 ? [1] : high / low > 8 ? [1, 2, 5] : [1, 1.5, 2, 3, 5, 7];
  const first = Math.floor(Math.log10(low));
  const powers = Array.from({ length: Math.ceil(Math.log10(high)) - first + 1 }, (_, i) => 10 ** (first + i));
  const ticks = powers
    .flatMap((power) => digits.map((digit) => digit * power))
    .filter((tick) => low <= tick && tick <= high);
  return ticks.length > 2 ? ticks.filter((_, i) => i % Math.ceil(ticks.length / 8) === 0) : undefined;
}

function valueAxis({ start, isLogarithmic, series }: Spec): Plot.ScaleOptions {
  if (start === undefined) return { ...axis(null), tickSpacing: 32, nice: false };
  if (!isLogarithmic) return axis(null, compact);
  const ticks = logTicks([start, ...series.flatMap(({ values }) => values.flatMap((value) => value ?? []))]);
  // Plot's own log scale blanks some labels, so this is a linear scale of logarithms.
  const label = (place: number) => compact(Math.exp(place));
  return { ...axis(null, label), transform: Math.log, ticks: ticks?.map(Math.log), nice: false, inset: 4 };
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
