// The state of a parametric active-set method (Best, 1996; Markowitz's critical line algorithm, 1956) for
//   minimise ½wᵀVw − gᵀw + Σ cᵢ|wᵢ − hᵢ|  over the region of region.ts,
// where w are the weights, V is the quadratic term, g the linear term, c the trading costs and h the holdings.
// While the same constraints are active, w and the multipliers are linear in g. V is scaled to a mean diagonal of 1.
import { Arena, type Kernels, padded } from "../numerics/arena.js";
import type { Vector } from "../numerics/dense.js";
import type { Moments } from "../numerics/weighted-moments.js";
import { Breakdown, KktInverse } from "./kkt-inverse.js";
import { type Region, rowValue } from "./region.js";
import { TOLERANCES } from "./tolerances.js";

/** The quadratic term is the covariance, or with `secondMoment` V = Σ + μμᵀ. */
export interface Objective extends Moments {
  secondMoment: boolean;
}

/** A point with its active constraints. Entries run over the assets, then the rows. */
export interface WorkingSet {
  /** Weights, then multipliers. */
  point: Vector;
  /** Reduced gradients, then the rows' values. */
  gradient: Vector;
  /** The linear piece that each weight is on, then the rows' limits. */
  low: Vector;
  high: Vector;
  side: Vector;
  /** The multiplier of the trading costs. */
  costLevel: number;
}

/** An asset is FREE between the ends of its piece, and a row is FREE while it is slack. */
export const FREE = 0;
export const AT_LOW = 1;
export const AT_HIGH = -1;
/** A weight with min = max, or an active equality. */
export const LOCKED = 2;

/** The mean diagonal, by which the ridge and all tolerances are scaled. */
export function scaleOf({ mean, covariance }: Moments): number {
  const m = mean.length;
  let variance = 0;
  let square = 0;
  for (let i = 0; i < m; i++) {
    variance += covariance[i * m + i];
    square += mean[i] * mean[i];
  }
  return Math.max(variance, 1e-3 * square) / m || 1;
}

/**
 * The state of a parametric active-set solve, and the ways in which it changes. |w| and |w − held| are handled
 * without extra variables: each weight lies on one linear piece, and may rest at the kink between two.
 */
export class ActiveSet implements WorkingSet {
  readonly point: Vector;
  readonly weights: Vector;
  readonly gradient: Vector;
  readonly low: Vector;
  readonly high: Vector;
  readonly side: Vector;
  /** The rate at which the linear term changes, costs included. Zero for rows. */
  readonly pull: Vector;
  /** The rate of change of `point`. */
  readonly velocity: Vector;
  /** From each asset to its next event. */
  readonly distances: Vector;
  readonly kkt: KktInverse;
  readonly kernels: Kernels;
  readonly stride: number;
  region: Region = { lower: new Float64Array(), upper: new Float64Array(), rows: [] };
  scale = 1;
  /** Along a walk the costs' multiplier is costLevel + costRate · t. */
  costLevel = 0;
  costRate = 0;
  /** An artificial cost at every kink, and its rate of change: see `widenKinks`. */
  extraLevel = 0;
  extraRate = 0;
  /** The rows that hold |w| or |w − held|. */
  kinkedRows: number[] = [];
  hasKinks = false;
  private hasGross = false;
  private readonly matrix: Vector;
  private readonly covariance: Vector;
  private readonly scratch: Vector;
  private readonly rowScale: Vector;

  constructor(
    readonly assets: number,
    readonly total: number,
  ) {
    const stride = (this.stride = padded(total));
    const arena = new Arena(3 * stride * stride + 20 * stride);
    this.kernels = arena.kernels;
    this.matrix = arena.doubles(stride * stride);
    this.covariance = arena.doubles(assets * assets);
    this.kkt = new KktInverse(arena, this.matrix, stride, assets);
    const vectors = Array.from({ length: 9 }, () => arena.doubles(stride));
    [
      this.point,
      this.gradient,
      this.low,
      this.high,
      this.side,
      this.pull,
      this.velocity,
      this.distances,
      this.scratch,
    ] = vectors;
    this.weights = this.point.subarray(0, assets);
    const bound = [...vectors.slice(0, 6), this.kkt.product, this.velocity, this.distances];
    this.kernels.bindSteps(assets, stride, ...bound.map(({ byteOffset }) => byteOffset));
    this.rowScale = new Float64Array(total);
  }

