// Bars that lie flat, so that their names can be read in full.
import * as Plot from "@observablehq/plot";
import type { Key } from "./palette.js";
import { axis, nameAxis, plot, ROW_HEIGHT, type Size, tooltip, zeroLine } from "./plot.js";
import { shown, widest } from "./text.js";

interface Bars<Row> {
  rows: readonly Row[];
  color: string;
  value(row: Row): number;
  text(row: Row): string;
  lines(row: Row): (string | false | undefined)[];
  /** Drawn over the bars, whose y is their position. */
  marks?: Plot.Markish[];
}

const FIRST_BARS = 12;
const FIGURES_WIDTH = 58;
const AXIS_HEIGHT = 22;
/** Names may take the width that the bars can spare, up to this many pixels. */
const NAMES_WIDTH = 240;
const LEAST_BAR_WIDTH = 90;
const THIN_BAR = 11;

/** How many of these rows get a bar at first. A last single one takes no more room than a note on it would. */
export const firstBars = ({ length }: readonly unknown[]): number => (length > FIRST_BARS + 1 ? FIRST_BARS : length);

export const position = (_: unknown, index: number) => index;

/** A few bars may be thicker than many. */
export const heightOfBars = (bars: number): number => bars * (bars < 8 ? 1.4 : 1) * ROW_HEIGHT + AXIS_HEIGHT;

/** The width at which these names fit beside their bars, most of them on one line. */
export const widthOfBars = (names: readonly string[]): number =>
  Math.min(0.6 * NAMES_WIDTH, widest(names)) + LEAST_BAR_WIDTH + FIGURES_WIDTH + 20;

function barPlot({ width, height }: Size, names: readonly string[], marks: (band: number) => Plot.Markish[]) {
  const { scale, margin, rowHeight } = nameAxis(
    names,
    Math.min(NAMES_WIDTH, width - FIGURES_WIDTH - LEAST_BAR_WIDTH - 10),
  );
  const band = Math.max(rowHeight, (height - AXIS_HEIGHT) / names.length);
  return plot(
    { width, height: Math.round(band * names.length + AXIS_HEIGHT) },
    {
      marginTop: 2,
      marginBottom: AXIS_HEIGHT - 2,
      marginLeft: margin,
      marginRight: FIGURES_WIDTH,
      x: { ...axis(null), nice: false, ticks: Math.max(1.5, (width - margin - FIGURES_WIDTH) / 80) },
      y: { ...scale, padding: 0, round: false },
      marks: [marks(band), zeroLine("y")],
    },
  );
}

/** Figures stand in a column at the right, where no range can cover them. */
const FIGURES = { y: position, frameAnchor: "right", dx: FIGURES_WIDTH - 1, fontVariant: "tabular-nums" } as const;

/** A bar for each asset. */
export function assetBars<Row extends { asset: string }>(size: Size, bars: Bars<Row>) {
  const { rows, value } = bars;
  const names = rows.map(({ asset }) => asset);
  return barPlot(size, names, (band) => {
    const inset = Math.max(band / 8, band / 2 - 11);
    const shape = { x1: 0, x2: value, y: position, insetTop: inset, insetBottom: inset };
    return [
      Plot.barX(rows, { ...shape, fill: bars.color, fillOpacity: 0.8 }),
      ...(bars.marks ?? []),
      Plot.text(rows, { ...FIGURES, text: bars.text }),
      tooltip(rows, { x: value, y: (row) => rows.indexOf(row) }, (row) => [row.asset, ...bars.lines(row)], "y"),
    ];
  });
}

export const heightOfGroups = (names: number, series: number): number => names * (series + 1) * THIN_BAR + AXIS_HEIGHT;

/** For each name, a thin bar of each series. */
export function groupedBars(size: Size, names: string[], series: { key: Key; values: (number | undefined)[] }[]) {
  return barPlot(size, names, (band) =>
    series.map(({ key, values }, k) => {
      const dy = (k - (series.length - 1) / 2) * THIN_BAR;
      const inset = (band - THIN_BAR + 2) / 2;
      const text = (value: number | undefined) => (value === undefined ? "" : shown(value, "percent"));
      return [
        Plot.barX(values, { x1: 0, x2: values, y: position, dy, insetTop: inset, insetBottom: inset, fill: key.color }),
        Plot.text(values, { ...FIGURES, dy, text, fontSize: 10 }),
      ];
    }),
  );
}
