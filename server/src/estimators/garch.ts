// GARCH(1,1) by Gaussian quasi-likelihood, on squared residuals scaled to a mean of 1.
// The search is over (ω, α, b) with β = b·(PERSISTENCE − α), which turns the constraints into a box.
import { dot, type Vector } from "../numerics/dense.js";

const PERSISTENCE = 1 - 1e-8;
const LOWER = [1e-10, 0, 0];
const UPPER = [1e3, PERSISTENCE, 1];
const MOST_STEPS = 200;
/** (α, β): short windows have flat likelihoods with several peaks. */
const STARTS = [
  [0.05, 0.9],
  [0.15, 0.7],
  [0.1, 0.3],
  [0.05, 0],
  [0.45, 0.05],
  [0.01, 0.985],
  [0.4, 0.55],
];

export interface Garch {
  omega: number;
  alpha: number;
  beta: number;
  logLikelihood: number;
  /** s_t for each residual, and then for the next period. */
  deviations: Vector;
  status: "interior" | "boundary" | "unconverged";
}

const betaOf = (x: Vector) => x[2] * (PERSISTENCE - x[1]);

/** Σ log h + e/h, with its gradient and Hessian in the search's terms, as [f, g₀…g₂, H₀₀, H₀₁, H₀₂, H₁₁, H₁₂, H₂₂]. */
function evaluate(squares: Vector, x: Vector, out: Vector): void {
  const omega = x[0];
  const alpha = x[1];
  const beta = betaOf(x);
  // h and its derivatives by ω (w), α (a) and β (b); the loss f, and its derivatives.
  // prettier-ignore
  let h = 1, hw = 0, ha = 0, hb = 0, hwb = 0, hab = 0, hbb = 0, previous = 1, product = 1;
  // prettier-ignore
  let f = 0, fw = 0, fa = 0, fb = 0, fww = 0, fwa = 0, fwb = 0, faa = 0, fab = 0, fbb = 0;
  for (let t = 0; t < squares.length; t++) {
    hwb = hw + beta * hwb;
    hab = ha + beta * hab;
    hbb = 2 * hb + beta * hbb;
    hw = 1 + beta * hw;
    ha = previous + beta * ha;
    hb = h + beta * hb;
    h = omega + alpha * previous + beta * h;
    previous = squares[t];
    const inverse = 1 / h;
    const ratio = previous * inverse;
    const slope = (1 - ratio) * inverse;
    const bend = (2 * ratio - 1) * inverse * inverse;
    // One logarithm serves sixteen periods.
    product *= h;
    if ((t & 15) === 15) {
      f += Math.log(product);
      product = 1;
    }
    f += ratio;
    fw += slope * hw;
    fa += slope * ha;
    fb += slope * hb;
    fww += bend * hw * hw;
    fwa += bend * hw * ha;
    faa += bend * ha * ha;
    fwb += bend * hw * hb + slope * hwb;
    fab += bend * ha * hb + slope * hab;
    fbb += bend * hb * hb + slope * hbb;
  }
  const byAlpha = -x[2];
  const byShare = PERSISTENCE - alpha;
  out[0] = f + Math.log(product);
  out[1] = fw;
  out[2] = fa + byAlpha * fb;
  out[3] = byShare * fb;
  out[4] = fww;
  out[5] = fwa + byAlpha * fwb;
  out[6] = byShare * fwb;
  out[7] = faa + 2 * byAlpha * fab + byAlpha * byAlpha * fbb;
  out[8] = byShare * (fab + byAlpha * fbb) - fb;
  out[9] = byShare * byShare * fbb;
}

/** A damped Newton step in the coordinates that no bound holds. False where the damped Hessian is not definite. */
function newtonStep(x: Vector, at: Vector, damping: number, step: Vector): boolean {
  const free = (k: number) => Number(!(at[k + 1] > 0 ? x[k] <= LOWER[k] : x[k] >= UPPER[k]));
  const damped = (entry: number) => entry + damping * (Math.abs(entry) + 1);
  const f0 = free(0);
  const f1 = free(1);
  const f2 = free(2);
  const d0 = f0 ? damped(at[4]) : 1;
  const l10 = (f0 * f1 * at[5]) / d0;
  const l20 = (f0 * f2 * at[6]) / d0;
  const d1 = f1 ? damped(at[7]) - l10 * l10 * d0 : 1;
  const l21 = (f1 * f2 * at[8] - l10 * l20 * d0) / d1;
  const d2 = f2 ? damped(at[9]) - l20 * l20 * d0 - l21 * l21 * d1 : 1;
  const y0 = -f0 * at[1];
  const y1 = -f1 * at[2] - l10 * y0;
  step[2] = (-f2 * at[3] - l20 * y0 - l21 * y1) / d2;
  step[1] = y1 / d1 - l21 * step[2];
  step[0] = y0 / d0 - l10 * step[1] - l20 * step[2];
  return d0 > 0 && d1 > 0 && d2 > 0;
}

function descend(squares: Vector, [alpha, beta]: number[]): { x: Vector; loss: number; converged: boolean } {
  const store = new Float64Array(29);
  const part = (from: number, length: number) => store.subarray(from, from + length);
  const [x, trial, step, at, there] = [part(0, 3), part(3, 3), part(6, 3), part(9, 10), part(19, 10)];
  x.set([1 - alpha - beta, alpha, beta / (PERSISTENCE - alpha)]);
  evaluate(squares, x, at);
  for (let steps = 0, damping = 1e-3; steps < MOST_STEPS; steps++) {
    while (!newtonStep(x, at, damping, step) && damping < 1e12) damping *= 4;
    const promised = -(at[1] * step[0] + at[2] * step[1] + at[3] * step[2]);
    if (promised * (1 + damping) < 1e-10 || damping >= 1e12) return { x, loss: at[0], converged: true };
    for (let k = 0; k < 3; k++) trial[k] = Math.min(Math.max(x[k] + step[k], LOWER[k]), UPPER[k]);
    evaluate(squares, trial, there);
    const better = there[0] < at[0];
    damping = better ? Math.max(damping / 8, 1e-12) : damping * 6;
    if (better) {
      x.set(trial);
      at.set(there);
    }
  }
  return { x, loss: at[0], converged: false };
}

/** The residuals must not all be zero. */
export function fitGarch(residuals: Vector): Garch {
  const n = residuals.length;
  const level = dot(residuals, residuals) / n;
  const squares = residuals.map((value) => (value * value) / level);
  const { x, loss, converged } = STARTS.map((start) => descend(squares, start)).reduce((best, next) =>
    next.loss < best.loss - 1e-9 ? next : best,
  );
  const [omega, alpha, beta] = [x[0], x[1], betaOf(x)];
  const deviations = new Float64Array(n + 1);
  for (let t = 0, h = 1; t <= n; t++) {
    h = omega + alpha * (t > 0 ? squares[t - 1] : 1) + beta * h;
    deviations[t] = Math.sqrt(h * level);
  }
  const onBoundary = Math.min(omega, alpha, beta, 1 - alpha - beta) < 1e-6;
  return {
    omega: omega * level,
    alpha,
    beta,
    logLikelihood: -(loss + n * Math.log(2 * Math.PI * level)) / 2,
    deviations,
    status: !converged ? "unconverged" : onBoundary ? "boundary" : "interior",
  };
}
