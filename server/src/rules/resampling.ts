// Steps 1 and 2, in batches that any thread can take. Nothing here depends on λ, so a batch serves every grid.
import { completed, drawSampleMoments, posterior, truthSampler } from "../estimators/bayes.js";
import type { Benchmark, Estimation, Evidence } from "../estimators/choices.js";
import { Estimator, type Yardstick } from "../estimators/estimator.js";
import { checkpoint } from "../numerics/checkpoint.js";
import type { Vector } from "../numerics/dense.js";
import { Random } from "../numerics/random.js";
import type { Moments } from "../numerics/weighted-moments.js";
import { feasiblePoint } from "../solver/feasibility.js";
import { copyPath, fixedPath, type FrontierPath, type Setting, weightsAt } from "../solver/path.js";
import { type Region, traded } from "../solver/region.js";
import { tracePath, warmStart } from "../solver/trace.js";
import { type Allocation, allocate } from "./allocations.js";
import { type Curve, scoreLength, scorePath } from "./scores.js";

export interface Resampling {
  evidence: Evidence;
  benchmark: Benchmark;
  estimation: Estimation;
  region: Region;
  /** What is worked out on each resample: the path of V or of Σ, or one portfolio. */
  shape: "second-moment" | "covariance" | Allocation;
  /** That one portfolio comes from the covariance of the assets' own returns. */
  ofOwnReturns?: boolean;
  scoring: "bootstrap" | "out-of-bag" | "prior";
  seed: number;
  /** How many of the first resamples' paths to keep. */
  keep: number;
  /** Where the paths are too large to keep: the settings at which to add up their weights. */
  sumAt?: Setting[];
  /** Where no other settings will be asked for, the paths end past these. */
  only?: Setting[];
}

export interface Batch {
  scores: Vector;
  excessScores?: Vector;
  /** Where each branch starts in the scores, up and down by turns, and then their end. */
  starts: number[];
  paths: FrontierPath[];
  sums: Vector[];
  unbounded: number;
  approximate: number;
  /** Resamples on which the rule has no portfolio. */
  failed: number;
}

type Draw = (b: number) => { moments: Moments; yardstick: Yardstick };

function bootstrapDraws({ scoring, seed, ofOwnReturns }: Resampling, estimator: Estimator): Draw {
  const draw = new Int32Array(estimator.model().window.weights.length);
  return (b) => {
    const random = new Random("resample", seed, b);
    random.rows(draw);
    if (ofOwnReturns) {
      const yardstick = estimator.scoring();
      return { yardstick, moments: { ...yardstick.objective, covariance: estimator.resampledOwnCovariance(draw) } };
    }
    if (scoring === "bootstrap") return { yardstick: estimator.scoring(), moments: estimator.estimate(draw) };
    while (new Set(draw).size === draw.length) random.rows(draw);
    return { yardstick: estimator.leftOut(draw), moments: estimator.estimate(draw) };
  };
}

/** (3.8): data sets drawn from the prior, each scored on its own posterior. */
function priorDraws({ estimation, seed }: Resampling, estimator: Estimator): Draw {
  if (estimation.mean.kind !== "bayes") throw new Error("The Bayes rule needs a prior.");
  const prior = completed(estimation.mean.prior, estimator.scoring().objective);
  const n = estimator.model().window.weights.length;
  const drawTruth = truthSampler(prior);
  return (b) => {
    const random = new Random("prior", seed, b);
    const moments = estimator.asActive(posterior(prior, drawSampleMoments(drawTruth(random), n, random), n, true));
    return { moments, yardstick: { objective: moments } };
  };
}

