// What a backtest found.
import { brief } from "../contract/format.js";
import type { BacktestMethod, BacktestResult, Performance, Realized, Track } from "../contract/results.js";
import { count, listOf, percent, sentences } from "../contract/wording.js";
import {
  cellText,
  type Column,
  figure,
  formatted,
  said,
  type Section,
  section,
  type Sentence,
  tabulate,
} from "./cells.js";
import {
  benchmarkName,
  bySetting,
  cvarMeaning,
  measureName,
  periodNoun,
  ratioCell,
  selectionWarning,
  settingText,
  termsOf,
  USUAL_CONFIDENCE,
} from "./phrases.js";

const hasRatio = ({ realized }: Track) => ratioCell(realized).value !== null;

/** A forecast of a ratio that means nothing means nothing either. */
export const expectedRatio = ({ realized, expected }: Track): number | null =>
  realized.isMeaningless ? null : (expected?.informationRatio ?? null);

/** "after costs" only where there were some. */
export function chargesText({ methods }: BacktestResult): string | undefined {
  const charged = said(
    methods.some(({ costs }) => costs?.trading) && "costs",
    methods.some(({ costs }) => costs?.fees) && "fees",
  );
  return charged.length > 0 ? `after ${listOf(charged)}` : undefined;
}

export function testSpanText(result: BacktestResult): string {
  const { periods } = result;
  const span = `${count(periods.length, periodNoun(result))} from ${periods[0]} to ${periods.at(-1)}`;
  return `${said(`Tested on ${span}`, chargesText(result)).join(", ")}.`;
}

/** The λ at which the realised rewards were compared. */
export const rewardLambda = ({ methods }: BacktestResult): number | undefined =>
  methods.find(({ rewardVersusMain }) => rewardVersusMain)?.rewardVersusMain?.lambda;

/** A method's realised reward, at the main method's λ. */
export function realizedReward({ methods: [main] }: BacktestResult, method: BacktestMethod): number | undefined {
  const difference = method === main ? 0 : method.rewardVersusMain?.difference;
  return main.reward === null || difference === undefined ? undefined : main.reward + difference;
}

type Test = Pick<NonNullable<BacktestMethod["versusMain"]>, "difference" | "distinguishable"> | null | undefined;

/** Which of `methods` did better or worse than the main one by more than chance, in the ratio and in the reward. */
export function differenceSentences(result: BacktestResult, methods = result.methods): string[] {
  const [main] = result.methods;
  const by = (measure: string, testOf: (method: BacktestMethod) => Test) => {
    const where = (sign: number) =>
      methods.flatMap((method) => {
        const test = testOf(method);
        return test && (test.distinguishable ? Math.sign(test.difference) : 0) === sign ? method.name : [];
      });
    const [better, worse, unclear] = [1, -1, 0].map((sign) => listOf(where(sign), 6));
    return { measure, better, worse, unclear };
  };
  const both = [
    by(termsOf(result).ratio, (method) => (hasRatio(main) && hasRatio(method) ? method.versusMain : undefined)),
    by("reward", (method) => method.rewardVersusMain),
  ];
  const isAlike = (["better", "worse", "unclear"] as const).every((field) => both[0][field] === both[1][field]);
  return (isAlike ? [{ ...both[0], measure: `${both[0].measure} and reward` }] : both).flatMap(
    ({ measure, better, worse, unclear }) =>
      said(
        better && `In ${measure}, ${better} did better than ${main.name} by more than chance explains.`,
        worse && `In ${measure}, ${worse} did worse than ${main.name} by more than chance explains.`,
        unclear && `In ${measure}, the gap from ${main.name} to ${unclear} may be chance.`,
      ),
  );
}

const fallbackText = (result: BacktestResult, { name, fallbacks }: BacktestMethod): Sentence =>
  fallbacks > 0 && `In ${count(fallbacks, periodNoun(result))} ${name} had no solution, and a fallback was held.`;

/** The risk that was asked for, and the risk that came. */
export function levelText({ name, level, levelMeasure, realized, performance }: BacktestMethod): Sentence {
  if (level === undefined) return undefined;
  const came = formatted((levelMeasure === "trackingError" ? realized : performance).volatility, "percent");
  return `Asked for a ${measureName(levelMeasure)} of ${percent(level)}, ${name} had ${came}.`;
}

