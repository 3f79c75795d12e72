// The steps of solver/simplex.ts, which explains the arrays. Its tableau is stored column by column.
import { Doubles, Integers, NO_DOUBLES, NO_INTEGERS, padded } from "./arrays";

/** As in solver/simplex.ts. */
const NOISE = 1e-10;

/** What `improve` has come to. */
const UNFINISHED = 0;
const OPTIMAL = 1;
const UNBOUNDED = 2;

let columns = 0;
let rows = 0;
let height = 0;
let firstPeriod = 0;
let tailSlope: f64 = 0;
// prettier-ignore
let tableau = NO_DOUBLES, values = NO_DOUBLES, slopes = NO_DOUBLES, low = NO_DOUBLES, high = NO_DOUBLES;
/** The rate at which each column changes the objective through the basic variables, and its sum of squares. */
// prettier-ignore
let prices = NO_DOUBLES, lengths = NO_DOUBLES;
/** The variable of each row and column. */
// prettier-ignore
let inRow = NO_INTEGERS, inColumn = NO_INTEGERS;
/** The rows whose kinks lie ahead on an edge, and how far. */
// prettier-ignore
let ahead = NO_INTEGERS, distances = NO_DOUBLES;

/** Four arrays over the variables follow each other at `byVariable`. `room` has 3 · (columns + rows) doubles. */
export function bindSimplex(
  columnCount: i32,
  rowCount: i32,
  matrix: Doubles,
  byVariable: Doubles,
  room: Doubles,
): void {
  columns = columnCount;
  rows = rowCount;
  height = padded(rows);
  tableau = matrix;
  values = byVariable;
  slopes = values.from(columns + rows);
  low = slopes.from(columns + rows);
  high = low.from(columns + rows);
  prices = room;
  lengths = prices.from(columns);
  distances = lengths.from(columns);
  inColumn = changetype<Integers>(distances.from(rows));
  inRow = changetype<Integers>(distances.from(rows + columns));
  ahead = changetype<Integers>(distances.from(2 * rows + columns));
}

/** The weights' and the limits' entries are in place. This adds the periods', from their returns over `unit`. */
export function startSimplex(returns: Doubles, periods: i32, unit: f64, slope: f64): void {
  // prettier-ignore
  const m = columns - 1, limits = rows - periods, scale = -1 / unit;
  firstPeriod = columns + limits;
  tailSlope = slope;
  for (let j = 0; j < columns; j++) {
    inColumn[j] = j;
    lengths[j] = 1;
    prices[j] = slopes[j] = 0;
  }
  for (let i = 0; i < m; i++) {
    const own = tableau.from(i * height + limits);
    for (let t = 0, at = i; t < periods; t++, at += m) own[t] = scale * returns[at];
  }
  for (let i = 0; i < rows; i++) {
    inRow[i] = columns + i;
    slopes[columns + i] = 0;
    tableau[m * height + i] = i < limits ? 0 : -1;
    if (i >= limits && values[columns + i] > 0) crossKink(i);
  }
}

/** Takes up to `most` steps. */
export function improve(most: i32): i32 {
  for (let step = 0; step < most; step++) {
    const column = steepestColumn();
    if (column < 0) return OPTIMAL;
    if (!followEdge(column)) return UNBOUNDED;
  }
  return UNFINISHED;
}

/**
 * At the optimum, gives the variables outside the basis the slopes with which the gradient vanishes. Gives the largest
 * gain along an edge, which is 0 if another portfolio is as good.
 */
export function settleSlopes(): f64 {
  let flattest = -Infinity;
  for (let j = 0; j < columns; j++) {
    flattest = max(flattest, max(gainOf(j, 1), gainOf(j, -1)));
    slopes[inColumn[j]] = -prices[j];
  }
  return flattest;
}

/** Moves the period of a row into the tail, or out of it. */
function crossKink(row: i32): void {
  const period = inRow[row];
  const change = slopes[period] > 0 ? -tailSlope : tailSlope;
  slopes[period] += change;
  for (let j = 0; j < columns; j++) prices[j] += change * tableau[j * height + row];
}

/** The objective's slope in a variable outside the basis, on one side of it. It is infinite at a bound. */
function ownSlope(variable: i32, sign: f64): f64 {
  if (variable >= firstPeriod) return sign > 0 ? tailSlope : 0;
  const value = values[variable];
  if (sign > 0 ? value >= high[variable] : value <= low[variable]) return sign * Infinity;
  return variable === columns - 1 ? 1 : 0;
}

