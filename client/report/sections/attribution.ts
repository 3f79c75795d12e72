import type { BacktestMethod } from "../../../server/src/contract/results.js";
import {
  attributionSections,
  contributionsSection,
  groupContributionsSection,
  largestContributions,
} from "../../../server/src/present/attribution.js";
import { assetBars, firstBars, heightOfBars } from "../parts/bars.js";
import { type Child, grid } from "../parts/dom.js";
import { chart, tableFigure } from "../parts/figure.js";
import { shown } from "../parts/text.js";
import type { View } from "../view.js";

function contributions(view: View, method: BacktestMethod, color: string): Child {
  const section = contributionsSection(method);
  if (!section) return null;
  // The table's last row is the total.
  const { rows, sentences } = largestContributions(method, firstBars(section.rows.slice(0, -1)));
  return chart(view, {
    ...section,
    sentences: [...sentences, ...section.sentences],
    height: heightOfBars(rows.length),
    draw: (size) =>
      assetBars(size, {
        rows,
        color,
        value: (row) => row.value,
        text: (row) => shown(row.value, "signedFinePercent"),
        lines: () => [],
      }),
    table: () => section,
  });
}

export const attribution = (view: View, method: BacktestMethod, color: string): Child =>
  grid(
    contributions(view, method, color),
    [groupContributionsSection(method), ...attributionSections(method)].map((one) =>
      tableFigure(view, one, { whole: true }),
    ),
  );
