import * as Plot from "@observablehq/plot";
import { section } from "../../../server/src/present/cells.js";
import { isFixedMix } from "../../../server/src/present/comparison.js";
import { pointName } from "../../../server/src/present/phrases.js";
import {
  type Position,
  positionsBeside,
  positionsTable,
  restSentences,
} from "../../../server/src/present/positions.js";
import { isHeld } from "../../../server/src/present/weights.js";
import { assetBars, firstBars, heightOfBars, position, widthOfBars } from "../parts/bars.js";
import type { Child } from "../parts/dom.js";
import { chart, tableFigure } from "../parts/figure.js";
import { INK, type Key, PAPER } from "../parts/palette.js";
import { showAll } from "../parts/table.js";
import { shown, shownCell, typeset } from "../parts/text.js";
import type { Selection } from "../selection.js";
import type { View } from "../view.js";

const matters = ({ size }: Position) => isHeld({ weight: size });

/** The rows that matter most, in their order. */
function largest(rows: readonly Position[]): Position[] {
  const first = rows.toSorted((a, b) => b.size - a.size).slice(0, firstBars(rows));
  return rows.filter((row) => first.includes(row));
}

function titleOf({ result, method, point, isAnswer }: Selection): string {
  if (!isAnswer) return `Exploring ${pointName(method, point)}`;
  // Whether to leave the holdings for it is the verdict's to say.
  if (result.current) return "The target";
  return isFixedMix(method) && result.methods.length > 1 ? `What ${method.name} holds` : "What to hold";
}

const lines = ({ text, now, range, active }: Position) => [
  `Weight ${text}`,
  now && `Now ${shownCell(now)}`,
  range && `90% range ${shown(range[0], "percent")} to ${shown(range[1], "percent")}`,
  active && `Against the benchmark ${shownCell(active)}`,
];

export function weights(view: View, selection: Selection): Child {
  const { result, point, color } = selection;
  const all = positionsBeside(result, point);
  const listed = all.filter(matters);
  const legend: Key[] = [];
  if (point.weightRanges) legend.push({ name: "90% of resamples", shape: "line", color: INK });
  if (result.current) legend.push({ name: "Now", shape: "diamond", color: INK });
  if (result.benchmark.weights) legend.push({ name: "Benchmark", shape: "tick", color: INK });

  return view.following(["weights-all"], () => {
    const rows = view.choices["weights-all"] && !view.isPrinting ? listed : largest(listed);
    const ranges = { y: position, x1: (row: Position) => row.range?.[0], x2: (row: Position) => row.range?.[1] };
    const inBenchmark = { y: position, x: (row: Position) => row.inBenchmark?.value };
    const now = { y: position, x: (row: Position) => row.now?.value || null };
    return chart(view, {
      id: "weights",
      title: titleOf(selection),
      sentences: restSentences(result, all, rows),
      controls: listed.length > firstBars(listed) && showAll(view, "weights-all"),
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
      table: () => positionsTable(all),
    });
  });
}

/** For paper, where the plot of weights cannot be made to show them all. */
export function allPositions(view: View, { result, point }: Selection): Child {
  const all = positionsBeside(result, point);
  const rows = all.filter(matters);
  if (rows.length === firstBars(rows)) return null;
  return tableFigure(
    view,
    section("positions", "Every position", positionsTable(rows), ...restSentences(result, all, rows)),
  );
}
