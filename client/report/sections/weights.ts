import * as Plot from "@observablehq/plot";
import type { Child } from "../parts/dom.js";
import { chart } from "../parts/figure.js";
import { percent, shorten, signedPercent } from "../parts/format.js";
import { BLUE, colorOf, INK, type Key, ORANGE } from "../parts/palette.js";
import { axis, heightOfRows, nameAxis, plot, type Size, tooltip, zeroLine } from "../parts/plot.js";
import { FIRST_ROWS, numbers, showAll, tabulate, words } from "../parts/table.js";
import { chosenPoint, type Holding, holdingsOf, isHeld, lookUp, pointName, sum } from "../reading.js";
import type { Selection } from "../selection.js";
import type { View } from "../view.js";

interface Bars<Row> {
  rows: readonly Row[];
  label: string;
  value(row: Row): number;
  text(row: Row): string;
  color(row: Row): string;
  lines(row: Row): (string | false | undefined)[];
  /** Drawn over the bars, whose y is their position. */
  marks?: Plot.Markish[];
}

const position = (_: unknown, index: number) => index;

/** A bar for each asset, with its figure in a column at the right, where no range can cover it. */
export function assetBars<Row extends { asset: string }>(size: Size, bars: Bars<Row>) {
  const { rows, value } = bars;
  const names = nameAxis(
    rows.map(({ asset }) => asset),
    size.width * 0.3,
  );
  return plot(size, {
    marginTop: 8,
    marginLeft: names.margin,
    marginRight: 62,
    x: { ...axis(bars.label), ticks: Math.max(2, (size.width - names.margin - 62) / 80), labelAnchor: "center" },
    y: { ...names.scale, padding: 0.25 },
    marks: [
      Plot.barX(rows, { x1: 0, x2: value, y: position, fill: bars.color, fillOpacity: 0.85 }),
      zeroLine("y"),
      bars.marks,
      Plot.text(rows, { y: position, text: bars.text, frameAnchor: "right", dx: 60, fontVariant: "tabular-nums" }),
      tooltip(
        rows,
        { x: value, y: (row) => rows.indexOf(row) },
        (row) => [shorten(row.asset, 60), ...bars.lines(row)],
        "y",
      ),
    ],
  });
}

/** A short list keeps one order, so that its bars move in place under the slider. A long one shows its largest. */
function listed(view: View, key: string, { result, method }: Selection, holdings: Holding[]): Holding[] {
  if (holdings.length > FIRST_ROWS) return view.choices[key] ? holdings : holdings.filter(isHeld).slice(0, FIRST_ROWS);
  const order = holdingsOf(result.assets, chosenPoint(method).weights).map(({ asset }) => asset);
  return holdings.toSorted((a, b) => order.indexOf(a.asset) - order.indexOf(b.asset));
}

function restText(holdings: readonly Holding[], shown: readonly Holding[]): string {
  const rest = holdings.slice(shown.length).filter(isHeld);
  if (shown.length === holdings.length) return "";
  if (rest.length === 0) return " The assets not shown are not held.";
  return ` The ${rest.length} smaller positions add up to ${percent(1 - sum(shown.map((row) => row.shown)))}.`;
}

export function weights(view: View, selection: Selection): Child {
  const { result, method, point } = selection;
  const holdings = holdingsOf(result.assets, point.weights);
  const range = ({ asset }: Holding) => lookUp(point.weightRanges, asset);
  const benchmark = ({ asset }: Holding) => result.benchmark.weights && (lookUp(result.benchmark.weights, asset) ?? 0);
  const active = (row: Holding) => result.benchmark.weights && row.weight - (benchmark(row) ?? 0);
  const lines = (row: Holding) => {
    const [ends, over] = [range(row), active(row)];
    return [
      `Weight ${percent(row.shown)}`,
      ends && `Range ${percent(ends[0])} to ${percent(ends[1])}`,
      over !== undefined && `Against the benchmark ${signedPercent(over)}`,
    ];
  };
  const legend: Key[] = [{ name: "Weight", shape: "box", color: BLUE }];
  if (holdings.some((row) => row.shown < 0)) legend.push({ name: "Sold short", shape: "box", color: ORANGE });
  if (point.weightRanges) legend.push({ name: "Range in 90% of resamples", shape: "line", color: INK });
  if (result.benchmark.weights) legend.push({ name: "Benchmark’s weight", shape: "tick", color: INK });

  return view.following(["weights-all"], () => {
    const rows = listed(view, "weights-all", selection, holdings);
    const about = point.weightRanges ? "A long line means that slightly different data would give another weight." : "";
    const ranges = { y: position, x1: (row: Holding) => range(row)?.[0], x2: (row: Holding) => range(row)?.[1] };
    return chart(view, {
      id: "weights",
      title: `Weights: ${pointName(method, point)}`,
      about: about + restText(holdings, rows),
      legend,
      height: heightOfRows(rows.length),
      below: showAll(view, "weights-all", rows.length, holdings.length),
      draw: (size) =>
        assetBars(size, {
          rows,
          lines,
          label: "Share of the portfolio (%)",
          value: (row) => row.weight,
          text: (row) => percent(row.shown),
          color: (row) => (row.weight < 0 ? ORANGE : BLUE),
          marks: [
            point.weightRanges && Plot.ruleY(rows, { ...ranges, stroke: INK, strokeWidth: 1.25 }),
            result.benchmark.weights && Plot.tickX(rows, { x: benchmark, y: position, stroke: INK, strokeWidth: 2 }),
          ],
        }),
      table: () =>
        tabulate(holdings, [
          words("Asset", (row) => row.asset),
          numbers("Weight", (row) => row.weight, { show: (row) => percent(row.shown) }),
          numbers("5th percentile", (row) => range(row)?.[0], percent),
          numbers("95th percentile", (row) => range(row)?.[1], percent),
          numbers("Benchmark", benchmark, percent),
          numbers("Active weight", active, signedPercent),
        ]),
    });
  });
}

export function riskShares(view: View, selection: Selection): Child {
  const { result, method, point } = selection;
  if (!point.riskContributions) return null;
  const holdings = holdingsOf(result.assets, point.weights);
  const share = ({ asset }: Holding) => lookUp(point.riskContributions, asset) ?? 0;
  holdings.sort((a, b) => Math.abs(share(b)) - Math.abs(share(a)));
  const color = colorOf(2);

  return view.following(["risk-all"], () => {
    const rows = listed(view, "risk-all", selection, holdings);
    return chart(view, {
      id: "risk-contributions",
      title: `Where the risk comes from: ${pointName(method, point)}`,
      about: "A bar that passes its mark carries more risk than its weight suggests.",
      legend: [
        { name: "Estimated share of risk", shape: "box", color },
        { name: "Weight", shape: "tick", color: INK },
      ],
      height: heightOfRows(rows.length),
      below: showAll(view, "risk-all", rows.length, holdings.length),
      draw: (size) =>
        assetBars(size, {
          rows,
          label: "Share of the portfolio’s own variance (%)",
          value: share,
          text: (row) => percent(share(row)),
          color: () => color,
          lines: (row) => [`Share of risk ${percent(share(row))}`, `Weight ${percent(row.shown)}`],
          marks: [Plot.tickX(rows, { x: (row: Holding) => row.weight, y: position, stroke: INK, strokeWidth: 2 })],
        }),
      table: () =>
        tabulate(holdings, [
          words("Asset", (row) => row.asset),
          numbers("Share of risk", share, percent),
          numbers("Weight", (row) => row.weight, { show: (row) => percent(row.shown) }),
        ]),
    });
  });
}
