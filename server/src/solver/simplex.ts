// The program of least-linear-risk.ts for the CVaR or the mean absolute deviation, under bounds and linear rows:
//   minimise α + Σ max(0, yₜ) / k,  where yₜ = lossₜ(w) − α.
// The simplex method for piecewise linear programs (Fourer, 1985) needs no variable for each max, and passes many kinks
// in one step. On a dense tableau it is done before HiGHS has read its input, which counts over thousands of folds.
// It answers only with an optimum that it has checked and that is the only one, and leaves all else to HiGHS. Its
// steps are taken in server/wasm/simplex.ts.
import { Arena, type Kernels, padded, reused } from "../numerics/arena.js";
import { checkpoint } from "../numerics/checkpoint.js";
import { dot, indices, largestSize, type Vector } from "../numerics/dense.js";
import { tailOfLosses } from "../numerics/tail.js";
import { type Region, snap, violation } from "./region.js";
import type { ScenarioRisk } from "./scenario-risk.js";

/** Entries are scaled to be near 1. A smaller rate, gain or residual is rounding. */
const NOISE = 1e-10;
/** With an edge this flat, another portfolio is as good. */
const FLAT = 1e-8;
/** Past this many entries HiGHS is the quicker, since it leaves out most periods. */
const MOST_ENTRIES = 1e6;

/** The kernel returns after this many steps, so that a job can be cancelled. */
const STEPS_AT_ONCE = 32;
/** As in server/wasm/simplex.ts. */
const [UNFINISHED, OPTIMAL] = [0, 1];

/**
 * The variables are the weights, α, the region's rows and the periods' y, in that order. The basic ones have a row of
 * the tableau each, and are linear in the others, which have a column each.
 */
class Simplex {
  private readonly kernels: Kernels;
  private readonly height: number;
  private readonly tableau: Vector;
  private readonly returns: Vector;
  private readonly values: Vector;
  /** The objective's slope in each basic variable. */
  private readonly slopes: Vector;
  private readonly low: Vector;
  private readonly high: Vector;
  private firstPeriod = 0;
  /** 1/k */
  private tailSlope = 0.5;

  constructor(
    private readonly columns: number,
    rows: number,
  ) {
    const [height, variables] = [padded(rows), columns + rows];
    const arena = new Arena(2 * height * columns + 8 * variables);
    this.height = height;
    this.kernels = arena.kernels;
    this.tableau = arena.doubles(height * columns);
    this.returns = arena.doubles(height * columns);
    const [byVariable, room] = [arena.doubles(4 * variables), arena.doubles(4 * variables)];
    [this.values, this.slopes, this.low, this.high] = indices(4).map((k) =>
      byVariable.subarray(k * variables, (k + 1) * variables),
    );
    this.kernels.bindSimplex(columns, rows, this.tableau.byteOffset, byVariable.byteOffset, room.byteOffset);
  }

  solve(risk: ScenarioRisk, region: Region, feasible: Vector): Vector | undefined {
    this.load(risk, region, feasible);
    let outcome = UNFINISHED;
    for (let budget = 100 + 30 * this.columns; budget > 0 && outcome === UNFINISHED; budget -= STEPS_AT_ONCE) {
      checkpoint();
      outcome = this.kernels.improve(STEPS_AT_ONCE);
    }
    return outcome === OPTIMAL && this.kernels.settleSlopes() <= -FLAT ? this.checkedOptimum(risk, region) : undefined;
  }

  /** Every weight starts outside the basis where it is, whether or not that is a bound. */
  private load(risk: ScenarioRisk, region: Region, w: Vector): void {
    const { columns, height, tableau, values, low, high } = this;
    const { size: m, periods: n, returns, measure } = risk;
    const [unit, hasThreshold] = [risk.unit(), measure.kind === "cvar"];
    const losses = risk.lossesOf(w).values;
    const threshold = hasThreshold ? tailOfLosses(losses, measure.confidence).var : 0;
    this.firstPeriod = columns + region.rows.length;
    this.tailSlope = hasThreshold ? 1 / risk.tailPeriods : 2 / n;
    values.set(w);
    low.set(region.lower);
    high.set(region.upper);
    values[m] = threshold / unit;
    low[m] = hasThreshold ? -Infinity : 0;
    high[m] = hasThreshold ? Infinity : 0;
    region.rows.forEach(({ linear, lower, upper }, r) => {
      const size = largestSize(linear) || 1;
      for (let i = 0; i < m; i++) tableau[i * height + r] = linear[i] / size;
      values[columns + r] = dot(linear, w) / size;
      low[columns + r] = lower / size;
      high[columns + r] = upper / size;
    });
    for (let t = 0; t < n; t++) values[this.firstPeriod + t] = (losses[t] - threshold) / unit;
    this.returns.set(returns);
    this.kernels.startSimplex(this.returns.byteOffset, n, unit, this.tailSlope);
  }

  /** Rounding builds up in the tableau, so the conditions of optimality are checked on the problem itself. */
  private checkedOptimum(risk: ScenarioRisk, region: Region): Vector | undefined {
    const { columns, values, slopes, firstPeriod } = this;
    const [m, unit] = [risk.size, risk.unit()];
    const w = values.slice(0, m);
    const allowed = NOISE * Math.max(1, largestSize(w));
    let worst = violation(region, w);
    // The objective's gradient in w and α must vanish.
    const gradient = slopes.slice(0, columns);
    region.rows.forEach(({ linear }, r) => {
      const size = largestSize(linear) || 1;
      for (let i = 0; i < m; i++) gradient[i] += (slopes[columns + r] * linear[i]) / size;
      worst = Math.max(worst, Math.abs(dot(linear, w) / size - values[columns + r]));
    });
    const losses = risk.lossesOf(w).values;
    for (let t = 0; t < losses.length; t++) {
      const [y, slope] = [losses[t] / unit - values[m], slopes[firstPeriod + t]];
      if (slope !== 0) risk.addLosses(gradient, slope / unit, t);
      gradient[m] -= slope;
      if (slope > 0 && -y > worst) worst = -y;
      if (slope < this.tailSlope && y > worst) worst = y;
    }
    return Math.max(worst, largestSize(gradient)) <= allowed ? snap(region, w) : undefined;
  }
}

const workspace = reused((columns, rows) => new Simplex(columns, rows));

export const suitsSimplex = ({ measure, returns }: ScenarioRisk, { rows }: Region): boolean =>
  measure.kind !== "cdar" && returns.length <= MOST_ENTRIES && !rows.some(({ gross, trade }) => gross || trade);

/** The weights of least risk, from a portfolio in the region. Undefined where it cannot vouch for them. */
export const solveBySimplex = (risk: ScenarioRisk, region: Region, feasible: Vector): Vector | undefined =>
  workspace(risk.size + 1, region.rows.length + risk.periods).solve(risk, region, feasible);
