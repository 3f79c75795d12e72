// Returns that rest on appraisals or stale prices, with the smoothing taken out (Geltner, 1993).
import { average, type Vector } from "../../numerics/dense.js";

/** Nearer to 1, the returns would grow without bound. */
const MOST_SMOOTHING = 0.95;

/** The first autocorrelation. Gaps are NaN. */
export function autocorrelation(returns: Vector): number {
  const mean = average(returns.filter((value) => !Number.isNaN(value)));
  let [lagged, squares] = [0, 0];
  returns.forEach((value, t) => {
    lagged += (value - mean) * (returns[t - 1] - mean) || 0;
    squares += (value - mean) ** 2 || 0;
  });
  return squares > 1e-20 ? lagged / squares : 0;
}

/** (rₜ − ρrₜ₋₁) / (1 − ρ). A return without one before it is scaled to the same variance. A negative ρ is no smoothing. */
export function unsmoothed(returns: Vector): Vector {
  const rho = Math.min(autocorrelation(returns), MOST_SMOOTHING);
  if (!(rho > 0)) return returns;
  const mean = average(returns.filter((value) => !Number.isNaN(value)));
  return returns.map((value, t) =>
    Number.isFinite(returns[t - 1])
      ? (value - rho * returns[t - 1]) / (1 - rho)
      : mean + (value - mean) * Math.sqrt((1 + rho) / (1 - rho)),
  );
}
