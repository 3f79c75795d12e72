// The least CVaR, CDaR or mean absolute deviation (scenario-risk.ts) over a region, as a linear program:
//   minimise α + Σ zₜ / k  with  zₜ ≥ lossₜ(w) − α,  zₜ ≥ 0,
// where k is the number of periods in the tail (Rockafellar and Uryasev, 2000). For the mean absolute deviation α = 0
// and k = n/2, since the shortfalls below the mean equal the gains above it.
// Most periods are never in the tail, so the row of a period is added only once a solution breaks it.
import { isDeepStrictEqual } from "node:util";
import { cholesky, column, dot, indices, largestSize, type Vector } from "../numerics/dense.js";
import { equalWeights } from "../numerics/weighted-moments.js";
import { feasiblePoint } from "./feasibility.js";
import { LINEAR_TOLERANCE, LinearProgram, type Terms } from "./highs.js";
import { type Minimiser, refuseUnsolved, type RiskLimits, type VolatilityLimit } from "./minimiser.js";
import { type Region, snap } from "./region.js";
import { anyPortfolio, deviationOf } from "./risk-limits.js";
import { hasTail, type ScenarioRisk } from "./scenario-risk.js";
import { solveBySimplex, suitsSimplex } from "./simplex.js";
import { unlessBrokenDown } from "./trace.js";

const MOST_ROUNDS = 500;
/** The share by which a variance may pass its limit. */
const VARIANCE_LEEWAY = 2e-8;

/** Rows that are added as they are needed. The weights are the program's first columns. */
interface LazyRows {
  /** Adds rows that the solution breaks. False if there are none. */
  tighten(solution: Vector): boolean;
  /** Adds what could bound an unbounded program. False if it is all there. */
  complete(): boolean;
}

const onColumns = (from: number, coefficients: ArrayLike<number>): Terms => [
  indices(coefficients.length).map((k) => from + k),
  coefficients,
];

/** The risk is minimised, or else limited to `most`. The first rows are the worst periods of the weights `guess`. */
function scenarioRows(program: LinearProgram, risk: ScenarioRisk, guess: Vector, most?: number): LazyRows {
  const { size: m, periods: n, measure } = risk;
  const [unit, assets] = [risk.unit(), indices(m)];
  const k = hasTail(measure) ? risk.tailPeriods : n / 2;
  const cost = most === undefined ? 1 : 0;
  const threshold = program.addColumns(
    1,
    measure.kind === "cvar" ? -Infinity : 0,
    hasTail(measure) ? Infinity : 0,
    cost,
  );
  const excesses = program.addColumns(n, 0, Infinity, cost / k);
  if (most !== undefined) {
    program.addRow(-Infinity, most / unit, [[threshold], [1]], onColumns(excesses, new Float64Array(n).fill(1 / k)));
  }

  const added = new Set<number>();
  /** Adds the rows of the `count` periods whose loss passes its allowance by most. */
  function addWorst(w: Vector, count: number, allowance: (t: number) => number): boolean {
    const { values, starts } = risk.lossesOf(w);
    const over = values.map((loss, t) => loss / unit - allowance(t));
    const broken = indices(n).filter((t) => over[t] > LINEAR_TOLERANCE && !added.has(starts[t] * n + t));
    for (const t of broken.sort((a, b) => over[b] - over[a]).slice(0, count)) {
      added.add(starts[t] * n + t);
      const losses = risk.addLosses(new Float64Array(m), 1 / unit, starts[t], t);
      program.addRow(-Infinity, 0, [assets, losses], [[threshold], [-1]], [[excesses + t], [-1]]);
    }
    return broken.length > 0;
  }
  const batch = Math.ceil(k) + 10;
  const belowEveryLoss = -1e6;
  addWorst(guess, batch, () => belowEveryLoss);
  return {
    tighten: (x) => addWorst(x, batch, (t) => x[threshold] + x[excesses + t]),
    complete: () => measure.kind === "cvar" && addWorst(guess, n, () => belowEveryLoss),
  };
}

/**
 * With C = LLᵀ and y = √m·Lᵀw / deviation, the limit is Σ sⱼ ≤ m with sⱼ ≥ yⱼ². Tangents to these m parabolas close in
 * far sooner than tangents to the ellipsoid itself (Vielma, Dunning, Huchette and Lubin, 2017).
 */