function pathMaker(
  { shape, region, only }: Resampling,
  estimator: Estimator,
): (moments: Moments) => FrontierPath | undefined {
  if (shape !== "second-moment" && shape !== "covariance") {
    return (moments) => {
      const w = allocate(shape, moments);
      return w && fixedPath(w, traded(w, region.held, region.costs));
    };
  }
  const secondMoment = shape === "second-moment";
  const feasible = feasiblePoint(region);
  if (!feasible) throw new Error("The region was not checked.");
  const start = warmStart({ ...estimator.moments(), secondMoment }, region, feasible);
  return ({ mean, covariance }) => tracePath({ mean, covariance, secondMoment }, region, start, only);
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

/** Prepares the work once. The function that it returns does resamples from ≤ b < to. */
export function resampler(
  job: Resampling,
  estimator = new Estimator(job.evidence, job.benchmark, job.estimation),
): (from: number, to: number) => Batch {
  const draw = (job.scoring === "prior" ? priorDraws : bootstrapDraws)(job, estimator);
  const pathOf = pathMaker(job, estimator);
  const { keep, sumAt = [] } = job;
  return (from, to) => {
    const sums = sumAt.map(() => new Float64Array(job.evidence.size));
    const batch = { starts: [0], paths: [] as FrontierPath[], sums, unbounded: 0, approximate: 0, failed: 0 };
    let [used, hasExcess] = [0, false];
    for (let b = from; b < to; b++) {
      checkpoint();
      const { moments, yardstick } = draw(b);
      const path = pathOf(moments);
      if (!path) {
        batch.failed++;
        continue;
      }
      const middle = used + scoreLength(path.up);
      const end = middle + scoreLength(path.down);
      scorePath(path, yardstick.objective, 0, bufferWithRoom(0, end), used);
      if (yardstick.excess) scorePath(path, yardstick.excess, 1, bufferWithRoom(1, end), used);
      hasExcess = yardstick.excess !== undefined;
      batch.starts.push(middle, (used = end));
      if (b < keep) batch.paths.push(copyPath(path));
      sumAt.forEach((setting, k) => weightsAt(path, setting).forEach((weight, i) => (sums[k][i] += weight)));
      batch.unbounded += Number(path.unbounded);
      batch.approximate += Number(path.approximate);
    }
    const excessScores = hasExcess ? buffers[1].slice(0, used) : undefined;
    return { ...batch, scores: buffers[0].slice(0, used), excessScores };
  };
}

/** Fixed by the problem alone, so that sums come out the same on any number of threads. */
export function batchRanges(samples: number, assets: number): [number, number][] {
  const size = assets > 150 ? 5 : assets > 15 ? 25 : 100;
  return Array.from({ length: Math.ceil(samples / size) }, (_, k) => [k * size, Math.min((k + 1) * size, samples)]);
}

export interface Resamples extends Pick<Batch, "paths" | "sums" | "unbounded" | "approximate" | "failed"> {
  curves: Curve[];
  excessCurves?: Curve[];
  secondMoment: boolean;
}

export function gathered({ shape }: Resampling, batches: Batch[]): Resamples {
  const curvesIn = (scores: Vector | undefined, starts: number[]): Curve[] =>
    Array.from({ length: starts.length >> 1 }, (_, b) => b * 2).flatMap((k) =>
      scores
        ? { up: scores.subarray(starts[k], starts[k + 1]), down: scores.subarray(starts[k + 1], starts[k + 2]) }
        : [],
    );
  const total = (of: (batch: Batch) => number) => batches.reduce((sum, batch) => sum + of(batch), 0);
  const excessCurves = batches.flatMap(({ excessScores, starts }) => curvesIn(excessScores, starts));
  return {
    curves: batches.flatMap(({ scores, starts }) => curvesIn(scores, starts)),
    excessCurves: excessCurves.length > 0 ? excessCurves : undefined,
    secondMoment: shape === "second-moment",
    paths: batches.flatMap(({ paths }) => paths),
    sums: batches[0].sums.map((first, k) => first.map((_, i) => total(({ sums }) => sums[k][i]))),
    unbounded: total(({ unbounded }) => unbounded),
    approximate: total(({ approximate }) => approximate),
    failed: total(({ failed }) => failed),
  };
}
