import type { ByAsset, Figures, Point } from "../contract/results.js";
import type { Vector } from "../numerics/dense.js";
import type { PeriodFigures, Target } from "../rules/rule.js";
import type { Selection } from "./window/selection.js";

export function annualFigures(
  { mean, variance, ratio }: PeriodFigures,
  lambda: number | null,
  periodsPerYear: number,
): Figures {
  return {
    mean: periodsPerYear * mean,
    volatility: Math.sqrt(periodsPerYear * variance),
    reward: lambda === null ? null : periodsPerYear * (mean - lambda * variance),
    informationRatio: ratio === null ? null : Math.sqrt(periodsPerYear) * ratio,
  };
}

export type Labeller = <T>(entry: (i: number) => T) => ByAsset<T>;

/** Turns what is indexed like the window's vectors into a map by name, in the user's order. */
export function labeller({ assets, listed }: Selection): Labeller {
  const positions = new Map(assets.map((asset, i) => [asset, i]));
  const order = listed.map((asset) => positions.get(asset) ?? -1);
  const template = Object.fromEntries(listed.map((asset) => [asset, null]));
  return <T>(entry: (i: number) => T) => {
    // The template's keys are own properties, so a name such as __proto__ is assigned like any other.
    const map: ByAsset<T | null> = { ...template };
    for (const i of order) map[assets[i]] = entry(i);
    return map as ByAsset<T>;
  };
}

export const withNulls = (values: Vector): (number | null)[] =>
  Array.from(values, (value) => (Number.isNaN(value) ? null : value));

export const annualTarget = (
  { lambda, mean, level, isBest }: Target,
  periodsPerYear: number,
): Pick<Point, "lambda" | "target" | "level" | "isBest"> => ({
  lambda,
  ...(mean !== undefined && { target: periodsPerYear * mean }),
  ...(level !== undefined && { level }),
  ...(isBest && { isBest }),
});

export const lambdaOf = (tolerance: number | undefined) =>
  tolerance !== undefined && tolerance > 1e-12 ? 1 / (2 * tolerance) : null;
