import { attempt, type Finding, hasError, Refusal } from "../findings/finding.js";
import { isDiscrete } from "../rules/mandate.js";
import { canKeepAllPaths } from "../rules/michaud.js";
import { type Batch, batchRanges, gathered, type Resamples, type Resampling } from "../rules/resampling.js";
import { type Problem, Situation } from "../rules/situation.js";
import { resamplingFor, solve } from "../rules/solve.js";
import {
  fitCaveats,
  ordersPastLimits,
  requireTargetsInReach,
  resultCaveats,
  serialDependence,
  shortWindow,
  singularity,
} from "./caveats.js";
import { labeller } from "./figures.js";
import { heldAt, holdingsOutside, tradesTo } from "./holdings.js";
import { methodResult } from "./method-result.js";
import { findingsOf, methodOf, namedFor, placedOn } from "./method.js";
import { coverageOf } from "./periods.js";
import type { MethodPlan, Plan } from "./plan.js";
import { constraintsOnAbsentAssets, problemOf } from "./problem.js";
import type { MethodResult, OptimizeResult } from "../contract/results.js";
import { windowResult } from "./window-result.js";
import { type Window, windowBefore, windowWithoutData } from "./window.js";
import { inLanes, secondsPerPath, type Workforce } from "./workforce.js";

const FIRST_PROVISIONAL_MS = 500;

export function latestWindow(plan: Plan): Window {
  const { past } = plan;
  return past ? windowBefore(plan, past, coverageOf(plan, past), past.history.periods.length) : windowWithoutData(plan);
}

/** Holdings are valued at the latest prices, also where the window ends before them. */
export const latestRow = (plan: Plan): number => (plan.past ? coverageOf(plan, plan.past).hasAsset.lastIndexOf(1) : 0);

/** Everything short of solving: the window, the holdings, and each method's inputs. */
export function prepare(plan: Plan, findings: Finding[]) {
  const window = latestWindow(plan);
  const lastRow = latestRow(plan);
  findings.push(...window.findings, ...constraintsOnAbsentAssets(plan, window));
  if (window.rows) findings.push(...shortWindow(window.rows.length));
  const held = heldAt(plan, lastRow);
  findings.push(...holdingsOutside(plan, held, window.assets));
  const problem = problemOf(plan, window, held?.weights);
  const situations = plan.methods.flatMap((planned) => {
    if (window.rows) findings.push(...singularity(planned, window.assets.length, window.rows.length));
    return attempt(findings, () => new Situation(problem, methodOf(plan, window, planned))) ?? [];
  });
  if (!hasError(findings)) attempt(findings, () => situations[0].feasible());
  return { window, lastRow, held, problem, situations };
}

/** Some for the weights' ranges, or all for Michaud's rule. The same for every method, so that they share batches. */
function pathsToKeep({ methods }: Plan, problem: Problem): number {
  const forMichaud = methods.some(({ rule }) => rule === "michaud") && canKeepAllPaths(problem);
  return forMichaud ? problem.bootstrap.samples : problem.assets.length > 150 ? 40 : 100;
}

async function batchesOf(
  job: Resampling,
  problem: Problem,
  work: Workforce,
  onBatch: (leading: Batch[]) => Promise<void>,
) {
  const key = work.keyOf(job);
  const ranges = batchRanges(problem.bootstrap.samples, problem.assets.length);
  const batches = ranges.map((range) => work.recall<Batch>(`${key} ${range}`));
  work.expect(
    (batches.filter((batch) => !batch).length / ranges.length) * problem.bootstrap.samples * secondsPerPath(problem),
  );
  const leading: Batch[] = [];
  await inLanes(work, ranges.length, async (k) => {
    const range = ranges[k];
    batches[k] ??= await work.run({ kind: "resample", key, input: job, range });
    work.remember(`${key} ${range}`, batches[k]);
    for (let next; (next = batches[leading.length]);) leading.push(next);
    await onBatch(leading);
  });
  return leading;
}

