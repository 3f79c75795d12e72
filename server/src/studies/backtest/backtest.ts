// The backtest study: test periods → a decision at each rebalance → accounts that walk through them → result.
import type { Account } from "../../account/account.js";
import type { BacktestResult } from "../../contract/results.js";
import { listOf } from "../../contract/wording.js";
import { periodsIn, Window } from "../../estimators/window.js";
import {
  attempt,
  type Finding,
  finding,
  hasError,
  orRefusal,
  Refusal,
  refuse,
  setFix,
} from "../../findings/finding.js";
import { indices, pick, sum } from "../../numerics/dense.js";
import { remembered } from "../../numerics/once.js";
import type { BootstrapSettings } from "../../rules/bootstrap/jobs.js";
import { RULES, weightsNeedResamples } from "../../rules/registry.js";
import { type Executor, forEachConcurrently, secondsPerPath } from "../executor.js";
import { refitsIn } from "../expected/folds.js";
import { withNulls } from "../figures.js";
import type { History } from "../history.js";
import { type MethodPlan, type Plan, type Universe, universeFor } from "../plan.js";
import { heldAt } from "../trades/holdings.js";
import { keeping, keptIn } from "../trades/kept.js";
import type { HoldingsPlan } from "../trades/plan.js";
import { holdingsMatter } from "../window/constraints.js";
import { isKnown, lastKnown, seriesOf } from "../window/periods.js";
import { problemOn } from "../window/problems.js";
import type { Selection } from "../window/selection.js";
import { shortWindow, singularity } from "../window/warnings.js";
import { windowDataOf } from "../window/window-data.js";
import { type Choices, type DecisionJob, noDecision } from "./decisions.js";
import { backtestMethods, backtestWarnings } from "./result.js";
import { tearSheet } from "./tear-sheet.js";
import { testPeriodsOf } from "./test-periods.js";
import { Walk } from "./walk.js";

/** Counts across runs, since a worker knows its last input by its key. */
let asked = 0;

