// The registry of estimators: rows in, moments out.
import { normalized, type Vector } from "../numerics/dense.js";
import { type Moments, weightedMoments } from "../numerics/weighted-moments.js";
import { completed, posterior } from "./bayes.js";
import type { CovarianceChoice, MeanChoice, Rows } from "./choices.js";
import { observedFactors, principalComponents } from "./factors.js";
import { jorionMean } from "./jorion.js";
import { ledoitWolf } from "./ledoit-wolf.js";
import type { Innovations } from "./return-model.js";

export interface Estimate extends Moments {
  shrinkage?: number;
}

export const SAMPLE = { kind: "sample" } as const;

/** In a resample each row keeps its own age. */
function exponentiallyWeighted({ size, values, weights, origins }: Rows, halfLife: number): Vector {
  const newest = origins.reduce((latest, origin, t) => (weights[t] > 0 ? Math.max(latest, origin) : latest), 0);
  const decayed = weights.map((weight, t) => weight && weight * 2 ** ((origins[t] - newest) / halfLife));
  return weightedMoments(values, size, normalized(decayed)).covariance;
}

function covarianceOf(choice: CovarianceChoice, rows: Rows, sample: Moments): Omit<Estimate, "mean"> {
  switch (choice.kind) {
    case "sample":
      return sample;
    case "ledoit-wolf":
      return ledoitWolf(rows, sample, choice.target);
    case "factors":
      return { covariance: observedFactors(rows, sample, choice.factors) };
    case "pca":
      return { covariance: principalComponents(sample, choice.components) };
    case "half-life":
      return { covariance: exponentiallyWeighted(rows, choice.periods) };
    case "bayes":
      return posterior(completed(choice.prior, sample), sample, rows.weights.length, choice.predictive);
  }
}

function meanOf(choice: MeanChoice, n: number, sample: Moments, covariance: Vector): Vector {
  switch (choice.kind) {
    // Black–Litterman needs the assets' own returns, so `Estimator` applies it afterwards.
    case "black-litterman":
    case "sample":
      return sample.mean;
    case "jorion":
      return jorionMean({ mean: sample.mean, covariance }, n, covariance === sample.covariance);
    case "bayes":
      return posterior(completed(choice.prior, sample), sample, n, false).mean;
  }
}

/** The next period's moments. They may share the arrays of `scratch`. */
export function momentsOf(rows: Innovations, mean: MeanChoice, choice: CovarianceChoice, scratch?: Moments): Estimate {
  const { size: m, values, weights, forecast } = rows;
  const sample = weightedMoments(values, m, weights, scratch);
  const { covariance, shrinkage } = covarianceOf(choice, rows, sample);
  if (!forecast) return { mean: meanOf(mean, weights.length, sample, covariance), covariance, shrinkage };

  const { deviations } = forecast;
  for (let i = 0; i < m; i++) for (let j = 0; j < m; j++) covariance[i * m + j] *= deviations[i] * deviations[j];
  return { mean: forecast.mean, covariance, shrinkage };
}
