import * as Plot from "@observablehq/plot";
import type { Scored } from "../../../server/src/contract/results.js";
import { count, sentences } from "../../../server/src/contract/wording.js";
import { assetBars, FIRST_BARS, heightOfBars, position } from "../parts/asset-bars.js";
import { type Child, grid, note } from "../parts/dom.js";
import { chart, tableFigure } from "../parts/figure.js";
import { percent, percentTick } from "../parts/format.js";
import { INK } from "../parts/palette.js";
import { numbers, showAll, tabulate, words } from "../parts/table.js";
import { holdingsOf, isHeld, lookUp, periodName, pointName, sum } from "../reading.js";
import type { Selection } from "../selection.js";
import type { View } from "../view.js";

function riskShares(view: View, { result, point, look }: Selection): Child {
  const { riskContributions, limitsMovedRisk = 0 } = point;
  if (!riskContributions) return null;
  const held = holdingsOf(result.assets, point.weights)
    .filter(isHeld)
    .map((holding) => ({ ...holding, share: lookUp(riskContributions, holding.asset) }))
    .flatMap(({ share, ...holding }) => (share === undefined ? [] : { ...holding, share }))
    .sort((a, b) => Math.abs(b.share) - Math.abs(a.share));

  return view.following(["risk-all"], () => {
    const rows = view.choices["risk-all"] ? held : held.slice(0, FIRST_BARS);
    const rest = held.slice(rows.length).map(({ share }) => share);
    const about = sentences(
      limitsMovedRisk >= 0.0005 &&
        `The limits moved ${percent(limitsMovedRisk)} of the risk away from the rule’s own shares.`,
      rest.length > 0 && `${count(rest.length, "smaller share")}: ${percent(sum(rest))}.`,
    );
    return chart(view, {
      id: "risk-contributions",
      title: "Where the risk comes from",
      about: [about, " ", held.length > FIRST_BARS && showAll(view, "risk-all")],
      legend: [
        { name: "Share of variance", shape: "box", color: look.color },
        { name: "Weight", shape: "tick", color: INK },
      ],
      height: heightOfBars(rows.length),
      draw: (size) =>
        assetBars(size, {
          rows,
          color: look.color,
          value: (row) => row.share,
          text: (row) => percent(row.share),
          lines: (row) => [`Share of risk ${percent(row.share)}`, `Weight ${percent(row.shown)}`],
          marks: [Plot.tickX(rows, { x: "weight", y: position, stroke: INK, strokeWidth: 2 })],
        }),
      table: () =>
        tabulate(held, [
          words("Asset", (row) => row.asset),
          numbers("Share of risk", (row) => row.share, percent),
          numbers("Weight", (row) => row.weight, { show: (row) => percent(row.shown) }),
        ]),
    });
  });
}

const LOSSES: [string, (portfolio: Scored) => number | null | undefined][] = [
  ["CVaR, expected", ({ expected }) => expected?.cvar],
  ["CVaR, in sample", ({ tail }) => tail?.cvar],
  ["VaR, in sample", ({ tail }) => tail?.var],
  ["CDaR, in sample", ({ tail }) => tail?.cdar],
  ["Semideviation, in sample", ({ tail }) => tail?.semideviation],
];

function losses(view: View, { result, point }: Selection): Child {
  if (!point.tail) return null;
  const { confidence } = point.tail;
  const now = result.current?.tail?.confidence === confidence ? result.current : undefined;
  const worst = `the worst ${percentTick(1 - confidence)}`;
  return tableFigure(view, {
    id: "tail",
    title: "Losses in bad times",
    about: sentences(
      `In ${worst} of ${periodName(result)}s, VaR is the least loss and CVaR the mean loss.`,
      `CDaR is the mean of ${worst} of drawdowns. The semideviation is yearly, and counts only returns below the mean.`,
      point.expected && "The expected CVaR is cross-validated, so plan on that one.",
    ),
    table: tabulate(LOSSES, [
      words("Measure", ([name]) => name),
      numbers("Now", ([, of]) => now && of(now), percent),
      numbers(now ? "Proposed" : "Loss", ([, of]) => of(point), percent),
    ]),
  });
}

export const riskSection = (view: View, selection: Selection): Child => [
  !selection.isAnswer && note(`Exploring ${pointName(selection.method, selection.point)}.`),
  grid(riskShares(view, selection), losses(view, selection)),
];