/** Decides for some methods at one rebalance, from the cache where it can. */
function cachedDecider({ universe, bootstrap }: Plan, executor: Executor, total: number, skipsInSample?: boolean) {
  let done = 0;
  const methodKeys = new Map<MethodPlan, string>();
  const keyOf = (method: MethodPlan) =>
    remembered(methodKeys, method, () => executor.keyOf([method, bootstrap, skipsInSample]));

  async function decide(selection: Selection, all: MethodPlan[], held: DecisionJob["held"]): Promise<Choices[]> {
    const data = await executor.inline(() => orRefusal(() => windowDataOf(universe, selection)));
    if (data instanceof Refusal) return all.map(() => noDecision(data));
    // A hash of each window costs a twentieth of a simple backtest, and only a later run could gain by it.
    const windowKey = executor.mayRunAgain ? executor.keyOf([data, held]) : `decision ${asked++}`;
    const keys = all.map((method) => `${windowKey} ${keyOf(method)}`);
    const decisions = keys.map((key) => executor.cached<Choices>(key));
    const open = indices(all.length).filter((k) => !decisions[k]);
    if (open.length > 0) {
      const methods = open.map((k) => keeping(all[k], selection));
      const isResampled = (method: MethodPlan) =>
        RULES[method.rule].path && (!skipsInSample || weightsNeedResamples(method));
      const paths =
        sum(methods.map((method) => (isResampled(method) ? bootstrap.samples : 0) + refitsIn(data))) / all.length;
      const seconds = secondsPerPath(data.assets.length, periodsIn(data), all[0].mandate, data.young?.length);
      executor.expectWork((total - done) * paths * seconds);
      const key = open.map((k) => keys[k]).join();
      const fresh = await executor.run({
        kind: "decide",
        key,
        input: { data, methods, bootstrap, held, skipsInSample },
        range: [0, 1],
      });
      open.forEach((k, position) => (decisions[k] = fresh[position]));
      if (executor.mayRunAgain) for (const k of open) executor.cache(keys[k], decisions[k]);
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

function startingAccount(
  holdings: HoldingsPlan | undefined,
  hasKept: boolean,
  history: History,
  firstRow: number,
  findings: Finding[],
): Account | undefined {
  // Starting from cash would drop what is kept, so there the backtest starts from whatever had a price.
  const shares = hasKept && holdings?.kind === "shares" ? holdings : undefined;
  const unpriced = [...(shares?.shares.keys() ?? [])].filter(
    (name) => !lastKnown(history.prices.get(name), firstRow - 1),
  );
  const priced = shares && {
    ...shares,
    shares: new Map([...shares.shares].filter(([name]) => !unpriced.includes(name))),
  };
  const held = attempt([], () => heldAt(priced ?? holdings, history, firstRow - 1));
  if (holdings && (held?.weights.size !== 0 || unpriced.length > 0)) {
    const start = history.periods[firstRow];
    const without = unpriced.length > 0 ? ` It leaves out ${listOf(unpriced)}, for lack of a price then.` : "";
    const message = held
      ? `The backtest starts from these holdings in ${start}.${without} If they were chosen later, ${hasKept ? "what is kept, " : ""}a turnover limit or costs carry that hindsight into it.`
      : `These holdings could not be valued before ${start}, so the backtest starts from cash${hasKept ? ", and keeps none of them" : ""}.`;
    findings.push(finding("backtest-holdings", ["holdings"], message));
  }
  return holdings && { weights: held?.weights ?? new Map() };
}

/** A setting that fits no window is the strategy's fault, not a period's. */
function windowFindings(
  method: MethodPlan,
  selections: Selection[],
  universe: Universe,
  bootstrap: BootstrapSettings,
): Finding[] {
  const latest = selections[selections.length - 1];
  if (!latest.rows) return [];
  const fits = (selection: Selection, faults: Finding[] = []) =>
    attempt(faults, () => problemOn(new Window(windowDataOf(universe, selection)), method, undefined, bootstrap));
  const faults: Finding[] = [];
  if (!selections.some((selection) => fits(selection))) fits(latest, faults);
  return [
    ...faults,
    ...singularity(method, latest.assets.length - universe.cash.length, latest.rows?.length ?? 0),
    ...shortWindow(
      selections.reduce((least, { rows = [] }) => Math.min(least, rows.length), Infinity),
      universeFor(universe, method).data?.windowAt,
    ),
  ];
}

export async function backtest(
  plan: Plan,
  executor: Executor,
  findings: Finding[],
  skipsInSample?: boolean,
): Promise<BacktestResult | undefined> {
  const { universe, methods, periodsPerYear } = plan;
  const { data } = universe;
  if (!data || !plan.backtest) {
    const fixes = data?.window ? [setFix("Add a backtest", ["backtest"], { rebalance: 1 })] : [];
    const message = "A backtest needs data with a window, and a backtest section, such as backtest: { rebalance: 1 }.";
    refuse("missing-setting", [], message, { fixes });
  }
  const { history } = data;
  const periods = await testPeriodsOf(plan, data, plan.backtest, executor, findings);
  const windows = methods.map((_, k) =>
    periods.flatMap(({ windows: all }) => (all[k] instanceof Refusal ? [] : (all[k] ?? []))),
  );
  findings.push(...methods.flatMap((method, k) => windowFindings(method, windows[k], universe, plan.bootstrap)));
  if (hasError(findings)) return undefined;

  const hasKept = windows.flat().some((selection) => keptIn(selection, methods[0].mandate).length > 0);
  const start = startingAccount(plan.holdings, hasKept, history, periods[0].row, findings);
  const due = sum(periods.map(({ windows: all }) => all.filter(Boolean).length));
  const decide = cachedDecider(plan, executor, due, skipsInSample);
  // Where holdings do not matter, no decision waits for the one before it.
  const isFree = ({ mandate }: MethodPlan) => !hasKept && !holdingsMatter(mandate) && mandate.policy.band === undefined;
  const decided = periods.map((): Choices[] => []);
  await forEachConcurrently(executor, periods.length, async (t) => {
    const free = periods[t].windows.map((selection, k) => (isFree(methods[k]) ? selection : undefined));
    for (const selection of new Set(free)) {
      if (!selection) continue;
      const sharing = indices(methods.length).filter((k) => free[k] === selection);
      const choices = await decide(
        selection,
        sharing.map((k) => methods[k]),
      );
      sharing.forEach((k, turn) => (decided[t][k] = choices[turn]));
    }
  });

  const walks = methods.map((method) => new Walk(method, start, plan.groupings));
  await forEachConcurrently(executor, methods.length, async (k) => {
    const walk = walks[k];
    for (const [t, period] of periods.entries()) {
      const selection = period.windows[k];
      if (selection) {
        const choices = decided[t][k] ?? (await decide(selection, [walk.method], walk.held()))[0];
        walk.rebalance(choices, selection, history.periods[period.row]);
      }
      await executor.inline(() => walk.pass(period));
    }
  });

  const scored = periods.filter(({ benchmark }) => isKnown(benchmark));
  const sheet = tearSheet(scored, periods.filter(({ isCarried }) => isCarried).length, universe, history);
  const results = await executor.inline(() => backtestMethods(walks, sheet, plan));
  findings.push(...walks.flatMap((walk, k) => backtestWarnings(walk, results[k], history)));
  const ofBenchmark = sheet.of(scored.map(({ benchmark }) => benchmark));
  const rows = scored.map(({ row }) => row);
  const everEligible = new Set(windows.flat().flatMap(({ assets }) => assets));
  const series = universe.candidates
    .filter((asset) => everEligible.has(asset))
    .map((asset) => [asset, withNulls(pick(seriesOf(history, asset), rows))]);
  return {
    name: plan.name,
    periodsPerYear,
    periods: rows.map((row) => history.periods[row]),
    methods: results,
    benchmark: { name: universe.benchmark.name, isRiskless: universe.benchmark.isRiskless },
    benchmarkPerformance: ofBenchmark.performance,
    benchmarkCalendarYears: ofBenchmark.calendarYears,
    benchmarkWorstDrawdowns: ofBenchmark.worstDrawdowns,
    riskFree: sheet.riskFree,
    benchmarkReturns: scored.map(({ benchmark }) => benchmark),
    series: Object.fromEntries(series),
  };
}
