// What a rule asks of the bootstrap, and what it gets back. Nothing here knows a rule.
import type { Vector } from "../../numerics/dense.js";
import type { FrontierPath, Setting } from "../../solver/path.js";
import type { Span } from "../../solver/trace-span.js";
import type { Curve } from "./scores.js";

export interface ThetaSearch {
  lambdas: number[];
  /** No θ below this is allowed. */
  least: number;
  /** The θs that are looked up without a search. */
  known?: number[];
  /** The best ratio is wanted too, which can lie anywhere. */
  isWhole: boolean;
}

export interface PathJob {
  /** The path of V = Σ + μμᵀ, or else that of Σ. */
  secondMoment: boolean;
  scoring: "bootstrap" | "out-of-bag" | "prior";
  /** How many of the first resamples' paths to keep. */
  keep?: number;
  /** Where the paths are too large to keep: the settings at which to add up their weights. */
  sumAt?: Setting[];
  /** Where no other settings will be asked for, the paths end past these. */
  only?: Setting[];
  /** Or else, the part of each path that will be asked for. */
  span?: Span;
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

export interface Resamples extends Pick<Batch, "paths" | "unbounded" | "approximate" | "failed"> {
  sums: { setting: Setting; weights: Vector }[];
  curves: Curve[];
  excessCurves?: Curve[];
  secondMoment: boolean;
  /** Some curves do not reach below this. */
  lowestTheta: number;
}

const NO_SCORES = new Float64Array();

export function gathered({ secondMoment, sumAt = [], span, only }: PathJob, batches: Batch[]): Resamples {
  function curvesIn(field: "scores" | "excessScores"): Curve[] {
    const curves: Curve[] = [];
    for (const { [field]: scores, starts } of batches)
      for (let k = 0; scores && k + 2 < starts.length; k += 2) {
        const down = starts[k + 2] > starts[k + 1] ? scores.subarray(starts[k + 1], starts[k + 2]) : NO_SCORES;
        curves.push({ up: scores.subarray(starts[k], starts[k + 1]), down });
      }
    return curves;
  }
  const total = (of: (batch: Batch) => number) => batches.reduce((sum, batch) => sum + of(batch), 0);
  const excessCurves = curvesIn("excessScores");
  return {
    curves: curvesIn("scores"),
    excessCurves: excessCurves.length > 0 ? excessCurves : undefined,
    secondMoment,
    lowestTheta: (span?.lowest ?? only)?.find(({ by }) => by === "theta")?.value ?? -Infinity,
    paths: batches.flatMap(({ paths }) => paths),
    sums: sumAt.map((setting, k) => ({
      setting,
      weights: batches[0].sums[k].map((_, i) => total(({ sums }) => sums[k][i])),
    })),
    unbounded: total(({ unbounded }) => unbounded),
    approximate: total(({ approximate }) => approximate),
    failed: total(({ failed }) => failed),
  };
}
