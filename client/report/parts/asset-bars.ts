import * as Plot from "@observablehq/plot";
import { shorten } from "./format.js";
import { axis, nameAxis, plot, ROW_HEIGHT, type Size, tooltip, zeroLine } from "./plot.js";

interface Bars<Row> {
  rows: readonly Row[];
  color: string;
  value(row: Row): number;
  text(row: Row): string;
  lines(row: Row): (string | false | undefined)[];
  /** Drawn over the bars, whose y is their position. */
  marks?: Plot.Markish[];
}

/** More bars than this wait behind "Show all". */
export const FIRST_BARS = 12;
const FIGURES_WIDTH = 50;
const AXIS_HEIGHT = 22;

export const position = (_: unknown, index: number) => index;

/** A few bars may be thicker than many. */
export const heightOfBars = (bars: number): number => bars * (bars < 8 ? 1.4 : 1) * ROW_HEIGHT + AXIS_HEIGHT;

/** A bar for each asset, with its figure in a column at the right, where no range can cover it. */
export function assetBars<Row extends { asset: string }>(size: Size, bars: Bars<Row>) {
  const { rows, value } = bars;
  const names = nameAxis(
    rows.map(({ asset }) => asset),
    size.width * 0.3,
  );
  return plot(size, {
    marginTop: 2,
    marginBottom: AXIS_HEIGHT - 2,
    marginLeft: names.margin,
    marginRight: FIGURES_WIDTH,
    x: { ...axis(null), nice: false, ticks: Math.max(2, (size.width - names.margin - FIGURES_WIDTH) / 70) },
    y: { ...names.scale, padding: 0.25 },
    marks: [
      Plot.barX(rows, { x1: 0, x2: value, y: position, fill: bars.color, fillOpacity: 0.8 }),
      zeroLine("y"),
      bars.marks,
      Plot.text(rows, {
        y: position,
        text: bars.text,
        frameAnchor: "right",
        dx: FIGURES_WIDTH - 1,
        fontVariant: "tabular-nums",
      }),
      tooltip(
        rows,
        { x: value, y: (row) => rows.indexOf(row) },
        (row) => [shorten(row.asset, 60), ...bars.lines(row)],
        "y",
      ),
    ],
  });
}
