// The simulate study: plan → experiment → runs on the threads → each method's true reward.
import type { SimulatedPoint, SimulateResult } from "../../contract/results.js";
import { listOf } from "../../contract/wording.js";
import type { FullPrior } from "../../estimators/bayes.js";
import { SAMPLE } from "../../estimators/moments.js";
import { type Benchmark, periodsIn, Window, type WindowData } from "../../estimators/window.js";
import { attempt, type Finding, finding, hasError, Refusal, refuse } from "../../findings/finding.js";
import { batchRanges, indices } from "../../numerics/dense.js";
import type { Moments } from "../../numerics/weighted-moments.js";
import { figuresUnder } from "../../rules/figures.js";
import { frontierOf } from "../../rules/frontier.js";
import { MARKOWITZ, traitsOf } from "../../rules/registry.js";
import type { Target } from "../../rules/rule.js";
import { MEAN, meanRange, weightsAt } from "../../solver/path.js";
import { type Executor, forEachConcurrently, secondsPerPath } from "../executor.js";
import { annualTarget } from "../figures.js";
import { requireWithin } from "../limits.js";
import { placedOn, prefixed } from "../method-findings.js";
import { priorInWindow } from "../optimize/window-result.js";
import { type BenchmarkPlan, type MethodPlan, type Plan, usesPrior } from "../plan.js";
import { heldNow } from "../trades/holdings.js";
import { selectLatest } from "../window/selection.js";
import { priorOf, specOf } from "../window/spec.js";
import { windowDataOf } from "../window/window-data.js";
import { type Experiment, matchingPoints, oracleProblem, type Runs, type Sums } from "./runs.js";

const FRONTIER_POINTS = 41;

function truePrior(methods: MethodPlan[], data: WindowData, periods: number): FullPrior {
  const prior = priorOf(methods[0].prior, data.assets, periods);
  const { mean, covariance } = prior;
  if (mean && covariance) return { ...prior, mean, covariance };
  if (periodsIn(data) > 0) return priorInWindow(methods.find(usesPrior) ?? methods[0], data, periods);
  return refuse("missing-setting", ["prior"], "Without data, a prior that is the truth must give both nu and psi.");
}

/** A prior gives the risk of the objective's returns only. */
function requireMeasurableLimits(benchmark: BenchmarkPlan, methods: MethodPlan[]): void {
  const has = (wanted: string) => methods.some(({ objective }) => objective === wanted);
  const unknown = methods[0].mandate.constraints.find(({ kind }) =>
    kind === "maxVolatility"
      ? benchmark.kind !== "rate" && has("excess")
      : kind === "maxTrackingError" && benchmark.kind === "series" && has("total"),
  );
  if (!unknown) return;
  const message = `The truth does not give the risk that “${unknown.text}” limits, so the simulation cannot hold it. Use maxTrackingError with objective: excess, or maxVolatility with objective: total.`;
  refuse("incompatible-settings", unknown.at, message);
}

/** A series is no part of a simulated history, so beside one the truth is that of the objective's returns. */
function trueMoments(data: WindowData, methods: MethodPlan[]): Moments {
  const [{ objective }] = methods;
  const isSeries = data.benchmark.kind === "series";
  const unlike = isSeries && methods.find((method) => method.objective !== objective);
  if (unlike) {
    const message = `Beside a benchmark series a simulation draws one kind of returns, so every method needs objective: ${objective}. Or give the benchmark as weights or as a rate.`;
    refuse("incompatible-settings", unlike.at, message);
  }
  const estimation = { objective: isSeries ? objective : "total", mean: SAMPLE, covariance: SAMPLE };
  const { mean, covariance } = new Window(data).estimates(estimation).beforeFees();
  return { mean, covariance };
}

