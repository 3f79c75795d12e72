// The numerics that save work, against the plain way of doing it.
import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { blackLitterman } from "../../server/src/estimators/black-litterman.ts";
import { withCheckpoint } from "../../server/src/numerics/checkpoint.ts";
import { spectrumOf } from "../../server/src/numerics/spectrum.ts";
import { extendAgain, fillResample } from "../../server/src/estimators/extend-again.ts";
import { extend } from "../../server/src/estimators/extension.ts";
import { pick, pickRows } from "../../server/src/numerics/dense.ts";
import { splitMatrix } from "../../server/src/numerics/split-regression.ts";
import { momentsWithout } from "../../server/src/numerics/weighted-moments.ts";
import { forEachPiece } from "../../server/src/rules/bootstrap/sweep.ts";
import { market, oneOf, plainMoments, randomFor, vector } from "../support/problems.js";
import { expectClose, form, inner, mean, momentsOf, range } from "../support/reference.js";

test.each(range(5))("as a split moves and columns are rewritten, each side's fit is least squares: seed %i", (seed) => {
  const [random, n, q] = [randomFor(seed), 150, 3 + 2 * seed];
  const rows = market(random, q, n).map((row) => [1, ...row]);
  // The first regressor is 0 in the later rows, where it must get no slope.
  rows.forEach((row, t) => (row[1] = t < 60 ? 100 * row[1] : 0));
  const design = splitMatrix(n, q + 1);
  design.values.fill(0);
  rows.forEach((row, t) => design.values.set(row, t * design.width));
  design.reset(n);
  for (const first of [30, 40, 70, 35, 90]) {
    design.split(Uint8Array.from(range(n), (t) => t >= first && random.uniform() < 0.9));
    for (const side of [design.inside, design.outside]) {
      const own = [...side.rows.subarray(0, side.count)].map((t) => rows[t]);
      const used = range(q).filter((j) => own.some((row) => row[j] !== 0));
      const X = new Matrix(own);
      const slopes = solve(X.subMatrixColumn(used), X.subMatrixColumn([q])).to1DArray();
      const fitted = design.fit(side, q, side.products.subarray(q * design.width));
      const expected = range(q).map((j) => slopes[used.indexOf(j)] ?? 0);
      expectClose(fitted.subarray(0, q), expected, 1e-9);
      const predicted = own.map((row) => inner(expected, row));
      expectClose(design.predict(side, fitted), predicted, 1e-9);
      expectClose(design.sumOfSquares(side, fitted), inner(predicted, predicted), 1e-9);
    }
    const fresh = vector(design.outside.count, () => random.normal() / 20);
    design.write(design.outside, 2, fresh);
    fresh.forEach((value, k) => (rows[design.outside.rows[k]][2] = value));
  }
});

test.each(range(4))("many more views than assets give Black and Litterman's mean: seed %i", (seed) => {
  const [random, m, tau] = [randomFor(seed), 5, 0.05];
  const { sigma } = momentsOf(market(random, m, 60));
  const views = range(40).map((k) => {
    const pick = vector(m, (i) => Number(i === k % m) - Number(i === (k + 1 + (k % 3)) % m));
    const doubt = k === seed ? { confidence: 1 } : oneOf(random, [{ confidence: 0.3 }, { variance: 1e-4 }]);
    return { pick, value: random.normal() / 100, doubt };
  });
  const equilibrium = vector(m, () => 1 / m);
  const [P, S] = [new Matrix(views.map(({ pick }) => [...pick])), new Matrix(sigma)];
  const prior = S.mmul(Matrix.columnVector([...equilibrium])).mul(2);
  const omega = views.map(({ pick, doubt }) => doubt.variance ?? tau * form(sigma, pick) * (1 / doubt.confidence - 1));
  const spread = S.mmul(P.transpose()).mul(tau);
  const surprises = Matrix.columnVector(views.map(({ value }) => value)).sub(P.mmul(prior));
  const expected = spread.mmul(solve(P.mmul(spread).add(Matrix.diag(omega)), surprises)).add(prior);
  const found = blackLitterman({ equilibrium, riskAversion: 1, tau, views }, Float64Array.from(sigma.flat()));
  expectClose(found.mean, expected.to1DArray(), 1e-12);
});

test("a sum of squares that the sums of products would lose comes from the rows", () => {
  const random = randomFor(1);
  const rows = range(50).map(() => [1, random.normal(), 1e-9 * random.normal()]);
  const design = splitMatrix(50, 3);
  rows.forEach(([one, x, noise], t) => design.values.set([one, x, x + noise, 0], t * design.width));
  design.reset(50);
  design.split(new Uint8Array(50).fill(1));
  const noise = rows.map((row) => row[2]);
  expect(design.sumOfSquares(design.inside, Float64Array.of(0, -1, 1, 0)) / inner(noise, noise)).toBeCloseTo(1, 5);
});

