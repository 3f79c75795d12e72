// oas, nonlinear, denoised and gerber: each against its definition written out term by term, and in simulation.
import { EigenvalueDecomposition, inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { momentsOf as estimate, SAMPLE } from "../../server/src/estimators/moments.ts";
import { spectrumOf, withEigenvalues } from "../../server/src/numerics/spectrum.ts";
import { engineForTests, errorsOf, simulated } from "../support/engine.js";
import { market, randomFor, vector } from "../support/problems.js";
import { expectClose, form, grid, inner, mean, momentsOf, range, scaled, total } from "../support/reference.js";

const KINDS = ["oas", "nonlinear", "denoised", "gerber"];
const { attempt, optimize } = engineForTests();

/** `counts` says how often a resample drew each row. */
function covarianceOf(kind, rows, counts = rows.map(() => 1)) {
  const [m, n] = [rows[0].length, rows.length];
  const [values, weights] = [Float64Array.from(rows.flat()), vector(n, (t) => counts[t] / n)];
  const given = { size: m, values, weights, periods: Int32Array.from(range(n)), series: new Map(), riskless: [] };
  const { covariance } = estimate(given, SAMPLE, { kind });
  return grid(m, (i, j) => covariance[i * m + j]);
}

/** By rising eigenvalue. */
function eigen(matrix) {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  const rebuilt = (values) => eigenvectorMatrix.mmul(Matrix.diag(values)).mmul(eigenvectorMatrix.transpose());
  return { values: realEigenvalues, rebuilt: (values) => rebuilt(values).to2DArray() };
}

const DEFINITIONS = {
  oas(rows, sigma, m, n) {
    const [alpha, mu] = [mean(sigma.flat().map((value) => value ** 2)), mean(range(m).map((i) => sigma[i][i]))];
    const shrinkage = Math.min(1, (alpha + mu ** 2) / ((n + 1) * (alpha - mu ** 2 / m)));
    return grid(m, (i, j) => (1 - shrinkage) * sigma[i][j] + (i === j ? shrinkage * mu : 0));
  },
  nonlinear(rows, sigma, p, periods) {
    const [n, { values, rebuilt }, { PI, abs, log, max, sqrt }] = [periods - 1, eigen(sigma), Math];
    const [lambda, h, root] = [values.slice(max(0, p - n)), n ** (-1 / 3), sqrt(5)];
    const over = (at, term) => mean(lambda.map((other) => term((at - other) / (h * other)) / (h * other)));
    const shrunk = lambda.map((at) => {
      const f = over(at, (x) => (3 / 4 / root) * max(1 - x ** 2 / 5, 0));
      const H = over(
        at,
        (x) => (-3 / 10 / PI) * x + (3 / 4 / root / PI) * (1 - x ** 2 / 5) * log(abs((root - x) / (root + x))),
      );
      if (p > n) return at / (PI ** 2 * at ** 2 * (f ** 2 + H ** 2));
      return at / ((PI * (p / n) * at * f) ** 2 + (1 - p / n - PI * (p / n) * at * H) ** 2);
    });
    const curved = (3 / 4 / root / h) * (1 - 1 / 5 / h ** 2) * log((1 + root * h) / (1 - root * h));
    const atZero = ((3 / 10 / h ** 2 + curved) / PI) * mean(lambda.map((value) => 1 / value));
    return rebuilt([...range(max(0, p - n)).map(() => 1 / (((PI * (p - n)) / n) * atZero)), ...shrunk]);
  },
  denoised(rows, sigma, m, n) {
    const unit = (matrix) => grid(m, (i, j) => matrix[i][j] / Math.sqrt(matrix[i][i] * matrix[j][j]));
    const { values, rebuilt } = eigen(unit(sigma));
    const edge = (1 - values[m - 1] / m) * (1 + Math.sqrt(m / n)) ** 2;
    const noise = mean(values.filter((value) => value <= edge));
    const cleaned = unit(rebuilt(values.map((value) => (value > edge ? value : noise))));
    return grid(m, (i, j) => cleaned[i][j] * Math.sqrt(sigma[i][i] * sigma[j][j]));
  },
  gerber(rows, sigma, m, n) {
    const sd = (i) => Math.sqrt(sigma[i][i]);
    const state = (row, i) => (row[i] >= sd(i) / 2 ? "U" : row[i] <= -sd(i) / 2 ? "D" : "N");
    return grid(m, (i, j) => {
      const count = (pair) => rows.filter((row) => state(row, i) + state(row, j) === pair).length;
      return (sd(i) * sd(j) * (count("UU") + count("DD") - count("UD") - count("DU"))) / (n - count("NN"));
    });
  },
};

describe.each(KINDS)("%s", (kind) => {
  test.each([
    [1, 20],
    [6, 48],
    [25, 40],
    [30, 16],
  ])("follows its definition with %i assets and %i periods", (m, n) => {
    const rows = market(randomFor(m), m, n);
    expectClose(covarianceOf(kind, rows), DEFINITIONS[kind](rows, momentsOf(rows).sigma, m, n), 1e-10);
  });

  test("is what a strategy gets", async () => {
    const { rows, table } = simulated(1, 6, 48);
    const { methods } = await optimize(
      { method: { rule: "npeb", covariance: kind }, bootstrap: { samples: 5 } },
      table,
    );
    expectClose(methods[0].moments.covariance, scaled(covarianceOf(kind, rows), 12));
  });

  test("is semidefinite with twin assets, and on a resample that repeats rows", () => {
    for (const [m, n] of [
      [5, 30],
      [20, 24],
      [30, 14],
    ]) {
      const random = randomFor(n);
      const rows = market(random, m, n).map((row) => [...row, row[0]]);
      const draw = [...random.rows(new Int32Array(n))];
      const { values } = eigen(
        covarianceOf(
          kind,
          rows,
          range(n).map((t) => draw.filter((drawn) => drawn === t).length),
        ),
      );
      expect(values[0]).toBeGreaterThan(-1e-12);
      expect(values[m]).toBeLessThan(1);
    }
  });

  test("gives minimum-variance portfolios less true variance than the sample does, on simulated returns", () => {
    const [m, n] = [30, 45];
    const [betas, own] = [range(m).map((i) => 0.5 + i / m), range(m).map((i) => 0.03 + 0.01 * (i % 4))];
    const truth = grid(m, (i, j) => 0.04 ** 2 * betas[i] * betas[j] + (i === j ? own[i] ** 2 : 0));
    const histories = range(20).map((seed) => {
      const random = randomFor(seed);
      return range(n)
        .map(() => 0.04 * random.normal())
        .map((factor) => betas.map((beta, i) => beta * factor + own[i] * random.normal()));
    });
    const trueVariance = (covariance) => {
      const x = inverse(new Matrix(covariance)).to2DArray().map(total);
      return form(truth, x) / total(x) ** 2;
    };
    const average = (estimator) => mean(histories.map((rows) => trueVariance(covarianceOf(estimator, rows))));
    expect(average(kind)).toBeLessThan(0.85 * average("sample"));
  });
});

test("nonlinear shrinkage finds equal variances from more assets than periods", () => {
  const random = randomFor(1);
  const rows = range(60).map(() => range(120).map(() => random.normal()));
  const { values } = eigen(covarianceOf("nonlinear", rows));
  expect(Math.sqrt(mean(values.map((value) => (value - 1) ** 2)))).toBeLessThan(0.2);
});

test("nonlinear shrinkage refuses a window too short for its kernel", async () => {
  const outcome = await attempt("optimize", { method: { covariance: "nonlinear" } }, simulated(1, 4, 12).table);
  expect(errorsOf(outcome)).toMatchObject([{ code: "too-few-periods", message: expect.stringContaining("13") }]);
});

test("a spectrum is orthonormal and gives its matrix back", () => {
  const covariance = (m, n) => momentsOf(market(randomFor(m), m, n)).sigma;
  const blocks = grid(6, (i, j) => (i === j ? 2 : Number(i < 3 === j < 3)));
  for (const matrix of [
    [[3]],
    grid(4, () => 0),
    grid(5, (i, j) => Number(i === j)),
    blocks,
    covariance(12, 50),
    covariance(20, 4),
  ]) {
    const m = matrix.length;
    const spectrum = spectrumOf(Float64Array.from(matrix.flat()), m);
    const row = (k) => spectrum.vectors.subarray(k * m, (k + 1) * m);
    expectClose([...spectrum.values], eigen(matrix).values.toReversed());
    expectClose(
      grid(m, (i, j) => inner(row(i), row(j))),
      grid(m, (i, j) => Number(i === j)),
    );
    expectClose([...withEigenvalues(spectrum, spectrum.values, 0)], matrix.flat());
  }
});