  load(objective: Objective, region: Region): void {
    const { assets: m, stride, matrix, covariance, scratch } = this;
    this.region = region;
    this.extraLevel = this.extraRate = 0;
    this.scale = scaleOf(objective);
    covariance.set(objective.covariance);
    const root = objective.secondMoment ? 1 / Math.sqrt(this.scale) : 0;
    for (let i = 0; i < m; i++) scratch[i] = root * objective.mean[i];
    // 11ᵀ is constant on the budget plane, and makes an active problem's matrix definite.
    const shift = region.rows[0].linear[m - 1] === 1 ? 1 / m : 0;
    this.kernels.rescale(
      matrix.byteOffset,
      stride,
      covariance.byteOffset,
      1 / this.scale,
      scratch.byteOffset,
      shift,
      m,
    );
    for (let i = 0; i < m; i++) matrix[i * stride + i] += TOLERANCES.ridge;

    this.kinkedRows.length = 0;
    this.hasGross = false;
    region.rows.forEach(({ linear, gross, trade }, r) => {
      let largest = gross ? 1 : 0;
      for (let i = 0; i < m; i++) largest = Math.max(largest, Math.abs(linear[i]), trade ? trade[i] : 0);
      const factor = (this.rowScale[m + r] = 1 / (largest || 1));
      for (let i = 0; i < m; i++) matrix[i * stride + m + r] = matrix[(m + r) * stride + i] = factor * linear[i];
      if (gross || trade) this.kinkedRows.push(r);
      if (gross) this.hasGross = true;
    });
    this.hasKinks = this.hasGross || region.held !== undefined;
  }

  /** Starts from any feasible portfolio, with gradients that make it optimal for some linear term. */
  startAt(w: Vector): void {
    const { assets: m, region, low, high, side, gradient, point, rowScale } = this;
    this.costLevel = 0;
    for (let i = 0; i < m; i++) {
      const weight = (point[i] = w[i]);
      const atTop = weight >= region.upper[i];
      high[i] = atTop ? weight : this.kinkAbove(i, weight);
      low[i] = this.kinkBelow(i, high[i]);
      if (region.lower[i] === region.upper[i]) side[i] = LOCKED;
      else side[i] = atTop ? AT_HIGH : weight <= low[i] ? AT_LOW : FREE;
      gradient[i] = side[i] !== LOCKED && (atTop || weight <= region.lower[i]) ? side[i] : 0;
    }
    region.rows.forEach((row, r) => {
      point[m + r] = 0;
      side[m + r] = FREE;
      low[m + r] = row.lower * rowScale[m + r];
      high[m + r] = row.upper * rowScale[m + r];
      gradient[m + r] = rowValue(row, w, region.held) * rowScale[m + r];
    });
    this.factor();
  }

  /**
   * A start at the holdings has every weight at a kink that costs nothing yet to cross, and so many ties take Bland's
   * rule exponentially long. This gives the kinks a cost that fades to nothing by t = 1.
   */
  widenKinks(): void {
    const { assets, side, point, gradient, region } = this;
    [this.extraLevel, this.extraRate] = [1, -1];
    for (let i = 0; i < assets; i++)
      if (side[i] !== FREE && point[i] > region.lower[i] && point[i] < region.upper[i]) gradient[i] = side[i];
  }

  restore(saved: WorkingSet): void {
    copyWorkingSet(saved, this);
    this.factor();
  }

  save(into?: WorkingSet): WorkingSet {
    if (into) return copyWorkingSet(this, into);
    const { point, gradient, low, high, side, costLevel } = this;
    return {
      costLevel,
      point: point.slice(),
      gradient: gradient.slice(),
      low: low.slice(),
      high: high.slice(),
      side: side.slice(),
    };
  }

  /** Makes the linear term grow by rate · mean, and the costs by `costRate`, per unit of t. */
  aim(mean: Vector, rate: number, costRate = Math.abs(rate)): void {
    const { costs } = this.region;
    this.costRate = costs ? costRate / this.scale : 0;
    for (let i = 0; i < this.assets; i++) {
      this.pull[i] = (rate * mean[i]) / this.scale;
      if (costs) this.pull[i] -= this.costRate * costs[i] * this.tradeSign(i);
    }
  }

