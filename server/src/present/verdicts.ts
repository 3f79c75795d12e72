// What the results come to, in sentences. The editor and the terminal say the same.
import { chosenPoint, commonLambda, isExcessOf } from "./comparison.js";
import { brief, fixed, percentage, roughly, signed } from "../contract/format.js";
import {
  benchmarkName,
  chanceText,
  costText,
  inCurrency,
  orderCount,
  ratioText,
  settingText,
  termsFor,
  viewsCondition,
} from "./phrases.js";
import type { BacktestResult, MethodResult, OptimizeResult, Point, Projection, Trades } from "../contract/results.js";
import { capitalized, count, listOf, sentences } from "../contract/wording.js";

/** From this many methods, not counting equal weights, luck has a fair chance to pick the winner. */
const MANY_METHODS = 4;

/** The doubt about a method's chosen portfolio, in a few words and in full. It goes before the figures. */
export function edgeVerdict(
  { benchmark }: OptimizeResult,
  { edge }: MethodResult,
): { short: string; full: string } | undefined {
  // Known moments leave no margin, and so no doubt.
  const rivals = [
    { name: benchmarkName(benchmark), short: "the benchmark", ...edge?.benchmark },
    { name: "equal weights", short: "equal weights", ...edge?.equalWeights },
  ].filter(({ margin }) => margin);
  const level = rivals.filter(({ isWithinNoise }) => isWithinNoise).map(({ name }) => `over ${name}`);
  const ahead = rivals.filter(({ isWithinNoise, difference = 0 }) => !isWithinNoise && difference < 0);
  if (level.length + ahead.length === 0) return undefined;
  return {
    short: ahead.length > 0 ? `trails ${ahead[0].short}` : "within noise",
    full: sentences(
      ahead.length > 0 &&
        `By its ${termsFor(benchmark).ratio}, it is expected to trail ${listOf(ahead.map(({ name }) => name))}.`,
      level.length > 0 && `The expected edge ${listOf(level)} is within noise.`,
    ),
  };
}

export const titleOf = (name: string, point: Point): string =>
  settingText(point) ? `${name} at ${settingText(point)}` : name;

/** What to expect of one portfolio, or why that cannot be said. */
export function expectationSentences(
  result: OptimizeResult,
  method: MethodResult,
  point = chosenPoint(method),
): string[] {
  const { expected, own, ifViewsHold, whyNoExpected } = point;
  if (!expected || !own) return [sentences("There are no expected figures.", whyNoExpected)];
  const { benchmark } = result;
  const terms = termsFor(benchmark);
  const margin = own.meanMargin ? ` ± ${percentage(own.meanMargin)}` : "";
  const over = [
    ...(isExcessOf(result, method) && !benchmark.isRiskless
      ? [signed(percentage(expected.mean)), `${terms.risk} ${percentage(expected.volatility)}`]
      : []),
    `${terms.ratio} ${ratioText(expected)}`,
  ];
  return [
    `${ifViewsHold ? "By history, expect" : "Expect"} a mean return of ${percentage(own.mean)}${margin} a year, at a volatility of ${percentage(own.volatility)}.`,
    `Over ${benchmarkName(benchmark)}: ${over.join(", ")}.`,
    ...(ifViewsHold
      ? [`${capitalized(viewsCondition(method))}, the ${terms.ratio} is ${fixed(ifViewsHold.informationRatio)}.`]
      : []),
  ];
}

/** The same as one paragraph. The doubt comes first; it is known only of the chosen portfolio. */
export function answerText(result: OptimizeResult, method = result.methods[0], point = chosenPoint(method)): string {
  const doubt = point === chosenPoint(method) && edgeVerdict(result, method)?.full;
  return sentences(doubt, ...expectationSentences(result, method, point));
}

export function rewardMeaning(result: OptimizeResult): string | undefined {
  const lambda = commonLambda(result);
  const [main, ...rest] = result.methods;
  const returns = isExcessOf(result, main) ? `the return over ${result.benchmark.name}` : "the return";
  const whose = rest.length > 0 ? ", for every method" : "";
  return lambda === null ? undefined : `Reward is mean − ${brief(lambda)} · variance of ${returns}${whose}.`;
}

export function selectionWarning(methods: { isEqualWeight?: true }[]): string | undefined {
  if (methods.filter(({ isEqualWeight }) => !isEqualWeight).length < MANY_METHODS) return undefined;
  return `The best of ${methods.length} methods is flattered by being picked: expect less of it than it shows here.`;
}

/** Whether the proposal is worth the trades. */
export function holdingsVerdict({ current }: OptimizeResult): string | undefined {
  if (!current?.gain) return current?.isAsGood ? "Holding on is as good." : undefined;
  const { difference, margin, isWithinNoise } = current.gain;
  const points = `${signed(fixed(100 * difference, 1))}${margin ? ` ± ${fixed(100 * margin, 1)}` : ""} points a year`;
  if (!current.isAsGood) return `Trading changes the expected reward by ${points}, before its cost.`;
  const reason = isWithinNoise ? "is within noise" : difference > 0 ? "is less than the trades cost" : "is a loss";
  return `Holding on is as good: the expected gain in reward, ${points} before costs, ${reason}.`;
}

export const costNote = ({ trades }: OptimizeResult): string | undefined =>
  trades?.cost ? "The proposal's figures are net of the trades' cost, counted once in the year." : undefined;

export const ordersTitle = (trades: Trades): string =>
  trades.money ? `${orderCount(trades)}, at the prices of ${trades.money.pricedAt}` : orderCount(trades);

export function ordersSummary(trades: Trades): string {
  const kept = trades.trades.filter(({ isKept }) => isKept).map(({ asset }) => asset);
  return sentences(
    `Cost ${costText(trades)}, turnover ${percentage(trades.turnover)}.`,
    trades.money && `${inCurrency(trades.money.cashLeft, trades)} stays in cash.`,
    kept.length > 0 && `Kept: ${listOf(kept)}.`,
  );
}

export function projectionSentences(projection: Projection & { current?: Projection }): string[] {
  const { goal, chanceOfGoal, chanceOfRuin, current } = projection;
  const chances = (proposed: number, held: number | null | undefined) =>
    chanceText(proposed) + (held == null ? "" : `; with the current portfolio, ${chanceText(held)}`);
  return [
    ...(goal === null || chanceOfGoal === null
      ? []
      : [`The chance of reaching ${goal.toLocaleString("en-US")} is ${chances(chanceOfGoal, current?.chanceOfGoal)}.`]),
    ...(chanceOfRuin > 0 || current?.chanceOfRuin
      ? [`The chance of running out is ${chances(chanceOfRuin, current?.chanceOfRuin)}.`]
      : []),
  ];
}

export const medianText = ({ percentiles }: Projection): string =>
  `median ${roughly(percentiles[50].at(-1) ?? 0)} after ${count(percentiles[50].length - 1, "year")}`;

/** What a reader should know before a backtest's tables. */
export function backtestVerdicts({ methods }: BacktestResult): string[] {
  return [
    ...methods.map(({ versusMain }) => versusMain?.verdict),
    selectionWarning(methods),
    ...methods.flatMap(({ name, realized, fallbacks }) => [
      realized.isMeaningless && `${name} all but equals the benchmark, so it has no ratio over it.`,
      fallbacks > 0 && `${name} fell back in ${count(fallbacks, "period")}.`,
    ]),
  ].filter((line) => typeof line === "string");
}
