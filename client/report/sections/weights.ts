import * as Plot from "@observablehq/plot";
import { count } from "../../../server/src/contract/wording.js";
import { figure, section, type Sentence, tabulate } from "../../../server/src/present/cells.js";
import { lookUp } from "../../../server/src/present/comparison.js";
import { pointName } from "../../../server/src/present/phrases.js";
import { activeCell, holdingsOf, isHeld, sum, weightBeside, weightCell } from "../../../server/src/present/weights.js";
import { assetBars, FIRST_BARS, heightOfBars, position, widthOfBars } from "../parts/bars.js";
import type { Child } from "../parts/dom.js";
import { chart, tableFigure } from "../parts/figure.js";
import { INK, type Key, PAPER } from "../parts/palette.js";
import { showAll } from "../parts/table.js";
import { shown, shownCell, typeset } from "../parts/text.js";
import type { Selection } from "../selection.js";
import type { View } from "../view.js";

/** Every asset, with what its weight may be set beside. */
function positionsOf({ result, point }: Selection) {
  const { assets, benchmark, current } = result;
  const { weights } = point;
  return holdingsOf([...assets, ...Object.keys(current?.weights ?? {})], weights).map((holding) => {
    const { asset, weight } = holding;
    const beside = (other?: typeof weights) => other && weightBeside(weights, asset, lookUp(other, asset) ?? 0);
    const inBenchmark = beside(benchmark.weights);
    return {
      ...holding,
      range: lookUp(point.weightRanges, asset),
      now: beside(current?.weights),
      riskShare: lookUp(point.riskContributions, asset),
      inBenchmark,
      active: inBenchmark && activeCell(weights, weight - (inBenchmark.value ?? 0)),
    };
  });
}

type Position = ReturnType<typeof positionsOf>[number];

const sizeOf = ({ weight, now }: Position) => Math.max(Math.abs(weight), Math.abs(now?.value ?? 0));

/** A holding that is sold in full still has a row, since that is news. */
const matters = (row: Position) => isHeld({ weight: sizeOf(row) });

/** The rows with the largest weight now or in the proposal, in their order. */
function largest(rows: readonly Position[]): Position[] {
  const first = rows.toSorted((a, b) => sizeOf(b) - sizeOf(a)).slice(0, FIRST_BARS);
  return rows.filter((row) => first.includes(row));
}

const tableOf = (rows: readonly Position[]) =>
  tabulate(rows, [
    ["asset", ({ asset }) => asset],
    ["weight", weightCell],
    ["now", ({ now }) => now],
    ["5th percentile", ({ range }) => figure(range?.[0], "percent")],
    ["95th percentile", ({ range }) => figure(range?.[1], "percent")],
    ["benchmark", ({ inBenchmark }) => inBenchmark],
    ["active", ({ active }) => active],
    ["share of risk", ({ riskShare }) => figure(riskShare, "percent")],
  ]);

/** What the rows on show leave out. */
function restSentences({ result }: Selection, all: readonly Position[], rows: readonly Position[]): Sentence[] {
  const rest = all.filter((row) => !rows.includes(row));
  const smaller = rest.filter(isHeld);
  const total = (some: readonly Position[]) => shown(sum(some.map((row) => row.shown)), "percent");
  const shorts = all.filter((row) => isHeld(row) && row.weight < 0);
  return [
    smaller.length > 0 && `${count(smaller.length, "more position")}: ${total(smaller)}.`,
    shorts.length > 0 && `${count(shorts.length, "short position")}: ${total(shorts)}.`,
    rest.length > smaller.length && `${count(rest.length - smaller.length, "asset")} at zero.`,
    result.leftOut.length > 0 && `${result.leftOut.length} left out: see the appendix.`,
  ];
}

const lines = ({ text, now, range, active }: Position) => [
  `Weight ${text}`,
  now && `Now ${shownCell(now)}`,
  range && `90% range ${shown(range[0], "percent")} to ${shown(range[1], "percent")}`,
  active && `Against the benchmark ${shownCell(active)}`,
];

export function weights(view: View, selection: Selection): Child {
  const { result, method, point, color, isAnswer } = selection;
  const all = positionsOf(selection);
  const listed = all.filter(matters);
  const legend: Key[] = [];
  if (point.weightRanges) legend.push({ name: "90% of resamples", shape: "line", color: INK });
  if (result.current) legend.push({ name: "Now", shape: "diamond", color: INK });
  if (result.benchmark.weights) legend.push({ name: "Benchmark", shape: "tick", color: INK });
  const answerTitle = method.rule === "fixed" ? `What ${method.name} holds` : "What to hold";

  return view.following(["weights-all"], () => {
    const rows = view.choices["weights-all"] && !view.isPrinting ? listed : largest(listed);
    const ranges = { y: position, x1: (row: Position) => row.range?.[0], x2: (row: Position) => row.range?.[1] };
    const inBenchmark = { y: position, x: (row: Position) => row.inBenchmark?.value };
    const now = { y: position, x: (row: Position) => row.now?.value || null };
    return chart(view, {
      id: "weights",
      title: isAnswer ? answerTitle : `Exploring ${pointName(method, point)}`,
      sentences: restSentences(selection, all, rows),
      controls: listed.length > FIRST_BARS && showAll(view, "weights-all"),
      legend,
      height: heightOfBars(rows.length),
      // By all the assets, so that the layout stays as the slider moves.
      width: widthOfBars(all.map(({ asset }) => asset)),
      draw: (size) =>
        assetBars(size, {
          rows,
          lines,
          color,
          value: (row) => row.weight,
          text: (row) => typeset(row.text),
          marks: [
            point.weightRanges && Plot.ruleY(rows, { ...ranges, stroke: INK, strokeOpacity: 0.7 }),
            result.benchmark.weights && Plot.tickX(rows, { ...inBenchmark, stroke: INK, strokeWidth: 2, inset: 2 }),
            result.current &&
              Plot.dot(rows, { ...now, symbol: "diamond2", r: 4, fill: INK, stroke: PAPER, strokeWidth: 1 }),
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
  return tableFigure(
    view,
    section("positions", "Every position", tableOf(rows), ...restSentences(selection, all, rows)),
  );
}
