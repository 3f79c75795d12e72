import type { Report } from "../../../server/src/contract/protocol.js";
import type { OptimizeResult } from "../../../server/src/contract/results.js";
import { tabulate } from "../../../server/src/present/cells.js";
import { changesSince } from "../../../server/src/present/changes.js";
import { activeCell, weightCell } from "../../../server/src/present/weights.js";
import { assetBars, heightOfBars } from "../parts/bars.js";
import type { Child } from "../parts/dom.js";
import { chart } from "../parts/figure.js";
import { fold } from "../parts/fold.js";
import { methodColor } from "../parts/palette.js";
import { shownCell } from "../parts/text.js";
import type { View } from "../view.js";

export function changes(view: View, result: OptimizeResult, previous: NonNullable<Report["previous"]>): Child {
  const { rows, summary, sentences } = changesSince(previous, result);
  if (rows.length === 0) return null;
  const change = (row: (typeof rows)[number]) => activeCell(previous.weights, row.change);
  return fold(view, { id: "changes-fold", summary }, () =>
    chart(view, {
      id: "changes",
      title: "Changes in weight",
      sentences,
      height: heightOfBars(rows.length),
      draw: (size) =>
        assetBars(size, {
          rows,
          color: methodColor(0),
          value: (row) => row.change,
          text: (row) => shownCell(change(row)),
          lines: ({ before, after }) => [`From ${before.text} to ${after.text}`],
        }),
      table: () =>
        tabulate(rows, [
          ["asset", ({ asset }) => asset],
          ["before", ({ before }) => weightCell(before)],
          ["after", ({ after }) => weightCell(after)],
          ["change", change],
        ]),
    }),
  );
}
