import { attempt, type Finding, finding, hasError, Refusal, refuse, setFix } from "../findings/finding.js";
import { pick } from "../numerics/dense.js";
import { RULES } from "../rules/solve.js";
import { Account } from "./account.js";
import { accountCaveats, backtestCaveats, backtestMethods, fixedSettings, type Walk } from "./backtest-result.js";
import { shortWindow, singularity } from "./caveats.js";
import { type Decision, noDecision } from "./decisions.js";
import { withNulls } from "./figures.js";
import { heldAt } from "./holdings.js";
import { methodOf, placedOn } from "./method.js";
import { isKnown, seriesOf } from "./periods.js";
import type { MethodPlan, Past, Plan, Weights } from "./plan.js";
import { holdingsOf, problemOf } from "./problem.js";
import type { BacktestResult, Rebalance } from "../contract/results.js";
import { type Step, timelineOf } from "./timeline.js";
import type { Window } from "./window.js";
import { inLanes, secondsPerPath, type Workforce } from "./workforce.js";

/** Decides for some methods at one rebalance, from the cache where it can. */
class Desk {
  private done = 0;

  constructor(
    private readonly plan: Plan,
    private readonly work: Workforce,
    private readonly total: number,
  ) {}

  async decide(
    window: Window | Refusal,
    methods: MethodPlan[],
    accounts?: Pick<Walk, "main" | "fixed">,
  ): Promise<Decision[]> {
    const decisions =
      window instanceof Refusal ? methods.map(() => noDecision(window)) : await this.solve(window, methods, accounts);
    this.work.progress((this.done += methods.length), this.total);
    return decisions;
  }

  private async solve(
    window: Window,
    planned: MethodPlan[],
    accounts?: Pick<Walk, "main" | "fixed">,
  ): Promise<Decision[]> {
    const { plan, work } = this;
    const problem = await work.here(() => problemOf(plan, window, accounts?.main.held));
    const fixedHoldings = accounts?.fixed.map(({ held }) => holdingsOf(plan, window, held));
    const problemKey = work.keyOf([problem, fixedHoldings]);
    const entries = planned.map((one) => {
      try {
        const method = methodOf(plan, window, one);
        const key = `${problemKey} ${work.keyOf(method)}`;
        return { method, key, decision: work.recall<Decision>(key) };
      } catch (error) {
        return { key: "", decision: noDecision(error) };
      }
    });
    const open = entries.filter(({ decision }) => !decision);
    if (open.length > 0) {
      const methods = open.flatMap(({ method }) => method ?? []);
      const resampled = methods.filter(({ rule }) => RULES[rule].honoursConstraints).length / planned.length;
      work.expect((this.total - this.done) * resampled * problem.bootstrap.samples * secondsPerPath(problem));
      const key = open.map((entry) => entry.key).join();
      const fresh = await work.run({ kind: "decide", key, input: { problem, methods, fixedHoldings }, range: [0, 1] });
      open.forEach((entry, k) => work.remember(entry.key, (entry.decision = fresh[k])));
    }
    return entries.flatMap(({ decision }) => decision ?? []);
  }
}

function startingWeights(plan: Plan, { history }: Past, first: Step, findings: Finding[]): Weights | undefined {
  const held = attempt([], () => heldAt(plan, first.row - 1));
  if (plan.holdings && held?.weights.size !== 0) {
    const start = history.periods[first.row];
    const message = held
      ? `The backtest starts from these holdings in ${start}. If they were chosen later, a turnover limit or costs carry that hindsight into it.`
      : `These holdings could not be valued before ${start}, so the backtest starts from cash.`;
    findings.push(finding("backtest-holdings", ["holdings"], message));
  }
  return held?.weights;
}

export async function backtest(plan: Plan, work: Workforce, findings: Finding[]): Promise<BacktestResult | undefined> {
  const { past, methods, periodsPerYear } = plan;
  if (!past || !plan.backtest) {
    const fixes = past?.window ? [setFix("Add a backtest", ["backtest"], { rebalance: 1 })] : [];
    refuse(
      "missing-setting",
      [],
      "A backtest needs data with a window, and a backtest section, such as backtest: { rebalance: 1 }.",
      { fixes },
    );
  }
  const { history } = past;
  const steps = await timelineOf(plan, past, plan.backtest, work, findings);
  const occasions = steps.flatMap(({ rebalance }) => rebalance ?? []);
  const windows = occasions.flatMap((window) => (window instanceof Refusal ? [] : window));
  const latest = windows[windows.length - 1];
  for (const planned of methods) {
    // A setting that fits no window is the strategy's fault, not a period's.
    if (!windows.some((window) => attempt([], () => methodOf(plan, window, planned))))
      attempt(findings, () => methodOf(plan, latest, planned));
    findings.push(...singularity(planned, latest.assets.length, latest.rows?.length ?? 0));
  }
  findings.push(...shortWindow(windows.reduce((least, { rows = [] }) => Math.min(least, rows.length), Infinity)));
  if (hasError(findings)) return undefined;

  const start = startingWeights(plan, past, steps[0], findings);
  const desk = new Desk(plan, work, occasions.length * methods.length);
  const holdingsMatter = plan.costs !== undefined || plan.constraints.some(({ kind }) => kind === "maxTurnover");
  const decided: Decision[][] = [];
  if (!holdingsMatter)
    await inLanes(work, occasions.length, async (k) => void (decided[k] = await desk.decide(occasions[k], methods)));

  const caveats = methods.map(() => new Map<string, Finding>());
  async function walk(planned: MethodPlan, position: number): Promise<Walk> {
    const open = () => new Account(plan, start);
    const accounts = { main: open(), fixed: fixedSettings(plan, planned).map(open) };
    const rebalances: Rebalance[] = [];
    for (const step of steps) {
      const { rebalance: window } = step;
      const period = history.periods[step.row];
      if (window) {
        const decision = holdingsMatter
          ? (await desk.decide(window, [planned], accounts))[0]
          : decided[rebalances.length][position];
        const { main } = decision;
        const fallback = accounts.main.rebalance(main, window);
        accounts.fixed.forEach((account, point) => account.rebalance(decision.fixed[point] ?? main, window));
        const estimatedRatio = fallback || main.ratio === null ? null : Math.sqrt(periodsPerYear) * main.ratio;
        const weights = Object.fromEntries(accounts.main.held);
        rebalances.push({ period, lambda: fallback ? null : main.lambda, estimatedRatio, weights, fallback });
        for (const found of decision.findings) {
          const message = `In the backtest, first for ${period}: ${found.message}`;
          if (!caveats[position].has(found.code)) caveats[position].set(found.code, { ...found, message });
        }
      }
      await work.here(() => [accounts.main, ...accounts.fixed].forEach((account) => account.pass(step)));
    }
    return { ...accounts, rebalances };
  }
  const walks: Walk[] = [];
  await inLanes(
    work,
    methods.length,
    async (position) => void (walks[position] = await walk(methods[position], position)),
  );

  const results = await work.here(() =>
    backtestMethods(plan, walks, steps.filter(({ isCarried }) => isCarried).length),
  );
  methods.forEach((planned, k) =>
    findings.push(
      ...placedOn(planned, [...caveats[k].values()]),
      ...backtestCaveats(planned, results[k]),
      ...accountCaveats(planned, walks[k], history),
    ),
  );
  const scored = steps.filter(({ benchmark }) => isKnown(benchmark));
  const rows = scored.map(({ row }) => row);
  const everEligible = new Set(windows.flatMap(({ assets }) => assets));
  const series = plan.candidates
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
