// The state of a parametric active-set method (Best, 1996; Markowitz's critical line algorithm, 1956) for
//   minimise ½wᵀVw − gᵀw + Σ cᵢ|wᵢ − hᵢ|  over the region of region.ts,
// where w are the weights, V is the quadratic term, g the linear term, c the trading costs and h the holdings.
// While the same constraints are active, w and the multipliers are linear in g. V is scaled to a mean diagonal of 1.
import { Arena, Breakdown, type Kernels, padded } from "../numerics/arena.js";
import { dot, largestSize, type Vector } from "../numerics/dense.js";
import type { Moments } from "../numerics/weighted-moments.js";
import { inverseArrays } from "./kkt-inverse.js";
import { type Region, type Row, rowValue } from "./region.js";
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

/** A walk returns after this many steps, so that a job can be cancelled. */
export const STEPS_AT_ONCE = 64;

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

/** The state of a solve, in the memory of the kernels that change it: see server/wasm/active-set.ts. */
export class ActiveSet implements WorkingSet {
  readonly point: Vector;
  readonly weights: Vector;
  readonly gradient: Vector;
  readonly low: Vector;
  readonly high: Vector;
  readonly side: Vector;
  /** The rate at which the linear term changes, costs included. Zero for rows. */
  readonly pull: Vector;
  /** What a walk writes down for branch-recorder.ts. */
  readonly record: { steps: Vector; movers: Int32Array; moverSlopes: Vector };
  readonly kernels: Kernels;
  region: Region = { lower: new Float64Array(), upper: new Float64Array(), rows: [] };
  scale = 1;
  /** Along a walk the costs' multiplier is costLevel + costRate · t. */
  costLevel = 0;
  costRate = 0;
  /** An artificial cost at every kink: see `widenKinks`. */
  extraCost = 0;
  hasKinks = false;
  private hasGross = false;
  private kinked = 0;
  /**
   * The region, where a holding is NaN if there is none. `kinkedRows` are the entries of the rows that hold |w| or
   * |w − held|, and `kinkedSlopes` has their linear, gross and trade coefficients for each asset.
   */
  private readonly kinks: Record<"lower" | "upper" | "held" | "costs" | "kinkedSlopes", Vector>;
  private readonly kinkedRows: Int32Array;
  private readonly stride: number;
  private readonly matrix: Vector;
  private readonly means: Vector;
  private readonly covariance: Vector;
  private readonly scratch: Vector;
  private readonly rowScale: Vector;

  constructor(
    readonly assets: number,
    readonly total: number,
  ) {
    const stride = (this.stride = padded(total));
    const [square, slopes, moves] = [stride * stride, 3 * assets * (total - assets), STEPS_AT_ONCE * stride];
    const arena = new Arena(4 * square + slopes + 2 * moves + 5 * STEPS_AT_ONCE + 24 * stride);
    const [vector, integers] = [() => arena.doubles(stride), () => arena.integers(stride)];
    this.kernels = arena.kernels;
    this.covariance = arena.doubles(assets * assets);
    this.scratch = vector();
    this.rowScale = new Float64Array(total);
    this.kinks = {
      lower: vector(),
      upper: vector(),
      held: vector(),
      costs: vector(),
      kinkedSlopes: arena.doubles(slopes),
    };
    this.record = {
      steps: arena.doubles(5 * STEPS_AT_ONCE),
      movers: arena.integers(moves),
      moverSlopes: arena.doubles(moves),
    };
    arena.bind({
      ...inverseArrays(arena, stride),
      ...this.kinks,
      ...this.record,
      assets,
      total,
      tie: TOLERANCES.tie,
      means: (this.means = vector()),
      matrix: (this.matrix = arena.doubles(square)),
      point: (this.point = vector()),
      gradient: (this.gradient = vector()),
      low: (this.low = vector()),
      high: (this.high = vector()),
      side: (this.side = vector()),
      pull: (this.pull = vector()),
      kinkedRows: (this.kinkedRows = integers()),
      velocity: vector(),
      resting: vector(),
    });
    this.weights = this.point.subarray(0, assets);
  }

