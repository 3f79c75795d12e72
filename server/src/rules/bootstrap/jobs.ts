// Which resampling each method needs, and how the methods of one window share it.
import { isDeepStrictEqual } from "node:util";
import type { Estimation } from "../../estimators/estimation.js";
import { periodsIn } from "../../estimators/window.js";
import { orRefusal } from "../../findings/finding.js";
import { batchRanges } from "../../numerics/dense.js";
import { remembered } from "../../numerics/once.js";
import type { Setting } from "../../solver/path.js";
import { canTraceSpan, spanOfSettings } from "../../solver/trace-span.js";
import { frontierOf } from "../frontier.js";
import { RULES, traitsOf, withMembers } from "../registry.js";
import type { Bootstrap, Problem } from "../rule.js";
import { lowestUsefulTheta, nextBound, PILOT_SAMPLES } from "./pilot.js";
import { type Batch, gathered, type Resamples, type ThetaSearch } from "./resamples.js";
import { type BootstrapJob, resampler } from "./resampling.js";
import { bestThetas } from "./sweep.js";

/** Kept paths serve any λ. Past this many (resamples × assets²) they take too much memory. */
const MOST_KEPT = 1e7;

export interface BootstrapSettings {
  samples: number;
  seed: number;
}

/** What is looked up on the resamples besides the methods' own points. */
export interface Extras {
  /** The number of paths to keep, for the weights' ranges. */
  keep: number;
  /** The least tolerance of the frontier. */
  tolerance: number;
  /** Further values of λ to allow for, so that the resamples serve the next grid too. */
  lambdas: number[];
}

/** The resamples from ≤ b < to of a job, which follow those of `earlier`. */
export interface Round {
  job: BootstrapJob;
  ranges: [number, number][];
  earlier: Batch[];
  /** How many resamples later rounds will ask for. */
  later: number;
}

/** It yields rounds of work, and is given their batches. So the same steps serve one thread and many. */
export type Resampling = Generator<Round, Resamples | undefined, Batch[]>;

/** Fixed by the problem alone, so that sums come out the same on any number of threads. */
function round(job: BootstrapJob, from: number, to: number, earlier: Batch[] = [], later = 0): Round {
  const m = job.mandate.size;
  const isQuick = m * periodsIn(job.data) < 1e4;
  const most = m > 150 ? (job.span ? 10 : 3) : m <= 15 ? 100 : isQuick ? 50 : 25;
  // An even number of equal batches leaves no thread of a pair waiting.
  const size = Math.ceil((to - from) / (2 * Math.ceil((to - from) / most / 2)));
  return { job, ranges: batchRanges(from, to, size), earlier, later };
}

/** The methods that look things up on the same paths as this one, which is among them. */
function sharingPaths(problem: Problem, company: Problem[]): Problem[] {
  const jobOf = (one: Problem) => [
    orRefusal(() => RULES[one.spec.rule].path?.job(one)),
    one.spec.estimation,
    one.context.mandate,
  ];
  const members = company.flatMap((one) => withMembers(one.spec).map((spec) => ({ ...one, spec })));
  const own = jobOf(problem);
  // A level that is yet to be met could lie anywhere, and will ask for its own resamples once it is.
  const isOpen = ({ spec }: Problem) => spec.targets.some(({ level, setting }) => level !== undefined && !setting);
  return [
    problem,
    ...members.filter(
      (other) =>
        other.spec !== problem.spec &&
        other.window === problem.window &&
        (isOpen(problem) || !isOpen(other)) &&
        isDeepStrictEqual(jobOf(other), own),
    ),
  ];
}

