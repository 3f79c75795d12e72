// The mean and the second moment of a path's portfolios along its segments, for rules/bootstrap/scores.ts.
import { Doubles, Integers, padded } from "./arrays";
import { addScaled, combineRows } from "./dense";

// The fields of a segment, as in solver/path.ts.
const LENGTH = 1;
const COST = 4;
const COST_SLOPE = 5;
const MOVES_END = 6;
const PATH_STRIDE = 7;
// The fields of its scores, as in rules/bootstrap/scores.ts.
const E0 = 4;
const E1 = 5;
const Q0 = 6;
const Q1 = 7;
const Q2 = 8;
const SCORE_STRIDE = 9;

/** wᵀμ and wᵀΣw at the start of the next segment. */
let gross: f64 = 0;
let variance: f64 = 0;

/** Starts a branch at w, and sets `product` to Σw. `rows` and `by` are room to work in. */
export function beginScores(
  w: Doubles,
  m: i32,
  mean: Doubles,
  covariance: usize,
  product: Doubles,
  rows: Integers,
  by: Doubles,
): void {
  let held = 0;
  for (let i = 0; i < m; i++) {
    rows[held] = i;
    by[held] = w[i];
    held += <i32>(w[i] !== 0);
  }
  combineRows(product.address, covariance, padded(m), rows.address, by.address, held, padded(m));
  gross = variance = 0;
  for (let p = 0; p < held; p++) {
    gross += by[p] * mean[rows[p]];
    variance += by[p] * product[rows[p]];
  }
}

/** Scores the next `count` segments. Their moves are `assets` and `slopes`, which lack the `earlier` ones. */
export function scoreSegments(
  scores: Doubles,
  segments: Doubles,
  count: i32,
  earlier: i32,
  assets: Integers,
  slopes: Doubles,
  mean: Doubles,
  covariance: usize,
  product: Doubles,
  change: Doubles,
  width: i32,
): void {
  for (let k = 0, from = 0; k < count; k++) {
    const segment = segments.from(PATH_STRIDE * k);
    const length = segment[LENGTH];
    const to = <i32>segment[MOVES_END] - earlier;
    // With s the slopes, these are sᵀμ, sᵀΣw and sᵀΣs.
    // prettier-ignore
    let gain: f64 = 0, cross: f64 = 0, bend: f64 = 0;
    if (to > from) {
      const rows = assets.address + (from << 2);
      combineRows(change.address, covariance, width, rows, slopes.from(from).address, to - from, width);
      for (; from < to; from++) {
        // prettier-ignore
        const slope = slopes[from], i = assets[from];
        gain += slope * mean[i];
        cross += slope * product[i];
        bend += slope * change[i];
      }
      addScaled(product.address, change.address, length, width);
    }
    const out = scores.from(SCORE_STRIDE * k);
    const net = gross - segment[COST];
    const netGain = gain - segment[COST_SLOPE];
    out.setPair(0, segment.pair(0));
    out.setPair(2, segment.pair(2));
    out[E0] = net;
    out[E1] = netGain;
    out[Q0] = variance + net * net;
    out[Q1] = 2 * (cross + net * netGain);
    out[Q2] = bend + netGain * netGain;
    gross += length * gain;
    variance += length * (2 * cross + length * bend);
  }
}