function volatilityRows(program: LinearProgram, { covariance, deviation }: VolatilityLimit, m: number): LazyRows {
  const lower = cholesky(covariance, m);
  const unit = (deviation || Math.sqrt(largestSize(covariance)) || 1) / Math.sqrt(m);
  const loadings = indices(m).map((j) => column(lower, m, j).map((value) => value / unit));
  const radius = deviation / unit;
  let factors: number | undefined;
  function complete(): boolean {
    if (factors !== undefined) return false;
    const first = (factors = program.addColumns(m, -radius, radius));
    program.addRow(-Infinity, radius ** 2, onColumns(program.addColumns(m, 0, Infinity), new Float64Array(m).fill(1)));
    loadings.forEach((loading, j) => program.addRow(0, 0, onColumns(0, loading), [[first + j], [-1]]));
    return true;
  }
  return {
    complete,
    tighten(x) {
      const y = Float64Array.from(loadings, (loading) => dot(loading, x));
      if (dot(y, y) <= radius ** 2 + m * VARIANCE_LEEWAY) return false;
      if (factors === undefined) return complete();
      const first = factors;
      const broken = indices(m).filter((j) => y[j] ** 2 - x[first + m + j] > VARIANCE_LEEWAY / 2);
      for (const j of broken) program.addRow(-Infinity, y[j] ** 2, [[first + j], [2 * y[j]]], [[first + m + j], [-1]]);
      return broken.length > 0;
    },
  };
}

/** Adds the weights and the region's rows, without their bounds. Returns the rows' indices. */
function addRegion(program: LinearProgram, { lower, rows, held }: Region): number[] {
  const m = lower.length;
  program.addColumns(m, -Infinity, Infinity);
  const distancesFrom = (origin: Vector) => {
    const first = program.addColumns(m, 0, Infinity);
    for (let i = 0; i < m; i++) {
      for (const sign of [1, -1]) program.addRow(-Infinity, sign * origin[i], [[i], [sign]], [[first + i], [-1]]);
    }
    return first;
  };
  const sizes = rows.some(({ gross }) => gross) ? distancesFrom(new Float64Array(m)) : 0;
  const trades = held && rows.some(({ trade }) => trade) ? distancesFrom(held) : 0;
  return rows.map(({ linear, gross, trade }) =>
    program.addRow(
      -Infinity,
      Infinity,
      onColumns(0, linear),
      onColumns(sizes, gross ?? []),
      onColumns(trades, (held && trade) ?? []),
    ),
  );
}

/** All of a problem but its bounds. While it stays the same, a solve starts from the one before. */
const shapeOf = ({ rows, held }: Region, { volatilities, cvar }: RiskLimits) => [
  rows.map(({ linear, gross, trade }) => [linear, gross, trade]),
  [held, volatilities, cvar?.most],
];

const isWithinLimits = (w: Vector, { volatilities, cvar }: RiskLimits) =>
  volatilities.every(({ covariance, deviation }) => deviationOf(covariance, w) <= deviation) &&
  (!cvar || cvar.risk.of(w) <= cvar.most);

/** `onUnbounded` is called where the risk falls without limit. Only the simplex takes `start`, since it has no ties. */
export function leastLinearRisk(risk: ScenarioRisk, onUnbounded: () => never, start?: Vector): Minimiser {
  const m = risk.size;
  function build(region: Region, limits: RiskLimits, guess: Vector) {
    const program = new LinearProgram();
    const rows = addRegion(program, region);
    const lazy = [
      scenarioRows(program, risk, guess),
      ...(limits.cvar ? [scenarioRows(program, limits.cvar.risk, guess, limits.cvar.most)] : []),
      ...limits.volatilities.map((limit) => volatilityRows(program, limit, m)),
    ];
    return { program, rows, lazy, shape: shapeOf(region, limits) };
  }
  let built: ReturnType<typeof build> | undefined;

  function solve(region: Region, limits: RiskLimits, near?: Vector) {
    if (region.lower.some((low, i) => low > region.upper[i])) return undefined;
    const feasible =
      !built && suitsSimplex(risk, region) ? unlessBrokenDown(() => feasiblePoint(region, near ?? start)) : undefined;
    const w = feasible && solveBySimplex(risk, region, feasible);
    return w && isWithinLimits(w, limits) ? w : solveByHighs(region, limits, near);
  }

  function solveByHighs(region: Region, limits: RiskLimits, near = equalWeights(m)) {
    if (!built?.program.isOpen || !isDeepStrictEqual(built.shape, shapeOf(region, limits))) {
      built = build(region, limits, near);
    }
    const { program, rows, lazy } = built;
    program.boundColumns(0, region.lower, region.upper);
    region.rows.forEach(({ lower, upper }, k) => program.boundRow(rows[k], lower, upper));
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const outcome = program.solve();
      if (outcome === "infeasible") return undefined;
      if (typeof outcome === "object" && "failure" in outcome) {
        // HiGHS can fail to prove that nothing is left between many tangents. The quadratic solver needs none.
        return anyPortfolio(m).solve(region, limits) ? refuseUnsolved(`HiGHS reports ${outcome.failure}`) : undefined;
      }
      const grown = lazy.filter((part) => (outcome === "unbounded" ? part.complete() : part.tighten(outcome)));
      if (grown.length === 0) return outcome === "unbounded" ? onUnbounded() : snap(region, outcome.slice(0, m));
    }
    return refuseUnsolved(`its limits were still broken after ${MOST_ROUNDS} rounds`);
  }
  return { solve, lossOf: (w) => risk.of(w), scale: risk.unit(), effort: 8 };
}
