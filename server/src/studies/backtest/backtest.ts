// The backtest study: test periods → a decision at each rebalance → accounts that walk through them → result.
import type { BacktestResult } from "../../contract/results.js";
import { periodsIn, Window } from "../../estimators/window.js";
import { attempt, type Finding, finding, hasError, Refusal, refuse, setFix } from "../../findings/finding.js";
import { indices, pick } from "../../numerics/dense.js";
import { remembered } from "../../numerics/once.js";
import { RULES } from "../../rules/registry.js";
import { type Executor, forEachConcurrently, secondsPerPath } from "../executor.js";
import { withNulls } from "../figures.js";
import type { History } from "../history.js";
import type { HoldingsPlan, MethodPlan, Plan } from "../plan.js";
import { heldAt } from "../trades/holdings.js";
import { holdingsMatter } from "../window/constraints.js";
import { isKnown, seriesOf } from "../window/periods.js";
import { problemsOn } from "../window/problems.js";
import { type Selection, windowDataOf } from "../window/selection.js";
import { shortWindow, singularity } from "../window/warnings.js";
import { type Decision, type DecisionJob, noDecision } from "./decisions.js";
import { backtestMethods, backtestWarnings } from "./result.js";
import { testPeriodsOf } from "./test-periods.js";
import { Walk } from "./walk.js";

/** Decides for some methods at one rebalance, from the cache where it can. */
function cachedDecider({ universe, bootstrap }: Plan, executor: Executor, total: number) {
  let done = 0;
  const methodKeys = new Map<MethodPlan, string>();
  const keyOf = (method: MethodPlan) =>
    remembered(methodKeys, method, () => executor.keyOf([{ ...method, at: 0, name: 0, settings: 0 }, bootstrap]));

  async function decide(selection: Selection, all: MethodPlan[], held: DecisionJob["held"]): Promise<Decision[]> {
    const data = await executor.inline(() => windowDataOf(universe, selection));
    const windowKey = executor.keyOf([data, held]);
    const keys = all.map((method) => `${windowKey} ${keyOf(method)}`);
    const decisions = keys.map((key) => executor.cached<Decision>(key));
    const open = indices(all.length).filter((k) => !decisions[k]);
    if (open.length > 0) {
      const methods = open.map((k) => all[k]);
      const paths = (bootstrap.samples * methods.filter(({ rule }) => RULES[rule].path).length) / all.length;
      executor.requireShort(
        (total - done) * paths * secondsPerPath(data.assets.length, periodsIn(data), all[0].mandate),
      );
      const key = open.map((k) => keys[k]).join();
      const fresh = await executor.run({
        kind: "decide",
        key,
        input: { data, methods, bootstrap, held },
        range: [0, 1],
      });
      open.forEach((k, position) => executor.cache(keys[k], (decisions[k] = fresh[position])));
    }
    return decisions.flatMap((decision) => decision ?? []);
  }

  return async (selection: Selection | Refusal, methods: MethodPlan[], held?: DecisionJob["held"]) => {
    const decisions =
      selection instanceof Refusal ? methods.map(() => noDecision(selection)) : await decide(selection, methods, held);
    executor.progress((done += methods.length), total);
    return decisions;
  };
}

function startingWeights(holdings: HoldingsPlan | undefined, history: History, firstRow: number, findings: Finding[]) {
  const held = attempt([], () => heldAt(holdings, history, firstRow - 1));
  if (holdings && held?.weights.size !== 0) {
    const start = history.periods[firstRow];
    const message = held
      ? `The backtest starts from these holdings in ${start}. If they were chosen later, a turnover limit or costs carry that hindsight into it.`
      : `These holdings could not be valued before ${start}, so the backtest starts from cash.`;
    findings.push(finding("backtest-holdings", ["holdings"], message));
  }
  return held?.weights;
}

/** A setting that fits no window is the strategy's fault, not a period's. */
function windowFindings({ universe, methods, bootstrap }: Plan, selections: Selection[]): Finding[] {
  const latest = selections[selections.length - 1];
  const faults = (method: MethodPlan, selection: Selection) => {
    const [problem] = problemsOn(new Window(windowDataOf(universe, selection)), [method], undefined, bootstrap);
    return problem instanceof Refusal ? problem.findings : [];
  };
  return [
    ...methods.flatMap((method) =>
      selections.some((one) => faults(method, one).length === 0) ? [] : faults(method, latest),
    ),
    ...methods.flatMap((method) => singularity(method, latest.assets.length, latest.rows?.length ?? 0)),
    ...shortWindow(selections.reduce((least, { rows = [] }) => Math.min(least, rows.length), Infinity)),
  ];
}

export async function backtest(
  plan: Plan,
  executor: Executor,
  findings: Finding[],
): Promise<BacktestResult | undefined> {
  const { universe, methods, periodsPerYear } = plan;
  const { data } = universe;
  if (!data || !plan.backtest) {
    const fixes = data?.window ? [setFix("Add a backtest", ["backtest"], { rebalance: 1 })] : [];
    const message = "A backtest needs data with a window, and a backtest section, such as backtest: { rebalance: 1 }.";
    refuse("missing-setting", [], message, { fixes });
  }
  const { history } = data;
  const periods = await testPeriodsOf(universe, data, plan.backtest, methods.length, executor, findings);
  const rebalances = periods.flatMap(({ rebalance }) => rebalance ?? []);
  const windows = rebalances.flatMap((selection) => (selection instanceof Refusal ? [] : selection));
  findings.push(...windowFindings(plan, windows));
  if (hasError(findings)) return undefined;

  const start = startingWeights(plan.holdings, history, periods[0].row, findings);
  const decide = cachedDecider(plan, executor, rebalances.length * methods.length);
  // Where holdings do not matter, no decision waits for the one before it.
  const decided: Decision[][] = [];
  if (!methods.some(({ mandate }) => holdingsMatter(mandate)))
    await forEachConcurrently(
      executor,
      rebalances.length,
      async (k) => void (decided[k] = await decide(rebalances[k], methods)),
    );

  const walks = methods.map((method) => new Walk(method, start));
  await forEachConcurrently(executor, methods.length, async (position) => {
    const walk = walks[position];
    for (const period of periods) {
      const { rebalance: selection, row } = period;
      if (selection) {
        const decision =
          decided[walk.rebalances.length]?.[position] ?? (await decide(selection, [walk.method], walk.held()))[0];
        walk.rebalance(decision, selection, history.periods[row]);
      }
      await executor.inline(() => walk.pass(period));
    }
  });

  const carried = periods.filter(({ isCarried }) => isCarried).length;
  const results = await executor.inline(() => backtestMethods(walks, carried, plan.bootstrap.seed));
  findings.push(...walks.flatMap((walk, k) => backtestWarnings(walk, results[k], history)));
  const scored = periods.filter(({ benchmark }) => isKnown(benchmark));
  const rows = scored.map(({ row }) => row);
  const everEligible = new Set(windows.flatMap(({ assets }) => assets));
  const series = universe.candidates
    .filter((asset) => everEligible.has(asset))
    .map((asset) => [asset, withNulls(pick(seriesOf(history, asset), rows))]);
  return {
    name: plan.name,
    periodsPerYear,
    periods: rows.map((row) => history.periods[row]),
    methods: results,
    benchmarkReturns: scored.map(({ benchmark }) => benchmark),
    series: Object.fromEntries(series),
  };
}
