import {
  cholesky,
  diagonal,
  dot,
  average,
  solveFactored,
  tabulate,
  tabulateMatrix,
  type Vector,
} from "../numerics/dense.js";

/** Least squares on an intercept and the given columns, as a fixed linear map of the response. */
export class Regression {
  /** The columns less their means, after a column of ones. */
  readonly columns: Vector[];
  /** The slope on `columns[k]` is maps[k] · y. */
  readonly maps: Vector[];
  /** The given columns that earlier ones explain. Their coefficients are 0. */
  readonly redundant: number[];
  private readonly centres: Vector;

  constructor(given: Vector[], n: number) {
    this.centres = Float64Array.of(0, ...given.map(average));
    const centred = given.map((column, k) => {
      const rest = column.map((value) => value - this.centres[k + 1]);
      return dot(rest, rest) > 1e-22 * dot(column, column) ? rest : rest.fill(0);
    });
    const columns = (this.columns = [new Float64Array(n).fill(1), ...centred]);
    const p = columns.length;
    const lower = cholesky(
      tabulateMatrix(p, p, (a, b) => dot(columns[a], columns[b])),
      p,
    );
    this.redundant = [...diagonal(lower, p).keys()].filter((k) => lower[k * p + k] === 0).map((k) => k - 1);
    this.maps = columns.map((_, k) => {
      const row = solveFactored(
        lower,
        tabulate(p, (j) => Number(j === k)),
      );
      return this.combine(row);
    });
  }

  /** Replaces y by its residuals, and writes the slopes on `columns`. */
  removeFit(y: Vector, slopes: Vector): void {
    const { columns, maps } = this;
    for (let k = 0; k < maps.length; k++) slopes[k] = dot(maps[k], y);
    for (let k = 0; k < maps.length; k++) {
      const column = columns[k];
      for (let t = 0, slope = slopes[k]; t < y.length; t++) y[t] -= slope * column[t];
    }
  }

  /** A row of regressors in the terms of `columns`. */
  centredRow(values: number[]): Vector {
    return Float64Array.of(1, ...values).map((value, k) => value - this.centres[k]);
  }

  /** Coefficients on the columns as given. White's errors suit residuals whose variance changes. */
  summary(slopes: Vector, residuals: Vector, robust: boolean): { coefficients: number[]; standardErrors: number[] } {
    const n = residuals.length;
    const atZero = this.centredRow(new Array<number>(slopes.length - 1).fill(0));
    const interceptMap = this.combine(atZero, this.maps);
    const correction = n / (n - slopes.length + this.redundant.length);
    const pooled = dot(residuals, residuals) / n;
    const error = (map: Vector) =>
      Math.sqrt(correction * map.reduce((total, h, t) => total + h * h * (robust ? residuals[t] ** 2 : pooled), 0));
    return {
      coefficients: [dot(atZero, slopes), ...slopes.subarray(1)],
      standardErrors: [interceptMap, ...this.maps.slice(1)].map(error),
    };
  }

  private combine(by: Vector, vectors = this.columns): Vector {
    const result = new Float64Array(vectors[0].length);
    vectors.forEach((vector, k) => {
      for (let t = 0; t < result.length; t++) result[t] += by[k] * vector[t];
    });
    return result;
  }
}
