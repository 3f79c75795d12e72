import * as Plot from "@observablehq/plot";
import { count, listOf, sentences } from "../../../server/src/contract/wording.js";
import { assetBars, FIRST_BARS, heightOfBars, position } from "../parts/asset-bars.js";
import { type Child } from "../parts/dom.js";
import { chart, tableFigure } from "../parts/figure.js";
import { percent, shorten, signedPercent } from "../parts/format.js";
import { INK, type Key, PAPER } from "../parts/palette.js";
import { numbers, showAll, tabulate, words } from "../parts/table.js";
import { holdingsOf, isHeld, lookUp, pointName, sum } from "../reading.js";
import type { Selection } from "../selection.js";
import type { View } from "../view.js";

/** Every asset, with what its weight may be set beside. */
function positionsOf({ result, point }: Selection) {
  const { assets, benchmark, current } = result;
  return holdingsOf([...assets, ...Object.keys(current?.weights ?? {})], point.weights).map((holding) => {
    const inBenchmark = benchmark.weights && (lookUp(benchmark.weights, holding.asset) ?? 0);
    return {
      ...holding,
      range: lookUp(point.weightRanges, holding.asset),
      now: current && (lookUp(current.weights, holding.asset) ?? 0),
      riskShare: lookUp(point.riskContributions, holding.asset),
      inBenchmark,
      active: inBenchmark === undefined ? undefined : holding.weight - inBenchmark,
    };
  });
}

type Position = ReturnType<typeof positionsOf>[number];

/** A holding that is sold in full still has a row, since that is news. */
const matters = (row: Position) => isHeld(row) || isHeld({ weight: row.now ?? 0 });

/** The rows with the largest weight now or in the proposal, in their order. */
function largest(rows: readonly Position[]): Position[] {
  const size = ({ weight, now = 0 }: Position) => Math.max(Math.abs(weight), Math.abs(now));
  const first = rows.toSorted((a, b) => size(b) - size(a)).slice(0, FIRST_BARS);
  return rows.filter((row) => first.includes(row));
}

const tableOf = (rows: readonly Position[]) =>
  tabulate(rows, [
    words("Asset", (row) => row.asset),
    numbers("Weight", (row) => row.weight, { show: (row) => percent(row.shown) }),
    numbers("Now", (row) => row.now, percent),
    numbers("5th percentile", (row) => row.range?.[0], percent),
    numbers("95th percentile", (row) => row.range?.[1], percent),
    numbers("Benchmark", (row) => row.inBenchmark, percent),
    numbers("Active weight", (row) => row.active, signedPercent),
    numbers("Share of risk", (row) => row.riskShare, percent),
  ]);

function restText({ result }: Selection, all: readonly Position[], shown: readonly Position[]): string {
  const rest = all.filter((row) => !shown.includes(row));
  const smaller = rest.filter(isHeld);
  const total = (rows: readonly Position[]) => percent(sum(rows.map((row) => row.shown)));
  const shorts = all.filter((row) => isHeld(row) && row.weight < 0);
  const kept = result.trades?.trades.filter(({ isKept }) => isKept).map(({ asset }) => shorten(asset)) ?? [];
  return sentences(
    smaller.length > 0 && `${count(smaller.length, "more position")}: ${total(smaller)}.`,
    shorts.length > 0 && `${count(shorts.length, "short position")}: ${total(shorts)}.`,
    kept.length > 0 && `Kept as held: ${listOf(kept, 4)}.`,
    rest.length > smaller.length && `${count(rest.length - smaller.length, "asset")} at zero.`,
    result.leftOut.length > 0 && `${result.leftOut.length} left out: see the appendix.`,
  );
}

const lines = (row: Position) => [
  `Weight ${percent(row.shown)}`,
  row.now !== undefined && `Now ${percent(row.now)}`,
  row.range && `In 90% of resamples ${percent(row.range[0])} to ${percent(row.range[1])}`,
  row.active !== undefined && `Against the benchmark ${signedPercent(row.active)}`,
];

export function weights(view: View, selection: Selection): Child {
  const { result, method, point, look, isAnswer } = selection;
  const all = positionsOf(selection);
  const listed = all.filter(matters);
  const legend: Key[] = [];
  if (point.weightRanges) legend.push({ name: "90% of resamples", shape: "line", color: INK });
  if (result.current) legend.push({ name: "Now", shape: "diamond", color: INK });
  if (result.benchmark.weights) legend.push({ name: "Benchmark", shape: "tick", color: INK });

  return view.following(["weights-all"], () => {
    const rows = view.choices["weights-all"] && !view.isPrinting ? listed : largest(listed);
    const ranges = { y: position, x1: (row: Position) => row.range?.[0], x2: (row: Position) => row.range?.[1] };
    return chart(view, {
      id: "weights",
      title: isAnswer ? "What to hold" : `Exploring ${pointName(method, point)}`,
      about: [restText(selection, all, rows), " ", listed.length > FIRST_BARS && showAll(view, "weights-all")],
      legend,
      height: heightOfBars(rows.length),
      draw: (size) =>
        assetBars(size, {
          rows,
          lines,
          color: look.color,
          value: (row) => row.weight,
          text: (row) => percent(row.shown),
          marks: [
            point.weightRanges && Plot.ruleY(rows, { ...ranges, stroke: INK, strokeOpacity: 0.7 }),
            result.benchmark.weights &&
              Plot.tickX(rows, { x: "inBenchmark", y: position, stroke: INK, strokeWidth: 2 }),
            result.current &&
              Plot.dot(rows, {
                x: (row: Position) => row.now || null,
                y: position,
                symbol: "diamond2",
                r: 4,
                fill: INK,
                stroke: PAPER,
                strokeWidth: 1,
              }),
          ],
        }),
      table: () => tableOf(all),
    });
  });
}

/** For paper, where the plot of weights cannot be made to show them all. */
export function allPositions(view: View, selection: Selection): Child {
  const all = positionsOf(selection);
  const rows = all.filter(matters);
  if (rows.length <= FIRST_BARS) return null;
  const about = restText(selection, all, rows);
  return tableFigure(view, { id: "positions", title: "Every position", about, table: tableOf(rows) });
}
