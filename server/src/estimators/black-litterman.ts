import {
  cholesky,
  column,
  dot,
  indices,
  quadratic,
  solveFactored,
  tabulateMatrix,
  times,
  type Vector,
} from "../numerics/dense.js";
import type { Beliefs, View } from "./estimation.js";

export interface BlackLitterman {
  equilibrium: Vector;
  mean: Vector;
  /** mean = Σ · exposure, and any other series' mean is its covariance with the assets times this. */
  exposure: Vector;
}

/** A view whose variance is under this share of the prior's would drown the others in a sum of precisions. */
const ALL_BUT_CERTAIN = 1e-4;

/**
 * Views count only through PᵀΩ⁻¹P = LLᵀ and PᵀΩ⁻¹q = Lv. So any number of them say as much as one for each column of L,
 * with the value v and a variance of 1.
 */
function condensed({ tau, views, equilibrium: { length: m } }: Beliefs, covariance: Vector): View[] {
  const [precision, pull] = [new Float64Array(m * m), new Float64Array(m)];
  const certain: View[] = [];
  for (const view of views) {
    const { pick, value, doubt } = view;
    const prior = tau * quadratic(covariance, pick);
    const variance = "confidence" in doubt ? prior / doubt.confidence - prior : doubt.variance;
    if (!(prior > 0 && variance > ALL_BUT_CERTAIN * prior)) {
      certain.push(view);
      continue;
    }
    for (let i = 0; i < m; i++) {
      if (pick[i] === 0) continue;
      pull[i] += (pick[i] * value) / variance;
      for (let j = 0, by = pick[i] / variance; j < m; j++) precision[i * m + j] += by * pick[j];
    }
  }
  const lower = cholesky(precision, m);
  const fitted = solveFactored(lower, pull);
  const picks = indices(m).map((j) => column(lower, m, j));
  return [...certain, ...picks.map((pick) => ({ pick, value: dot(pick, fitted), doubt: { variance: 1 } }))];
}

/** (2.5) as π + τΣPᵀ(τPΣPᵀ + Ω)⁻¹(q − Pπ), which holds also as Ω → 0. */
export function blackLitterman(beliefs: Beliefs, covariance: Vector): BlackLitterman {
  const { riskAversion, tau } = beliefs;
  const views = beliefs.views.length > 2 * beliefs.equilibrium.length ? condensed(beliefs, covariance) : beliefs.views;
  const exposure = beliefs.equilibrium.map((weight) => 2 * riskAversion * weight);
  const equilibrium = times(covariance, exposure);
  const spread = views.map(({ pick }) => times(covariance, pick));
  const system = tabulateMatrix(views.length, views.length, (a, b) => {
    const { pick, doubt } = views[a];
    const prior = tau * dot(pick, spread[b]);
    if (a !== b) return prior;
    return "confidence" in doubt ? prior / doubt.confidence : prior + doubt.variance;
  });
  const surprises = Float64Array.from(views, ({ pick, value }) => value - dot(pick, equilibrium));
  solveFactored(cholesky(system, views.length), surprises).forEach((pull, k) => {
    for (let i = 0; i < exposure.length; i++) exposure[i] += tau * pull * views[k].pick[i];
  });
  return { equilibrium, mean: times(covariance, exposure), exposure };
}
