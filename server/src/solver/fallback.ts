// One point of the path (path.ts) by Goldfarb and Idnani's (1983) dual method, from the quadprog package.
// It is slower than the homotopy and shares no code with it, so it serves where rounding breaks that down.
/* eslint-disable-next-line @typescript-eslint/triple-slash-reference -- the package ships no types */
/// <reference path="./quadprog.d.ts" />
import { solveQP } from "quadprog";
import { tabulate, type Vector } from "../numerics/dense.js";
import { type Objective, scaleOf } from "./active-set.js";
import { type Region, snap } from "./region.js";
import { TOLERANCES } from "./tolerances.js";

/** Goldfarb and Idnani's method needs room between limits that coincide. */
const LEEWAY = 1e-10;
/** And curvature on the variables that stand for |w| and |w − held|. */
const HELPER_CURVATURE = 1e-7;

/** The same program through quadprog, with |w| and |w − held| as extra variables. Undefined if it finds no point. */
export function solveWithQuadprog(objective: Objective, region: Region, theta: number): Vector | undefined {
  const { mean, covariance, secondMoment } = objective;
  const { lower, upper, rows, held, costs } = region;
  const m = mean.length;
  const sizeAt = rows.some((row) => row.gross) ? m : 0;
  const tradeAt = held ? m + sizeAt : 0;
  const count = m + sizeAt + (held ? m : 0);

  const constraints: { terms: [number, number][]; atLeast: number }[] = [];
  const between = (terms: [number, number][], low: number, high: number) => {
    if (low > -Infinity) constraints.push({ terms, atLeast: low - LEEWAY });
    if (high < Infinity) constraints.push({ terms: terms.map(([j, c]) => [j, -c]), atLeast: -high - LEEWAY });
  };
  const entries = (values: Iterable<number>, offset: number) =>
    [...values].map((c, i): [number, number] => [offset + i, c]);
  constraints.push({ terms: entries(rows[0].linear, 0), atLeast: rows[0].lower });
  for (const row of rows.slice(1)) {
    const sizes = entries(row.gross ?? [], sizeAt);
    between([...entries(row.linear, 0), ...sizes, ...entries(row.trade ?? [], tradeAt)], row.lower, row.upper);
  }
  for (let i = 0; i < m; i++) {
    between(entries([1], i), lower[i], upper[i]);
    for (const sign of [1, -1]) {
      if (sizeAt) between([...entries([1], sizeAt + i), [i, sign]], 0, Infinity);
      if (held) between([...entries([1], tradeAt + i), [i, sign]], sign * held[i], Infinity);
    }
  }

  const scale = scaleOf(objective);
  const fromOne = <T>(length: number, entry: (i: number) => T) =>
    Array.from({ length: length + 1 }, (_, i) => entry(Math.max(i - 1, 0)));
  const curvature = (i: number, j: number) => {
    if (i >= m || j >= m) return i === j ? HELPER_CURVATURE : 0;
    const moment = covariance[i * m + j] + (secondMoment ? mean[i] * mean[j] : 0);
    return moment / scale + (i === j ? TOLERANCES.ridge : 0);
  };
  const gain = (i: number) => (i < m ? mean[i] : costs && i >= tradeAt ? -costs[i - tradeAt] : 0);
  const normals = fromOne(count, () => fromOne(constraints.length, () => 0));
  constraints.forEach(({ terms }, k) => terms.forEach(([j, c]) => (normals[j + 1][k + 1] = c)));
  const { solution, message } = solveQP(
    fromOne(count, (i) => fromOne(count, (j) => curvature(i, j))),
    fromOne(count, (i) => (theta * gain(i)) / scale),
    normals,
    fromOne(constraints.length, (k) => constraints[k].atLeast),
    1,
  );
  return message === ""
    ? snap(
        region,
        tabulate(m, (i) => solution[i + 1]),
      )
    : undefined;
}
