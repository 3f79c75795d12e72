// GARCH(1,1) by Gaussian quasi-likelihood, on squared residuals scaled to a mean of 1.
// The search is over (ω, α, b) with β = b·(PERSISTENCE − α), which turns the constraints into a box.
import { Arena, reused } from "../numerics/arena.js";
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

const workspace = reused((n) => {
  const arena = new Arena(2 * n + 16);
  return {
    kernels: arena.kernels,
    squares: arena.doubles(n),
    sums: arena.doubles(10 + Math.ceil(n / 16)),
    step: arena.doubles(3),
    pair: [arena.doubles(10), arena.doubles(10)],
  };
});

type Workspace = ReturnType<typeof workspace>;

const betaOf = (x: Vector) => x[2] * (PERSISTENCE - x[1]);

/** Σ log h + e/h, with its gradient and Hessian in the search's terms, as [f, g₀…g₂, H₀₀, H₀₁, H₀₂, H₁₁, H₁₂, H₂₂]. */
function evaluate({ kernels, squares, sums }: Workspace, x: Vector, out: Vector): void {
  const alpha = x[1];
  kernels.garchSums(sums.byteOffset, squares.byteOffset, squares.length, x[0], alpha, betaOf(x));
  // One logarithm serves sixteen periods.
  let f = sums[0];
  for (let block = 10; block < sums.length; block++) f += Math.log(sums[block]);
  // The derivatives by ω (w), α (a) and β (b).
  // prettier-ignore
  const fw = sums[1], fa = sums[2], fww = sums[3], faa = sums[4], fwb = sums[5], fab = sums[6], fb = sums[7], fbb = sums[8], fwa = sums[9];
  const byAlpha = -x[2];
  const byShare = PERSISTENCE - alpha;
  out[0] = f;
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

function descend(space: Workspace, [alpha, beta]: number[]): { x: Vector; loss: number; converged: boolean } {
  let [x, trial] = [new Float64Array(3), new Float64Array(3)];
  let [at, there] = space.pair;
  const { step } = space;
  x.set([1 - alpha - beta, alpha, beta / (PERSISTENCE - alpha)]);
  evaluate(space, x, at);
  for (let steps = 0, damping = 1e-3; steps < MOST_STEPS; steps++) {
    while (!newtonStep(x, at, damping, step) && damping < 1e12) damping *= 4;
    const promised = -(at[1] * step[0] + at[2] * step[1] + at[3] * step[2]);
    if (promised * (1 + damping) < 1e-10 || damping >= 1e12) return { x, loss: at[0], converged: true };
    for (let k = 0; k < 3; k++) trial[k] = Math.min(Math.max(x[k] + step[k], LOWER[k]), UPPER[k]);
    evaluate(space, trial, there);
    const better = there[0] < at[0];
    damping = better ? Math.max(damping / 8, 1e-12) : damping * 6;
    if (better) [x, trial, at, there] = [trial, x, there, at];
  }
  return { x, loss: at[0], converged: false };
}

/** The residuals must not all be zero. */
export function fitGarch(residuals: Vector): Garch {
  const n = residuals.length;
  const level = dot(residuals, residuals) / n;
  const space = workspace(n, 0);
  const { squares } = space;
  for (let t = 0; t < n; t++) squares[t] = (residuals[t] * residuals[t]) / level;
  const { x, loss, converged } = STARTS.map((start) => descend(space, start)).reduce((best, next) =>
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
