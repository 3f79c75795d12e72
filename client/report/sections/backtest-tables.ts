// The backtest's tables beside the tear sheet.
import type { BacktestMethod, BacktestResult, Realized } from "../../../server/src/contract/results.js";
import { count } from "../../../server/src/contract/wording.js";
import type { Child } from "../parts/dom.js";
import { tableFigure } from "../parts/figure.js";
import { amount, decimal, finePercent, percent, shorten, wholePercent } from "../parts/format.js";
import { numbers, tabulate, words } from "../parts/table.js";
import { bySetting, pointName, ratioOf, termsOf, unlessMeaningless } from "../reading.js";
import type { View } from "../view.js";

function realizedColumns<Row extends { name: string; realized: Realized }>(result: BacktestResult) {
  const terms = termsOf(result);
  return [
    words<Row>("Method", (row) => row.name),
    numbers<Row>(terms.mean, (row) => row.realized.mean, finePercent),
    numbers<Row>(terms.risk, (row) => row.realized.volatility, finePercent),
    numbers<Row>(terms.ratio, (row) => ratioOf(row.realized).informationRatio, decimal),
    numbers<Row>("±\u00A095%", (row) => ratioOf(row.realized).margin, decimal),
  ];
}

export function fixedSettings(view: View, result: BacktestResult): Child {
  const rows = result.methods.flatMap((method) =>
    bySetting(method.fixed).map((track) => ({ ...track, name: pointName(method, track) })),
  );
  return tableFigure(view, {
    id: "fixed-settings",
    title: "What each method realised, had one setting been kept",
    about: "The best row is known only in hindsight.",
    whole: true,
    table: tabulate(rows, [
      ...realizedColumns<(typeof rows)[number]>(result),
      numbers("Ratio expected", (row) => unlessMeaningless(row, row.expected?.informationRatio), decimal),
      numbers("Deepest drawdown", (row) => row.maxDrawdown, percent),
      numbers("Turnover a year", (row) => row.turnover, wholePercent),
      numbers("Periods in fallback", (row) => row.fallbacks || null, { show: (row) => amount(row.fallbacks) }),
    ]),
  });
}

export function whenAllDefined(view: View, result: BacktestResult): Child {
  const rows = result.methods.flatMap(({ name, realized: { isMeaningless }, whenAllDefined }) =>
    whenAllDefined ? [{ name, realized: { ...whenAllDefined, isMeaningless } }] : [],
  );
  if (rows.length === 0 || rows[0].realized.periods === result.periods.length) return null;
  return tableFigure(view, {
    id: "when-all-defined",
    title: `In the ${count(rows[0].realized.periods, "period")} when every method had a solution`,
    whole: true,
    table: tabulate(rows, realizedColumns(result)),
  });
}

export function worstDrawdowns(view: View, { name, worstDrawdowns: rows }: BacktestMethod): Child {
  const table = tabulate(rows, [
    words("From", (row) => row.from),
    words("Lowest", (row) => row.trough),
    words("Recovered", (row) => row.to ?? "not yet"),
    numbers("Depth", (row) => row.depth, percent),
  ]);
  return (
    rows.length > 0 &&
    tableFigure(view, { id: "worst-drawdowns", title: `Worst drawdowns: ${shorten(name, 40)}`, table })
  );
}
