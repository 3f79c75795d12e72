// Numbers as text.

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

type Figure = number | null | undefined;

export const fixed = (value: Figure, digits = 2): string =>
  value == null ? "n/a" : value.toFixed(digits).replace(/^-(?=[0.]+$)/, "");

export const percentage = (value: Figure, digits = 1): string =>
  value == null ? "n/a" : `${fixed(100 * value, digits)}%`;

export const signed = (text: string): string => (/^[\d.]*[1-9]/.test(text) ? `+${text}` : text);

export const brief = (value: Figure, digits = 4): string =>
  value == null ? "n/a" : String(Number(value.toPrecision(digits)));

export const amount = (value: number): string => value.toLocaleString("en-US", { maximumFractionDigits: 2 });

/** With at least two decimals. A price may need more than a sum does. */
export const money = (value: number, mostDecimals = 2): string =>
  value.toLocaleString("en-US", {
    minimumFractionDigits: 2,
    maximumFractionDigits: mostDecimals,
    signDisplay: "negative",
  });

/** A sum that is only roughly known, to three digits. */
export const roughly = (value: number): string => value.toLocaleString("en-US", { maximumSignificantDigits: 3 });

/** With `digits` decimals, or for a large number with as many more significant digits. */
export const quantity = (value: number, digits = 2): string =>
  Math.abs(value) < 1000
    ? fixed(value, digits)
    : value.toLocaleString("en-US", { maximumSignificantDigits: 3 + digits });