  load(objective: Objective, region: Region): void {
    const { assets: m, covariance, kinks } = this;
    this.region = region;
    this.extraCost = 0;
    this.scale = scaleOf(objective);
    covariance.set(objective.covariance);
    this.means.set(objective.mean);
    const root = objective.secondMoment ? 1 / Math.sqrt(this.scale) : 0;
    // 11ᵀ is constant on the budget plane, and makes an active problem's matrix definite.
    const shift = region.rows[0].linear[m - 1] === 1 ? 1 / m : 0;
    this.kernels.loadObjective(covariance.byteOffset, 1 / this.scale, root, shift);

    this.kinked = 0;
    this.hasGross = false;
    for (let r = 0; r < region.rows.length; r++) this.loadRow(m + r, region.rows[r]);
    this.hasKinks = this.hasGross || region.held !== undefined;
    kinks.lower.set(region.lower);
    kinks.upper.set(region.upper);
    if (!this.hasKinks && this.kinked === 0 && !region.costs) return;
    kinks.held.fill(NaN).set(region.held ?? []);
    kinks.costs.fill(0).set(region.costs ?? []);
  }

  private loadRow(entry: number, { linear, gross, trade }: Row): void {
    const { assets: m, scratch } = this;
    scratch.set(linear);
    const least = Math.max(gross ? 1 : 0, trade ? largestSize(trade) : 0);
    const factor = (this.rowScale[entry] = this.kernels.loadRow(entry, scratch.byteOffset, least));
    if (!gross && !trade) return;
    const { kinkedSlopes } = this.kinks;
    for (let i = 0, at = 3 * m * this.kinked; i < m; i++, at += 3) {
      kinkedSlopes[at] = factor * linear[i];
      kinkedSlopes[at + 1] = gross ? factor * gross[i] : 0;
      kinkedSlopes[at + 2] = trade ? factor * trade[i] : 0;
    }
    this.kinkedRows[this.kinked++] = entry;
    if (gross) this.hasGross = true;
  }

  /** Starts from any feasible portfolio, with gradients that make it optimal for some linear term. */
  startAt(w: Vector): void {
    const { assets: m, region, low, high, side, gradient, point, rowScale } = this;
    this.costLevel = 0;
    point.set(w);
    this.kernels.placeWeights(this.hasGross, region.held !== undefined);
    for (let r = 0; r < region.rows.length; r++) {
      const row = region.rows[r];
      point[m + r] = 0;
      side[m + r] = FREE;
      low[m + r] = row.lower * rowScale[m + r];
      high[m + r] = row.upper * rowScale[m + r];
      gradient[m + r] = rowValue(row, w, region.held) * rowScale[m + r];
    }
    this.factor();
  }

  /**
   * A start at the holdings has every weight at a kink that costs nothing yet to cross, and so many ties take Bland's
   * rule exponentially long. This gives the kinks a cost that fades to nothing by t = 1.
   */
  widenKinks(): void {
    const { assets, side, point, gradient, region } = this;
    this.extraCost = 1;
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
  aim(rate: number, costRate = Math.abs(rate)): void {
    this.costRate = this.region.costs ? costRate / this.scale : 0;
    this.kernels.aim(rate, this.scale, this.costRate);
  }

  /** As `aim`, and by t = 1 also removes the linear term for which the present point is optimal. */
  aimFromHere(theta: number): void {
    this.aim(theta);
    this.costRate -= this.costLevel;
    this.kernels.cancelLinearTerm();
  }

  /**
   * Puts a row that the present point breaks in place of the slack row at `entry`. The walk then raises its multiplier
   * as t, and meets its limit from above, where `holdRow` makes it active.
   */
  aimAtRow(entry: number, row: Row): void {
    const { assets, stride, matrix, rowScale } = this;
    this.loadRow(entry, row);
    this.gradient[entry] = rowScale[entry] * dot(row.linear, this.weights);
    this.low[entry] = rowScale[entry] * row.upper;
    this.high[entry] = Infinity;
    this.costRate = 0;
    for (let i = 0; i < assets; i++) this.pull[i] = -matrix[entry * stride + i];
  }

  holdRow(entry: number, multiplier: number): void {
    this.high[entry] = this.low[entry];
    this.low[entry] = -Infinity;
    if (!this.kernels.block(entry, AT_HIGH)) throw new Breakdown();
    this.point[entry] = multiplier;
  }

  private factor(): void {
    this.kernels.factor(this.kinked, this.hasGross);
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
