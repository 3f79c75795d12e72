// Results as rows of text, the header first. Hovers and the terminal lay out the same ones.
import { chosenPoint, commonLambda, commonReward, comparedPoint, isExcessOf } from "./comparison.js";
import { brief, fixed, money, percentage, roughly } from "../contract/format.js";
import { ordersOf, ratioText, realizedText, settingText, sideOf, sizeOf, termsFor, viewsCondition } from "./phrases.js";
import type {
  BacktestResult,
  BenchmarkReport,
  MethodResult,
  OptimizeResult,
  Performance,
  Projection,
  Scored,
  Track,
  Trades,
} from "../contract/results.js";
import { percent } from "../contract/wording.js";

export type Table = string[][];

/** Leaves out each column that has nothing below its header. */
export function withoutEmptyColumns(rows: Table): Table {
  const filled = rows[0].map((_, column) => rows.slice(1).some((row) => row[column]));
  return rows.map((row) => filled.flatMap((isFilled, column) => (isFilled ? (row[column] ?? "") : [])));
}

const optional = (value: number | null | undefined, digits = 1) => (value == null ? "" : percentage(value, digits));

/** A method may measure its tail at a confidence of its own. */
function cvarCell({ methods }: OptimizeResult, { expected, tail }: Scored): string {
  const isUnlike = tail && tail.confidence !== chosenPoint(methods[0]).tail?.confidence;
  return expected?.cvar == null ? "" : percentage(expected.cvar) + (isUnlike ? ` at ${percent(tail.confidence)}` : "");
}

/** Tail risk is shown to those who hold a portfolio, or who manage it. */
export const showsTail = ({ methods, current }: OptimizeResult): boolean =>
  current !== undefined ||
  methods.some(
    ({ riskFrontier, constraints }) => riskFrontier ?? constraints.some(({ path }) => path.includes("maxCvar")),
  );

/** The expected figures of each method at the common λ, and of the current portfolio. */
export function comparisonTable(result: OptimizeResult): Table {
  const { methods, benchmark, current } = result;
  const terms = termsFor(benchmark);
  const row = (name: string, setting: string, method: MethodResult, scored: Scored) => {
    const { expected, own } = scored;
    const excess = isExcessOf(result, method) && !benchmark.isRiskless ? expected : null;
    return [
      name,
      setting,
      percentage(own?.mean),
      percentage(own?.volatility),
      showsTail(result) ? cvarCell(result, scored) : "",
      optional(excess?.mean),
      optional(excess?.volatility),
      optional(commonReward(result, method, expected, own), 2),
      expected ? ratioText(expected) : "n/a",
    ];
  };
  const rows = methods.flatMap((method) => {
    const point = comparedPoint(result, method);
    const setting = point.lambda !== null && point.lambda === commonLambda(result) ? "" : settingText(point);
    const believed = point.ifViewsHold;
    if (!believed) return [row(method.name, setting, method, point)];
    const expected = { ...believed, margin: null, meanMargin: 0, cvar: null };
    const own = isExcessOf(result, method) ? null : expected;
    const ofViews = row(`… ${viewsCondition(method)}`, "", method, { ...point, expected, own });
    return [row(method.name, setting, method, point), ofViews.map((cell) => (cell === "n/a" ? "" : cell))];
  });
  return withoutEmptyColumns([
    ["", "", "return", "volatility", "CVaR", "excess", terms.risk, "reward", terms.shortRatio],
    ...rows,
    ...(current ? [row("current", "", methods[0], current)] : []),
  ]);
}

/** The holdings beside the main method's portfolio, by their expected figures. */
export function holdingsTable(result: OptimizeResult, current: Scored): Table {
  const row = (name: string, scored: Scored) => [
    name,
    percentage(scored.own?.mean),
    percentage(scored.own?.volatility),
    cvarCell(result, scored),
  ];
  return withoutEmptyColumns([
    ["", "return", "volatility", "CVaR"],
    row("now", current),
    row("proposed", chosenPoint(result.methods[0])),
  ]);
}