/** `company` are all methods of the window. Those that share paths ask for the same jobs, and so share batches. */
export function* resampling(
  problem: Problem,
  { samples, seed }: BootstrapSettings,
  company: Problem[],
  extras?: Extras,
): Resampling {
  const {
    spec,
    window: { data },
    context: { mandate },
  } = problem;
  const { traits, path } = RULES[spec.rule];
  if (traits.honoursConstraints) frontierOf(problem).feasible();
  // Known moments leave nothing to resample but the errors that their means are said to have.
  if (
    (data.known && !(data.meanErrors && path)) ||
    traits.ignoresReturns ||
    (traits.skipsBootstrap && !traits.needsResamples)
  )
    return undefined;
  const common = {
    data: { ...data, screen: undefined },
    estimation: spec.estimation,
    mandate,
    seed,
    keep: extras?.keep ?? 0,
  };
  function* all(job: BootstrapJob): Resampling {
    return gathered(job, yield round(job, 0, samples));
  }
  if (!path) return yield* all({ ...common, spec, secondMoment: false, scoring: "bootstrap" });

  const job: BootstrapJob = { ...common, ...path.job(problem) };
  const sharing = sharingPaths(problem, company);
  const canKeepAll = samples * Math.max(mandate.size, 15) ** 2 <= MOST_KEPT;
  if (canKeepAll && sharing.some((one) => traitsOf(one.spec).averagesResamples)) job.keep = samples;
  if (!canKeepAll && traits.averagesResamples) job.sumAt = path.settings?.(problem);
  const settings = sharing.flatMap((one) => RULES[one.spec.rule].path?.settings?.(one) ?? []);
  // The search for a level tries the average at many settings, all on the resamples that its first trial asks for.
  if (sharing.some(({ spec }) => traitsOf(spec).averagesResamples && spec.targets[0].level !== undefined))
    settings.push(...[0, Infinity].map((value): Setting => ({ by: "tolerance", value })));
  if (extras) settings.push(...[extras.tolerance, Infinity].map((value): Setting => ({ by: "tolerance", value })));
  const searches = sharing.flatMap((one) => RULES[one.spec.rule].path?.search?.(one) ?? []);
  const isBounded = canTraceSpan(frontierOf(problem).region());
  const span = isBounded && settings.length > 0 ? spanOfSettings(settings) : undefined;
  if (searches.length === 0)
    return yield* all(span ? { ...job, secondMoment: false, span } : { ...job, only: extras ? undefined : settings });
  if (!isBounded || (settings.length > 0 && !span?.lowest[0].value) || searches.some(({ isWhole }) => isWhole))
    return yield* all(job);

  const alsoAt = span?.lowest ?? [];
  const known = Math.min(...searches.flatMap((one) => one.known ?? []));
  // Rounded down, so that a new level mostly finds its resamples cached.
  const lowest = known > 0 ? Math.min(2 ** Math.floor(Math.log2(known)), extras?.tolerance ?? Infinity) : known;
  const asked = searches.flatMap((one) => one.lambdas);
  if (asked.length === 0) return yield* all(tracedFrom(job, lowest, alsoAt));
  if (samples < 2 * PILOT_SAMPLES) return yield* all(job);

  const lambdas = [...new Set([...asked, ...(extras?.lambdas ?? [])])];
  const least = Math.min(...searches.map((search) => search.least));
  const besides: Setting[] = known < Infinity ? [{ by: "theta", value: lowest }, ...alsoAt] : alsoAt;
  return yield* afterPilot(job, samples, { lambdas, least, isWhole: false }, besides);
}

/** A span has one branch, so it cannot reach below 0. */
function tracedFrom(whole: BootstrapJob, theta: number, alsoAt: Setting[]): BootstrapJob {
  const lowest: Setting[] = [{ by: "theta", value: theta }, ...alsoAt];
  if (lowest.every(({ value }) => value > 0)) return { ...whole, span: { lowest, highest: Infinity } };
  return { ...whole, only: [...lowest, { by: "theta", value: Infinity }] };
}

/** Traces only as much of the later paths as the search, and the settings `alsoAt`, can need. See pilot.ts. */
function* afterPilot(whole: BootstrapJob, samples: number, search: ThetaSearch, alsoAt: Setting[]): Resampling {
  const first = PILOT_SAMPLES;
  const pilot = yield round(whole, 0, first, [], samples - first);
  let [job, batches, from, { least }] = [whole, pilot, first, search];
  while (from < samples) {
    const { curves } = gathered(job, batches);
    const lowest = lowestUsefulTheta(curves, { ...search, least });
    if (lowest !== undefined) [least, job] = [lowest, tracedFrom(whole, lowest, alsoAt)];
    const next = nextBound(curves, job === whole ? undefined : least);
    const to = 2 * next <= samples ? next : samples;
    batches = [...batches, ...(yield round(job, from, to, batches, samples - to))];
    from = to;
  }
  const resamples = gathered(job, batches);
  if (job === whole || bestThetas(resamples.curves, search.lambdas, least).every((theta) => theta > least))
    return resamples;
  return gathered(whole, [...pilot, ...(yield round(whole, first, samples, pilot))]);
}

/** Resamples on the calling thread, for `company` and their refits. */
export function localBootstrap(settings: BootstrapSettings, company: Problem[]): Bootstrap {
  const done: { round: Round; batches: Batch[] }[] = [];

  function resample(problem: Problem): Resamples | undefined {
    const steps = resampling(problem, settings, company);
    for (let step = steps.next(); ;) {
      if (step.done) return step.value;
      const { job, ranges } = step.value;
      let shared = done.find(
        ({ round }) => isDeepStrictEqual(round.ranges, ranges) && isDeepStrictEqual(round.job, job),
      );
      if (!shared) {
        const work = resampler(job, problem.window);
        done.push((shared = { round: step.value, batches: ranges.map((range) => work(...range)) }));
      }
      step = steps.next(shared.batches);
    }
  }
  // A refit under other holdings has its method's estimation, and takes the same resamples.
  const byMethod = new Map<Estimation, Resamples | undefined>();
  return {
    samples: settings.samples,
    resamples: (problem) => remembered(byMethod, problem.spec.estimation, () => resample(problem)),
  };
}
