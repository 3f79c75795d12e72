// Refits every asset's regression on a resample of its shocks z, as in (5.4) of Lai, Xing and Chen (2011).
// With deviations s the resampled returns are y* = Xβ̂ + s·z*, so the refit moves β̂ by the fit of s·z* alone:
//   Δβₖ = Σₜ aₜₖz*ₜ,  and the new shocks are  z*ₜ + Σₖ bₜₖΔβₖ,  where aₜₖ = sₜ·(X⁺)ₖₜ and bₜₖ = −Xₜₖ/sₜ.
import { Arena, padded, reused } from "../numerics/arena.js";
import { tabulateMatrix, type Vector } from "../numerics/dense.js";
import type { Regression } from "./regression.js";

interface Fitted {
  regression: Regression;
  deviations: Vector;
  /** The next period's regressors. */
  next: Vector;
}

const workspace = reused((m, n, terms) => {
  const width = padded(m);
  const arena = new Arena((2 * n * (terms + 1) + terms) * width + n);
  return {
    kernels: arena.kernels,
    shocks: arena.doubles(n * m + 4),
    factors: arena.doubles(2 * n * terms * width),
    out: arena.doubles(n * m + 4),
    slopes: arena.doubles(terms * width),
    draw: arena.integers(n),
    loaded: undefined as Vector | undefined,
  };
});

/** `shocks` is periods × assets. The function writes a resample's into `values`, and adds its change to `mean`. */
export function refitter(assets: Fitted[], shocks: Vector): (draw: Int32Array, values: Vector, mean: Vector) => void {
  const [m, n, width] = [assets.length, shocks.length / assets.length, padded(assets.length)];
  const terms = Math.max(...assets.map(({ next }) => next.length));
  const next = tabulateMatrix(terms, m, (k, i) => assets[i].next[k] ?? 0);

  function load(factors: Vector): void {
    factors.fill(0);
    assets.forEach(({ regression: { maps, columns }, deviations }, i) => {
      for (let k = 0; k < maps.length; k++) {
        for (let t = 0; t < n; t++) {
          factors[(t * terms + k) * width + i] = deviations[t] * maps[k][t];
          factors[((n + t) * terms + k) * width + i] = -columns[k][t] / deviations[t];
        }
      }
    });
  }
  return (draw, values, mean) => {
    const space = workspace(m, n, terms);
    const { out, slopes, factors } = space;
    if (space.loaded !== shocks) {
      space.shocks.set(shocks);
      load(factors);
      space.loaded = shocks;
    }
    space.draw.set(draw);
    const [shocksAt, drawAt] = [space.shocks.byteOffset, space.draw.byteOffset];
    space.kernels.refitShocks(out.byteOffset, slopes.byteOffset, shocksAt, factors.byteOffset, drawAt, n, terms, m);
    values.set(out.subarray(0, n * m));
    for (let k = 0; k < terms; k++) for (let i = 0; i < m; i++) mean[i] += next[k * m + i] * slopes[k * width + i];
  };
}
