// The loops of solver/homotopy.ts over all assets, without branches, which the processor could not predict.

let assets: usize;
let stride: usize;
let point: usize;
let gradient: usize;
let low: usize;
let high: usize;
let side: usize;
let pull: usize;
let product: usize;
let velocity: usize;
let distances: usize;

export function bindSteps(
  assetCount: usize,
  rowLength: usize,
  pointAt: usize,
  gradientAt: usize,
  lowAt: usize,
  highAt: usize,
  sideAt: usize,
  pullAt: usize,
  productAt: usize,
  velocityAt: usize,
  distancesAt: usize,
): void {
  assets = assetCount;
  stride = rowLength;
  point = pointAt;
  gradient = gradientAt;
  low = lowAt;
  high = highAt;
  side = sideAt;
  pull = pullAt;
  product = productAt;
  velocity = velocityAt;
  distances = distancesAt;
}

/** velocity = the members' solution, and 0 elsewhere. Gives the largest speed of a weight. */
export function spreadVelocity(members: usize, solution: usize, size: usize): f64 {
  const target = velocity;
  for (let at = target, end = target + (stride << 3); at < end; at += 32) {
    v128.store(at, f64x2.splat(0));
    v128.store(at, f64x2.splat(0), 16);
  }
  let fastest = f64x2.splat(0);
  for (let p: usize = 0; p < size; p++) {
    const member = load<usize>(members + (p << 2));
    const rate = v128.load64_splat(solution + (p << 3));
    v128.store64_lane(target + (member << 3), rate, 0);
    if (member < assets) fastest = f64x2.pmax(fastest, f64x2.abs(rate));
  }
  return f64x2.extract_lane(fastest, 0);
}

/**
 * Writes how far each asset is from its next event: a free one reaching the end of its piece, or a resting one being
 * released. A slack under `tie` counts as none, and a rate under its noise as still. Gives the first of the nearest.
 */
export function nearestAsset(weightNoise: f64, gradientNoise: f64, tie: f64): usize {
  const zero = f64x2.splat(0);
  const never = f64x2.splat(Infinity);
  const end = assets << 3;
  const out = distances;
  let nearest = never;
  let isAsset = f64x2.eq(zero, zero);
  for (let at: usize = 0; at < end; at += 16) {
    if (at + 8 === end) isAsset = i64x2.replace_lane(isAsset, 1, 0);
    const place = v128.load(side + at);
    const isFree = f64x2.eq(place, zero);
    const rate = v128.load(velocity + at);
    const limit = v128.bitselect(v128.load(high + at), v128.load(low + at), f64x2.gt(rate, zero));
    const room = v128.xor(f64x2.sub(limit, v128.load(point + at)), v128.and(rate, f64x2.splat(-0.0)));
    const sign = v128.andnot(place, f64x2.gt(place, f64x2.splat(1)));
    const slack = v128.or(v128.and(room, isFree), v128.andnot(f64x2.mul(sign, v128.load(gradient + at)), isFree));
    const speed = f64x2.abs(rate);
    const pressure = f64x2.mul(sign, f64x2.sub(v128.load(pull + at), v128.load(product + at)));
    const moves = v128.or(f64x2.gt(speed, f64x2.splat(weightNoise)), f64x2.gt(pressure, f64x2.splat(gradientNoise)));
    const distance = f64x2.div(v128.andnot(slack, f64x2.lt(slack, f64x2.splat(tie))), f64x2.add(speed, pressure));
    const counted = v128.bitselect(distance, never, v128.and(moves, isAsset));
    v128.store(out + at, counted);
    nearest = f64x2.pmin(nearest, counted);
  }
  nearest = f64x2.pmin(nearest, v128.shuffle<f64>(nearest, nearest, 1, 0));
  for (let at: usize = 0; at < end; at += 16) {
    const lanes = i64x2.bitmask(f64x2.eq(v128.load(out + at), nearest));
    if (lanes !== 0) return (at >> 3) + <usize>(~lanes & 1);
  }
  return 0;
}

/** point += length · velocity, and gradient += length · (product − pull) */
export function advance(length: f64): void {
  const by = f64x2.splat(length);
  for (let at: usize = 0, end = stride << 3; at < end; at += 16) {
    const change = f64x2.sub(v128.load(product + at), v128.load(pull + at));
    v128.store(point + at, f64x2.add(v128.load(point + at), f64x2.mul(by, v128.load(velocity + at))));
    v128.store(gradient + at, f64x2.add(v128.load(gradient + at), f64x2.mul(by, change)));
  }
}