/** Everything short of running. */
export function experimentOf(
  { simulation, universe, methods, lambdas, holdings, bootstrap }: Plan,
  findings: Finding[],
): Experiment {
  if (!simulation)
    refuse("missing-setting", [], "A simulation needs its section, such as simulation: { periods: 120, runs: 500 }.");
  const { periods } = simulation;
  const selection = selectLatest(universe);
  findings.push(...selection.findings);
  requireWithin(
    "windowCells",
    periods * selection.assets.length,
    "Periods × assets",
    ["simulation", "periods"],
    "Simulate shorter histories.",
  );
  const whole = windowDataOf(simulation.truth === "data" ? { ...universe, stated: undefined } : universe, selection);
  const assumed = simulation.truth === "prior" ? undefined : trueMoments(whole, methods);
  const truth = assumed ?? truePrior(methods, whole, periods);
  if (!assumed && whole.added.length > 0) {
    refuse(
      "incompatible-settings",
      ["simulation"],
      "A prior says nothing of cash, a budget or kept holdings. Simulate from assumptions, or remove them.",
    );
  }
  if (!assumed || whole.benchmark.kind === "series") requireMeasurableLimits(universe.benchmark, methods);
  // A prior describes the objective's returns, from which a rate or a series has already been taken.
  const benchmark: Benchmark =
    whole.benchmark.kind === "weights" || (assumed && whole.benchmark.kind === "rate")
      ? whole.benchmark
      : { kind: "rate", rate: 0 };
  const data = {
    ...whole,
    benchmark,
    returns: new Float64Array(),
    series: new Map(),
    seriesGaps: undefined,
    known: undefined,
    stated: undefined,
    meanErrors: undefined,
    signals: undefined,
    young: undefined,
    screen: undefined,
  };
  for (const method of methods) attempt(findings, () => specOf(method, data, periods));
  const targets = methods[0].level ? methods[0].targets : lambdas.map((lambda) => ({ lambda }));
  const oracle: MethodPlan = {
    ...methods[0],
    name: "oracle",
    rule: MARKOWITZ,
    mean: "sample",
    beliefs: undefined,
    members: undefined,
    targets,
  };
  const held = heldNow(holdings, universe);
  return { truth, data, methods, oracle, held: held && { weights: held.weights }, bootstrap, periods };
}

/** (3.1) over the runs, with its standard error by the delta method. */
function rewardOf(sums: Sums, runs: number, lambda: number, periodsPerYear: number) {
  const [e, q, ee, eq, qq] = sums.map((total) => total / runs);
  const byMean = 1 + 2 * lambda * e;
  const scale = byMean ** 2 * ee + lambda ** 2 * qq;
  const variance = byMean ** 2 * (ee - e * e) - 2 * byMean * lambda * (eq - e * q) + lambda ** 2 * (qq - q * q);
  return {
    reward: periodsPerYear * (e - lambda * (q - e * e)),
    standardError: variance > 1e-12 * scale ? periodsPerYear * Math.sqrt(variance / (runs - 1)) : 0,
  };
}

/** The runs are the same for both, so the error of the difference leaves out the luck that they share. */
function rewardDifference(
  ours: Sums,
  main: Sums,
  match: number,
  runs: number,
  lambda: number,
  periodsPerYear: number,
): SimulatedPoint["versusMain"] {
  const [[e, q], [mainE, mainQ], [ee, eq, qe, qq]] = [ours, main, ours.slice(5 + 4 * match)].map((sums) =>
    sums.map((total) => total / runs),
  );
  const [byMean, byMainMean] = [1 + 2 * lambda * e, 1 + 2 * lambda * mainE];
  const covariance =
    byMean * (byMainMean * (ee - e * mainE) - lambda * (eq - e * mainQ)) -
    lambda * (byMainMean * (qe - q * mainE) - lambda * (qq - q * mainQ));
  const [own, theirs] = [ours, main].map((sums) => rewardOf(sums, runs, lambda, periodsPerYear));
  const apart = own.standardError ** 2 + theirs.standardError ** 2;
  const variance = apart - (2 * periodsPerYear * periodsPerYear * covariance) / (runs - 1);
  return { difference: own.reward - theirs.reward, standardError: variance > 1e-9 * apart ? Math.sqrt(variance) : 0 };
}

function pointOf(
  target: Target,
  sums: Sums,
  runs: number,
  lambdas: number[],
  periodsPerYear: number,
  versusMain: (lambda: number) => SimulatedPoint["versusMain"],
): SimulatedPoint {
  const [mean, square] = sums.map((total) => total / runs);
  const point = {
    ...annualTarget(target, periodsPerYear),
    mean: periodsPerYear * mean,
    volatility: Math.sqrt(periodsPerYear * Math.max(0, square - mean * mean)),
  };
  const rewardAt = (lambda: number) => ({
    lambda,
    ...rewardOf(sums, runs, lambda, periodsPerYear),
    versusMain: versusMain(lambda),
  });
  if (target.lambda !== null) return { ...point, ...rewardAt(target.lambda) };
  return { ...point, reward: null, standardError: null, rewards: lambdas.map(rewardAt) };
}

