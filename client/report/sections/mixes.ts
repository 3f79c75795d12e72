// The portfolios side by side, and under stress.
import type { OptimizeResult } from "../../../server/src/contract/results.js";
import { comparedPortfolios, lookUp } from "../../../server/src/present/comparison.js";
import { comparedName } from "../../../server/src/present/methods.js";
import {
  hasMixes,
  isReview,
  sideBySideSection,
  sideBySideSentences,
} from "../../../server/src/present/side-by-side.js";
import { stressSection } from "../../../server/src/present/stress.js";
import { groupedBars, heightOfGroups } from "../parts/bars.js";
import { type Child, paragraph, verdict } from "../parts/dom.js";
import { chart, tableFigure } from "../parts/figure.js";
import type { Key } from "../parts/palette.js";
import { colorOf } from "../selection.js";
import type { View } from "../view.js";

export function mixes(view: View, result: OptimizeResult): Child {
  if (!hasMixes(result)) return null;
  const [leads, section] = [sideBySideSentences(result), sideBySideSection(result)];
  const appendix = result.basis === "assumptions" && "What is assumed of each asset is in the appendix.";
  return [
    isReview(result) ? verdict(leads) : paragraph(...leads),
    tableFigure(view, section, { whole: true, sentences: [...section.sentences, appendix] }),
  ];
}

export function stress(view: View, result: OptimizeResult): Child {
  const section = stressSection(result);
  if (!section) return null;
  const names = Object.keys(result.stress ?? {});
  const series = comparedPortfolios(result).map((portfolio) => {
    const color = colorOf(result, portfolio.point && portfolio.method);
    const key: Key = { name: comparedName(result, portfolio), shape: "box", color };
    return { key, values: names.map((name) => lookUp(portfolio.scored.stress, name)) };
  });
  return [
    // The table of mixes has these figures already.
    !hasMixes(result) && tableFigure(view, section, { id: "stress-returns", whole: true, sentences: [] }),
    chart(view, {
      id: "scenarios",
      title: "What each scenario would do",
      sentences: section.sentences,
      legend: series.map(({ key }) => key),
      height: heightOfGroups(names.length, series.length),
      draw: (size) => groupedBars(size, names, series),
      table: () => section,
    }),
  ];
}