/** What a reader should know before a backtest's tables. */
export const backtestVerdicts = (result: BacktestResult): string[] =>
  said(
    levelText(result.methods[0]),
    ...differenceSentences(result),
    selectionWarning(result.methods),
    ...result.methods.flatMap((method) => [
      method.realized.isMeaningless && `${method.name} all but equals the benchmark, so it has no ratio over it.`,
      fallbackText(result, method),
    ]),
  );

function realizedText(result: BacktestResult): string {
  const { periods, methods } = result;
  const [main] = methods;
  const ratio = ratioCell(main.realized);
  const terms = termsOf(result);
  const opening = `Tested from ${periods[0]} to ${periods.at(-1)}, its`;
  if (ratio.value === null)
    return `${opening} ${terms.mean} was ${formatted(main.realized.mean, "finePercent")} a year.`;
  const expected = expectedRatio(main);
  const forecast = expected === null ? "" : `, where ${formatted(expected, "ratio")} was expected at the time`;
  const luck = ratio.value > 0 && ratio.value <= (ratio.margin ?? 0) ? " That may be luck." : "";
  return `${opening} ${terms.ratio} was ${cellText(ratio)}${forecast}.${luck}`;
}

function againstEqualWeights({ methods: [main, ...others] }: BacktestResult): Sentence {
  const equal = others.find(({ isEqualWeight }) => isEqualWeight);
  if (!equal?.versusMain || !hasRatio(main) || !hasRatio(equal)) return undefined;
  const { distinguishable, difference } = equal.versusMain;
  const gap = distinguishable
    ? `${difference < 0 ? "worse" : "better"} by more than chance explains`
    : "a gap that chance could explain";
  return `Equal weights had ${formatted(equal.realized.informationRatio, "ratio")}: ${gap}.`;
}

/** How the main method did. */
export const backtestSummary = (result: BacktestResult): string[] =>
  said(
    realizedText(result),
    againstEqualWeights(result),
    levelText(result.methods[0]),
    fallbackText(result, result.methods[0]),
  );

function realizedColumns<Row extends { realized: Realized } & Partial<Track>>(result: BacktestResult): Column<Row>[] {
  const { ratio, against, risk } = termsOf(result);
  const forecast = (value?: number | null, unit: "ratio" | "percent" = "percent") => figure(value ?? undefined, unit);
  return [
    [ratio, ({ realized }) => ratioCell(realized)],
    [
      "expected ratio",
      ({ realized, expected }) => !realized.isMeaningless && forecast(expected?.informationRatio, "ratio"),
    ],
    [against === null ? "return" : "excess return", ({ realized }) => figure(realized.mean, "percent")],
    ["expected return", ({ expected }) => forecast(expected?.mean)],
    [risk, ({ realized }) => figure(realized.volatility, "percent")],
    ["expected risk", ({ expected }) => forecast(expected?.volatility)],
  ];
}

const turnoverColumn: Column<Track> = ["turnover", ({ turnover }) => figure(turnover, "wholePercent")];

/** What trading took. There is no such table where every method traded in every period, and for free. */
export function tradingSection(result: BacktestResult): Section | undefined {
  const { methods, periodsPerYear } = result;
  const skips = methods.some(({ tradesPerYear = periodsPerYear }) => tradesPerYear < 0.9 * periodsPerYear);
  const charge = (field: "trading" | "fees") => (method: BacktestMethod) =>
    methods.some(({ costs }) => costs?.[field]) && figure(method.costs?.[field], "finePercent");
  return section(
    "trading",
    "Trading, a year",
    tabulate(skips || chargesText(result) ? methods : [], [
      ["method", ({ name }) => name],
      ["times traded", ({ tradesPerYear }) => figure(tradesPerYear, "frequency")],
      turnoverColumn,
      ["costs", charge("trading")],
      ["fees", charge("fees")],
    ]),
  );
}