function trueFrontier(experiment: Experiment, highest: number, periodsPerYear: number): SimulateResult["trueFrontier"] {
  if ("kappa" in experiment.truth) return undefined;
  const oracle = frontierOf(oracleProblem(experiment.truth, experiment));
  const path = oracle.path(false);
  const [safest, most] = [path.up.segments[MEAN], meanRange(path)[1]];
  const top = Number.isFinite(most) ? most : Math.max(safest, highest / periodsPerYear);
  return indices(FRONTIER_POINTS).map((step) => {
    const w = weightsAt(path, { by: "mean", value: safest + ((top - safest) * step) / (FRONTIER_POINTS - 1) });
    const { mean, variance } = figuresUnder(w, oracle.estimator.fitted(), oracle.mandate);
    return { mean: periodsPerYear * mean, volatility: Math.sqrt(periodsPerYear * variance) };
  });
}

export async function simulate(
  plan: Plan,
  executor: Executor,
  findings: Finding[],
): Promise<SimulateResult | undefined> {
  const experiment = await executor.inline(() => experimentOf(plan, findings));
  if (!plan.simulation || hasError(findings)) return undefined;
  const { runs, periods, truth } = plan.simulation;
  const { oracle } = experiment;
  await executor.inline(() => frontierOf(oracleProblem(experiment.truth, experiment, "answer")).feasible());

  const pathsPerRun = experiment.methods.reduce(
    (total, method) => total + (traitsOf(method).needsResamples ? plan.bootstrap.samples : 4),
    4,
  );
  const secondsPerRun = pathsPerRun * secondsPerPath(experiment.data.assets.length, periods, oracle.mandate);
  const size = Math.max(Math.ceil(runs / 5000), Math.min(Math.ceil(0.05 / secondsPerRun), 250));
  const key = executor.keyOf(experiment);
  const ranges = batchRanges(0, runs, size);
  const parts = ranges.map((range) => executor.cached<Runs>(`${key} ${range}`));
  executor.expectWork(parts.filter((part) => !part).length * size * secondsPerRun);
  let [done, hasFailed] = [0, false];
  await forEachConcurrently(executor, ranges.length, async (k) => {
    if (hasFailed) return;
    const part = (parts[k] ??= await executor.run({ kind: "simulate", key, input: experiment, range: ranges[k] }));
    executor.cache(`${key} ${ranges[k]}`, part);
    hasFailed ||= "findings" in part;
    executor.progress((done += ranges[k][1] - ranges[k][0]), runs);
  });

  const sums = parts.flatMap((part) => {
    if (!part || "sums" in part) return part ? [part.sums] : [];
    const explained = prefixed(`In simulated history ${part.run + 1}: `, part.findings);
    throw new Refusal(...placedOn(plan.methods[part.method] ?? { at: ["simulation"] }, explained));
  });
  const totalOf = (method: number, point: number): Sums =>
    sums[0][method][point].map((_, term) => sums.reduce((soFar, part) => soFar + part[method][point][term], 0));
  const [main] = plan.methods;
  const methods = [...plan.methods, oracle].map(({ name, targets, objective, level }, position) => ({
    name,
    levelMeasure: level?.measure,
    points: targets.map((target, point) => {
      const [total, matches] = [totalOf(position, point), matchingPoints(main, target)];
      const isAlike = position > 0 && (objective === main.objective || plan.universe.benchmark.name === null);
      return pointOf(target, total, runs, plan.lambdas, plan.periodsPerYear, (lambda) => {
        const match = matches.findIndex((k) => main.targets[k].lambda === lambda);
        if (!isAlike || match < 0) return undefined;
        return rewardDifference(total, totalOf(0, matches[match]), match, runs, lambda, plan.periodsPerYear);
      });
    }),
  }));
  const unbound = plan.methods.filter(({ rule }) => !traitsOf({ rule }).honoursConstraints);
  if (
    unbound.length > 0 &&
    oracle.mandate.constraints.some(({ implied, limit }) => !implied && Number.isFinite(limit))
  ) {
    const message = `${listOf(unbound.map(({ name }) => name))} may break some of the constraints, so read that as a baseline only.`;
    findings.push(finding("constraint-not-honoured", unbound[0].at, message, { severity: "info" }));
  }
  const highest = Math.max(...methods.flatMap(({ points }) => points.map(({ mean }) => mean)));
  return {
    name: plan.name,
    truth,
    periods,
    runs,
    methods,
    trueFrontier: await executor.inline(() => trueFrontier(experiment, highest, plan.periodsPerYear)),
  };
}
