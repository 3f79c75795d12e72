import type { FullPrior } from "../estimators/bayes.js";
import { attempt, type Finding, finding, hasError, Refusal, refuse } from "../findings/finding.js";
import { listOf } from "../contract/wording.js";
import { indices } from "../numerics/dense.js";
import { Situation } from "../rules/situation.js";
import { performanceOf, RULES } from "../rules/solve.js";
import { MEAN, meanRange, weightsAt } from "../solver/path.js";
import { fixedSettings } from "./backtest-result.js";
import { heldAt } from "./holdings.js";
import { requireWithin } from "./limits.js";
import { methodOf, placedOn, priorOf } from "./method.js";
import { latestRow, latestWindow } from "./optimize.js";
import type { Plan } from "./plan.js";
import { problemOf } from "./problem.js";
import type { SimulatedPoint, SimulateResult } from "../contract/results.js";
import { type Experiment, knowing, type Runs, type Sums } from "./simulated-runs.js";
import { priorInWindow } from "./window-result.js";
import { evidenceOf, type Window } from "./window.js";
import { inLanes, secondsPerPath, type Workforce } from "./workforce.js";

const FRONTIER_POINTS = 41;

function truePrior(plan: Plan, window: Window, periods: number): FullPrior {
  const prior = priorOf(plan, window, periods);
  const { mean, covariance } = prior;
  const full =
    mean && covariance
      ? { ...prior, mean, covariance }
      : window.rows && priorInWindow(plan, window, problemOf(plan, window), periods);
  return (
    full ?? refuse("missing-setting", ["prior"], "Without data, a prior that is the truth must give both nu and psi.")
  );
}

/** A prior gives the risk of the objective's returns only. */
function requireMeasurableLimits({ benchmark, methods, constraints }: Plan): void {
  const has = (wanted: string) => methods.some(({ objective }) => objective === wanted);
  const unknown = constraints.find(({ kind }) =>
    kind === "maxVolatility"
      ? benchmark.kind !== "rate" && has("excess")
      : kind === "maxTrackingError" && benchmark.kind === "series" && has("total"),
  );
  if (!unknown) return;
  const message = `The prior does not give the risk that “${unknown.text}” limits, so the simulation cannot hold it. Use maxTrackingError with objective: excess, or maxVolatility with objective: total.`;
  refuse("incompatible-settings", unknown.at, message);
}

/** Everything short of running. */
export function experimentOf(plan: Plan, findings: Finding[]): Experiment {
  const { simulation } = plan;
  if (!simulation)
    refuse("missing-setting", [], "A simulation needs its section, such as simulation: { periods: 120, runs: 500 }.");
  const { periods } = simulation;
  const window = latestWindow(plan);
  const size = window.assets.length;
  findings.push(...window.findings);
  requireWithin(
    "windowCells",
    periods * size,
    "Periods × assets",
    ["simulation", "periods"],
    "Simulate shorter histories.",
  );
  const assumed = simulation.truth === "assumptions" ? evidenceOf(plan, window) : undefined;
  const truth =
    assumed?.kind === "known"
      ? { mean: assumed.mean, covariance: assumed.covariance }
      : truePrior(plan, window, periods);
  if (!assumed) requireMeasurableLimits(plan);
  const held = heldAt(plan, latestRow(plan))?.weights;
  const problem = problemOf(plan, window, held, { kind: "known", size, ...truth });
  // A prior describes the objective's returns, from which a rate or a series has already been taken.
  if (!assumed && problem.benchmark.kind !== "weights") problem.benchmark = { kind: "rate", rate: 0 };
  const methods = plan.methods.flatMap(
    (planned) => attempt(findings, () => methodOf(plan, { ...window, rows: undefined }, planned, periods)) ?? [],
  );
  return { truth, problem, methods, periods };
}

/** (3.1) over the runs, with its standard error by the delta method. */
function rewardOf(sums: Sums, runs: number, lambda: number, k: number) {
  const [e, q, ee, eq, qq] = sums.map((total) => total / runs);
  const byMean = 1 + 2 * lambda * e;
  const scale = byMean ** 2 * ee + lambda ** 2 * qq;
  const variance = byMean ** 2 * (ee - e * e) - 2 * byMean * lambda * (eq - e * q) + lambda ** 2 * (qq - q * q);
  return {
    reward: k * (e - lambda * (q - e * e)),
    standardError: variance > 1e-12 * scale ? k * Math.sqrt(variance / (runs - 1)) : 0,
  };
}

