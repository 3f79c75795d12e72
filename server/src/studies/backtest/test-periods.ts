// A backtest's test periods, each with the window before it and its benchmark return.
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
} from "../plan.js";
import { withKept } from "../trades/kept.js";
import { type Coverage, coverageOf, isKnown, labelled } from "../window/periods.js";
import { selectBefore, type Selection } from "../window/selection.js";
import { extendFix } from "../window/short-history.js";
import { type PeriodReturns, returnsByPeriod } from "./period-returns.js";

export interface TestPeriod extends PeriodReturns {
  /** At a rebalance: each method's window, or why it has none. Methods with the same length of window share it. */
  rebalance?: (Selection | Refusal)[];
}

export function testRows(
  universe: Universe,
  data: DataPlan,
  { from, to }: BacktestPlan,
  methods: MethodPlan[],
  coverage: Coverage = coverageOf(universe, data.history),
): number[] {
  // Methods share their test periods, so the longest window decides when those start.
  const longest = methods.reduce((a, b) => ((b.window ?? data.window ?? 0) > (a.window ?? data.window ?? 0) ? b : a));
  const { history, window = 0, windowAt } = universeFor(universe, longest).data ?? data;
  const withAssets = indices(history.periods.length).filter((t) => coverage.hasAsset[t]);
  const hasBenchmark = (t: number) => coverage.hasBenchmark[t] === 1;
  const usable = withAssets.slice(withAssets.findIndex(hasBenchmark), withAssets.findLastIndex(hasBenchmark) + 1);
  const allowed = usable.slice(window);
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
  const select = (row: number, method: MethodPlan) => {
    const window = selectBefore(
      universe,
      universeFor(universe, method).data ?? data,
      coverage,
      row,
      backtest.expanding,
    );
    const gaps = window.findings.find(({ code }) => code === "assets-left-out");
    isAnyYoung ||= gaps?.fixes?.some(({ title }) => title === extendFix().title) === true;
    if (gaps) for (const { asset, reason } of window.leftOut) if (!reason.startsWith("not among")) leftOut.add(asset);
    const early = window.findings.find(({ code }) => code === "window-ends-early");
    endsEarly ??= early && {
      ...early,
      message: `In the backtest, first for ${data.history.periods[row]}: ${early.message}`,
    };
    // Thousands of windows are kept at once, so each drops what only a single optimisation reports.
    return withKept({ ...window, leftOut: [], findings: [] }, holdings);
  };

  const periods: TestPeriod[] = [];
  const returnsIn = returnsByPeriod(universe, data.history);
  let weights: Weights | undefined;
  for (const [position, row] of testRows(universe, data, backtest, methods, coverage).entries()) {
    const isRebalance = position % backtest.rebalance === 0;
    const windows = new Map<number | undefined, Selection | Refusal>();
    const windowOf = (method: MethodPlan) =>
      remembered(windows, method.window, () => orRefusal(() => select(row, method)));
    const needed = isRebalance ? methods : benchmarkFollowsWindow ? [methods[0]] : [];
    const selections = await executor.inline(() => needed.map(windowOf));
    if (selections[0] && !(selections[0] instanceof Refusal)) weights = selections[0].benchmarkWeights;
    periods.push({ ...returnsIn(row, weights), rebalance: isRebalance ? selections : undefined });
  }

  methods.forEach((_, k) => {
    if (periods.every(({ rebalance }) => !rebalance || rebalance[k] instanceof Refusal))
      throw periods[0].rebalance?.[k];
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
