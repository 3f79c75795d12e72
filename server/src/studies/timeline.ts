// A backtest's test periods, each with the window before it and its benchmark return.
import { type Finding, finding, Refusal, refuse, setFix } from "../findings/finding.js";
import { count, listOf } from "../contract/wording.js";
import { indices } from "../numerics/dense.js";
import { requireWithin } from "./limits.js";
import { type Market, marketWalker } from "./market.js";
import { type Coverage, coverageOf, isKnown, labelled } from "./periods.js";
import type { Past, Plan, Weights } from "./plan.js";
import { type Window, windowBefore } from "./window.js";
import type { Workforce } from "./workforce.js";

export interface Step extends Market {
  /** At a rebalance: its window, or why there is none. */
  rebalance?: Window | Refusal;
}

type Backtest = NonNullable<Plan["backtest"]>;

export function testRows(
  plan: Plan,
  past: Past,
  { from, to }: Backtest,
  coverage: Coverage = coverageOf(plan, past),
): number[] {
  const { history, window = 0 } = past;
  const withAssets = indices(history.periods.length).filter((t) => coverage.hasAsset[t]);
  const hasBenchmark = (t: number) => coverage.hasBenchmark[t] === 1;
  const usable = withAssets.slice(withAssets.findIndex(hasBenchmark), withAssets.findLastIndex(hasBenchmark) + 1);
  const allowed = usable.slice(window);
  if (allowed.length === 0) {
    refuse(
      "window-too-long",
      ["data", "window"],
      `The data has ${count(usable.length, "period")}, and a window of ${window} leaves none to test on. Shorten the window, or add history.`,
    );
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
    refuse(
      "too-few-periods",
      ["backtest"],
      `A backtest needs at least 2 test periods, and the window allows ${earliest} to ${history.periods[allowed[allowed.length - 1]]}. Widen backtest.from and backtest.to, or shorten the window.`,
    );
  }
  const assets = Math.min(plan.candidates.length, plan.select?.top ?? Infinity);
  requireWithin(
    "backtestCells",
    rows.length * assets * plan.methods.length,
    "Test periods × assets × methods",
    ["backtest"],
    "Test on fewer periods.",
  );
  return rows;
}

export async function timelineOf(
  plan: Plan,
  past: Past,
  backtest: Backtest,
  work: Workforce,
  findings: Finding[],
): Promise<Step[]> {
  const coverage = coverageOf(plan, past);
  const { benchmark } = plan;
  const benchmarkFollowsWindow = benchmark.kind === "weights" && typeof benchmark.weights === "string";
  const leftOut = new Set<string>();
  let endsEarly: Finding | undefined;
  const windowOrRefusal = (row: number) => {
    try {
      const window = windowBefore(plan, past, coverage, row, backtest.expanding);
      const hasGaps = window.findings.some(({ code }) => code === "assets-left-out");
      if (hasGaps)
        for (const { asset, reason } of window.leftOut) if (!reason.startsWith("not among")) leftOut.add(asset);
      const early = window.findings.find(({ code }) => code === "window-ends-early");
      endsEarly ??= early && {
        ...early,
        message: `In the backtest, first for ${past.history.periods[row]}: ${early.message}`,
      };
      // Thousands of windows are kept at once, so each drops what only a single optimisation reports.
      return { ...window, leftOut: [], findings: [] };
    } catch (error) {
      if (error instanceof Refusal) return error;
      throw error;
    }
  };

  const steps: Step[] = [];
  const marketIn = marketWalker(plan, past.history);
  let weights: Weights | undefined;
  for (const [position, row] of testRows(plan, past, backtest, coverage).entries()) {
    const isRebalance = position % backtest.rebalance === 0;
    const window = isRebalance || benchmarkFollowsWindow ? await work.here(() => windowOrRefusal(row)) : undefined;
    if (window && !(window instanceof Refusal)) weights = window.benchmarkWeights;
    steps.push({ ...marketIn(row, weights), rebalance: isRebalance ? window : undefined });
  }

  const [first] = steps;
  if (first.rebalance instanceof Refusal && steps.every(({ rebalance }) => !rebalance || rebalance instanceof Refusal))
    throw first.rebalance;
  const unscored = steps.filter((step) => !isKnown(step.benchmark)).map(({ row }) => row);
  if (steps.length - unscored.length < 2)
    refuse(
      "too-few-periods",
      ["backtest"],
      "The benchmark has a return in fewer than 2 test periods. Widen the backtest.",
    );
  if (unscored.length > 0) {
    findings.push(
      finding(
        "periods-left-out",
        ["backtest"],
        `The benchmark has no return in ${count(unscored.length, "test period")} (${labelled(past.history, unscored)}). They are not scored, unless its next return covers them too.`,
      ),
    );
  }
  if (leftOut.size > 0) {
    const message = `${listOf([...leftOut])} could not be held at some rebalances, for gaps in the window before them.`;
    findings.push(
      benchmarkFollowsWindow
        ? finding(
            "backtest-gaps",
            ["benchmark"],
            `${message} The benchmark left them out then too. To keep them in it, set data.missing to drop-period, or give its weights.`,
            { severity: "warning" },
          )
        : finding("backtest-gaps", ["backtest"], message),
    );
  }
  if (endsEarly) findings.push(endsEarly);
  const last = coverage.hasBenchmark.lastIndexOf(1);
  if (coverage.hasAsset.subarray(last + 1, backtest.to).includes(1)) {
    const message = `The benchmark has no return after ${past.history.periods[last]}, so the backtest ends there. Update the benchmark's data, or set backtest.to.`;
    findings.push(finding("periods-left-out", ["backtest"], message));
  }
  return steps;
}
