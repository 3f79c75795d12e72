// The optimize study: plan → window → resample → fit and score → result.
import type { MethodResult, OptimizeResult } from "../../contract/results.js";
import { periodsIn, Window } from "../../estimators/window.js";
import { attempt, type Finding, hasError, Refusal, refuse } from "../../findings/finding.js";
import { bootstrapJob } from "../../rules/bootstrap/jobs.js";
import { type BootstrapJob, gathered, type Resamples } from "../../rules/bootstrap/resampling.js";
import { isDiscrete } from "../../rules/constraints/mandate.js";
import { frontierOf } from "../../rules/frontier.js";
import type { Problem } from "../../rules/rule.js";
import { solve } from "../../rules/solve.js";
import { type Executor, secondsPerPath } from "../executor.js";
import { labeller } from "../figures.js";
import { findingsOf, placedOn, prefixed } from "../method-findings.js";
import type { MethodPlan, Plan } from "../plan.js";
import { heldNow, holdingsOutside, tradesTo } from "../trades/holdings.js";
import { constraintsOnAbsentAssets } from "../window/constraints.js";
import { problemsOn } from "../window/problems.js";
import { type Selection, selectLatest, windowDataOf } from "../window/selection.js";
import { modelWarnings, shortWindow, singularity } from "../window/warnings.js";
import { methodResult } from "./method-result.js";
import { resampleInParallel } from "./resamples.js";
import { ordersPastLimits, requireTargetsInReach, resultWarnings, serialDependence } from "./warnings.js";
import { windowResult } from "./window-result.js";

const FIRST_PROVISIONAL_MS = 500;

/** Everything short of solving: the window, the holdings, and each method's problem. */
export function prepare({ universe, holdings, methods, bootstrap }: Plan, findings: Finding[]) {
  if (!universe.data && !universe.assumed)
    refuse("missing-setting", [], "There is nothing to optimise on. Add data or assumptions, or run the simulation.");
  const selection = selectLatest(universe);
  const { assets, rows } = selection;
  const held = heldNow(holdings, universe);
  findings.push(...selection.findings, ...constraintsOnAbsentAssets(methods[0].mandate, assets));
  if (rows)
    findings.push(
      ...shortWindow(rows.length),
      ...methods.flatMap((method) => singularity(method, assets.length, rows.length)),
    );
  findings.push(...holdingsOutside(held, assets));
  const window = new Window(windowDataOf(universe, selection));
  const problems = problemsOn(window, methods, held?.weights, bootstrap, false).flatMap((problem) =>
    problem instanceof Refusal ? (findings.push(...problem.findings), []) : problem,
  );
  if (!hasError(findings)) attempt(findings, () => frontierOf(problems[0]).feasible());
  return { selection, held, problems };
}

/** One method's result from its resamples, with what the user should know of it. */
function conclude(
  method: MethodPlan,
  base: Problem,
  resamples: Resamples | undefined,
  lambdas: number[],
  selection: Selection,
) {
  const bootstrap = { ...base.context.bootstrap, resamples: () => resamples };
  const problem: Problem = { ...base, context: { ...base.context, bootstrap, findings: [] } };
  const solutions = solve(problem);
  requireTargetsInReach(method, solutions, method.mandate.periodsPerYear);
  const result = methodResult(method, problem, solutions, lambdas, labeller(selection));
  const warnings = [...problem.context.findings, ...resultWarnings(method, problem, result)];
  return { result, warnings, ofModels: modelWarnings(problem) };
}

/** The problem on the window and mandate of an earlier run with the same content, whose estimates and paths it reuses. */
function fromCache({ spec, window, context }: Problem, executor: Executor): { problem: Problem; key: string } {
  const key = executor.keyOf([window.data, context.mandate, spec.estimation]);
  const earlier = executor.cached<Pick<Problem, "window" | "context">>(key) ?? { window, context };
  const m = context.mandate.size;
  executor.cache(key, earlier, 8 * m * (20 * m + 6 * periodsIn(window.data)) + 1e4);
  return { problem: { ...earlier, spec }, key };
}

