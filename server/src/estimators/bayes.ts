// The normal–inverted-Wishart prior (2.2), its posterior (2.3), and draws from it.
import { average, cholesky, tabulate, tabulateMatrix, times, type Vector } from "../numerics/dense.js";
import type { Random } from "../numerics/random.js";
import type { Moments } from "../numerics/weighted-moments.js";
import type { Prior } from "./estimation.js";
import { singleIndexFit } from "./ledoit-wolf.js";

export type FullPrior = Required<Prior>;

/** Empirical Bayes: what the prior leaves open comes from a one-factor fit without intercepts. */
export function completed(prior: Prior, sample: Moments): FullPrior {
  const { mean, covariance } = prior;
  const m = sample.mean.length;
  const { betas, matrix } = singleIndexFit(sample.covariance, m);
  const indexMean = average(sample.mean);
  const isRiskless = (i: number) => sample.covariance[i * m + i] <= 1e-24;
  // A prior that is written out has no entry for cash or for a kept holding. Those keep their own mean and variance.
  return {
    ...prior,
    mean: sample.mean.map((own, i) =>
      mean ? (Number.isNaN(mean[i]) ? own : mean[i]) : isRiskless(i) ? own : betas[i] * indexMean,
    ),
    covariance:
      covariance?.map((value, k) => (Number.isNaN(value) ? (k % (m + 1) === 0 ? matrix[k] : 0) : value)) ?? matrix,
  };
}

export function posterior(prior: FullPrior, sample: Moments, n: number, predictive: boolean): Moments {
  const { kappa, strength } = prior;
  const m = sample.mean.length;
  const meanShare = kappa / (n + kappa);
  const surprise = sample.mean.map((value, i) => value - prior.mean[i]);
  const scale = (predictive ? 1 + 1 / (n + kappa) : 1) / (n + strength);
  const covariance = new Float64Array(m * m);
  for (let i = 0, k = 0; i < m; i++) {
    for (let j = 0; j < m; j++, k++) {
      const scatter = n * (sample.covariance[k] + meanShare * (surprise[i] * surprise[j]));
      covariance[k] = scale * (strength * prior.covariance[k] + scatter);
    }
  }
  return { mean: sample.mean.map((value, i) => value - meanShare * surprise[i]), covariance };
}

/** A normal distribution with covariance root · rootᵀ. */
export interface Normal {
  mean: Vector;
  root: Vector;
}

/** Bartlett's lower triangle A, with AAᵀ ~ Wishart(I, degrees). With fewer degrees than m its last columns are zero. */
function bartlett(random: Random, m: number, degrees: number): Vector {
  return tabulateMatrix(m, m, (i, j) => {
    if (j > i || j >= degrees) return 0;
    return i === j ? Math.sqrt(random.chiSquare(degrees - i)) : random.normal();
  });
}

export function drawFrom({ mean, root }: Normal, random: Random, scale = 1): Vector {
  const noise = times(
    root,
    tabulate(mean.length, () => random.normal()),
  );
  return mean.map((value, i) => value + scale * noise[i]);
}

/** scale · root · rootᵀ */
export function squared(root: Vector, m: number, scale = 1): Vector {
  const result = new Float64Array(m * m);
  for (let i = 0; i < m; i++) {
    for (let j = 0; j <= i; j++) {
      let total = 0;
      for (let k = 0; k < m; k++) total += root[i * m + k] * root[j * m + k];
      result[i * m + j] = result[j * m + i] = scale * total;
    }
  }
  return result;
}

/** Draws (μ, Σ) from the prior: with Ψ = LLᵀ, Σ has the root LA⁻ᵀ. */
export function truthSampler({ kappa, strength, mean, covariance }: FullPrior): (random: Random) => Normal {
  const m = mean.length;
  const lower = cholesky(covariance, m).map((value) => value * Math.sqrt(strength));
  return (random) => {
    const triangle = bartlett(random, m, strength + m + 1);
    const root = lower.slice();
    for (let i = 0; i < m; i++) {
      for (let j = 0; j < m; j++) {
        let rest = root[i * m + j];
        for (let k = 0; k < j; k++) rest -= root[i * m + k] * triangle[j * m + k];
        root[i * m + j] = rest / triangle[j * m + j];
      }
    }
    return { mean: drawFrom({ mean, root }, random, 1 / Math.sqrt(kappa)), root };
  };
}

/** The sample moments of n rows, drawn from their own distribution so that the cost does not grow with n. */
export function drawSampleMoments(truth: Normal, n: number, random: Random): Moments {
  const m = truth.mean.length;
  const triangle = bartlett(random, m, n - 1);
  const root = new Float64Array(m * m);
  for (let i = 0; i < m; i++) {
    for (let k = 0; k < m; k++) {
      const by = truth.root[i * m + k];
      for (let j = 0; j <= k; j++) root[i * m + j] += by * triangle[k * m + j];
    }
  }
  return { mean: drawFrom(truth, random, 1 / Math.sqrt(n)), covariance: squared(root, m, 1 / n) };
}
