// The paper's recipe on npm's quadprog: one program for each resample and η, and Brent's method for each λ.
import { CholeskyDecomposition, inverse, Matrix } from "ml-matrix";
import { solveQP } from "quadprog";

/** quadprog counts from 1, and is fastest on typed rows. */
export const fromOne = (values) => (typeof values[0] === "number" ? Float64Array.of(0, ...values) : [0, ...values]);
const inner = (a, b) => a.reduce((total, value, i) => total + value * b[i], 0);

export function momentsOf(rows) {
  const X = new Matrix(rows);
  return { mean: X.mean("column"), second: X.transpose().mmul(X).div(rows.length) };
}

/** w(θ) within 0 ≤ w ≤ max. The matrix is factored once, for every θ. */
function solverFor({ mean, second }, max) {
  const m = mean.length;
  const scale = second.trace() / m;
  const { lowerTriangularMatrix: lower } = new CholeskyDecomposition(
    Matrix.div(second, scale).add(Matrix.eye(m).mul(1e-8)),
  );
  const factor = inverse(lower.transpose())
    .to2DArray()
    .map((row, i) => fromOne(row.fill(0, 0, i)));
  const normals = fromOne(
    mean.map((_, i) => fromOne([1, ...mean.map((_, j) => +(i === j)), ...mean.map((_, j) => -(i === j))])),
  );
  const limits = fromOne([1, ...mean.map(() => 0), ...mean.map(() => -max)]);
  return (theta) => {
    const gain = fromOne(mean.map((value) => (theta * value) / scale));
    return solveQP(fromOne(factor.map((row) => row.slice())), gain, normals, limits, 1, [0, 1]).solution.slice(1);
  };
}

/** The largest f that Brent's method finds in an interval, to the tolerance of R's optimize. */
function brent(f, low, high) {
  const GOLDEN = (3 - Math.sqrt(5)) / 2;
  const at = (x) => ({ x, loss: -f(x) });
  let best = at(low + GOLDEN * (high - low));
  let [second, third, step, stepBefore] = [best, best, 0, 0];
  for (;;) {
    const [middle, tolerance] = [(low + high) / 2, 1.5e-8 * Math.abs(best.x) + 1.22e-4 / 3];
    if (Math.abs(best.x - middle) <= 2 * tolerance - (high - low) / 2) return -best.loss;
    const r = (best.x - second.x) * (best.loss - third.loss);
    const q = (best.x - third.x) * (best.loss - second.loss);
    const toVertex = ((best.x - second.x) * r - (best.x - third.x) * q) / (2 * (q - r));
    const isInside = best.x + toVertex > low + 2 * tolerance && best.x + toVertex < high - 2 * tolerance;
    const trustsParabola =
      isInside && Math.abs(stepBefore) > tolerance && Math.abs(toVertex) < Math.abs(stepBefore) / 2;
    stepBefore = trustsParabola ? step : (best.x < middle ? high : low) - best.x;
    step = trustsParabola ? toVertex : GOLDEN * stepBefore;
    const next = at(best.x + (step < 0 ? Math.min(step, -tolerance) : Math.max(step, tolerance)));
    const isBetter = next.loss <= best.loss;
    const [kept, dropped] = isBetter ? [next, best] : [best, next];
    if (dropped.x < kept.x) low = dropped.x;
    else high = dropped.x;
    if (isBetter) [third, second, best] = [second, best, next];
    else if (next.loss <= second.loss || second === best) [third, second] = [second, next];
    else if (next.loss <= third.loss || third === best || third === second) third = next;
  }
}

/** The best reward per period for each λ. recipe.R does the same. */
export function npmRecipe(rows, draws, lambdas, max) {
  const { mean, second } = momentsOf(rows);
  const secondRows = second.to2DArray();
  const solvers = draws.map((draw) => solverFor(momentsOf(draw.map((t) => rows[t])), max));
  const reward = (lambda, eta) => {
    let [e, q] = [0, 0];
    for (const solve of solvers) {
      const w = solve(eta / (2 * lambda));
      e += inner(w, mean) / draws.length;
      q +=
        inner(
          w,
          secondRows.map((row) => inner(row, w)),
        ) / draws.length;
    }
    return e - lambda * (q - e * e);
  };
  return lambdas.map((lambda) => brent((eta) => reward(lambda, eta), 0, 2 + 4 * lambda * Math.max(...mean)));
}
