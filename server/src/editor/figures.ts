// Figures and names as the editor words them.
import { amount, brief, fixed, percentage, ratioText } from "../contract/format.js";
import type { Point, Realized, SimulatedPoint, Trade } from "../contract/results.js";
import { count } from "../contract/wording.js";
import type { Computed } from "./analysis.js";
import { chosenPoint } from "./matching.js";

export const joined = (...parts: (string | false | null | undefined)[]): string => parts.filter(Boolean).join(" · ");

/** A user's text on one line, without the characters that steer a terminal or reorder what follows. */
export const oneLine = (text: string): string =>
  text.replace(/[\r\n\t\u2028\u2029]+/g, " ").replace(/[\p{Cc}\p{Cs}\u202A-\u202E\u2066-\u2069]/gu, "\uFFFD");

export const realizedText = ({ informationRatio, margin }: Realized): string =>
  margin === null ? fixed(informationRatio) : `${fixed(informationRatio)} ± ${fixed(margin)}`;

export function momentsText({ mean, volatility }: { mean: number; volatility: number }, isExcess: boolean): string {
  const kind = isExcess ? "excess " : "";
  return `${kind}mean ${percentage(mean)} · ${kind}volatility ${percentage(volatility)}`;
}

/** A rule without λ has no reward, so it shows its moments. */
export const estimateText = (
  { estimated, estimatedBeforeLimits }: Point,
  isExcess: boolean,
  realized?: Realized,
): string =>
  joined(
    estimatedBeforeLimits && "before limits",
    estimated.reward === null ? momentsText(estimated, isExcess) : `reward ${percentage(estimated.reward, 2)}`,
    ratioText(estimated.informationRatio, realized),
  );

/** With as many decimals as the standard error needs to show, up to four. */
export function simulatedText({ reward, standardError }: Pick<SimulatedPoint, "reward" | "standardError">): string {
  if (standardError === null) return percentage(reward, 2);
  const digits = standardError === 0 ? 2 : ([2, 3].find((places) => 100 * standardError >= 10 ** -places) ?? 4);
  return `${percentage(reward, digits)} ± ${percentage(standardError, digits)}`;
}

/** What a point was asked for: "λ 4", "target 6.00%", or nothing for a rule that takes neither. */
export function settingText({ lambda, target }: Pick<Point, "lambda" | "target">): string | undefined {
  if (target !== undefined) return `target ${percentage(target, 2)}`;
  return lambda === null ? undefined : `λ ${brief(lambda)}`;
}

export function tradeText({ order, heldWeight, finalWeight }: Trade): string {
  const change = order ? order.shares : Number(fixed(finalWeight - heldWeight, 3));
  if (change === 0) return "keep";
  const size = Math.abs(change);
  const written = order ? `${amount(size)} ${size === 1 ? "share" : "shares"}` : percentage(size);
  return `${change > 0 ? "buy" : "sell"} ${written}`;
}

/** The word that goes before every figure that is not final and current. */
export const stalenessOf = ({ stale, optimize }: Computed): "stale" | "provisional" | undefined =>
  stale ? "stale" : optimize?.provisional && "provisional";

/** The main method's ratio, such as "IR 1.07 est. · 0.03 ± 0.51 realised". */
export function headline({ optimize, backtest, simulate }: Computed): string | undefined {
  const realized = backtest?.methods[0].realized;
  if (optimize) return ratioText(chosenPoint(optimize.methods[0]).estimated.informationRatio, realized);
  if (realized) return `IR ${realizedText(realized)} realised`;
  return simulate && count(simulate.runs, "simulated run");
}