export async function optimize(
  plan: Plan,
  executor: Executor,
  findings: Finding[],
  onProvisional?: (result: OptimizeResult) => void,
): Promise<OptimizeResult | undefined> {
  const { selection, held, problems } = await executor.inline(() => prepare(plan, findings));
  if (hasError(findings)) return undefined;
  const { methods, lambdas, bootstrap } = plan;
  const { data } = problems[0].window;
  const m = data.assets.length;

  async function resample(position: number, problem: Problem, job: BootstrapJob) {
    const [method, started, { samples }] = [methods[position], performance.now(), bootstrap];
    const isShown = position === 0 && onProvisional && !job.mandate.constraints.some(isDiscrete);
    let showAfter = FIRST_PROVISIONAL_MS;
    return resampleInParallel(
      job,
      samples,
      secondsPerPath(m, periodsIn(data), method.mandate),
      executor,
      async (leading) => {
        const done = leading.reduce((total, { starts }) => total + (starts.length >> 1), 0);
        executor.progress(position * samples + done, methods.length * samples);
        const elapsed = performance.now() - started;
        if (!isShown || elapsed < showAfter || done < 20 || done > 0.8 * samples) return;
        showAfter = 2.5 * elapsed;
        const soFar = gathered(job, leading);
        const { result } = await executor.inline(() => conclude(method, problem, soFar, lambdas, selection));
        onProvisional({
          ...windowResult(plan, selection, data, [result]),
          provisional: { resamples: done, of: samples },
        });
      },
    );
  }

  async function runMethod(position: number) {
    const { problem, key } = fromCache(problems[position], executor);
    const resultKey = `${key} ${executor.keyOf([lambdas, bootstrap, methods[position], selection.listed])}`;
    const known = executor.cached<ReturnType<typeof conclude>>(resultKey);
    if (known) return known;
    const job = await executor.inline(() => bootstrapJob(problem, bootstrap, methods, m > 150 ? 40 : 100));
    const resamples = job && (await resample(position, problem, job));
    const concluded = await executor.inline(() => conclude(methods[position], problem, resamples, lambdas, selection));
    executor.cache(resultKey, concluded, 40 * m * (m + 5 * lambdas.length) + 1e4);
    return concluded;
  }

  const results: MethodResult[] = [];
  const warnings: Finding[] = [];
  for (const [position, method] of methods.entries()) {
    // A line such as a constraint's may serve several methods.
    const named = (found: Finding[]) => prefixed(methods.length > 1 ? `${method.name}: ` : "", found);
    try {
      const concluded = await runMethod(position);
      const [model = method] = method.models.values();
      results.push(concluded.result);
      const unsaid = concluded.ofModels.filter(
        ({ message }) => !warnings.some((said) => said.message.endsWith(message)),
      );
      warnings.push(...placedOn(method, concluded.warnings), ...placedOn(model, named(unsaid)));
    } catch (error) {
      const found = findingsOf(error);
      if (found.some(({ code }) => code === "run-deferred" || code === "engine-fault")) throw new Refusal(...found);
      // Risk limits are measured with each method's own covariance, so they can conflict for one method alone.
      if (found[0].code !== "constraints-conflict") findings.push(...placedOn(method, found));
      else if (!findings.some(({ code }) => code === found[0].code)) findings.push(...named(found));
    }
  }
  if (hasError(findings)) return undefined;
  findings.push(...warnings);

  return executor.inline(() => {
    const result = windowResult(plan, selection, data, results);
    if (result.ljungBox) findings.push(...serialDependence(methods[0], result.ljungBox));
    const { weights } = results[0].points[results[0].chosen];
    const target = new Map(selection.listed.map((asset) => [asset, weights[asset]]));
    const trades = held && tradesTo(target, held, methods[0].mandate, findings);
    if (trades) findings.push(...ordersPastLimits(problems[0], trades));
    return { ...result, trades };
  });
}
