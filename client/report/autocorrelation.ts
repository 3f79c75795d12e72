import { sum } from "./reading.js";

/**
 * Sample autocorrelations at lags 1 to `most`, and the band that holds 95% of them when returns are independent.
 * A pair with a gap is left out. A constant or very short series has none.
 */
export function autocorrelations(values: readonly (number | null)[], most: number) {
  const known = values.filter((value) => value !== null);
  const mean = sum(known) / known.length;
  const squares = sum(known.map((value) => (value - mean) ** 2));
  const lags = squares > 1e-24 ? Math.min(most, Math.floor(known.length / 2)) : 0;
  const atLag = (lag: number) =>
    sum(
      values.slice(lag).map((later, t) => {
        const earlier = values[t];
        return later === null || earlier === null ? 0 : (later - mean) * (earlier - mean);
      }),
    ) / squares;
  return { values: Array.from({ length: lags }, (_, i) => atLag(i + 1)), band: 1.96 / Math.sqrt(known.length) };
}
