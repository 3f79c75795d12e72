// A quadratic program under a limit on the CVaR, by cutting planes (Künzi-Bay and Mayer, 2006).
// The CVaR of w is the largest of finitely many linear functions gᵀw, one for each set of periods that could be the
// tail. Each round solves the program and, if the limit is broken, adds the row gᵀw ≤ limit of the solution's own tail.
import { checkpoint } from "../numerics/checkpoint.js";
import { dot, largestSize, type Vector } from "../numerics/dense.js";
import { tailOfLosses } from "../numerics/tail.js";
import { feasiblePoint } from "./feasibility.js";
import { type CvarLimit, refuseUnsolved } from "./minimiser.js";
import type { Region, Row } from "./region.js";
import type { ScenarioRisk } from "./scenario-risk.js";

const MOST_ROUNDS = 5000;
const SPARE_ROWS = 30;
const ON_THE_LIMIT = 1e-9;

/** Each asset's mean loss in the tail of w. */
function gradientAt(risk: ScenarioRisk, w: Vector): Vector {
  const { values } = risk.lossesOf(w);
  const threshold = tailOfLosses(values, risk.measure.confidence).var;
  const gradient = new Float64Array(w.length);
  let rest = 1;
  values.forEach((loss, t) => {
    if (loss <= threshold) return;
    risk.addLosses(gradient, 1 / risk.tailPeriods, t);
    rest -= 1 / risk.tailPeriods;
  });
  const tied = values.filter((loss) => loss === threshold).length;
  values.forEach((loss, t) => loss === threshold && risk.addLosses(gradient, rest / tied, t));
  return gradient;
}

function rowOf(gradient: Vector, most: number): Row {
  const size = largestSize(gradient) || 1;
  return { linear: gradient.map((value) => value / size), lower: -Infinity, upper: most / size };
}

/** `solve` gives the optimum of a region from a point in it. Undefined if no portfolio meets the limit. */
export function solveWithinCvar(
  solve: (region: Region, feasible: Vector) => Vector,
  region: Region,
  near: Vector,
  limit: CvarLimit,
): Vector | undefined {
  const { risk, most } = limit;
  let w = near;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    checkpoint();
    const cut = { ...region, rows: [...region.rows, ...limit.gradients.map((gradient) => rowOf(gradient, most))] };
    const feasible = feasiblePoint(cut, w);
    if (!feasible) return undefined;
    w = solve(cut, feasible);
    const gradient = gradientAt(risk, w);
    if (dot(gradient, w) <= most + ON_THE_LIMIT) return w;
    // Without its slack rows the optimum is the same, so the loss still rises from round to round.
    if (limit.gradients.length > w.length + SPARE_ROWS) {
      limit.gradients = limit.gradients.filter((kept) => dot(kept, w) > most - ON_THE_LIMIT);
    }
    limit.gradients.push(gradient);
  }
  return refuseUnsolved(`the CVaR was still over its limit after ${MOST_ROUNDS} rounds`);
}
