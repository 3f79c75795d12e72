import type { Report } from "../../../server/src/contract/protocol.js";
import type { OptimizeResult } from "../../../server/src/contract/results.js";
import type { Child } from "../parts/dom.js";
import { chart } from "../parts/figure.js";
import { decimal, orDash, percent, signedPercent } from "../parts/format.js";
import { BLUE, ORANGE } from "../parts/palette.js";
import { heightOfRows } from "../parts/plot.js";
import { FIRST_ROWS, numbers, showAll, tabulate, words } from "../parts/table.js";
import { chosenPoint, holdingsOf, settingText, sum } from "../reading.js";
import type { View } from "../view.js";
import { assetBars } from "./weights.js";

export function changes(view: View, result: OptimizeResult, previous: NonNullable<Report["previous"]>): Child {
  const point = chosenPoint(result.methods[0]);
  const formerAssets = Object.keys(previous.weights);
  const before = new Map(holdingsOf(formerAssets, previous.weights).map((row) => [row.asset, row.shown]));
  const now = new Map(holdingsOf(result.assets, point.weights).map((row) => [row.asset, row.shown]));
  const moved = [...new Set([...result.assets, ...formerAssets])]
    .map((asset) => ({ asset, before: before.get(asset) ?? 0, now: now.get(asset) ?? 0 }))
    .map((row) => ({ ...row, change: row.now - row.before }))
    .filter(({ change }) => change !== 0)
    .sort((a, b) => Math.abs(b.change) - Math.abs(a.change));
  if (moved.length === 0) return null;

  const ratios = [previous, point].map(({ estimated }) => orDash(estimated.informationRatio, decimal));
  const about = [
    `${percent(sum(moved.map(({ change }) => Math.abs(change))) / 2)} of the chosen portfolio moved.`,
    `The estimated information ratio went from ${ratios[0]} to ${ratios[1]}.`,
    previous.lambda !== null && previous.lambda !== point.lambda && `Before, the choice was ${settingText(previous)}.`,
  ];
  return view.following(["changes-all"], () => {
    const rows = view.choices["changes-all"] ? moved : moved.slice(0, FIRST_ROWS);
    return chart(view, {
      id: "changes",
      title: "What changed since the previous save",
      about: about.filter(Boolean).join(" "),
      height: heightOfRows(rows.length),
      below: showAll(view, "changes-all", rows.length, moved.length),
      draw: (size) =>
        assetBars(size, {
          rows,
          label: "Change in weight (percentage points)",
          value: (row) => row.change,
          text: (row) => signedPercent(row.change),
          color: (row) => (row.change < 0 ? ORANGE : BLUE),
          lines: (row) => [`From ${percent(row.before)} to ${percent(row.now)}`],
        }),
      table: () =>
        tabulate(moved, [
          words("Asset", (row) => row.asset),
          numbers("Before", (row) => row.before, percent),
          numbers("Now", (row) => row.now, percent),
          numbers("Change", (row) => row.change, signedPercent),
        ]),
    });
  });
}
