// Seeded random programs, most of them degenerate on purpose.
import { Random } from "../../server/src/numerics/random.ts";
import { budgetRow } from "../../server/src/solver/region.ts";

export const randomFor = (seed) => new Random("simulation", 2011, seed);
export const oneOf = (random, options) => options[random.below(options.length)];
export const vector = (length, entry) => Float64Array.from({ length }, (_, i) => entry(i));

/** Rows of monthly returns with one common factor. */
export function market(random, m, n) {
  const assets = Array.from({ length: m }, () => ({
    mean: 0.008 + 0.004 * random.normal(),
    beta: 0.5 + random.uniform(),
    own: 0.02 + 0.06 * random.uniform(),
  }));
  return Array.from({ length: n }, () => {
    const factor = 0.04 * random.normal();
    return assets.map(({ mean, beta, own }) => mean + beta * factor + own * random.normal());
  });
}

/** The 1/n moments, by their definition. */
export function plainMoments(rows) {
  const m = rows[0].length;
  const over = (term) => rows.reduce((total, row) => total + term(row), 0) / rows.length;
  const mean = vector(m, (i) => over((row) => row[i]));
  const covariance = vector(m * m, (k) => {
    const [i, j] = [Math.floor(k / m), k % m];
    return over((row) => (row[i] - mean[i]) * (row[j] - mean[j]));
  });
  return { mean, covariance };
}

export function randomObjective(random, m) {
  const rows = market(random, m, oneOf(random, [2, 3, m, m + 2, 3 * m, 60]));
  const sometimes = () => random.uniform() < 0.15;
  if (sometimes()) for (const row of rows) row[m - 1] = row[0];
  if (sometimes()) for (const row of rows) row[1] = 0.002;
  if (sometimes()) for (const row of rows) row.forEach((value, i) => (row[i] = Math.round(value * 25) / 25));
  if (sometimes()) {
    for (const row of rows) {
      const benchmark = row.reduce((a, b) => a + b) / m;
      row.forEach((value, i) => (row[i] = value - benchmark));
    }
  }
  const moments = plainMoments(rows);
  if (sometimes()) moments.mean = moments.mean.map((value) => Math.round(value * 100) / 100);
  return { ...moments, secondMoment: random.uniform() < 0.5 };
}

export function randomRegion(random, m, { mandate }) {
  const min = oneOf(random, [0, 0, 0, -0.05, -0.5, -Infinity, 1 / m]);
  const max = oneOf(random, [Infinity, Infinity, 1, 0.5, 2 / m, 3 / m, 1 / m]);
  const region = { lower: vector(m, () => min), upper: vector(m, () => max), rows: [budgetRow(m)] };
  if (random.uniform() < 0.2) region.lower[0] = region.upper[0] = oneOf(random, [0, 0.1, 1 / m]);
  if (!mandate) return region;

  for (let count = random.below(5); count > 0; count--) {
    const fresh = vector(m, () => oneOf(random, [0, 0, 0, 1, 1, -0.5]));
    const linear = random.uniform() < 0.25 ? oneOf(random, region.rows).linear : fresh;
    const limit = oneOf(random, [0, 0.1, 0.25, 0.5, 1]);
    const [lower, upper] = oneOf(random, [
      [-Infinity, limit],
      [-Infinity, limit],
      [limit, Infinity],
      [limit, limit],
    ]);
    region.rows.push({ linear, lower, upper });
  }
  const open = { linear: new Float64Array(m), lower: -Infinity };
  if (random.uniform() < 0.4)
    region.rows.push({ ...open, gross: vector(m, () => 1), upper: oneOf(random, [1, 1.2, 2]) });
  if (random.uniform() < 0.6) {
    const shares = vector(m, (i) => (i === 0 ? 1 : oneOf(random, [0, 1, 1, 2])));
    const total = shares.reduce((a, b) => a + b);
    region.held = shares.map((share) => share / total);
    const turnover = { ...open, trade: vector(m, () => 1), upper: oneOf(random, [0, 0.2, 0.5, 2]) };
    if (random.uniform() < 0.6) region.rows.push(turnover);
    if (random.uniform() < 0.6) region.costs = vector(m, () => oneOf(random, [0, 0.001, 0.001, 0.01]));
  }
  return region;
}
