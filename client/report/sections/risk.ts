import * as Plot from "@observablehq/plot";
import { lossesSection } from "../../../server/src/present/assets.js";
import { figure, tabulate } from "../../../server/src/present/cells.js";
import { pointName } from "../../../server/src/present/phrases.js";
import { byRiskShare, positionsBeside, riskSentences } from "../../../server/src/present/positions.js";
import { weightCell } from "../../../server/src/present/weights.js";
import { assetBars, firstBars, heightOfBars, position } from "../parts/bars.js";
import { type Child, grid, note } from "../parts/dom.js";
import { chart, tableFigure } from "../parts/figure.js";
import { INK } from "../parts/palette.js";
import { showAll } from "../parts/table.js";
import { shown } from "../parts/text.js";
import type { Selection } from "../selection.js";
import type { View } from "../view.js";

function riskShares(view: View, { result, point, color }: Selection): Child {
  const held = byRiskShare(positionsBeside(result, point));
  if (held.length === 0) return null;

  return view.following(["risk-all"], () => {
    const rows = view.choices["risk-all"] ? held : held.slice(0, firstBars(held));
    return chart(view, {
      id: "risk-contributions",
      title: "Where the risk comes from",
      sentences: riskSentences(point, held.slice(rows.length)),
      controls: held.length > firstBars(held) && showAll(view, "risk-all"),
      legend: [
        { name: "Share of variance", shape: "box", color },
        { name: "Weight", shape: "tick", color: INK },
      ],
      height: heightOfBars(rows.length),
      draw: (size) =>
        assetBars(size, {
          rows,
          color,
          value: (row) => row.riskShare,
          text: (row) => shown(row.riskShare, "percent"),
          lines: (row) => [`Share of risk ${shown(row.riskShare, "percent")}`, `Weight ${row.text}`],
          marks: [Plot.tickX(rows, { x: "weight", y: position, stroke: INK, strokeWidth: 2, inset: 2 })],
        }),
      table: () =>
        tabulate(held, [
          ["asset", ({ asset }) => asset],
          ["share of risk", ({ riskShare }) => figure(riskShare, "percent")],
          ["weight", weightCell],
        ]),
    });
  });
}

export function riskSection(view: View, selection: Selection): Child {
  const { result, method, point, isAnswer } = selection;
  return [
    (!isAnswer || result.methods.length > 1) && note(`${isAnswer ? "For" : "Exploring"} ${pointName(method, point)}.`),
    grid(riskShares(view, selection), tableFigure(view, lossesSection(result, point))),
  ];
}
