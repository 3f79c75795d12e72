import * as Plot from "@observablehq/plot";
import { count } from "../../../server/src/contract/wording.js";
import { lossesSection } from "../../../server/src/present/assets.js";
import { figure, tabulate } from "../../../server/src/present/cells.js";
import { lookUp } from "../../../server/src/present/comparison.js";
import { pointName } from "../../../server/src/present/phrases.js";
import { positionsOf, sum, weightCell } from "../../../server/src/present/weights.js";
import { assetBars, FIRST_BARS, heightOfBars, position } from "../parts/bars.js";
import { type Child, grid, note } from "../parts/dom.js";
import { chart, tableFigure } from "../parts/figure.js";
import { INK } from "../parts/palette.js";
import { showAll } from "../parts/table.js";
import { shown } from "../parts/text.js";
import type { Selection } from "../selection.js";
import type { View } from "../view.js";

function riskShares(view: View, { point, color }: Selection): Child {
  const { riskContributions, limitsMovedRisk = 0 } = point;
  if (!riskContributions) return null;
  const held = positionsOf(point)
    .map((holding) => ({ ...holding, share: lookUp(riskContributions, holding.asset) }))
    .flatMap(({ share, ...holding }) => (share === undefined ? [] : { ...holding, share }))
    .sort((a, b) => Math.abs(b.share) - Math.abs(a.share));

  return view.following(["risk-all"], () => {
    const rows = view.choices["risk-all"] ? held : held.slice(0, FIRST_BARS);
    const rest = held.slice(rows.length).map(({ share }) => share);
    return chart(view, {
      id: "risk-contributions",
      title: "Where the risk comes from",
      sentences: [
        limitsMovedRisk >= 0.0005 &&
          `The limits moved ${shown(limitsMovedRisk, "percent")} of the risk away from the rule's own shares.`,
        rest.length > 0 && `${count(rest.length, "smaller share")}: ${shown(sum(rest), "percent")}.`,
      ],
      controls: held.length > FIRST_BARS && showAll(view, "risk-all"),
      legend: [
        { name: "Share of variance", shape: "box", color },
        { name: "Weight", shape: "tick", color: INK },
      ],
      height: heightOfBars(rows.length),
      draw: (size) =>
        assetBars(size, {
          rows,
          color,
          value: (row) => row.share,
          text: (row) => shown(row.share, "percent"),
          lines: (row) => [`Share of risk ${shown(row.share, "percent")}`, `Weight ${row.text}`],
          marks: [Plot.tickX(rows, { x: "weight", y: position, stroke: INK, strokeWidth: 2, inset: 2 })],
        }),
      table: () =>
        tabulate(held, [
          ["asset", ({ asset }) => asset],
          ["share of risk", ({ share }) => figure(share, "percent")],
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
