// Measures of risk that are computed from the periods themselves, each taken as an equally likely scenario.
// With rₜ the assets' returns in period t of n, r̄ their mean, w the weights and β the confidence:
//   cvar          the mean of the worst (1 − β)n losses −rₜᵀw (Rockafellar and Uryasev, 2000)
//   cdar          the same of the drawdowns of the summed returns (Chekhlov, Uryasev and Zabarankin, 2005)
//   mad           the mean of |(rₜ − r̄)ᵀw| (Konno and Yamazaki, 1991)
//   semivariance  the mean square of the shortfalls max(0, −(rₜ − r̄)ᵀw) (Markowitz, 1959)
import { average, column, dot, tabulate, type Vector } from "../numerics/dense.js";
import { once } from "../numerics/once.js";
import { tailOfLosses } from "../numerics/tail.js";

export interface RiskMeasure {
  kind: "cvar" | "cdar" | "mad" | "semivariance";
  /** For the first two. */
  confidence: number;
}

export const hasTail = ({ kind }: Pick<RiskMeasure, "kind">): boolean => kind === "cvar" || kind === "cdar";

/** A portfolio's loss in each period. Each is linear in w for as long as its drawdown starts in the same period. */
export interface Losses {
  values: Vector;
  /** The first period that each loss is summed over. */
  starts: Int32Array;
}

/** One measure on one set of periods. */
export class ScenarioRisk {
  readonly periods: number;
  /** How many periods the tail holds. It need not be a whole number. */
  readonly tailPeriods: number;
  /** Periods × assets. For the measures of deviation, less their means. */
  readonly returns: Vector;

  constructor(
    readonly measure: RiskMeasure,
    returns: Vector,
    readonly size: number,
  ) {
    this.periods = returns.length / size;
    this.tailPeriods = (1 - measure.confidence) * this.periods;
    const means = hasTail(measure) ? undefined : tabulate(size, (i) => average(column(returns, size, i)));
    this.returns = means ? returns.map((value, k) => value - means[k % size]) : returns;
  }

  /** The size of a typical return, by which programs are scaled. */
  readonly unit = once(() => Math.sqrt(dot(this.returns, this.returns) / this.returns.length) || 1);

  lossesOf(w: Vector): Losses {
    const { returns, periods: n, size: m } = this;
    const [values, starts] = [new Float64Array(n), new Int32Array(n)];
    for (let i = 0; i < m; i++) {
      const weight = w[i];
      if (weight !== 0) for (let t = 0; t < n; t++) values[t] -= weight * returns[t * m + i];
    }
    const isSummed = this.measure.kind === "cdar";
    for (let t = 0; t < n; t++) {
      const goesOn = isSummed && t > 0 && values[t - 1] > 0;
      starts[t] = goesOn ? starts[t - 1] : t;
      if (goesOn) values[t] += values[t - 1];
    }
    if (isSummed) for (let t = 0; t < n; t++) values[t] = Math.max(0, values[t]);
    return { values, starts };
  }

  /** Adds `by` times each asset's loss over periods `start` to `end`, both included. */
  addLosses(into: Vector, by: number, start: number, end = start): Vector {
    const { returns, size: m } = this;
    for (let t = start; t <= end; t++) for (let i = 0; i < m; i++) into[i] -= by * returns[t * m + i];
    return into;
  }

  /** Per period. */
  of(w: Vector): number {
    const { values } = this.lossesOf(w);
    const { kind } = this.measure;
    if (kind === "mad") return average(values.map(Math.abs));
    if (kind === "semivariance") return average(values.map((loss) => Math.max(0, loss) ** 2));
    return tailOfLosses(values, this.measure.confidence).cvar;
  }
}
