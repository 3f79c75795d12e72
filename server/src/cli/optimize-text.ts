// An optimization in the terminal: the answer first, then what the strategy asked for.
import type { ConstraintReport, OptimizeResult } from "../contract/results.js";
import { answerSentences, betterText, costNote, originText } from "../present/answer.js";
import { impliedReturnsSection, meansSection, viewsSection } from "../present/beliefs.js";
import { chosenPoint, isFixedMix } from "../present/comparison.js";
import { isRiskCeiling, limitsSection } from "../present/limits.js";
import { comparisonSection, inSampleSection, settingsSection } from "../present/methods.js";
import { projectionSection, projectionsSection } from "../present/projection.js";
import { isReview, sideBySideSection, sideBySideSentences } from "../present/side-by-side.js";
import { signalsSection } from "../present/signals.js";
import { stressSection } from "../present/stress.js";
import { accountsSection, ordersSection, tradingVerdict } from "../present/trading.js";
import { exposureSections, groupsSection, weightsSection } from "../present/weights.js";
import { type Paragraph, paragraphs } from "./terminal.js";

const WEIGHTS_SHOWN = 10;

function weights(result: OptimizeResult, showsAll: boolean): Paragraph {
  const [all, largest] = [weightsSection(result), weightsSection(result, WEIGHTS_SHOWN)];
  if (showsAll || !largest || largest.rows.length === all?.rows.length) return all;
  return { ...largest, title: `${largest.title} (--all prints every one)` };
}

/** A ceiling on risk that does not bind is news, since it is easily taken for a level. A ban that binds is not. */
const isNews = (report: ConstraintReport) =>
  report.status === "broken" ||
  isRiskCeiling(report) ||
  (report.status === "binding" && (report.limit !== 0 || report.isDifference));

/** One table with a column for each mix, its groups of rows under their headings. */
function mixes(result: OptimizeResult): Paragraph {
  const { headings, rows, ...section } = sideBySideSection(result);
  const blank = section.columns.slice(1).map(() => undefined);
  return {
    ...section,
    rows: rows.flatMap((row, k) => (headings[k] ? [[undefined, ...blank], [headings[k], ...blank], row] : [row])),
  };
}

function portfolios(result: OptimizeResult, showsAll: boolean): Paragraph[] {
  const { methods, current } = result;
  const [main] = methods;
  if (isReview(result) && !showsAll) return [sideBySideSentences(result), mixes(result)];
  // The sentences give a lone portfolio's figures, but for the growth of a mix or after inflation.
  const isAlone = methods.length === 1 && !current && !isFixedMix(main) && chosenPoint(main).own?.real === undefined;
  const wealth = projectionsSection(result);
  return [
    (showsAll || !isAlone) && comparisonSection(result),
    !showsAll && main.levelMeasure && settingsSection(result, main),
    weights(result, showsAll),
    stressSection(result),
    (showsAll || !wealth) && projectionSection(result),
    wealth,
  ];
}

export function optimizeText(result: OptimizeResult, showsAll: boolean): string[] {
  const { name, methods, trades, current } = result;
  const [main] = methods;
  const orders = ordersSection(result);
  return paragraphs(
    [name],
    [...tradingVerdict(result), trades && !orders && !current?.verdict && "There is nothing to trade."],
    orders,
    accountsSection(result),
    [...answerSentences(result), costNote(result), originText(result), betterText(result)],
    ...portfolios(result, showsAll),
    viewsSection(result),
    signalsSection(result),
    limitsSection(result, showsAll ? undefined : main.constraints.filter(isNews)),
    ...(showsAll
      ? [
          groupsSection(result),
          ...exposureSections(result),
          impliedReturnsSection(result),
          meansSection(result),
          result.basis === "history" && inSampleSection(result),
          ...methods.map((method) => settingsSection(result, method)),
        ]
      : []),
  );
}
