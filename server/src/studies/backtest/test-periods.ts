// A backtest's test periods, each with the window before it and its benchmark return.
import { isDue } from "../../account/policy.js";
import { count, listOf } from "../../contract/wording.js";
import { type Finding, finding, orRefusal, Refusal, refuse, setFix } from "../../findings/finding.js";
import { indices } from "../../numerics/dense.js";
import { remembered } from "../../numerics/once.js";
import type { Executor } from "../executor.js";
import { requireWithin } from "../limits.js";
import {
  type BacktestPlan,
  type DataPlan,
  type MethodPlan,
  type Plan,
  type Universe,
  universeFor,
  type Weights,
  windowKey,
} from "../plan.js";
import { withKept } from "../trades/kept.js";
import { type Coverage, coverageOf, isKnown, labelled, lastKnown, seriesOf } from "../window/periods.js";
import { selectAll, selectBefore, type Selection, withMix } from "../window/selection.js";
import { extendFix } from "../window/short-history.js";
import { type PeriodReturns, returnsByPeriod } from "./period-returns.js";

const FEWEST_TO_LEARN_FROM = 2;

export interface TestPeriod extends PeriodReturns {
  /** For each method that is due: its window, or why it has none. Methods with the same length of window share it. */
  windows: (Selection | Refusal | undefined)[];
}

/** Fixed mixes learn nothing, so without a window they are tested from the first period in which all their assets trade. */
export const needsNoWindow = (
  { data, select }: Universe,
  methods: MethodPlan[],
  { expanding }: BacktestPlan,
): boolean =>
  !data?.window && !select && !expanding && methods.every(({ mix, level, window }) => mix && !level && !window);

export function testRows(
  universe: Universe,
  data: DataPlan,
  backtest: BacktestPlan,
  methods: MethodPlan[],
  coverage: Coverage = coverageOf(universe, data.history),
): number[] {
  const { from, to } = backtest;
  // Methods share their test periods, so the longest window decides when those start.
  const longest = methods.reduce((a, b) => ((b.window ?? data.window ?? 0) > (a.window ?? data.window ?? 0) ? b : a));
  const { history, window: written, windowAt } = universeFor(universe, longest).data ?? data;
  const withAssets = indices(history.periods.length).filter((t) => coverage.hasAsset[t]);
  const hasBenchmark = (t: number) => coverage.hasBenchmark[t] === 1;
  const usable = withAssets.slice(withAssets.findIndex(hasBenchmark), withAssets.findLastIndex(hasBenchmark) + 1);
  const isFree = needsNoWindow(universe, methods, backtest);
  const window = written ?? (isFree ? 0 : FEWEST_TO_LEARN_FROM);
  const mixed = isFree ? methods.flatMap(({ mix }) => [...(mix?.keys() ?? [])]) : [];
  const start = Math.max(0, ...mixed.map((asset) => seriesOf(history, asset).findIndex(isKnown)));
  const allowed = usable.slice(window).filter((t) => t >= start);
  if (allowed.length === 0) {
    const message = `The data has ${count(usable.length, "period")}, and a window of ${window} leaves none to test on. Shorten the window, or add history.`;
    refuse("window-too-long", windowAt, message);
  }
  const earliest = history.periods[allowed[0]];
  if (from !== undefined && from <= usable[window - 1]) {
    const at = ["backtest", "from"];
    refuse(
      "window-too-long",
      at,
      `A window of ${count(window, "period")} allows tests from ${earliest} on. Start then, or shorten the window.`,
      { fixes: [setFix(`Start in ${earliest}`, at, earliest)] },
    );
  }
  const rows = allowed.filter((t) => t >= (from ?? 0) && t < (to ?? Infinity));
  if (rows.filter(hasBenchmark).length < 2) {
    const message = `A backtest needs at least 2 test periods, and the window allows ${earliest} to ${history.periods[allowed[allowed.length - 1]]}. Widen backtest.from and backtest.to, or shorten the window.`;
    refuse("too-few-periods", ["backtest"], message);
  }
  const assets = Math.min(universe.candidates.length, universe.select?.top ?? Infinity);
  requireWithin(
    "backtestCells",
    rows.length * assets * methods.length,
    "Test periods × assets × methods",
    ["backtest"],
    "Test on fewer periods.",
  );
  return rows;
}

