// Each estimator through a strategy, against its published formula written out term by term.
import { EigenvalueDecomposition, inverse, Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { assetName, engineForTests, simulated } from "../support/engine.js";
import { expectClose, form, grid, inner, mean, momentsOf, range, scaled, total } from "../support/reference.js";

const { optimize } = engineForTests();
const [m, n] = [6, 48];
const { rows, table } = simulated(1, m, n);
const { mu, sigma } = momentsOf(rows);
const centred = rows.map((row) => row.map((value, i) => value - mu[i]));
const over = (term) => mean(centred.map(term));
const summed = (entry) => total(grid(m, entry).flat());
const apply = (matrix, x) => matrix.map((row) => inner(row, x));

async function estimated(settings, more = {}, data = table) {
  const strategy = { method: { rule: "plug-in", ...settings }, lambda: 4, bootstrap: { samples: 2 }, ...more };
  return (await optimize(strategy, data)).methods[0].moments;
}

test("sample moments divide by n, and are annual", async () => {
  const moments = await estimated({});
  expectClose([moments.mean, moments.covariance], scaled([mu, sigma], 12));
});

describe("Ledoit–Wolf", () => {
  const pi = (i, j) => over((x) => (x[i] * x[j] - sigma[i][j]) ** 2);
  const sd = (i) => Math.sqrt(sigma[i][i]);
  const correlation = summed((i, j) => (i === j ? 0 : sigma[i][j] / (sd(i) * sd(j)))) / (m * (m - 1));
  const theta = (i, j) => over((x) => (x[i] ** 2 - sigma[i][i]) * (x[i] * x[j] - sigma[i][j]));
  const [s0, s00] = [range(m).map((i) => over((x) => x[i] * mean(x))), over((x) => mean(x) ** 2)];
  const TARGETS = {
    "constant-correlation": [
      (i, j) => (i === j ? sigma[i][i] : correlation * sd(i) * sd(j)),
      (i, j) =>
        i === j ? pi(i, i) : (correlation / 2) * ((sd(j) / sd(i)) * theta(i, j) + (sd(i) / sd(j)) * theta(j, i)),
    ],
    "single-index": [
      (i, j) => (i === j ? sigma[i][i] : (s0[i] * s0[j]) / s00),
      (i, j) => {
        if (i === j) return pi(i, i);
        const slope = (x) => (s0[j] * s00 * x[i] + s0[i] * s00 * x[j] - s0[i] * s0[j] * mean(x)) / s00 ** 2;
        return over((x) => slope(x) * mean(x) * x[i] * x[j]) - ((s0[i] * s0[j]) / s00) * sigma[i][j];
      },
    ],
    identity: [(i, j) => (i === j ? mean(range(m).map((k) => sigma[k][k])) : 0), () => 0],
  };

  test.each(Object.keys(TARGETS))("toward %s", async (ledoitWolf) => {
    const [target, rho] = TARGETS[ledoitWolf];
    const intensity = (summed(pi) - summed(rho)) / summed((i, j) => (target(i, j) - sigma[i][j]) ** 2) / n;
    const delta = Math.min(1, intensity);
    const { covariance, shrinkage } = await estimated({ covariance: { ledoitWolf } });
    expect(shrinkage).toBeCloseTo(delta, 10);
    expectClose(
      covariance,
      grid(m, (i, j) => 12 * (delta * target(i, j) + (1 - delta) * sigma[i][j])),
    );
  });
});

test("observed factors give BΣ_fBᵀ plus the residual variances", async () => {
  const X = new Matrix(rows.map((row) => [1, row[4], row[5]]));
  const Y = new Matrix(rows.map((row) => row.slice(0, 4)));
  const fitted = X.mmul(solve(X, Y));
  const [common, residual] = [fitted, Matrix.sub(Y, fitted)].map((part) => momentsOf(part.to2DArray()).sigma);
  const { covariance } = await estimated({ covariance: { factors: [assetName(4), assetName(5)] } });
  expectClose(
    covariance,
    grid(4, (i, j) => 12 * (common[i][j] + (i === j ? residual[i][i] : 0))),
  );
});

test("principal components keep the leading eigenpairs and the diagonal", async () => {
  const { realEigenvalues: values, eigenvectorMatrix: vectors } = new EigenvalueDecomposition(new Matrix(sigma));
  const kept = range(m)
    .sort((a, b) => values[b] - values[a])
    .slice(0, 2);
  const common = (i, j) => total(kept.map((k) => values[k] * vectors.get(i, k) * vectors.get(j, k)));
  const { covariance } = await estimated({ covariance: { pca: 2 } });
  expectClose(
    covariance,
    grid(m, (i, j) => 12 * (i === j ? sigma[i][i] : common(i, j))),
    1e-10,
  );
});

test("exponential weights halve with each half-life", async () => {
  const decay = range(n).map((t) => 0.5 ** ((n - 1 - t) / 10));
  const weighted = (term) => inner(decay, rows.map(term)) / total(decay);
  const centre = range(m).map((i) => weighted((row) => row[i]));
  const { covariance } = await estimated({ covariance: { halfLife: 10 } });
  expectClose(
    covariance,
    grid(m, (i, j) => 12 * weighted((row) => (row[i] - centre[i]) * (row[j] - centre[j]))),
  );
});

test("Jorion's mean shrinks toward that of the least-variance portfolio", async () => {
  const precision = inverse(new Matrix(scaled(sigma, n / (n - m - 2)))).to2DArray();
  const grand = total(apply(precision, mu)) / total(precision.flat());
  const spread = mu.map((value) => value - grand);
  const share = (m + 2) / (m + 2 + n * form(precision, spread));
  expectClose(
    (await estimated({ mean: "jorion" })).mean,
    mu.map((value) => 12 * ((1 - share) * value + share * grand)),
    1e-9,
  );
});

test("the posterior is (2.3)", async () => {
  const [kappa, n0] = [20, 30];
  const [nu, psi] = [range(m).map((i) => 0.002 * i), grid(m, (i, j) => (i === j ? 0.1 : 0.02))];
  const prior = { kappa, n0, nu: scaled(nu, 12), psi: scaled(psi, 12) };
  const moments = await estimated({ mean: "bayes", covariance: "bayes" }, { prior });
  const scatter = (i, j) =>
    psi[i][j] + n * sigma[i][j] + ((n * kappa) / (n + kappa)) * (mu[i] - nu[i]) * (mu[j] - nu[j]);
  expectClose(
    moments.mean,
    mu.map((value, i) => (12 * (kappa * nu[i] + n * value)) / (n + kappa)),
  );
  expectClose(
    moments.covariance,
    grid(m, (i, j) => (12 * scatter(i, j)) / (n + n0 - m - 1)),
  );
});

describe("Black–Litterman", () => {
  const withViews = async (views) =>
    (await estimated({ mean: "black-litterman" }, { blackLitterman: { equilibrium: "equal", views } })).mean;

  test("is (2.5) in its precision form", async () => {
    const annual = scaled(sigma, 12);
    const equilibrium = apply(
      annual,
      range(m).map(() => (2 * 1.2) / m),
    );
    const P = new Matrix([
      [1, -1, 0, 0, 0, 0],
      [0, 0, 1, 0, 0, 0],
    ]);
    const doubt = inverse(Matrix.diag([(0.05 * form(annual, P.getRow(0)) * 0.4) / 0.6, 0.03 ** 2]));
    const prior = inverse(new Matrix(scaled(annual, 0.05)));
    const pull = Matrix.add(
      prior.mmul(Matrix.columnVector(equilibrium)),
      P.transpose()
        .mmul(doubt)
        .mmul(Matrix.columnVector([0.02, 0.08])),
    );
    const expected = solve(Matrix.add(prior, P.transpose().mmul(doubt).mmul(P)), pull).to1DArray();
    const views = [
      { view: "A000 - A001 = 2%", confidence: "60%" },
      { view: "A002 = 8%", uncertainty: "3%" },
    ];
    expectClose(await withViews(views), expected);
  });

  test("meets a certain view exactly", async () => {
    const means = await withViews([{ view: "A000 - A001 = 2%", confidence: "100%" }]);
    expect(means.A000 - means.A001).toBeCloseTo(0.02, 12);
  });
});

test("an active problem sees each return less the benchmark's", async () => {
  const moments = await estimated({}, { benchmark: { weights: "equal" } });
  const excess = momentsOf(rows.map((row) => row.map((value) => value - mean(row))));
  expectClose([moments.mean, moments.covariance], scaled([excess.mu, excess.sigma], 12));
});
