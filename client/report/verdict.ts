// What the report concludes, in plain words.
import type { BacktestResult, Edge, OptimizeResult } from "../../server/src/contract/results.js";
import { count, listOf } from "../../server/src/contract/wording.js";
import { decimal, finePercent, percent, shorten, withMargin } from "./parts/format.js";
import { inSentence, periodName, ratioOf, termsOf } from "./reading.js";

type Sentence = string | false | undefined;

const NOTHING = "earning nothing";

function brokenLimits({ methods: [{ constraints }] }: OptimizeResult): Sentence {
  const broken = constraints.filter(({ status }) => status === "broken").map(({ text }) => shorten(text, 40));
  return broken.length > 0 && `This portfolio breaks the mandate: ${listOf(broken, 3)}.`;
}

function worthTrading({ current, trades }: OptimizeResult): Sentence[] {
  if (!current?.gain) return [];
  const { difference, margin, isWithinNoise } = current.gain;
  const gain = `Before costs, the expected gain in reward is ${withMargin(difference, margin || null, percent)} a year`;
  const cost = trades ? `, for a cost of ${finePercent(trades.cost)}` : "";
  // Holding on is also ruled out where the holdings break a limit, however little trading gains.
  const pays = !isWithinNoise && difference > (trades?.cost ?? 0);
  const whyTrade = pays ? "Trading is expected to pay." : "Trade only because the holdings break a limit.";
  return [
    current.isAsGood ? "Holding on is as good as trading." : whyTrade,
    `${gain}${isWithinNoise ? ", which is within noise" : cost}.`,
  ];
}

/** The worst news comes first. */
function edges(result: OptimizeResult): Sentence[] {
  const { window, methods } = result;
  const { against, ratio } = termsOf(result);
  const rivals: [string, Edge | undefined][] = [
    [against ?? NOTHING, methods[0].edge?.benchmark],
    ["equal weights", methods[0].edge?.equalWeights],
  ];
  const where = (holds: (edge: Edge) => boolean) => rivals.flatMap(([name, edge]) => (edge && holds(edge) ? name : []));
  const alike = where((edge) => edge.isWithinNoise);
  const [behind, ahead] = [-1, 1].map((sign) => where((edge) => !edge.isWithinNoise && sign * edge.difference > 0));
  const differs = (verb: string, names: string[]) =>
    names.length > 0 &&
    (window
      ? `This portfolio is expected to ${verb} ${listOf(names)} in ${inSentence(ratio)}, by more than chance explains.`
      : `On your assumptions, this portfolio should ${verb} ${listOf(names)} in ${inSentence(ratio)}.`);
  // Beside advice that rests on the reward, it must be plain that this rests on the ratio.
  const measure = result.better ? ` by its ${inSentence(ratio)}` : "";
  const tie = window
    ? `The data cannot tell this portfolio from ${alike.join(" or ")}${measure}.`
    : `On your assumptions, this portfolio is level with ${listOf(alike)}.`;
  // To beat earning nothing is no news.
  const [trails, beats] = [
    differs("trail", behind),
    differs(
      "beat",
      ahead.filter((name) => name !== NOTHING),
    ),
  ];
  const isAllNoise =
    window !== null && alike.length > 0 && !trails && !beats && !result.better && !result.current?.gain;
  return [trails, alike.length > 0 && tie, beats, isAllNoise && "Its expected edge is within noise."];
}

function realizedText(backtest: BacktestResult): string {
  const { periods, methods } = backtest;
  const [{ realized, expected }] = methods;
  const { informationRatio, margin } = ratioOf(realized);
  const terms = termsOf(backtest);
  const opening = `Tested from ${periods[0]} to ${periods[periods.length - 1]}, its`;
  if (informationRatio === null)
    return `${opening} ${inSentence(terms.mean)} was ${finePercent(realized.mean)} a year.`;
  const forecast =
    expected?.informationRatio == null ? "" : `, where ${decimal(expected.informationRatio)} was expected at the time`;
  const luck = margin !== null && informationRatio > 0 && informationRatio <= margin ? " That may be luck." : "";
  return `${opening} ${inSentence(terms.ratio)} was ${withMargin(informationRatio, margin)}${forecast}.${luck}`;
}

function againstEqualWeights({ methods: [main, ...others] }: BacktestResult): Sentence {
  const equal = others.find(({ isEqualWeight }) => isEqualWeight);
  const [ours, theirs] = [main, equal].map((method) => method && ratioOf(method.realized).informationRatio);
  if (!equal?.versusMain || ours == null || theirs == null) return undefined;
  const gap = equal.versusMain.distinguishable
    ? `${ours > theirs ? "worse" : "better"} by more than chance explains`
    : "a gap that chance could explain";
  return `Equal weights had ${decimal(theirs)}: ${gap}.`;
}

function fallbackText(backtest: BacktestResult): Sentence {
  const [{ fallbacks }] = backtest.methods;
  const all = count(backtest.periods.length, periodName(backtest));
  return fallbacks > 0 && `In ${fallbacks} of those ${all} it had no solution, and a fallback was held.`;
}

/** The sentences that apply, the most important first. */
export function verdictOf({ optimize, backtest }: { optimize?: OptimizeResult; backtest?: BacktestResult }): string[] {
  return [
    ...(optimize ? [brokenLimits(optimize), ...worthTrading(optimize), ...edges(optimize)] : []),
    ...(backtest ? [realizedText(backtest), againstEqualWeights(backtest), fallbackText(backtest)] : []),
  ].flatMap((sentence) => sentence || []);
}