export async function testPeriodsOf(
  { universe, methods, holdings }: Plan,
  data: DataPlan,
  backtest: BacktestPlan,
  executor: Executor,
  findings: Finding[],
): Promise<TestPeriod[]> {
  const coverage = coverageOf(universe, data.history);
  const { benchmark } = universe;
  const benchmarkFollowsWindow = benchmark.kind === "weights" && typeof benchmark.weights === "string";
  const leftOut = new Set<string>();
  let isAnyYoung = false;
  let endsEarly: Finding | undefined;
  const isFree = needsNoWindow(universe, methods, backtest);
  const withoutWindow = (row: number) => {
    const { marketCaps } = data.history;
    const caps = new Map(
      universe.needsCaps
        ? universe.candidates.map((asset) => [asset, lastKnown(marketCaps.get(asset), row - 1)?.value ?? 0])
        : [],
    );
    return withKept(selectAll(universe, caps.size > 0 ? caps : undefined), holdings);
  };
  const select = (row: number, method: MethodPlan) => {
    if (isFree) return withoutWindow(row);
    const window = selectBefore(
      universe,
      universeFor(universe, method).data ?? data,
      coverage,
      row,
      backtest.expanding,
    );
    const lacking = window.leftOut.filter(({ cause }) => cause !== "not-selected");
    isAnyYoung ||= lacking.some(({ cause }) => cause === "young");
    for (const { asset } of lacking) leftOut.add(asset);
    const early = window.findings.find(({ code }) => code === "window-ends-early");
    endsEarly ??= early && {
      ...early,
      message: `In the backtest, first for ${data.history.periods[row]}: ${early.message}`,
    };
    // Thousands of windows are kept at once, so each drops what only a single optimisation reports.
    return withKept({ ...withMix(window, method.mix), leftOut: [], findings: [] }, holdings);
  };

  const periods: TestPeriod[] = [];
  const returnsIn = returnsByPeriod(universe, data.history);
  let weights: Weights | undefined;
  const rows = testRows(universe, data, backtest, methods, coverage);
  const young = isFree
    ? [...new Set(methods.flatMap(({ mix }) => [...(mix?.keys() ?? [])]))].filter(
        (asset) => seriesOf(data.history, asset).findIndex(isKnown) === rows[0],
      )
    : [];
  if (young.length > 0 && coverage.hasAsset.subarray(backtest.from, rows[0]).includes(1)) {
    const message = `The backtest starts in ${data.history.periods[rows[0]]}, for every mix, since ${listOf(young)} ${young.length > 1 ? "have" : "has"} no earlier returns.`;
    findings.push(finding("backtest-gaps", ["backtest"], message));
  }
  const labels = rows.map((row) => data.history.periods[row]);
  for (const [position, row] of rows.entries()) {
    const shared = new Map<unknown, Selection | Refusal>();
    const windowOf = (method: MethodPlan) =>
      remembered(shared, windowKey(universe, method), () => orRefusal(() => select(row, method)));
    const [main, ...windows] = await executor.inline(() => [
      benchmarkFollowsWindow ? windowOf(methods[0]) : undefined,
      ...methods.map((method) => (isDue(method.mandate.policy, labels, position) ? windowOf(method) : undefined)),
    ]);
    if (main && !(main instanceof Refusal)) weights = main.benchmarkWeights;
    periods.push({ ...returnsIn(row, weights), windows });
  }

  methods.forEach((_, k) => {
    if (periods.every(({ windows }) => !windows[k] || windows[k] instanceof Refusal)) throw periods[0].windows[k];
  });
  const unscored = periods.filter((period) => !isKnown(period.benchmark)).map(({ row }) => row);
  if (periods.length - unscored.length < 2) {
    const message = "The benchmark has a return in fewer than 2 test periods. Widen the backtest.";
    refuse("too-few-periods", ["backtest"], message);
  }
  if (unscored.length > 0) {
    const message = `The benchmark has no return in ${count(unscored.length, "test period")} (${labelled(data.history, unscored)}). They are not scored, unless its next return covers them too.`;
    findings.push(finding("periods-left-out", ["backtest"], message));
  }
  if (leftOut.size > 0) {
    const message = `${listOf([...leftOut])} could not be held at some rebalances, for gaps in the window before them.`;
    const fixes = isAnyYoung ? [extendFix()] : [];
    findings.push(
      benchmarkFollowsWindow
        ? finding(
            "backtest-gaps",
            ["benchmark"],
            `${message} The benchmark left them out then too. To keep them in it, set data.missing to drop-period, or give its weights.`,
            { severity: "warning", fixes },
          )
        : finding("backtest-gaps", ["backtest"], message, { fixes }),
    );
  }
  if (endsEarly) findings.push(endsEarly);
  const last = coverage.hasBenchmark.lastIndexOf(1);
  if (coverage.hasAsset.subarray(last + 1, backtest.to).includes(1)) {
    const message = `The benchmark has no return after ${data.history.periods[last]}, so the backtest ends there. Update the benchmark's data, or set backtest.to.`;
    findings.push(finding("periods-left-out", ["backtest"], message));
  }
  return periods;
}
