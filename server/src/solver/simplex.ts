// The program of least-linear-risk.ts for the CVaR or the mean absolute deviation, under bounds and linear rows:
//   minimise α + Σ max(0, yₜ) / k,  where yₜ = lossₜ(w) − α.
// The simplex method for piecewise linear programs (Fourer, 1985) needs no variable for each max, and passes many kinks
// in one step. On a dense tableau it is done before HiGHS has read its input, which counts over thousands of folds.
// It answers only with an optimum that it has checked and that is the only one, and leaves all else to HiGHS.
import { Arena, type Kernels, padded, reused } from "../numerics/arena.js";
import { checkpoint } from "../numerics/checkpoint.js";
import { dot, largestSize, type Vector } from "../numerics/dense.js";
import { tailOfLosses } from "../numerics/tail.js";
import { type Region, snap, violation } from "./region.js";
import type { ScenarioRisk } from "./scenario-risk.js";

/** Entries are scaled to be near 1. A smaller rate, gain or residual is rounding. */
const NOISE = 1e-10;
/** With an edge this flat, another portfolio is as good. */
const FLAT = 1e-8;
/** Past this many entries HiGHS is the quicker, since it leaves out most periods. */
const MOST_ENTRIES = 1e6;

/** Writes each column of a matrix, times `scale`, `stride` after the one before. */
function transpose(matrix: Vector, width: number, scale: number, into: Vector, stride: number): void {
  for (let i = 0, end = matrix.length; i < width; i++)
    for (let from = i, to = i * stride; from < end; from += width, to++) into[to] = scale * matrix[from];
}

/**
 * The variables are the weights, α, the region's rows and the periods' y, in that order. The basic ones have a row of
 * the tableau each, and are linear in the others, which have a column each.
 */
class Simplex {
  private readonly kernels: Kernels;
  private readonly height: number;
  private readonly tableau: Vector;
  private readonly lengths: Vector;
  /** The rate at which each column changes the objective through the basic variables. */
  private readonly prices: Vector;
  private readonly inRow: Int32Array;
  private readonly inColumn: Int32Array;
  private readonly values: Vector;
  /** The objective's slope in each basic variable. */
  private readonly slopes: Vector;
  private readonly low: Vector;
  private readonly high: Vector;
  /** The rows whose kinks lie ahead on an edge, and how far. */
  private readonly ahead: Int32Array;
  private readonly distances: Vector;
  private firstPeriod = 0;
  /** 1/k */
  private tailSlope = 0.5;

  constructor(
    private readonly columns: number,
    private readonly rows: number,
  ) {
    this.height = padded(rows);
    const arena = new Arena((this.height + 1) * columns);
    this.kernels = arena.kernels;
    this.tableau = arena.doubles(this.height * columns);
    this.lengths = arena.doubles(columns);
    this.prices = new Float64Array(columns);
    this.inRow = new Int32Array(rows);
    this.inColumn = new Int32Array(columns);
    [this.values, this.slopes, this.low, this.high] = [0, 0, 0, 0].map(() => new Float64Array(columns + rows));
    this.ahead = new Int32Array(rows);
    this.distances = new Float64Array(rows);
  }

  solve(risk: ScenarioRisk, region: Region, feasible: Vector): Vector | undefined {
    this.load(risk, region, feasible);
    for (let budget = 100 + 30 * this.columns; budget > 0; budget--) {
      if ((budget & 15) === 0) checkpoint();
      const column = this.steepestColumn();
      if (column < 0) return this.checkedOptimum(risk, region);
      if (!this.followEdge(column)) break;
    }
    return undefined;
  }

  /** Every weight starts outside the basis where it is, whether or not that is a bound. */
  private load(risk: ScenarioRisk, region: Region, w: Vector): void {
    const { columns, rows, height, tableau, values, slopes, low, high } = this;
    const { size: m, periods: n, returns, measure } = risk;
    const [unit, limits, hasThreshold] = [risk.unit(), region.rows.length, measure.kind === "cvar"];
    const losses = risk.lossesOf(w).values;
    const threshold = hasThreshold ? tailOfLosses(losses, measure.confidence).var : 0;
    this.firstPeriod = columns + limits;
    this.tailSlope = hasThreshold ? 1 / risk.tailPeriods : 2 / n;
    for (let j = 0; j < columns; j++) this.inColumn[j] = j;
    for (let i = 0; i < rows; i++) this.inRow[i] = columns + i;
    this.lengths.fill(1);
    this.prices.fill(0);
    slopes.fill(0);
    values.set(w);
    low.set(region.lower);
    high.set(region.upper);
    values[m] = threshold / unit;
    [low[m], high[m]] = hasThreshold ? [-Infinity, Infinity] : [0, 0];

    tableau.fill(0, m * height).fill(-1, m * height + limits, m * height + rows);
    region.rows.forEach(({ linear, lower, upper }, r) => {
      const size = largestSize(linear) || 1;
      for (let i = 0; i < m; i++) tableau[i * height + r] = linear[i] / size;
      values[columns + r] = dot(linear, w) / size;
      low[columns + r] = lower / size;
      high[columns + r] = upper / size;
    });
    transpose(returns, m, -1 / unit, tableau.subarray(limits), height);
    for (let t = 0; t < n; t++) {
      values[this.firstPeriod + t] = (losses[t] - threshold) / unit;
      if (losses[t] > threshold) this.crossKink(limits + t);
    }
  }

