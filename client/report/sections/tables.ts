// The sections that only lay out tables.
import type { OptimizeResult } from "../../../server/src/contract/results.js";
import { chosenPoint } from "../../../server/src/present/comparison.js";
import { tradesCsv } from "../../../server/src/present/csv.js";
import { limitsSection, searchText } from "../../../server/src/present/limits.js";
import { accountsSection, ordersSection } from "../../../server/src/present/trading.js";
import { exposureSections, groupsSection } from "../../../server/src/present/weights.js";
import { type Child, grid, note, paragraph } from "../parts/dom.js";
import { tableFigure } from "../parts/figure.js";
import type { View } from "../view.js";

export function orders(view: View, result: OptimizeResult): Child {
  const { trades, current } = result;
  const section = ordersSection(result);
  if (!trades || !section) return null;
  return [
    paragraph(...section.sentences),
    tableFigure(view, section, { whole: true, sentences: [], csv: () => tradesCsv(trades, current) }),
    grid(tableFigure(view, accountsSection(result), { whole: true })),
  ];
}

export function mandate(view: View, result: OptimizeResult): Child {
  const point = chosenPoint(result.methods[0]);
  const limits = tableFigure(view, limitsSection(result), { whole: true });
  const exposures = [groupsSection(result), ...exposureSections(result)].map((one) => tableFigure(view, one));
  if (!limits && !exposures.some(Boolean)) return null;
  return [limits, point.search?.exact && note(searchText(point)), grid(exposures)];
}
