// The optimize study: plan → window → resample → fit → cross-validate → result.
import type { Account } from "../../account/account.js";
import type { OptimizeResult } from "../../contract/results.js";
import type { Estimation } from "../../estimators/estimation.js";
import { periodsIn } from "../../estimators/window.js";
import { type Finding, hasError, orRefusal, Refusal } from "../../findings/finding.js";
import { remembered } from "../../numerics/once.js";
import { resampling } from "../../rules/bootstrap/jobs.js";
import { type Batch, gathered, type Resamples } from "../../rules/bootstrap/resamples.js";
import type { BootstrapJob } from "../../rules/bootstrap/resampling.js";
import { isDiscrete } from "../../rules/constraints/mandate.js";
import { isResampled, traitsOf, weightsNeedResamples, withMembers } from "../../rules/registry.js";
import type { Problem } from "../../rules/rule.js";
import { type Aim, aimOf, decide } from "../decide/decide.js";
import { type Executor, secondsPerPath } from "../executor.js";
import { labeller } from "../figures.js";
import { findingsOf, placedOn, prefixed } from "../method-findings.js";
import type { MethodPlan, Plan } from "../plan.js";
import { modelWarnings } from "../window/warnings.js";
import { betterMethod, betterMethodAdvice, expectationAdvice } from "./advice.js";
import { answerOf, type Contender } from "./answer.js";
import { expectationsOf } from "./expectations.js";
import { HIGHEST_FRONTIER_LAMBDA } from "./frontier-result.js";
import { methodResult } from "./method-result.js";
import { prepare, type Prepared } from "./prepare.js";
import { resampleInParallel } from "./resamples.js";
import { riskAdvice } from "./risk-advice.js";
import { serialWarnings } from "./serial-dependence.js";
import { requireTargetsInReach, resultWarnings } from "./warnings.js";
import { windowResult } from "./window-result.js";

const FIRST_PROVISIONAL_MS = 500;
/** The resamples are traced far enough for these, so that most changes of λ need no new ones. */
const USUAL_LAMBDAS = [1 / 8, 64];

/** The resamples of a method and of its members, by their estimation. */
type Drawn = Map<Estimation, Resamples>;

