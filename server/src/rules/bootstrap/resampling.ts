// Steps 1 and 2 of NPEB: solve each resample, and score its portfolios on the window. The work comes in batches that
// any thread can take. Nothing here depends on λ, so a batch serves every grid.
import { completed, drawSampleMoments, posterior, truthSampler } from "../../estimators/bayes.js";
import type { Estimation } from "../../estimators/estimation.js";
import type { Estimator, ScoringMoments } from "../../estimators/estimator.js";
import { periodsIn, Window, type WindowData } from "../../estimators/window.js";
import { attempt } from "../../findings/finding.js";
import { checkpoint } from "../../numerics/checkpoint.js";
import type { Vector } from "../../numerics/dense.js";
import { Random } from "../../numerics/random.js";
import type { Moments } from "../../numerics/weighted-moments.js";
import { feasiblePoint } from "../../solver/feasibility.js";
import { copyPath, fixedPath, type FrontierPath, weightsAt } from "../../solver/path.js";
import { traded } from "../../solver/region.js";
import { startingTheta, traceSpan } from "../../solver/trace-span.js";
import { tracePath, warmStart } from "../../solver/trace.js";
import { type Mandate, regionOf } from "../constraints/mandate.js";
import { fit } from "../registry.js";
import type { FitContext, Spec } from "../rule.js";
import type { Batch, PathJob } from "./resamples.js";
import { scoreLength, scorePath } from "./scores.js";

export interface BootstrapJob extends PathJob {
  data: WindowData;
  estimation: Estimation;
  mandate: Mandate;
  seed: number;
  /** For a rule that has no path: what to fit on each resample. */
  spec?: Spec;
}

/** Resample b: its path, if the rule has a portfolio on it, and the moments to score that on. */
type Resample = (b: number) => { path?: FrontierPath; scoring: ScoringMoments };

function tracer(
  { mandate, secondMoment, only, span }: BootstrapJob,
  estimator: Estimator,
): (moments: Moments) => FrontierPath {
  const region = regionOf(mandate);
  const feasible = feasiblePoint(region);
  if (!feasible) throw new Error("The region was not checked.");
  const own = { ...estimator.moments(), secondMoment };
  const theta = span ? startingTheta(own, span) : 0;
  const start = warmStart(own, region, feasible, theta);
  return ({ mean, covariance }) => {
    const objective = { mean, covariance, secondMoment };
    if (!span) return tracePath(objective, region, start, only);
    return traceSpan(objective, region, start, theta, span) ?? tracePath(objective, region, { feasible });
  };
}

function tracedResamples(job: BootstrapJob, estimator: Estimator): Resample {
  const trace = tracer(job, estimator);
  const draw = new Int32Array(estimator.model().window.weights.length);
  return (b) => {
    const random = new Random("resample", job.seed, b);
    random.rows(draw);
    if (job.scoring === "bootstrap")
      return { scoring: estimator.scoring(), path: trace(estimator.estimate(draw, random)) };
    while (new Set(draw).size === draw.length) random.rows(draw);
    return { scoring: estimator.leftOut(draw), path: trace(estimator.estimate(draw, random)) };
  };
}

/** (3.8): data sets drawn from the prior, each scored on its own posterior. */
function priorResamples(job: BootstrapJob, estimator: Estimator): Resample {
  const { mean } = job.estimation;
  if (mean.kind !== "bayes") throw new Error("The Bayes rule needs a prior.");
  const trace = tracer(job, estimator);
  const prior = completed(mean.prior, estimator.scoring().objective);
  const n = periodsIn(job.data);
  const drawTruth = truthSampler(prior);
  return (b) => {
    const random = new Random("prior", job.seed, b);
    const objective = estimator.asActive(posterior(prior, drawSampleMoments(drawTruth(random), n, random), n, true));
    return { scoring: { objective }, path: trace(objective) };
  };
}

function fittedResamples(spec: Spec, { mandate, seed }: BootstrapJob, window: Window): Resample {
  const estimator = window.estimates(spec.estimation);
  const draw = new Int32Array(estimator.model().window.weights.length);
  const context: FitContext = {
    mandate,
    bootstrap: { samples: 0, resamples: () => undefined },
    findings: [],
    purpose: "one-of-many",
  };
  return (b) => {
    const resample = window.resample(new Random("resample", seed, b).rows(draw));
    const w = attempt([], () => fit({ spec, window: resample, context })[0].weights);
    return {
      scoring: estimator.scoring(),
      path: w && fixedPath(w, traded(w, mandate.holdings?.weights, mandate.costs)),
    };
  };
}

/** The objective's scores and the excess's, before they are cut to size. */
const buffers = [new Float64Array(1 << 16), new Float64Array(0)];

function bufferWithRoom(slot: number, length: number): Vector {
  if (buffers[slot].length < length) {
    const larger = new Float64Array(2 * length);
    larger.set(buffers[slot]);
    buffers[slot] = larger;
  }
  return buffers[slot];
}

let resampled = 0;

/** How many resamples this thread has solved. */
export const pathsTraced = (): number => resampled;

/** Prepares the work once. The function that it returns does resamples from ≤ b < to. */
export function resampler(job: BootstrapJob, window = new Window(job.data)): (from: number, to: number) => Batch {
  const { spec, estimation, scoring, keep = 0, sumAt = [] } = job;
  const resample = spec
    ? fittedResamples(spec, job, window)
    : (scoring === "prior" ? priorResamples : tracedResamples)(job, window.estimates(estimation));
  return (from, to) => {
    const sums = sumAt.map(() => new Float64Array(job.mandate.size));
    const batch = { starts: [0], paths: [] as FrontierPath[], sums, unbounded: 0, approximate: 0, failed: 0 };
    let [used, hasExcess] = [0, false];
    for (let b = from; b < to; b++) {
      checkpoint();
      resampled++;
      const { path, scoring } = resample(b);
      if (!path) {
        batch.failed++;
        continue;
      }
      const middle = used + scoreLength(path.up);
      const end = middle + scoreLength(path.down);
      scorePath(path, scoring.objective, 0, bufferWithRoom(0, end), used);
      if (scoring.excess) scorePath(path, scoring.excess, 1, bufferWithRoom(1, end), used);
      hasExcess = scoring.excess !== undefined;
      batch.starts.push(middle, (used = end));
      if (b < keep) batch.paths.push(copyPath(path));
      sumAt.forEach((setting, k) => weightsAt(path, setting).forEach((weight, i) => (sums[k][i] += weight)));
      batch.unbounded += Number(path.unbounded);
      batch.approximate += Number(path.approximate);
    }
    const excessScores = hasExcess ? buffers[1].slice(0, used) : undefined;
    return Object.assign(batch, { scores: buffers[0].slice(0, used), excessScores });
  };
}
