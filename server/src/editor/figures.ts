// Figures and names as only the editor words them.
import { chosenPoint } from "../present/comparison.js";
import { fixed, percentage } from "../contract/format.js";
import { realizedText, termsFor, viewsCondition } from "../present/phrases.js";
import type { OptimizeResult, SimulatedPoint } from "../contract/results.js";
import { edgeVerdict } from "../present/verdicts.js";
import { capitalized, count, joined } from "../contract/wording.js";
import type { Computed } from "./analysis.js";

export const NO_EXPECTED = "no expected figures";

/** A user's text on one line, without the characters that steer a terminal or reorder what follows. */
export const oneLine = (text: string): string =>
  text.replace(/[\r\n\t\u2028\u2029]+/g, " ").replace(/[\p{Cc}\p{Cs}\u202A-\u202E\u2066-\u2069]/gu, "\uFFFD");

/** With as many decimals as the standard error needs to show, up to four. */
export function simulatedText({ reward, standardError }: Pick<SimulatedPoint, "reward" | "standardError">): string {
  if (standardError === null) return percentage(reward, 2);
  const digits = standardError === 0 ? 2 : ([2, 3].find((places) => 100 * standardError >= 10 ** -places) ?? 4);
  return `${percentage(reward, digits)} ± ${percentage(standardError, digits)}`;
}

/** The word that goes before every figure that is not final and current. */
export const stalenessOf = ({ stale, optimize }: Computed): "stale" | "provisional" | undefined =>
  stale ? "stale" : optimize?.provisional && "provisional";

function expectedHeadline(result: OptimizeResult, hasReward: boolean): string {
  const [main] = result.methods;
  const { expected, own, ifViewsHold } = chosenPoint(main);
  if (!expected || !own) return NO_EXPECTED;
  const name = termsFor(result.benchmark).shortRatio;
  const ratio = fixed(expected.informationRatio);
  const reward = expected.reward === null || !hasReward ? "" : `reward ${percentage(expected.reward)}, `;
  return joined(
    edgeVerdict(result, main)?.short,
    `expected return ${percentage(own.mean)}, volatility ${percentage(own.volatility)}`,
    ifViewsHold
      ? `${name} ${ratio}, or ${fixed(ifViewsHold.informationRatio)} ${viewsCondition(main)}`
      : `${reward}${name} ${ratio}`,
  );
}

/** The main method's answer on one line. The status bar cuts off a longer one, so a realised ratio displaces the reward. */
export function headline({ optimize, backtest, simulate }: Computed): string | undefined {
  const realized = backtest?.methods[0].realized;
  const expected = optimize && expectedHeadline(optimize, !realized);
  const isBeside = expected && expected !== NO_EXPECTED;
  const earned =
    realized &&
    (isBeside ? realizedText(realized, false) : `${termsFor(backtest.benchmark).shortRatio} ${realizedText(realized)}`);
  const text = joined(expected, earned && `realised ${earned}`);
  return text ? capitalized(text) : simulate && count(simulate.runs, "simulated run");
}
