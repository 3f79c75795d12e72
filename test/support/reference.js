// Independent answers: textbook formulas on plain arrays, and quadprog called directly.
import { solveQP } from "quadprog";
import { expect } from "vitest";

export const total = (values) => [...values].reduce((a, b) => a + b, 0);
export const mean = (values) => total(values) / values.length;
export const inner = (a, b) => total([...a].map((value, i) => value * b[i]));
export const range = (length) => Array.from({ length }, (_, i) => i);
export const grid = (m, entry) => range(m).map((i) => range(m).map((j) => entry(i, j)));
export const form = (matrix, w) => total(matrix.map((row, i) => w[i] * inner(row, w)));

/** The 1/n moments of rows. */
export function momentsOf(rows) {
  const mu = rows[0].map((_, i) => mean(rows.map((row) => row[i])));
  const sigma = grid(mu.length, (i, j) => mean(rows.map((row) => (row[i] - mu[i]) * (row[j] - mu[j]))));
  return { mu, sigma, second: grid(mu.length, (i, j) => sigma[i][j] + mu[i] * mu[j]) };
}

/** argmin ½wᵀVw − gainᵀw with Σw = 1, the bounds, and each row aᵀw ≥ b (or = b). Undefined where there is none. */
export function quadprog(V, gain, { min = 0, max = Infinity, atLeast = [], equal = [] } = {}) {
  const m = gain.length;
  const at = (limit, i) => (Array.isArray(limit) ? limit[i] : limit);
  const unit = (i, sign) => range(m).map((j) => (j === i ? sign : 0));
  const rows = [
    [range(m).map(() => 1), 1],
    ...equal,
    ...atLeast,
    ...range(m).flatMap((i) => [
      [unit(i, 1), at(min, i) - 1e-12],
      [unit(i, -1), -at(max, i) - 1e-12],
    ]),
  ].filter(([, limit]) => limit > -Infinity);
  const fromOne = (values) => [0, ...values];
  const { solution, message } = solveQP(
    fromOne(V.map(fromOne)),
    fromOne(gain),
    fromOne(range(m).map((i) => fromOne(rows.map(([a]) => a[i])))),
    fromOne(rows.map(([, limit]) => limit)),
    1 + equal.length,
  );
  return message === "" ? solution.slice(1) : undefined;
}

/** Arrays, matrices and maps by asset, in their own order. */
export function expectClose(actual, expected, tolerance = 1e-12) {
  const flat = (value) => (typeof value === "number" ? [value] : Object.values(value).flatMap(flat));
  const [ours, theirs] = [flat(actual), flat(expected)];
  expect(ours.length).toBe(theirs.length);
  expect(ours.length).toBeGreaterThan(0);
  expect(ours.reduce((worst, value, i) => Math.max(worst, Math.abs(value - theirs[i])), 0)).toBeLessThanOrEqual(
    tolerance,
  );
}

export const scaled = (value, by) => (typeof value === "number" ? by * value : value.map((inner) => scaled(inner, by)));
