// An optimization in the terminal: the answer first, then what the strategy asked for.
import type { ConstraintReport, OptimizeResult } from "../contract/results.js";
import { answerSentences, betterText, costNote, originText } from "../present/answer.js";
import { impliedReturnsSection, sensitivitySection, viewsSection } from "../present/beliefs.js";
import { chosenPoint, isFixedMix } from "../present/comparison.js";
import { isRiskCeiling, limitsSection } from "../present/limits.js";
import { comparisonSection, inSampleSection, settingsSection } from "../present/methods.js";
import { projectionSection, projectionsSection } from "../present/projection.js";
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

/** A ceiling on risk that does not bind is news, since it is easily taken for a level. The ban on short sales is not. */
const isNews = (report: ConstraintReport) =>
  report.status === "broken" ||
  isRiskCeiling(report) ||
  (report.status === "binding" && !(report.path.at(-1) === "min" && report.limit === 0));

export function optimizeText(result: OptimizeResult, showsAll: boolean): string[] {
  const { name, methods, trades, current } = result;
  const [main] = methods;
  const [orders, wealth] = [ordersSection(result), projectionsSection(result)];
  // The sentences give a lone portfolio's figures, but for the growth of a mix or after inflation.
  const isAlone = methods.length === 1 && !current && !isFixedMix(main) && chosenPoint(main).own?.real === undefined;
  const levels = main.levelMeasure && settingsSection(result, main);
  return paragraphs(
    [name],
    [...tradingVerdict(result), trades && !orders && !current?.verdict && "There is nothing to trade."],
    orders,
    accountsSection(result),
    [...answerSentences(result), costNote(result), originText(result), betterText(result)],
    (showsAll || !isAlone) && comparisonSection(result),
    !showsAll && levels,
    weights(result, showsAll),
    stressSection(result),
    (showsAll || !wealth) && projectionSection(result),
    wealth,
    viewsSection(result),
    signalsSection(result),
    limitsSection(result, showsAll ? main.constraints : main.constraints.filter(isNews)),
    ...(showsAll
      ? [
          groupsSection(result),
          ...exposureSections(result),
          impliedReturnsSection(result),
          sensitivitySection(result),
          result.window !== null && inSampleSection(result),
          ...methods.map((method) => settingsSection(result, method)),
        ]
      : []),
  );
}
