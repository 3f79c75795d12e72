import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { median } from "../../server/src/data/grid.ts";
import { Arena } from "../../server/src/numerics/arena.ts";
import { cholesky, quantile, solveFactored, times } from "../../server/src/numerics/dense.ts";
import { leadingEigenpairs } from "../../server/src/numerics/lanczos.ts";
import { Random } from "../../server/src/numerics/random.ts";
import { columnQuantiles } from "../../server/src/numerics/tail.ts";
import { weightedMoments } from "../../server/src/numerics/weighted-moments.ts";
import { market, plainMoments, randomFor, vector } from "../support/problems.js";
import { expectClose, inner, mean, momentsOf, range, total } from "../support/reference.js";

describe.each([4, 8, 12, 16, 20, 24, 28, 52, 100])("the WebAssembly kernels equal plain loops at width %i", (width) => {
  const random = randomFor(width);
  const arena = new Arena(8 * width * width + 20 * width);
  const { kernels } = arena;
  const filled = (length) => {
    const array = arena.doubles(length);
    array.set(vector(length, () => random.normal()));
    return array;
  };

  test("combineRows", () => {
    const [matrix, by, out, rows] = [filled(width * width), filled(width), filled(width), arena.integers(width)];
    rows.set(vector(width, () => random.below(width)));
    for (const count of [0, 1, 3, width]) {
      kernels.combineRows(out.byteOffset, matrix.byteOffset, width, rows.byteOffset, by.byteOffset, count, width);
      expectClose(
        out,
        range(width).map((j) => total(range(count).map((p) => by[p] * matrix[rows[p] * width + j]))),
      );
    }
  });

  test("addScaled", () => {
    const [x, y] = [filled(width), filled(width)];
    const expected = y.map((value, i) => value - 0.3 * x[i]);
    kernels.addScaled(y.byteOffset, x.byteOffset, -0.3, width);
    expectClose(y, expected);
  });
});

test.each([
  [1, 2],
  [3, 5],
  [4, 127],
  [6, 128],
  [7, 129],
  [50, 120],
  [101, 300],
])("the weighted moments of %i assets and %i periods are those of the resampled rows", (m, n) => {
  const random = randomFor(m);
  const rows = market(random, m, n);
  const draw = [...random.rows(new Int32Array(n))];
  const weights = vector(n, (t) => draw.filter((row) => row === t).length / n);
  expectClose(
    weightedMoments(Float64Array.from(rows.flat()), m, weights),
    plainMoments(draw.map((t) => rows[t])),
    1e-15,
  );
});

test("equal weights give the whole's moments again after others, and after a change to the copy", () => {
  const rows = market(randomFor(1), 6, 30);
  const [data, equal] = [Float64Array.from(rows.flat()), vector(30, () => 1 / 30)];
  weightedMoments(data, 6, equal).covariance.fill(9);
  const firstTen = vector(30, (t) => (t < 10 ? 0.1 : 0));
  expectClose(weightedMoments(data, 6, firstTen), plainMoments(rows.slice(0, 10)), 1e-15);
  expectClose(weightedMoments(data, 6, equal), plainMoments(rows), 1e-15);
  expectClose(
    weightedMoments(
      data,
      6,
      vector(20, () => 1 / 20),
    ),
    plainMoments(rows.slice(0, 20)),
    1e-15,
  );
});

test.each([1, 2, 20, 21, 100])("the quantiles and the median of %i values are those of the sorted ones", (n) => {
  const random = randomFor(n);
  // Many are tied, as weights of 0 are.
  const rows = range(n).map(() => [random.normal(), Math.max(0, random.normal()), 0]);
  const sorted = range(3).map((i) => rows.map((row) => row[i]).sort((a, b) => a - b));
  for (const share of [0, 0.05, 0.5, 0.95, 1]) {
    const expected = sorted.map((values) => quantile(values, share));
    expectClose(columnQuantiles(Float64Array.from(rows.flat()), 3, share), expected, 1e-14);
  }
  sorted.forEach((values, i) => expect(median(rows.map((row) => row[i]))).toBe(values[(n - 1) >> 1]));
  expect(median([NaN, ...rows.map(([first]) => first)])).toBe(sorted[0][n >> 1]);
});

test("Cholesky's factor solves its system", () => {
  const { mean: right, covariance } = plainMoments(market(randomFor(1), 12, 40));
  expectClose(times(covariance, solveFactored(cholesky(covariance, 12), right)), right);
});

test("Lanczos finds the leading eigenvalues and vectors", () => {
  const { sigma } = momentsOf(market(randomFor(2), 60, 100));
  const all = new EigenvalueDecomposition(new Matrix(sigma)).realEigenvalues.toSorted((a, b) => b - a);
  const pairs = leadingEigenpairs(Float64Array.from(sigma.flat()), 60, 5);
  expectClose(
    pairs.map(({ value }) => value),
    all.slice(0, 5),
  );
  for (const { value, vector: v } of pairs)
    expectClose(
      sigma.map((row) => inner(row, v)),
      v.map((x) => value * x),
      1e-10,
    );
});

describe("random streams", () => {
  const DRAWS = 40_000;
  test.each([
    ["uniform", (random) => random.uniform(), 1 / 2, 1 / 12],
    ["normal", (random) => random.normal(), 0, 1],
    ["χ² of 1", (random) => random.chiSquare(1), 1, 2],
    ["χ² of 2", (random) => random.chiSquare(2), 2, 4],
    ["χ² of 7.5", (random) => random.chiSquare(7.5), 7.5, 15],
  ])("the first %s draw of each stream has the right mean and variance", (_, draw, expected, variance) => {
    const values = range(DRAWS).map((b) => draw(new Random("resample", 1, b)));
    expect(Math.abs(mean(values) - expected)).toBeLessThan(4 * Math.sqrt(variance / DRAWS));
    expect(Math.abs(mean(values.map((value) => (value - expected) ** 2)) / variance - 1)).toBeLessThan(0.07);
  });

  test("neighbouring seeds and numbers are uncorrelated", () => {
    const first = (seed, b) => new Random("resample", seed, b).normal();
    for (const [bySeed, byNumber] of [
      [1, 0],
      [0, 1],
      [1, -1],
    ]) {
      const products = range(DRAWS).map((b) => first(1, b + 1) * first(1 + bySeed, b + 1 + byNumber));
      expect(Math.abs(mean(products))).toBeLessThan(4 / Math.sqrt(DRAWS));
    }
  });
});
