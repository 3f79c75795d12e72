// The registry of estimators: rows in, moments out.
import { normalized, type Vector } from "../numerics/dense.js";
import { type Moments, weightedMoments } from "../numerics/weighted-moments.js";
import { completed, posterior } from "./bayes.js";
import type { CovarianceChoice, MeanChoice, Rows } from "./estimation.js";
import { observedFactors, principalComponents } from "./factors.js";
import { jorionMean } from "./jorion.js";
import { ledoitWolf } from "./ledoit-wolf.js";
import type { Innovations } from "./return-model.js";

export interface Estimate extends Moments {
  shrinkage?: number;
}

export const SAMPLE = { kind: "sample" } as const;

/** In a resample each row keeps its own age. */
function exponentiallyWeighted({ size, values, weights, periods }: Rows, halfLife: number): Vector {
  const newest = periods.reduce((latest, period, t) => (weights[t] > 0 ? Math.max(latest, period) : latest), 0);
  const decayed = weights.map((weight, t) => weight && weight * 2 ** ((periods[t] - newest) / halfLife));
  return weightedMoments(values, size, normalized(decayed)).covariance;
}

/** A function for each kind of choice, so that a name in the schema without one fails to compile. */
type Registry<Choice extends { kind: string }, More extends unknown[], Result> = {
  [Kind in Choice["kind"]]: (rows: Rows, sample: Moments, choice: Choice & { kind: Kind }, ...more: More) => Result;
};

const COVARIANCES: Registry<CovarianceChoice, [], Omit<Estimate, "mean">> = {
  sample: (_, sample) => sample,
  "ledoit-wolf": (rows, sample, { target }) => ledoitWolf(rows, sample, target),
  factors: (rows, sample, { names }) => ({ covariance: observedFactors(rows, sample, names) }),
  pca: (_, sample, { components }) => ({ covariance: principalComponents(sample, components) }),
  "half-life": (rows, _, { periods }) => ({ covariance: exponentiallyWeighted(rows, periods) }),
  bayes: ({ weights }, sample, { prior, predictive }) =>
    posterior(completed(prior, sample), sample, weights.length, predictive),
};

const MEANS: Registry<MeanChoice, [covariance: Vector], Vector> = {
  sample: (_, sample) => sample.mean,
  // Black–Litterman needs the assets' own returns, so `Estimator` applies it afterwards.
  "black-litterman": (_, sample) => sample.mean,
  jorion: ({ weights }, sample, _, covariance) =>
    jorionMean({ mean: sample.mean, covariance }, weights.length, covariance === sample.covariance),
  bayes: ({ weights }, sample, { prior }) => posterior(completed(prior, sample), sample, weights.length, false).mean,
};

/** The next period's moments. They may share the arrays of `scratch`. */
export function momentsOf(rows: Innovations, mean: MeanChoice, choice: CovarianceChoice, scratch?: Moments): Estimate {
  const { size: m, values, weights, forecast } = rows;
  const sample = weightedMoments(values, m, weights, scratch);
  const { covariance, shrinkage } = COVARIANCES[choice.kind](rows, sample, choice as never);
  if (!forecast) return { mean: MEANS[mean.kind](rows, sample, mean as never, covariance), covariance, shrinkage };

  const { deviations } = forecast;
  for (let i = 0; i < m; i++) for (let j = 0; j < m; j++) covariance[i * m + j] *= deviations[i] * deviations[j];
  return { mean: forecast.mean, covariance, shrinkage };
}
