// Figures and names as only the editor words them.
import type { OptimizeResult } from "../contract/results.js";
import { capitalized, count, joined } from "../contract/wording.js";
import { doubtText } from "../present/answer.js";
import { forecastsOf } from "../present/beliefs.js";
import { cellText, formatted } from "../present/cells.js";
import { chosenPoint } from "../present/comparison.js";
import { ratioCell, termsOf } from "../present/phrases.js";
import type { Computed } from "./analysis.js";

export const NO_EXPECTED = "no expected figures";

/** A user's text on one line, without the characters that steer a terminal or reorder what follows. */
export const oneLine = (text: string): string =>
  text.replace(/[\r\n\t\u2028\u2029]+/g, " ").replace(/[\p{Cc}\p{Cs}\u202A-\u202E\u2066-\u2069]/gu, "\uFFFD");

/** The word that goes before every figure that is not final and current. */
export const stalenessOf = ({ stale, optimize }: Computed): "stale" | "provisional" | undefined =>
  stale ? "stale" : optimize?.provisional && "provisional";

function expectedHeadline(result: OptimizeResult, hasReward: boolean): string {
  const [main] = result.methods;
  const point = chosenPoint(main);
  const [{ basis, own, expected }, other] = forecastsOf(result, main, point);
  if (!expected || !own) return NO_EXPECTED;
  const [mean, volatility] = [own.mean, own.volatility].map((figure) => formatted(figure, "percent"));
  if (other) {
    const beside = `${formatted(other.own?.mean, "percent")} ${other.basis}`;
    return joined(`expected return ${mean} ${basis}, ${beside}`, `volatility ${volatility}`);
  }
  const showsReward = hasReward && expected.reward !== null && point.level === undefined;
  const reward = showsReward ? `reward ${formatted(expected.reward, "percent")}, ` : "";
  return joined(
    doubtText(result, main),
    `expected return ${mean}, volatility ${volatility}`,
    `${reward}${termsOf(result).shortRatio} ${formatted(expected.informationRatio, "ratio")}`,
  );
}

/** The main method's answer on one line. The status bar cuts off a longer one, so a realised ratio displaces the reward. */
export function headline({ optimize, backtest, simulate }: Computed): string | undefined {
  const realized = backtest?.methods[0].realized;
  const expected = optimize && expectedHeadline(optimize, !realized);
  const isBeside = expected && expected !== NO_EXPECTED;
  const earned =
    realized &&
    (isBeside
      ? formatted(ratioCell(realized).value, "ratio")
      : `${termsOf(backtest).shortRatio} ${cellText(ratioCell(realized))}`);
  const text = joined(expected, earned && `realised ${earned}`);
  return text ? capitalized(text) : simulate && count(simulate.runs, "simulated run");
}