export function ordersTable(trades: Trades): Table {
  const rows = ordersOf(trades).map((trade) => {
    const { asset, order, heldWeight, finalWeight } = trade;
    const priced = order ? [money(order.price, 4), money(Math.abs(order.value))] : ["", ""];
    return [`${sideOf(trade)} ${asset}`, sizeOf(trade), ...priced, percentage(heldWeight), percentage(finalWeight)];
  });
  return withoutEmptyColumns([["", trades.money ? "shares" : "weight", "price", "value", "now", "after"], ...rows]);
}

/** A method at each of its settings. Each reward is at the row's own λ, so it is left out. */
export function settingsTable({ benchmark }: OptimizeResult, method: MethodResult, tracks: Track[] = []): Table {
  const ratio = termsFor(benchmark).shortRatio;
  const rows = method.points.map((point, k) => [
    `${settingText(point)}${k === method.chosen ? " ★" : ""}`,
    percentage(point.own?.mean),
    percentage(point.own?.volatility),
    fixed(point.expected?.informationRatio),
    point.ifViewsHold ? fixed(point.ifViewsHold.informationRatio) : "",
    fixed(point.estimated.informationRatio),
    tracks[k] ? realizedText(tracks[k].realized) : "",
    point.effectiveLambda ? brief(point.effectiveLambda) : "",
  ]);
  const header = ["", "return", "volatility", ratio, viewsCondition(method), "in-sample", "realised", "effective λ"];
  return withoutEmptyColumns([header, ...rows]);
}

/** Wealth at the end of the projection, and at up to three dates on the way. */
export function projectionTable({ percentiles, current }: Projection & { current?: Projection }): Table {
  const last = percentiles[50].length - 1;
  const years = [...new Set([1, 2, 3, 4].map((quarter) => Math.ceil((quarter * last) / 4)))];
  const row = (name: string, of: Projection["percentiles"], year: number) => [
    name,
    ...([5, 50, 95] as const).map((level) => roughly(of[level][year])),
  ];
  return [
    ["", "low (5%)", "median", "high (95%)"],
    ...years.map((year) => row(`year ${year}`, percentiles, year)),
    ...(current ? [row(`year ${last}, current`, current.percentiles, last)] : []),
  ];
}

/** The average forecast at the rebalances, beside what followed. Both are of the return over the benchmark. */
export function tracksTable(benchmark: BenchmarkReport, tracks: [string, Track][]): Table {
  const { shortRatio, risk } = termsFor(benchmark);
  const pair = (expected: number | undefined, realized: number) => `${percentage(expected)} → ${percentage(realized)}`;
  return [
    ["", `${shortRatio} expected`, "realised", benchmark.name === null ? "return" : "excess", risk, "turnover"],
    ...tracks.map(([name, { expected, realized, turnover }]) => [
      name,
      realized.isMeaningless ? "n/a" : fixed(expected?.informationRatio),
      realizedText(realized),
      pair(expected?.mean, realized.mean),
      pair(expected?.volatility, realized.volatility),
      percentage(turnover, 0),
    ]),
  ];
}

/** The main figures of each method's own return, and of a benchmark that has risk. */
export function performanceTable(result: BacktestResult): Table {
  const { methods, benchmark, benchmarkPerformance, benchmarkWorstDrawdowns } = result;
  const row = (name: string, figures: Performance, drawdown = 0) => [
    name,
    percentage(figures.cagr),
    percentage(figures.volatility),
    ...[figures.sharpe, figures.sortino, figures.calmar].map((ratio) => fixed(ratio)),
    percentage(drawdown),
    percentage(figures.cvar),
    figures.beta === null ? "" : fixed(figures.beta),
    optional(figures.alpha),
  ];
  return withoutEmptyColumns([
    ["", "CAGR", "volatility", "Sharpe", "Sortino", "Calmar", "drawdown", "CVaR", "beta", "alpha"],
    ...methods.map(({ name, performance, maxDrawdown }) => row(name, performance, maxDrawdown)),
    ...(benchmark.isRiskless || benchmark.name === null
      ? []
      : [row(benchmark.name, benchmarkPerformance, benchmarkWorstDrawdowns.at(0)?.depth)]),
  ]);
}