  /** Moves the period of a row into the tail, or out of it. */
  private crossKink(row: number): void {
    const { columns, height, tableau, prices, slopes } = this;
    const period = this.inRow[row];
    const change = slopes[period] > 0 ? -this.tailSlope : this.tailSlope;
    slopes[period] += change;
    for (let j = 0; j < columns; j++) prices[j] += change * tableau[j * height + row];
  }

  /** The objective's slope in a variable outside the basis, on one side of it. It is infinite at a bound. */
  private ownSlope(variable: number, sign: number): number {
    if (variable >= this.firstPeriod) return sign > 0 ? this.tailSlope : 0;
    const value = this.values[variable];
    if (sign > 0 ? value >= this.high[variable] : value <= this.low[variable]) return sign * Infinity;
    return variable === this.columns - 1 ? 1 : 0;
  }

  private gain(column: number, sign: number): number {
    return -sign * (this.prices[column] + this.ownSlope(this.inColumn[column], sign));
  }

  /** −1 at the optimum. */
  private steepestColumn(): number {
    let steepest = -1;
    for (let j = 0, most = 0; j < this.columns; j++) {
      const gain = Math.max(this.gain(j, 1), this.gain(j, -1));
      if (gain <= NOISE || gain * gain <= most * (1 + this.lengths[j])) continue;
      most = (gain * gain) / (1 + this.lengths[j]);
      steepest = j;
    }
    return steepest;
  }

  /** Moves a column's variable for as long as the objective falls. False if that is without end. */
  private followEdge(column: number): boolean {
    const { rows, tableau, inRow, values, slopes, low, high, ahead, distances, firstPeriod } = this;
    const entering = this.inColumn[column];
    const sign = this.gain(column, 1) > 0 ? 1 : -1;
    const at = column * this.height;
    let end = entering >= firstPeriod ? sign * Infinity : sign > 0 ? high[entering] : low[entering];
    let length = sign * (end - values[entering]);
    let leaving = -1;
    let kinks = 0;
    for (let i = 0; i < rows; i++) {
      const rate = sign * tableau[at + i];
      const variable = inRow[i];
      if (Math.abs(rate) < NOISE) continue;
      if (variable >= firstPeriod) {
        ahead[kinks] = i;
        distances[kinks] = -values[variable] / rate;
        kinks += Number(rate < 0) ^ Number(slopes[variable] === 0);
        continue;
      }
      const limit = rate > 0 ? high[variable] : low[variable];
      const distance = (limit - values[variable]) / rate;
      if (distance >= length) continue;
      length = distance;
      leaving = i;
      end = limit;
    }

    for (let gain = this.gain(column, sign); kinks > 0;) {
      let nearest = 0;
      for (let k = 1; k < kinks; k++) if (distances[k] < distances[nearest]) nearest = k;
      if (distances[nearest] >= length) break;
      const row = ahead[nearest];
      gain -= this.tailSlope * Math.abs(tableau[at + row]);
      if (gain <= NOISE) {
        length = distances[nearest];
        leaving = row;
        end = 0;
        break;
      }
      this.crossKink(row);
      ahead[nearest] = ahead[--kinks];
      distances[nearest] = distances[kinks];
    }
    if (length === Infinity) return false;

    slopes[entering] = this.ownSlope(entering, sign);
    const step = sign * Math.max(length, 0);
    for (let i = 0; i < rows; i++) values[inRow[i]] += step * tableau[at + i];
    values[entering] += step;
    values[leaving < 0 ? entering : inRow[leaving]] = end;
    if (leaving >= 0) this.exchange(leaving, column);
    return true;
  }

  private exchange(row: number, column: number): void {
    const { columns, height, tableau, prices, inRow, inColumn, slopes } = this;
    const entering = inColumn[column];
    const price = (prices[column] + slopes[entering]) / tableau[column * height + row];
    for (let j = 0; j < columns; j++) prices[j] -= price * tableau[j * height + row];
    prices[column] = price - slopes[inRow[row]];
    this.kernels.pivot(tableau.byteOffset, height, columns, row, column, this.lengths.byteOffset);
    inColumn[column] = inRow[row];
    inRow[row] = entering;
  }

  /** Rounding builds up in the tableau, so the conditions of optimality are checked on the problem itself. */
  private checkedOptimum(risk: ScenarioRisk, region: Region): Vector | undefined {
    const { columns, values, slopes, firstPeriod } = this;
    const [m, unit] = [risk.size, risk.unit()];
    const w = values.slice(0, m);
    const allowed = NOISE * Math.max(1, largestSize(w));
    let worst = violation(region, w);
    // With these slopes for the variables outside the basis, the objective's gradient in w and α must vanish.
    for (let j = 0; j < columns; j++) {
      if (Math.max(this.gain(j, 1), this.gain(j, -1)) > -FLAT) return undefined;
      slopes[this.inColumn[j]] = -this.prices[j];
    }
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
      worst = Math.max(worst, slope > 0 ? -y : 0, slope < this.tailSlope ? y : 0);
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
