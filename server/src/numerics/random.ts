/** Streams that serve different ends never overlap, whatever their seed and number. */
const PURPOSES = { resample: 1, prior: 2, simulation: 3, comparison: 4, start: 5, projection: 6 };

function scramble(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return value ^ (value >>> 16);
}

/** The sfc32 generator, started from (purpose, seed, number), so that no stream depends on the order of work. */
export class Random {
  private readonly state = new Int32Array(4);
  private spare = NaN;

  constructor(purpose: keyof typeof PURPOSES, seed: number, number: number) {
    this.state.set([scramble(seed + 0x9e3779b9), scramble(number + 0x7f4a7c15), scramble(PURPOSES[purpose]), 1]);
    for (let i = 0; i < 16; i++) this.bits();
  }

  bits(): number {
    const state = this.state;
    const b = state[1];
    const c = state[2];
    const result = (state[0] + b + state[3]++) | 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + result;
    return result >>> 0;
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    return (this.bits() + 0.5) / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.uniform() * limit);
  }

  /** Fills `draw` with row numbers, drawn with replacement. */
  rows(draw: Int32Array): Int32Array {
    for (let t = 0; t < draw.length; t++) draw[t] = this.below(draw.length);
    return draw;
  }

  /** Box–Muller. */
  normal(): number {
    const spare = this.spare;
    this.spare = NaN;
    if (!Number.isNaN(spare)) return spare;
    const radius = Math.sqrt(-2 * Math.log(this.uniform()));
    const angle = 2 * Math.PI * this.uniform();
    this.spare = radius * Math.sin(angle);
    return radius * Math.cos(angle);
  }

  /** Marsaglia and Tsang's gamma sampler; needs 1 degree of freedom, or at least 2. */
  chiSquare(degrees: number): number {
    if (degrees === 1) return this.normal() ** 2;
    const d = degrees / 2 - 1 / 3;
    for (;;) {
      const x = this.normal();
      const step = x / Math.sqrt(9 * d);
      if (step <= -1) continue;
      const excess = step * (3 + step * (3 + step));
      if (Math.log(this.uniform()) < (x * x) / 2 + d * (3 * Math.log1p(step) - excess)) return 2 * d * (1 + excess);
    }
  }
}