/** What followed, beside what was forecast. */
export function tracksSection(result: BacktestResult): Section | undefined {
  const { methods, benchmark } = result;
  const lambda = rewardLambda(result);
  const varies = methods[0].rebalances.some((one) => one.lambda !== lambda);
  return section(
    "tracks",
    `Realised a year, over ${benchmarkName(benchmark)}`,
    tabulate(methods, [
      ["method", ({ name }) => name],
      ...realizedColumns<BacktestMethod>(result),
      lambda !== undefined && ["reward", (method) => figure(realizedReward(result, method), "percent")],
      !tradingSection(result) && turnoverColumn,
    ]),
    sentences(
      methods.some(({ expected }) => expected) && "Expected is the average forecast at the rebalances.",
      "± is a 95% interval.",
    ),
    lambda !== undefined &&
      `Reward is mean − ${brief(lambda, 3)} · variance${varies ? `, at the median λ of ${methods[0].name}` : ""}.`,
  );
}

export const riskFreeText = ({ riskFree }: BacktestResult): string =>
  `Sharpe and Sortino are over ${riskFree === "0" ? "a rate of 0" : riskFree}.`;

/** The main figures of each method's own return, and of a benchmark that has risk. */
export function performanceSection(result: BacktestResult): Section | undefined {
  const { methods, benchmark, benchmarkPerformance, benchmarkWorstDrawdowns } = result;
  const rows: Pick<BacktestMethod, "name" | "performance" | "maxDrawdown">[] = [...methods];
  if (!benchmark.isRiskless && benchmark.name !== null) {
    const maxDrawdown = benchmarkWorstDrawdowns.at(0)?.depth ?? 0;
    rows.push({ name: benchmark.name, performance: benchmarkPerformance, maxDrawdown });
  }
  type Row = (typeof rows)[number];
  const of = (title: string, field: keyof Performance, unit: "ratio" | "percent"): Column<Row> => [
    title,
    ({ performance }) => figure(performance[field] ?? undefined, unit),
  ];
  return section(
    "performance",
    "Each portfolio's own return",
    tabulate(rows, [
      ["method", ({ name }) => name],
      of("CAGR", "cagr", "percent"),
      of("volatility", "volatility", "percent"),
      of("Sharpe", "sharpe", "ratio"),
      of("Sortino", "sortino", "ratio"),
      of("Calmar", "calmar", "ratio"),
      ["drawdown", ({ maxDrawdown }) => figure(maxDrawdown, "percent")],
      of("CVaR", "cvar", "percent"),
      of("beta", "beta", "ratio"),
      of("alpha", "alpha", "percent"),
    ]),
    riskFreeText(result),
    cvarMeaning(USUAL_CONFIDENCE, result),
  );
}

/** A fallback is no test of its method, so the methods are also compared without those periods. */
export function withoutFallbacksSection(result: BacktestResult): Section | undefined {
  const rows = result.methods.flatMap(({ name, realized: { isMeaningless }, whenAllDefined: figures }) =>
    figures && figures.periods < result.periods.length ? [{ name, realized: { ...figures, isMeaningless } }] : [],
  );
  return section(
    "when-all-defined",
    `Realised in the ${count(rows[0]?.realized.periods ?? 0, periodNoun(result))} in which every method had a solution`,
    tabulate(rows, [["method", ({ name }) => name], ...realizedColumns<(typeof rows)[number]>(result)]),
  );
}

/** Each method at each of its settings, where any has several. */
export function fixedSettingsSection(result: BacktestResult): Section | undefined {
  const methods = result.methods.some(({ fixed }) => fixed.length > 1) ? result.methods : [];
  const rows = methods.flatMap((method) => bySetting(method.fixed).map((track) => ({ ...track, method })));
  type Row = (typeof rows)[number];
  return section(
    "fixed-settings",
    "What each method realised, had one setting been kept",
    tabulate(rows, [
      ["method", ({ method }) => method.name],
      ["setting", (row) => settingText(row, row.method)],
      ...realizedColumns<Row>(result),
      ["reward", ({ reward }) => figure(reward ?? undefined, "finePercent")],
      ["drawdown", ({ maxDrawdown }) => figure(maxDrawdown, "percent")],
      turnoverColumn,
      rows.some(({ fallbacks }) => fallbacks > 0) && ["fallbacks", ({ fallbacks }) => figure(fallbacks, "count")],
    ]),
    "The best row is known only in hindsight. Each reward is at its row's own λ.",
  );
}
