// Which resampling each method needs, and how the methods of one window share it.
import { isDeepStrictEqual } from "node:util";
import type { Estimation } from "../../estimators/estimation.js";
import { remembered } from "../../numerics/once.js";
import { frontierOf } from "../frontier.js";
import { RULES, traitsOf } from "../registry.js";
import type { Bootstrap, Problem, Spec } from "../rule.js";
import { batchRanges, type BootstrapJob, gathered, resampler, type Resamples } from "./resampling.js";

/** Kept paths serve any λ. Past this many (resamples × assets²) they take too much memory. */
const MOST_KEPT = 1e7;

export interface BootstrapSettings {
  samples: number;
  seed: number;
}

/** `keep` paths are kept for the weights' ranges. It is the same for all of `methods`, so that they share batches. */
export function bootstrapJob(
  problem: Problem,
  { samples, seed }: BootstrapSettings,
  methods: Pick<Spec, "rule">[],
  keep = 0,
): BootstrapJob | undefined {
  const {
    spec,
    window: { data },
    context: { mandate },
  } = problem;
  const { traits, path } = RULES[spec.rule];
  if (traits.honoursConstraints) frontierOf(problem).feasible();
  if (data.known || traits.ignoresReturns || (traits.skipsBootstrap && !traits.needsResamples)) return undefined;
  const job = { data, estimation: spec.estimation, mandate, seed, keep };
  if (!path) return { ...job, spec, secondMoment: false, scoring: "bootstrap" };
  const canKeepAll = samples * Math.max(mandate.size, 15) ** 2 <= MOST_KEPT;
  if (canKeepAll && [spec, ...methods].some((method) => traitsOf(method).averagesResamples)) job.keep = samples;
  const sumAt = traits.averagesResamples && !canKeepAll ? path.settings?.(problem) : undefined;
  return { ...job, ...path.job(problem), sumAt };
}

/** Resamples on the calling thread, for `problems` and their refits. Methods with the same job share its paths. */
export function localBootstrap(settings: BootstrapSettings, problems: Problem[]): Bootstrap {
  const done: { job: BootstrapJob; resamples: Resamples }[] = [];

  function resample(problem: Problem): Resamples | undefined {
    const job = bootstrapJob(
      problem,
      settings,
      problems.map(({ spec }) => spec),
    );
    if (!job) return undefined;
    const shared = done.find((other) => isDeepStrictEqual(other.job, job));
    if (shared) return shared.resamples;
    const alike = problems.filter((other) => RULES[other.spec.rule].path && frontierOf(other) === frontierOf(problem));
    const lookedUp = alike.map((other) => RULES[other.spec.rule].path?.settings?.(other));
    const only = lookedUp.every((some) => some !== undefined) ? lookedUp.flat() : undefined;
    const work = resampler({ ...job, only }, problem.window);
    const resamples = gathered(
      job,
      batchRanges(settings.samples, job.mandate.size).map((range) => work(...range)),
    );
    done.push({ job, resamples });
    return resamples;
  }
  // A refit under other holdings has its method's estimation, and takes the same resamples.
  const byMethod = new Map<Estimation, Resamples | undefined>();
  return {
    samples: settings.samples,
    resamples: (problem) => remembered(byMethod, problem.spec.estimation, () => resample(problem)),
  };
}