function pointOf(plan: Plan, setting: { lambda: number | null }, sums: Sums, runs: number): SimulatedPoint {
  const k = plan.periodsPerYear;
  const [mean, square] = sums.map((total) => total / runs);
  const point = { ...setting, mean: k * mean, volatility: Math.sqrt(k * Math.max(0, square - mean * mean)) };
  if (setting.lambda !== null) return { ...point, ...rewardOf(sums, runs, setting.lambda, k) };
  const rewards = plan.lambdas.map((lambda) => ({ lambda, ...rewardOf(sums, runs, lambda, k) }));
  return { ...point, reward: null, standardError: null, rewards };
}

function trueFrontier(experiment: Experiment, highest: number, k: number): SimulateResult["trueFrontier"] {
  if ("kappa" in experiment.truth) return undefined;
  const oracle = knowing(experiment.truth, experiment);
  const path = oracle.path(false);
  const [safest, most] = [path.up.segments[MEAN], meanRange(path)[1]];
  const top = Number.isFinite(most) ? most : Math.max(safest, highest / k);
  return indices(FRONTIER_POINTS).map((step) => {
    const w = weightsAt(path, { by: "mean", value: safest + ((top - safest) * step) / (FRONTIER_POINTS - 1) });
    const { mean, variance } = performanceOf(oracle, w, oracle.estimator.fitted());
    return { mean: k * mean, volatility: Math.sqrt(k * variance) };
  });
}

export async function simulate(plan: Plan, work: Workforce, findings: Finding[]): Promise<SimulateResult | undefined> {
  const experiment = await work.here(() => experimentOf(plan, findings));
  if (!plan.simulation || hasError(findings)) return undefined;
  const { runs, periods, truth } = plan.simulation;
  const known = knowing(experiment.truth, experiment);
  await work.here(() => new Situation(known.problem, known.method).feasible());

  const pathsPerRun = experiment.methods.reduce(
    (total, { rule }) => total + (RULES[rule].needsResamples ? plan.bootstrap.samples : 4),
    4,
  );
  const secondsPerRun = pathsPerRun * secondsPerPath(known.problem, periods);
  const size = Math.max(Math.ceil(runs / 5000), Math.min(Math.ceil(0.05 / secondsPerRun), 250));
  const key = work.keyOf(experiment);
  const ranges = indices(Math.ceil(runs / size)).map((k): [number, number] => [
    k * size,
    Math.min((k + 1) * size, runs),
  ]);
  const parts = ranges.map((range) => work.recall<Runs>(`${key} ${range}`));
  work.expect(parts.filter((part) => !part).length * size * secondsPerRun);
  let [done, hasFailed] = [0, false];
  await inLanes(work, ranges.length, async (k) => {
    if (hasFailed) return;
    const part = (parts[k] ??= await work.run({ kind: "simulate", key, input: experiment, range: ranges[k] }));
    work.remember(`${key} ${ranges[k]}`, part);
    hasFailed ||= "findings" in part;
    work.progress((done += ranges[k][1] - ranges[k][0]), runs);
  });

  const sums = parts.flatMap((part) => {
    if (!part || "sums" in part) return part ? [part.sums] : [];
    const explained = part.findings.map((found) => ({
      ...found,
      message: `In simulated history ${part.run + 1}: ${found.message}`,
    }));
    throw new Refusal(...placedOn(plan.methods[part.method] ?? { at: ["simulation"] }, explained));
  });
  const oracle = { name: "oracle", settings: plan.lambdas.map((lambda) => ({ lambda })) };
  const methods = [
    ...plan.methods.map((planned) => ({ name: planned.name, settings: fixedSettings(plan, planned) })),
    oracle,
  ].map(({ name, settings }, position) => ({
    name,
    points: settings.map((setting, point) => {
      const total = indices(5).map((term) => sums.reduce((soFar, part) => soFar + part[position][point][term], 0));
      return pointOf(plan, setting, total as Sums, runs);
    }),
  }));
  const unbound = plan.methods.filter(({ rule }) => !RULES[rule].honoursConstraints);
  if (unbound.length > 0 && plan.constraints.some(({ implied, limit }) => !implied && Number.isFinite(limit))) {
    const message = `The constraints do not apply to ${listOf(unbound.map(({ name }) => name))}, which the simulation shows as a yardstick.`;
    findings.push(finding("constraint-not-honoured", unbound[0].at, message, { severity: "info" }));
  }
  const highest = Math.max(...methods.flatMap(({ points }) => points.map(({ mean }) => mean)));
  return {
    name: plan.name,
    truth,
    periods,
    runs,
    methods,
    trueFrontier: await work.here(() => trueFrontier(experiment, highest, plan.periodsPerYear)),
  };
}
