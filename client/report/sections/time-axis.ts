import * as Plot from "@observablehq/plot";
import { brief } from "../../../server/src/contract/format.js";
import { type Column, figure, tabulate, type Unit } from "../../../server/src/present/cells.js";
import type { Child } from "../parts/dom.js";
import { type Captioned, chart } from "../parts/figure.js";
import { dashAt, GREY, type Key } from "../parts/palette.js";
import { amountTick, axis, logAxis, periodAxis, plot, stroked, TIME_MARGINS, tooltip } from "../parts/plot.js";
import { shown } from "../parts/text.js";
import type { View } from "../view.js";

export interface Series {
  key: Key;
  /** Null leaves a gap in the line. */
  values: readonly (number | null)[];
}

interface Spec extends Captioned {
  periods: readonly string[];
  series: readonly Series[];
  height?: number;
  unit?: Unit;
  /** For amounts of money: what every line starts from. */
  start?: number;
  isLogarithmic?: boolean;
}

/** Lines that never part by more than this share of their range look like one. */
const SAME_LINE = 0.02;

const knownValues = (series: readonly Series[]) => series.flatMap(({ values }) => values.filter((one) => one !== null));

/** A line that would lie under an earlier one is dashed, to be drawn over it. */
function toldApart(series: readonly Series[]): Series[] {
  const values = knownValues(series);
  const range = values.reduce((a, b) => Math.max(a, b), -Infinity) - values.reduce((a, b) => Math.min(a, b), Infinity);
  const isOn = (one: Series, other: Series) =>
    one.values.every((value, t) => Math.abs((value ?? 0) - (other.values[t] ?? 0)) <= SAME_LINE * range);
  return series.map((one, k) => {
    const covering = series.slice(0, k).filter((other) => isOn(one, other));
    return { ...one, key: { ...one.key, dash: dashAt(covering.length) } };
  });
}

function valueAxis({ start, isLogarithmic, series, unit }: Spec, height: number): Plot.ScaleOptions {
  if (start === undefined) return { ...axis(null, unit && brief), tickSpacing: 32, nice: false };
  return isLogarithmic ? logAxis([start, ...knownValues(series)], height / 18) : axis(null, amountTick);
}

/** A line for each series, with each value at the end of its period. */
export function timeline(view: View, spec: Spec): Child {
  const { periods, start, unit = "finePercent" } = spec;
  const series = toldApart(spec.series);
  const positions = [...periods.keys()];
  const x = (t: number) => t + 1;
  const lines = (t: number) => [
    periods[t],
    ...series.map(({ key, values }) => `${key.name}: ${shown(values[t], unit)}`),
  ];
  const line = ({ key, values }: Series) =>
    Plot.line([-1, ...positions], {
      x,
      y: (t: number) => (t < 0 ? start : values[t]),
      ...stroked({ width: 1.4, ...key }),
    });
  return chart(view, {
    height: 170,
    ...spec,
    legend: series.map(({ key }) => key),
    draw: (size) =>
      plot(size, {
        ...TIME_MARGINS,
        x: periodAxis(periods, size.width),
        y: valueAxis(spec, size.height),
        marks: [
          Plot.ruleY([start ?? 0], { stroke: GREY, strokeOpacity: 0.6 }),
          [...series.filter(({ key }) => !key.dash).reverse(), ...series.filter(({ key }) => key.dash)].map(line),
          Plot.ruleX(positions, Plot.pointerX({ x, stroke: GREY })),
          tooltip(positions, { x, y: (t) => series[0].values[t] ?? 0 }, lines, "x"),
        ],
      }),
    table: () =>
      tabulate(positions, [
        ["period", (t) => periods[t]],
        ...series.map(({ key, values }): Column<number> => [key.name, (t) => figure(values[t], unit)]),
      ]),
  });
}
