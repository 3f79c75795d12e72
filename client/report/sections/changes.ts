import type { Report } from "../../../server/src/contract/protocol.js";
import type { OptimizeResult } from "../../../server/src/contract/results.js";
import { sentences } from "../../../server/src/contract/wording.js";
import { assetBars, heightOfBars } from "../parts/asset-bars.js";
import { type Child } from "../parts/dom.js";
import { chart } from "../parts/figure.js";
import { fold } from "../parts/fold.js";
import { percent, signedPercent } from "../parts/format.js";
import { lineLook } from "../parts/palette.js";
import { numbers, tabulate, words } from "../parts/table.js";
import { chosenPoint, holdingsOf, settingText, sum } from "../reading.js";
import type { View } from "../view.js";

export function changes(view: View, result: OptimizeResult, previous: NonNullable<Report["previous"]>): Child {
  const point = chosenPoint(result.methods[0]);
  const [before, after] = [previous, point].map(
    ({ weights }) => new Map(holdingsOf(result.assets, weights).map((row) => [row.asset, row.shown])),
  );
  const rows = [...new Set([...after.keys(), ...before.keys()])]
    .map((asset) => ({ asset, before: before.get(asset) ?? 0, after: after.get(asset) ?? 0 }))
    .map((row) => ({ ...row, change: row.after - row.before }))
    .filter(({ change }) => change !== 0)
    .sort((a, b) => Math.abs(b.change) - Math.abs(a.change));
  if (rows.length === 0) return null;

  const went = (figure: "mean" | "volatility") =>
    previous.own && point.own && `${percent(previous.own[figure])} to ${percent(point.own[figure])}`;
  const summary = `The last save moved ${percent(sum(rows.map(({ change }) => Math.abs(change))) / 2)} of the portfolio`;
  return fold(view, { id: "changes-fold", summary }, () =>
    chart(view, {
      id: "changes",
      title: "Changes in weight",
      about: sentences(
        went("mean") && `The expected return went from ${went("mean")}, and the volatility from ${went("volatility")}.`,
        previous.lambda !== null &&
          previous.lambda !== point.lambda &&
          `Before, the choice was ${settingText(previous)}.`,
      ),
      height: heightOfBars(rows.length),
      draw: (size) =>
        assetBars(size, {
          rows,
          color: lineLook(0).color,
          value: (row) => row.change,
          text: (row) => signedPercent(row.change),
          lines: (row) => [`From ${percent(row.before)} to ${percent(row.after)}`],
        }),
      table: () =>
        tabulate(rows, [
          words("Asset", (row) => row.asset),
          numbers("Before", (row) => row.before, percent),
          numbers("After", (row) => row.after, percent),
          numbers("Change", (row) => row.change, signedPercent),
        ]),
    }),
  );
}
