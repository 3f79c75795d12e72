// The registry of estimators: rows in, moments out.
import { indices, normalized, others, pick, pickColumns, placed, submatrix, type Vector } from "../numerics/dense.js";
import { type Moments, weightedMoments } from "../numerics/weighted-moments.js";
import { completed, posterior } from "./bayes.js";
import { denoised } from "./denoised.js";
import type { CovarianceChoice, MeanChoice, Rows } from "./estimation.js";
import { observedFactors, principalComponents } from "./factors.js";
import { gerber } from "./gerber.js";
import { jorionMean } from "./jorion.js";
import { ledoitWolf } from "./ledoit-wolf.js";
import { nonlinearShrinkage } from "./nonlinear.js";
import { oracleApproximating } from "./oas.js";
import type { Innovations } from "./return-model.js";
import { shrunkCorrelations, shrunkMeans } from "./shrunk.js";
import type { WindowData } from "./window.js";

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

type Entry<Choice, More extends unknown[], Result> = (
  rows: Rows,
  sample: Moments,
  choice: Choice,
  ...more: More
) => Result;

/** A function for each kind of choice, so that a name in the schema without one fails to compile. */
type Registry<Choice extends { kind: string }, More extends unknown[], Result> = {
  [Kind in Choice["kind"]]: Entry<Choice & { kind: Kind }, More, Result>;
};

const COVARIANCES: Registry<CovarianceChoice, [], Omit<Estimate, "mean">> = {
  sample: (_, sample) => sample,
  shrunk: ({ weights }, sample) => shrunkCorrelations(sample, weights.length),
  "ledoit-wolf": (rows, sample, { target }) => ledoitWolf(rows, sample, target),
  oas: oracleApproximating,
  nonlinear: (rows, sample) => ({ covariance: nonlinearShrinkage(rows, sample) }),
  denoised: (rows, sample) => ({ covariance: denoised(rows, sample) }),
  gerber: (rows, sample) => ({ covariance: gerber(rows, sample) }),
  factors: (rows, sample, { names }) => ({ covariance: observedFactors(rows, sample, names) }),
  pca: (_, sample, { components }) => ({ covariance: principalComponents(sample, components) }),
  "half-life": (rows, _, { periods }) => ({ covariance: exponentiallyWeighted(rows, periods) }),
  bayes: ({ weights }, sample, { prior, predictive }) =>
    posterior(completed(prior, sample), sample, weights.length, predictive),
};

const MEANS: Registry<MeanChoice, [covariance: Vector], Vector> = {
  sample: (_, sample) => sample.mean,
  shrunk: ({ weights }, sample) => shrunkMeans(sample, weights.length).mean,
  // These need the assets' own returns, so `Estimator` applies them afterwards.
  "black-litterman": (_, sample) => sample.mean,
  signals: (_, sample) => sample.mean,
  jorion: ({ weights }, sample, _, covariance) =>
    jorionMean({ mean: sample.mean, covariance }, weights.length, covariance === sample.covariance),
  bayes: ({ weights }, sample, { prior }) => posterior(completed(prior, sample), sample, weights.length, false).mean,
};

/**
 * These are taken on the returns over the benchmark. Any other covariance is taken on the assets' own returns, and the
 * benchmark is subtracted afterwards.
 */
const ON_EXCESS_RETURNS: CovarianceChoice["kind"][] = ["sample", "bayes", "half-life", "ledoit-wolf", "pca", "factors"];

export function needsOwnReturns({ kind }: CovarianceChoice, { benchmark, riskless }: WindowData): boolean {
  // Over a risky benchmark cash has risk, which must not be shrunk. The prior, though, describes those returns.
  if (riskless.length > 0) return kind !== "sample" && kind !== "bayes";
  // The benchmark's residual is in every excess return, and a factor model of those would diversify it away.
  return kind === "factors" ? benchmark.kind === "weights" : !ON_EXCESS_RETURNS.includes(kind);
}

/** What `estimate` gives for the risky columns alone, with the riskless ones put back as they are. */
export function aroundRiskless<E extends Estimate>(
  sample: Moments,
  riskless: number[],
  estimate: (risky: Moments, columns: number[]) => E,
): E {
  const m = sample.mean.length;
  const columns = others(m, riskless);
  if (columns.length === m || columns.length === 0) return estimate(sample, indices(m));
  const risky = estimate(
    { mean: pick(sample.mean, columns), covariance: submatrix(sample.covariance, m, columns) },
    columns,
  );
  const covariance = new Float64Array(m * m);
  columns.forEach((i, k) => placed(covariance.subarray(i * m), risky.covariance.subarray(k * columns.length), columns));
  return { ...risky, mean: placed(sample.mean.slice(), risky.mean, columns), covariance };
}

function estimated(rows: Rows, sample: Moments, mean: MeanChoice, choice: CovarianceChoice): Estimate {
  const { riskless, size } = rows;
  const on = (columns: number[]) =>
    columns.length === size ? rows : { ...rows, size: columns.length, values: pickColumns(rows.values, size, columns) };
  // A prior has an entry for every column.
  const apart = (
    { kind }: { kind: string },
    estimate: (rows: Rows, sample: Moments, columns?: number[]) => Estimate,
  ) =>
    riskless.length === 0 || kind === "sample" || kind === "bayes"
      ? estimate(rows, sample)
      : aroundRiskless(sample, riskless, (risky, columns) => estimate(on(columns), risky, columns));
  const risk = apart(choice, (rows, sample) => ({
    mean: sample.mean,
    ...(COVARIANCES[choice.kind] as Entry<CovarianceChoice, [], Omit<Estimate, "mean">>)(rows, sample, choice),
  }));
  const means = apart(mean, (rows, own, columns) => {
    const covariance = !columns
      ? risk.covariance
      : choice.kind === "sample"
        ? own.covariance
        : submatrix(risk.covariance, size, columns);
    return { covariance, mean: (MEANS[mean.kind] as Entry<MeanChoice, [Vector], Vector>)(rows, own, mean, covariance) };
  });
  return { mean: means.mean, covariance: risk.covariance, shrinkage: risk.shrinkage };
}

/** The next period's moments. They may share the arrays of `scratch`. */
export function momentsOf(rows: Innovations, mean: MeanChoice, choice: CovarianceChoice, scratch?: Moments): Estimate {
  const { size: m, weights, forecast } = rows;
  const estimate = estimated(rows, rows.sample ?? weightedMoments(rows.values, m, weights, scratch), mean, choice);
  if (!forecast) return estimate;

  const { covariance, shrinkage } = estimate;
  const { deviations } = forecast;
  for (let i = 0, k = 0; i < m; i++)
    for (let j = 0, own = deviations[i]; j < m; j++, k++) covariance[k] *= own * deviations[j];
  return { mean: forecast.mean, covariance, shrinkage };
}