test.each(range(12))(
  "a resample with young assets has the moments of its filled rows, as a fold has: seed %i",
  (seed) => {
    const [random, n, m] = [randomFor(seed), 90, 6];
    const rows = market(random, m + 1, n);
    const returns = Float64Array.from(rows.flatMap((row) => row.slice(0, m).with(1, seed % 3 ? row[1] : 0.002)));
    const benchmark = seed % 2 ? Float64Array.from(rows, (row) => row[m]) : undefined;
    // One starts late, one has scattered gaps, and one is so young that some resamples borrow its slopes.
    const isSeen = [(t) => t >= 30, () => random.uniform() < 0.7, (t) => t >= n - 18];
    const seen = new Map(isSeen.map((has, k) => [3 + k, Uint8Array.from(range(n), has)]));
    const panel = { returns, size: m, benchmark };
    const young = extend(panel, seen, seed % 3 ? [] : [1]);
    for (let b = 0; b < 10; b++) {
      const draw = random.rows(new Int32Array(n));
      const drawn = () => ({
        returns: pickRows(returns, m, draw),
        size: m,
        benchmark: benchmark && pick(benchmark, draw),
      });
      const [asFold, written] = [drawn(), drawn()];
      const { joint, fillDrawn } = fillResample(panel, young, draw);
      extendAgain(asFold, young, draw);
      fillDrawn(written);
      expectClose(written.returns, asFold.returns, 1e-11);
      const filled = range(n).map((t) => [
        ...asFold.returns.subarray(t * m, (t + 1) * m),
        ...(benchmark ? [asFold.benchmark[t]] : []),
      ]);
      expectClose(joint, plainMoments(filled), 1e-12);
    }
  },
);

test("a fold's moments are the whole's less a block's, unless the block holds nearly all of a variance", () => {
  const rows = market(randomFor(1), 7, 50);
  rows[3][2] = 1e4;
  const data = Float64Array.from(rows.flat());
  const without = (from, to) => momentsWithout(data, 7, from, to);
  expect(without(0, 5)).toBeUndefined();
  for (const [from, to] of [
    [5, 10],
    [49, 50],
  ]) {
    const [found, { mu, sigma }] = [without(from, to), momentsOf(rows.toSpliced(from, to - from))];
    expectClose(found.mean, mu, 1e-12);
    sigma.flat().forEach((value, k) => expect(found.covariance[k] / value).toBeCloseTo(1, 10));
  }
});

test("the pieces of many curves come in order, and have the curves' average", () => {
  const random = randomFor(1);
  // Some curves are far longer than others, some breakpoints tie, and they span twelve powers of ten.
  const curves = range(40).map((b) => {
    const times = range(b % 7 ? 5 : 90).map(() => oneOf(random, [1, 10 ** (2 - 12 * random.uniform())]));
    let level = 0;
    return [0, ...new Set(times.sort((x, y) => x - y))].map((start, k, all) => {
      const segment = { start, level, slope: random.normal() };
      level += segment.slope * (all[k + 1] - start);
      return segment;
    });
  });
  const packed = curves.map((curve) =>
    Float64Array.from(curve.flatMap(({ start, level, slope }) => [start, 0, 0, 0, level, slope, 0, 0, 0])),
  );
  const valueAt = (t, { start, level, slope }) => level + slope * (t - start);
  const starts = [];
  forEachPiece(packed, 0, 1e3, ({ t, length, e0, e1 }) => {
    const middle = t + length / 2;
    const values = curves.map((curve) =>
      valueAt(
        middle,
        curve.findLast(({ start }) => start <= middle),
      ),
    );
    expect(e0 + (e1 * length) / 2).toBeCloseTo(mean(values), 10);
    starts.push(t);
  });
  const breakpoints = curves.flatMap((curve) => curve.slice(1).map(({ start }) => start));
  expect(starts).toEqual([0, ...breakpoints.sort((x, y) => x - y)]);
});

test("eigenvalues can be cancelled at every row of each of their three stages", () => {
  const m = 30;
  const matrix = Float64Array.from(momentsOf(market(randomFor(1), m, 60)).sigma.flat());
  let chances = 0;
  withCheckpoint(
    () => chances++,
    () => spectrumOf(matrix, m),
  );
  expect(chances).toBeGreaterThan(3 * m);
});
