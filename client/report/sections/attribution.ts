import type { BacktestMethod } from "../../../server/src/contract/results.js";
import { count } from "../../../server/src/contract/wording.js";
import {
  attributionSections,
  contributionsSection,
  groupContributionsSection,
  rankedContributions,
} from "../../../server/src/present/attribution.js";
import { sum } from "../../../server/src/present/weights.js";
import { assetBars, FIRST_BARS, heightOfBars } from "../parts/bars.js";
import { type Child, grid } from "../parts/dom.js";
import { chart, tableFigure } from "../parts/figure.js";
import { shown } from "../parts/text.js";
import type { View } from "../view.js";

function contributions(view: View, method: BacktestMethod, color: string): Child {
  const section = contributionsSection(method);
  if (!section) return null;
  const all = rankedContributions(method.contributions).map(([asset, value]) => ({ asset, value }));
  const rest = all.toSorted((a, b) => Math.abs(b.value) - Math.abs(a.value)).slice(FIRST_BARS);
  const rows = all.filter((row) => !rest.includes(row));
  const total = (some: typeof all) => shown(sum(some.map(({ value }) => value)), "signedFinePercent");
  return chart(view, {
    ...section,
    sentences: [
      rest.length > 0 && `${count(rest.length, "smaller one")}: ${total(rest)}.`,
      `All: ${total(all)}.`,
      ...section.sentences,
    ],
    height: heightOfBars(rows.length),
    draw: (size) =>
      assetBars(size, { rows, color, value: (row) => row.value, text: (row) => total([row]), lines: () => [] }),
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