function gainOf(column: i32, sign: f64): f64 {
  return -sign * (prices[column] + inline.always(ownSlope(inColumn[column], sign)));
}

/** −1 at the optimum. */
function steepestColumn(): i32 {
  let steepest = -1;
  let most: f64 = 0;
  for (let j = 0; j < columns; j++) {
    const either = f64x2.pmax(f64x2.splat(inline.always(gainOf(j, 1))), f64x2.splat(inline.always(gainOf(j, -1))));
    const gain = f64x2.extract_lane(either, 0);
    if ((<i32>(gain <= NOISE)) | (<i32>(gain * gain <= most * (1 + lengths[j])))) continue;
    most = (gain * gain) / (1 + lengths[j]);
    steepest = j;
  }
  return steepest;
}

/** Moves a column's variable for as long as the objective falls. False if that is without end. */
function followEdge(column: i32): bool {
  const entering = inColumn[column];
  const sign: f64 = gainOf(column, 1) > 0 ? 1 : -1;
  const rates = tableau.from(column * height);
  let end = entering >= firstPeriod ? sign * Infinity : sign > 0 ? high[entering] : low[entering];
  let length = sign * (end - values[entering]);
  let leaving = -1;
  let kinks = 0;
  for (let i = 0; i < rows; i++) {
    const rate = sign * rates[i];
    const variable = inRow[i];
    if (abs(rate) < NOISE) continue;
    if (variable >= firstPeriod) {
      ahead[kinks] = i;
      distances[kinks] = -values[variable] / rate;
      kinks += (<i32>(rate < 0)) ^ (<i32>(slopes[variable] === 0));
      continue;
    }
    const limit = select(high, low, rate > 0)[variable];
    const distance = (limit - values[variable]) / rate;
    if (distance >= length) continue;
    length = distance;
    leaving = i;
    end = limit;
  }

  for (let gain = gainOf(column, sign); kinks > 0;) {
    let nearest = 0;
    let least = distances[0];
    for (let k = 1; k < kinks; k++) {
      nearest = select(k, nearest, distances[k] < least);
      least = f64x2.extract_lane(f64x2.pmin(f64x2.splat(least), f64x2.splat(distances[k])), 0);
    }
    if (least >= length) break;
    const row = ahead[nearest];
    gain -= tailSlope * abs(rates[row]);
    if (gain <= NOISE) {
      length = least;
      leaving = row;
      end = 0;
      break;
    }
    crossKink(row);
    ahead[nearest] = ahead[--kinks];
    distances[nearest] = distances[kinks];
  }
  if (length === Infinity) return false;

  slopes[entering] = ownSlope(entering, sign);
  const step = sign * max(length, 0);
  for (let i = 0; i < rows; i++) values[inRow[i]] += step * rates[i];
  values[entering] += step;
  values[leaving < 0 ? entering : inRow[leaving]] = end;
  if (leaving >= 0) exchange(leaving, column);
  return true;
}

/** Exchanges the variables of a row and a column. */
function exchange(row: i32, column: i32): void {
  const entering = inColumn[column];
  const pivot = tableau.from(column * height);
  const price = (prices[column] + slopes[entering]) / pivot[row];
  for (let j = 0; j < columns; j++) prices[j] -= price * tableau[j * height + row];
  prices[column] = price - slopes[inRow[row]];
  inColumn[column] = inRow[row];
  inRow[row] = entering;

  const size = height;
  const scale = f64x2.splat(1 / pivot[row]);
  pivot[row] = 1;
  for (let i = 0; i < size; i += 2) pivot.setPair(i, f64x2.mul(scale, pivot.pair(i)));
  for (let j = 0; j < columns; j++) {
    const own = tableau.from(j * size);
    const by = f64x2.splat(j === column ? 0 : own[row]);
    if (j !== column) own[row] = 0;
    let first = f64x2.splat(0);
    let second = first;
    for (let to = own.address, from = pivot.address, last = to + (size << 3); to < last; to += 32, from += 32) {
      const a = f64x2.sub(v128.load(to), f64x2.mul(by, v128.load(from)));
      const b = f64x2.sub(v128.load(to, 16), f64x2.mul(by, v128.load(from, 16)));
      v128.store(to, a);
      v128.store(to, b, 16);
      first = f64x2.add(first, f64x2.mul(a, a));
      second = f64x2.add(second, f64x2.mul(b, b));
    }
    first = f64x2.add(first, second);
    lengths[j] = f64x2.extract_lane(first, 0) + f64x2.extract_lane(first, 1);
  }
}