/** One method's result from its resamples, with what the user should know of it. */
function conclude(
  { method, selection, problem: base }: Prepared,
  drawn: Drawn,
  held: Account | undefined,
  { lambdas, projection, bootstrap: { seed } }: Plan,
  aim: Aim | undefined,
) {
  const bootstrap = { ...base.context.bootstrap, resamples: ({ spec }: Problem) => drawn.get(spec.estimation) };
  const problem: Problem = { ...base, context: { ...base.context, bootstrap, findings: [] } };
  const { mandate, findings } = problem.context;
  const decision = decide(problem, method, held, seed, aim);
  const { solutions } = decision;
  requireTargetsInReach(method, solutions, mandate.periodsPerYear);
  const grid = [...lambdas, ...solutions.flatMap(({ target }) => target.lambda ?? [])];
  const expectations = expectationsOf(problem, method, decision, held, grid);
  const result = methodResult(method, problem, decision, expectations, labeller(selection), projection?.inflation);
  return {
    result,
    portfolios: solutions.map(({ weights, tolerance }) => ({ weights, tolerance })),
    scores: expectations.points,
    warnings: [
      ...findings,
      ...resultWarnings(method, problem, result),
      ...expectationAdvice(method, problem, decision, expectations),
    ],
    ofModels: modelWarnings(problem),
  };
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
  skipsInSample?: boolean,
): Promise<OptimizeResult | undefined> {
  const { held, prepared } = await executor.inline(() => prepare(plan, findings));
  if (hasError(findings)) return undefined;
  const { methods, bootstrap } = plan;
  const { samples } = bootstrap;
  const [main] = prepared;
  const account = held && { weights: held.weights };

  // A level is met ahead of the resamples where it needs none, so that they are traced only as far as it lies.
  const aims = new Map<MethodPlan, Aim | Refusal>();
  function aimAhead({ method, problem }: Prepared): Aim | undefined {
    const { usesLambda, averagesResamples } = traitsOf(problem.spec);
    if (!method.level || !usesLambda || averagesResamples) return undefined;
    const aim = remembered(aims, method, () => orRefusal(() => aimOf(problem, method, account, bootstrap.seed)));
    return aim instanceof Refusal ? undefined : aim;
  }
  function aimed(one: Prepared): Problem {
    const [{ problem }, targets] = [one, aimAhead(one)?.targets];
    return targets ? { ...problem, spec: { ...problem.spec, targets } } : problem;
  }

  /** Shows the main method's result so far, at ever longer intervals. */
  function provisionalResults(one: Prepared) {
    const started = performance.now();
    let showAfter = FIRST_PROVISIONAL_MS;
    return async (job: BootstrapJob, leading: Batch[], done: number) => {
      const elapsed = performance.now() - started;
      if (elapsed < showAfter || done < 20 || done > 0.8 * samples) return;
      showAfter = 2.5 * elapsed;
      const drawn = new Map([[one.problem.spec.estimation, gathered(job, leading)]]);
      const { result } = await executor.inline(() => conclude(one, drawn, account, plan, aimAhead(one)));
      const soFar = windowResult(plan, main.selection, main.problem.window.data, [result]);
      onProvisional?.({ ...soFar, provisional: { resamples: done, of: samples } });
    };
  }

  async function resample(one: Prepared, position: number): Promise<Drawn> {
    const { method } = one;
    const drawn: Drawn = new Map();
    if (skipsInSample && !weightsNeedResamples(one.problem.spec)) return drawn;
    const problem = await executor.inline(() => aimed(one));
    const { mandate } = problem.context;
    const company = await executor.inline(() =>
      prepared
        .filter(({ selection }) => selection === one.selection)
        .map((other) => ({ ...aimed(other), window: problem.window })),
    );
    const highest = Math.max(
      HIGHEST_FRONTIER_LAMBDA,
      ...plan.lambdas,
      ...methods.flatMap(({ targets }) => targets.map(({ lambda }) => lambda ?? 0)),
    );
    const extras = { keep: mandate.size > 150 ? 40 : 100, tolerance: 1 / (2 * highest), lambdas: USUAL_LAMBDAS };
    const { data } = problem.window;
    const seconds = secondsPerPath(mandate.size, periodsIn(data), method.mandate, data.young?.length);
    for (const spec of withMembers(problem.spec).filter(isResampled)) {
      const isShown = position === 0 && spec === problem.spec && onProvisional && !mandate.constraints.some(isDiscrete);
      const show = isShown ? provisionalResults(one) : undefined;
      const steps = resampling({ ...problem, spec }, bootstrap, company, extras);
      const resamples = await resampleInParallel(steps, seconds, executor, async (job, leading) => {
        const done = leading.reduce((total, { starts }) => total + (starts.length >> 1), 0);
        executor.progress(position * samples + done, methods.length * samples);
        await show?.(job, leading, done);
      });
      if (resamples) drawn.set(spec.estimation, resamples);
    }
    return drawn;
  }

  async function runMethod(position: number) {
    const { method, selection } = prepared[position];
    const { problem, key } = fromCache(prepared[position].problem, executor);
    // Methods that share paths decide together how much of them is traced, which shows in the last digits.
    const neighbours = methods.map(({ rule, objective, mean, covariance, scoring, targets }) => [
      rule,
      objective,
      mean,
      covariance,
      scoring,
      targets,
    ]);
    const resultKey = `${key} ${executor.keyOf([neighbours, skipsInSample, plan.lambdas, plan.projection?.inflation, bootstrap, method, selection.listed, account])}`;
    const known = executor.cached<ReturnType<typeof conclude>>(resultKey);
    if (known) return known;
    const drawn = await resample({ method, selection, problem }, position);
    const concluded = await executor.inline(() =>
      conclude({ method, selection, problem }, drawn, account, plan, aimAhead({ method, selection, problem })),
    );
    const [m, n] = [selection.assets.length, selection.rows?.length ?? 0];
    executor.cache(resultKey, concluded, 40 * m * m + (200 * m + 16 * n) * method.targets.length + 1e4);
    return concluded;
  }

  const contenders: Contender[] = [];
  const warnings: Finding[] = [];
  const saidOfModels = new Set<string>();
  for (const [position, method] of methods.entries()) {
    // A line such as a constraint's may serve several methods.
    const named = (found: Finding[]) => prefixed(methods.length > 1 ? `${method.name}: ` : "", found);
    try {
      const concluded = await runMethod(position);
      const [model = method] = method.models.values();
      const { result, portfolios, scores, ofModels } = concluded;
      contenders.push({ ...prepared[position], result, portfolios, scores });
      const unsaid = ofModels.filter(({ message }) => !saidOfModels.has(message) && saidOfModels.add(message));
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
    const better = betterMethod(contenders);
    if (better) findings.push(betterMethodAdvice(methods, better));
    const answer = answerOf(plan, contenders, held, findings);
    findings.push(
      ...riskAdvice(plan, contenders[0], findings),
      ...serialWarnings(plan, contenders[0], answer.ljungBox),
    );
    return { ...answer, better };
  });
}