export async function optimize(
  plan: Plan,
  work: Workforce,
  findings: Finding[],
  onProvisional?: (result: OptimizeResult) => void,
): Promise<OptimizeResult | undefined> {
  const { window, lastRow, held, problem, situations } = await work.here(() => prepare(plan, findings));
  if (hasError(findings)) return undefined;
  const label = labeller(window);
  const { samples } = problem.bootstrap;
  const problemKey = work.keyOf({ ...problem, lambdas: undefined });
  const results: MethodResult[] = [];

  function conclude(planned: MethodPlan, base: Situation, resamples: Resamples | undefined) {
    const situation = base.withLambdas(plan.lambdas);
    const solutions = solve(situation, resamples);
    requireTargetsInReach(planned, solutions, plan.periodsPerYear);
    const result = methodResult(plan, planned, situation, solutions, resamples, label);
    const caveats = [...situation.findings, ...resultCaveats(plan, planned, situation, result)];
    return { result, caveats, ofFits: fitCaveats(situation) };
  }

  async function resample(position: number, situation: Situation, job: Resampling) {
    const started = performance.now();
    const isShown = position === 0 && onProvisional && !problem.mandate.constraints.some(isDiscrete);
    let showAfter = FIRST_PROVISIONAL_MS;
    const batches = await batchesOf(job, problem, work, async (leading) => {
      const done = leading.reduce((total, { starts }) => total + (starts.length >> 1), 0);
      work.progress(position * samples + done, situations.length * samples);
      const elapsed = performance.now() - started;
      if (!isShown || elapsed < showAfter || done < 20 || done > 0.8 * samples) return;
      showAfter = 2.5 * elapsed;
      const soFar = gathered(job, leading);
      const { result } = await work.here(() => conclude(plan.methods[0], situation, soFar));
      onProvisional({
        ...windowResult(plan, window, problem, [result], label),
        provisional: { resamples: done, of: samples },
      });
    });
    return gathered(job, batches);
  }

  async function runMethod(position: number) {
    const planned = plan.methods[position];
    const situationKey = `${problemKey} ${work.keyOf(situations[position].method)}`;
    const resultKey = `${situationKey} ${work.keyOf([plan.lambdas, planned, window.listed, plan.beliefs])}`;
    const known = work.recall<ReturnType<typeof conclude>>(resultKey);
    if (known) return known;

    const situation = (work.recall<Situation>(situationKey) ?? situations[position]).withLambdas(plan.lambdas);
    const m = window.assets.length;
    work.remember(situationKey, situation, 8 * m * (20 * m + 6 * (window.rows?.length ?? 0)) + 1e4);
    const job = await work.here(() => resamplingFor(situation));
    const resamples = job && (await resample(position, situation, { ...job, keep: pathsToKeep(plan, problem) }));
    const concluded = await work.here(() => conclude(planned, situation, resamples));
    work.remember(resultKey, concluded, 40 * m * (m + 5 * plan.lambdas.length) + 1e4);
    return concluded;
  }

  const allCaveats: Finding[] = [];
  for (const [position, planned] of plan.methods.entries()) {
    try {
      const { result, caveats, ofFits } = await runMethod(position);
      const [model = planned] = planned.models.values();
      results.push(result);
      const unsaid = ofFits.filter(({ message }) => !allCaveats.some((said) => said.message.endsWith(message)));
      allCaveats.push(...placedOn(planned, caveats), ...placedOn(model, namedFor(plan, planned, unsaid)));
    } catch (error) {
      const found = findingsOf(error);
      if (found.some(({ code }) => code === "run-deferred" || code === "engine-fault")) throw new Refusal(...found);
      // Risk limits are measured with each method's own covariance, so they can conflict for one method alone.
      const isConflict = found[0].code === "constraints-conflict";
      if (!isConflict) findings.push(...placedOn(planned, found));
      else if (!findings.some(({ code }) => code === found[0].code)) findings.push(...namedFor(plan, planned, found));
    }
  }
  if (hasError(findings)) return undefined;
  findings.push(...allCaveats);

  return work.here(() => {
    const result = windowResult(plan, window, problem, results, label);
    if (result.ljungBox) findings.push(...serialDependence(plan, result.ljungBox));
    const { weights } = results[0].points[results[0].chosen];
    const target = new Map(window.listed.map((asset) => [asset, weights[asset]]));
    const trades = held && tradesTo(plan, target, held, lastRow, findings);
    if (trades) findings.push(...ordersPastLimits(situations[0], trades));
    return { ...result, trades };
  });
}