  /** As `aim`, and by t = 1 also removes the linear term for which the present point is optimal. */
  aimFromHere(mean: Vector, theta: number): void {
    const { assets, total, stride, point, pull, gradient, kernels, scratch } = this;
    this.aim(mean, theta);
    this.costRate -= this.costLevel;
    scratch.fill(0);
    for (let j = 0; j < total; j++) {
      if (point[j] !== 0)
        kernels.addScaled(scratch.byteOffset, this.matrix.byteOffset + 8 * j * stride, point[j], stride);
    }
    for (let i = 0; i < assets; i++) pull[i] += gradient[i] - scratch[i];
  }

  /** +1 where asset i's piece lies above its holding, else −1. */
  tradeSign(i: number): number {
    const { held } = this.region;
    return held && this.low[i] < held[i] ? -1 : 1;
  }

  /** How much the gradient rises across the kink where asset i rests, given the multipliers and the costs' weight. */
  jump(i: number, multipliers: Vector, costWeight: number, extra: number): number {
    const { region, assets, rowScale, kinkedRows } = this;
    const kink = this.point[i];
    const atHeld = region.held !== undefined && kink === region.held[i];
    let half = extra + (atHeld && region.costs ? costWeight * region.costs[i] : 0);
    for (let k = 0; k < kinkedRows.length; k++) {
      const r = kinkedRows[k];
      const { gross, trade } = region.rows[r];
      const slope = (gross && kink === 0 ? gross[i] : 0) + (trade && atHeld ? trade[i] : 0);
      half += slope * rowScale[assets + r] * multipliers[assets + r];
    }
    return 2 * half;
  }

  /** Moves a resting asset to the piece on the other side of its kink. */
  cross(i: number): void {
    const { low, high, region } = this;
    const [kink, before] = [this.point[i], this.tradeSign(i)];
    const downward = this.side[i] === AT_LOW;
    low[i] = downward ? this.kinkBelow(i, kink) : kink;
    high[i] = downward ? kink : this.kinkAbove(i, kink);
    if (region.costs) this.pull[i] -= this.costRate * region.costs[i] * (this.tradeSign(i) - before);
    this.pull[i] -= this.extraRate * (downward ? -2 : 2);
    this.writeSlopes(i);
  }

  release(index: number): void {
    if (index < this.assets) {
      this.kkt.add(index);
      this.gradient[index] = 0;
    } else {
      this.kkt.remove(index);
      this.point[index] = 0;
    }
    this.side[index] = FREE;
  }

  /** False, with nothing changed, if the constraint follows from those already active. */
  block(index: number, side: typeof AT_LOW | typeof AT_HIGH): boolean {
    const isAsset = index < this.assets;
    if (!(isAsset ? this.kkt.remove(index) : this.kkt.add(index))) return false;
    const limit = side === AT_LOW ? this.low[index] : this.high[index];
    if (isAsset) this.point[index] = limit;
    this.gradient[index] = isAsset ? 0 : limit;
    this.side[index] = this.low[index] === this.high[index] ? LOCKED : side;
    return true;
  }

  private factor(): void {
    const { assets, total, side, kkt } = this;
    if (this.kinkedRows.length > 0) for (let i = 0; i < assets; i++) this.writeSlopes(i);
    kkt.rebuild([]);
    for (let j = 0; j < total; j++) if (j < assets === (side[j] === FREE) && !kkt.add(j)) throw new Breakdown();
  }

  private writeSlopes(i: number): void {
    const { assets, stride, matrix, region } = this;
    for (const r of this.kinkedRows) {
      const { linear, gross, trade } = region.rows[r];
      const slope =
        linear[i] + (gross ? (this.low[i] < 0 ? -gross[i] : gross[i]) : 0) + (trade ? trade[i] * this.tradeSign(i) : 0);
      matrix[i * stride + assets + r] = matrix[(assets + r) * stride + i] = slope * this.rowScale[assets + r];
    }
  }

  private kinkAbove(i: number, value: number): number {
    const { upper, held } = this.region;
    const kink = this.hasGross && value < 0 ? Math.min(upper[i], 0) : upper[i];
    return held && held[i] > value ? Math.min(kink, held[i]) : kink;
  }

  private kinkBelow(i: number, value: number): number {
    const { lower, held } = this.region;
    const kink = this.hasGross && value > 0 ? Math.max(lower[i], 0) : lower[i];
    return held && held[i] < value ? Math.max(kink, held[i]) : kink;
  }
}

function copyWorkingSet(from: WorkingSet, to: WorkingSet): WorkingSet {
  to.point.set(from.point);
  to.gradient.set(from.gradient);
  to.low.set(from.low);
  to.high.set(from.high);
  to.side.set(from.side);
  to.costLevel = from.costLevel;
  return to;
}
