import { canKeepAllPaths } from "../rules/michaud.js";
import { batchRanges, gathered, resampler, type Resamples, type Resampling } from "../rules/resampling.js";
import { type Method, type Problem, Situation } from "../rules/situation.js";
import { resamplingFor, ruleOf } from "../rules/solve.js";
import type { Setting } from "../solver/path.js";

const sameData = (a: unknown, b: unknown): boolean => {
  if (a === b || typeof a !== "object" || typeof b !== "object" || !a || !b) return a === b;
  const [left, right] = [a, b].map((value) => Object.entries(value));
  return (
    left.length === right.length && left.every(([key, value], k) => key === right[k][0] && sameData(value, right[k][1]))
  );
};

/** The methods of one problem on one thread. Those with the same estimates share them, and their paths. */
export function onOneThread(problem: Problem, methods: Method[]) {
  const situations: Situation[] = [];
  for (const method of methods) {
    const twin = situations.find((other) => sameData(other.method.estimation, method.estimation));
    situations.push(new Situation(problem, method, true, twin?.estimator));
  }
  const { samples } = problem.bootstrap;
  const done: { situation: Situation; job: Resampling; resamples: Resamples }[] = [];
  const hasMichaud = methods.some(({ rule }) => rule === "michaud");

  /** All that will be looked up on these estimates' paths, unless a rule searches them. */
  function settingsSharing({ estimator }: Situation): Setting[] | undefined {
    const sharing = situations.filter((other) => other.estimator === estimator);
    const settings = sharing.map((other) => ruleOf(other).knownSettings?.(other));
    return settings.every((some) => some !== undefined) ? settings.flat() : undefined;
  }

  function resamplesFor(situation: Situation): Resamples | undefined {
    const asked = resamplingFor(situation);
    if (!asked) return undefined;
    const job = { ...asked, keep: hasMichaud && canKeepAllPaths(problem) ? samples : 0 };
    const kindOf = ({ shape, scoring, sumAt }: Resampling) => [shape, scoring, sumAt];
    const shared = done.find(
      (other) => other.situation.estimator === situation.estimator && sameData(kindOf(other.job), kindOf(job)),
    );
    if (shared) return shared.resamples;
    const work = resampler({ ...job, only: settingsSharing(situation) }, situation.estimator);
    const resamples = gathered(
      job,
      batchRanges(samples, problem.assets.length).map((range) => work(...range)),
    );
    done.push({ situation, job, resamples });
    return resamples;
  }
  return { situations, resamplesFor };
}
