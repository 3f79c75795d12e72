import type { Realized } from "./results.js";

/** Percentages rounded so that they keep their sum: the largest remainders round up. A zero stays zero. */
export function roundedWeights(weights: number[], decimals: number): number[] {
  const unitsPerPercent = 10 ** decimals;
  const exact = weights.map((weight) => weight * 100 * unitsPerPercent);
  const units = exact.map((value) => Math.floor(value + 1e-7));
  const short = Math.round(exact.reduce((sum, value, i) => sum + value - units[i], 0));
  const byRemainder = [...units.keys()].sort((a, b) => exact[b] - units[b] - (exact[a] - units[a]));
  for (const i of byRemainder.slice(0, short)) units[i] += 1;
  return units.map((value) => value / unitsPerPercent);
}

const twoPlaces = (value: number | null) => (value === null ? "n/a" : value.toFixed(2).replace(/^-(0\.00)$/, "$1"));

/** "IR 1.77 est. · 0.03 ± 0.51 realised". */
export function ratioText(estimated: number | null, realized?: Realized): string {
  const estimate = estimated === null ? "IR n/a" : `IR ${twoPlaces(estimated)} est.`;
  if (!realized) return estimate;
  const margin = realized.margin === null ? "" : ` ± ${twoPlaces(realized.margin)}`;
  return `${estimate} · ${twoPlaces(realized.informationRatio)}${margin} realised`;
}
