// A quadratic program under a limit on the CVaR, by cutting planes (Künzi-Bay and Mayer, 2006).
// The CVaR of w is the largest of finitely many linear functions gᵀw, one for each set of periods that could be the
// tail. Each round solves the program and, if the limit is broken, adds the row gᵀw ≤ limit of the solution's own tail.
// The next optimum is then reached by raising that row's multiplier, as in Goldfarb and Idnani's (1983) dual method.
import { Breakdown } from "../numerics/arena.js";
import { checkpoint } from "../numerics/checkpoint.js";
import { dot, largestSize, type Vector } from "../numerics/dense.js";
import { tailOfLosses } from "../numerics/tail.js";
import { FREE, type Objective } from "./active-set.js";
import { feasiblePoint } from "./feasibility.js";
import { type CvarLimit, refuseUnsolved } from "./minimiser.js";
import { type Region, type Row, snap } from "./region.js";
import type { ScenarioRisk } from "./scenario-risk.js";
import { TOLERANCES } from "./tolerances.js";
import { checkedWeights, settle, solveAt, unlessBrokenDown } from "./trace.js";

const MOST_ROUNDS = 5000;
const MOST_PLACES = 200;
const SPARE_ROWS = 30;
const ON_THE_LIMIT = 1e-9;

/** Each asset's mean loss in the tail of w. */
function gradientAt(risk: ScenarioRisk, w: Vector): Vector {
  const { values } = risk.lossesOf(w);
  const threshold = tailOfLosses(values, risk.measure.confidence).var;
  const gradient = new Float64Array(w.length);
  let rest = 1;
  const tied: number[] = [];
  for (let t = 0; t < values.length; t++) {
    if (values[t] === threshold) tied.push(t);
    if (values[t] <= threshold) continue;
    risk.addLosses(gradient, 1 / risk.tailPeriods, t);
    rest -= 1 / risk.tailPeriods;
  }
  for (const t of tied) risk.addLosses(gradient, rest / tied.length, t);
  return gradient;
}

function rowOf(gradient: Vector, most: number): Row {
  const size = largestSize(gradient) || 1;
  return { linear: gradient.map((value) => value / size), lower: -Infinity, upper: most / size };
}

type Solver = (
  objective: Objective,
  theta: number,
  region: Region,
  feasible: Vector,
  limit: CvarLimit,
) => { weights?: Vector };

const inOneWalk: Solver = (objective, theta, region, feasible, { risk, most }) => {
  const m = feasible.length;
  const unused: Row = { linear: new Float64Array(m), lower: -Infinity, upper: Infinity };
  // No more cuts than assets or periods can be active together. Should the places run out, the other way takes over.
  const places = Math.min(m, risk.periods, MOST_PLACES) + 2;
  const wider = { ...region, rows: [...region.rows, ...new Array<Row>(places).fill(unused)] };
  const homotopy = settle(objective, wider, { feasible }, theta);
  const { state } = homotopy;
  const first = state.total - places;
  for (let round = 0, place = 0; round < MOST_ROUNDS; round++) {
    const gradient = gradientAt(risk, state.weights);
    const excess = () => dot(gradient, state.weights) - most;
    if (excess() <= ON_THE_LIMIT) return { weights: snap(region, checkedWeights(homotopy).slice()) };
    place = state.side.indexOf(FREE, first + place + 1) - first;
    if (!(place >= 0 && place < places)) place = state.side.indexOf(FREE, first) - first;
    if (!(place >= 0 && place < places)) break;
    state.aimAtRow(first + place, rowOf(gradient, most));
    const multiplier = homotopy.follow(TOLERANCES.farthestTheta, undefined, first + place);
    if (excess() > TOLERANCES.accepted && multiplier > TOLERANCES.farthestTheta / 2) return {};
    if (excess() > ON_THE_LIMIT) break;
    state.holdRow(first + place, multiplier);
  }
  throw new Breakdown();
};

/** Where rounding breaks the walk down, each round starts afresh. */
const roundByRound: Solver = (objective, theta, region, near, limit) => {
  const { risk, most } = limit;
  let w = near;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    checkpoint();
    const cut = { ...region, rows: [...region.rows, ...limit.gradients.map((gradient) => rowOf(gradient, most))] };
    const feasible = feasiblePoint(cut, w);
    if (!feasible) return {};
    w = solveAt(objective, cut, feasible, theta);
    const gradient = gradientAt(risk, w);
    if (dot(gradient, w) <= most + ON_THE_LIMIT) return { weights: w };
    // Without its slack rows the optimum is the same, so the loss still rises from round to round.
    if (limit.gradients.length > w.length + SPARE_ROWS) {
      limit.gradients = limit.gradients.filter((kept) => dot(kept, w) > most - ON_THE_LIMIT);
    }
    limit.gradients.push(gradient);
  }
  return refuseUnsolved(`the CVaR was still over its limit after ${MOST_ROUNDS} rounds`);
};

/** The optimum at θ, from a point of the region. Undefined if no portfolio meets the limit. */
export const solveWithinCvar = (...problem: Parameters<Solver>): Vector | undefined =>
  (unlessBrokenDown(() => inOneWalk(...problem)) ?? roundByRound(...problem)).weights;
