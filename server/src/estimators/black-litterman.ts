import { cholesky, dot, solveFactored, tabulateMatrix, times, type Vector } from "../numerics/dense.js";
import type { Beliefs } from "./estimation.js";

export interface BlackLitterman {
  equilibrium: Vector;
  mean: Vector;
  /** mean = Σ · exposure, and any other series' mean is its covariance with the assets times this. */
  exposure: Vector;
}

/** (2.5) as π + τΣPᵀ(τPΣPᵀ + Ω)⁻¹(q − Pπ), which holds also as Ω → 0. */
export function blackLitterman(beliefs: Beliefs, covariance: Vector): BlackLitterman {
  const { riskAversion, tau, views } = beliefs;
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
