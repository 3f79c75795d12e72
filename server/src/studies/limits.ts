import { type KeyPath, refuse } from "../findings/finding.js";

export const STUDY_LIMITS = {
  /** In one window, after universe.select. */
  assets: 2000,
  /** Periods × assets in one window. */
  windowCells: 20_000_000,
  /** Resamples × assets. */
  resampledAssets: 1_500_000,
  lambdas: 200,
  /** Test periods × assets × methods. */
  backtestCells: 20_000_000,
  /** A run that was not asked for waits for its command if it is estimated to take longer, in seconds. */
  automaticSeconds: 30,
};

export function requireWithin(
  limit: keyof typeof STUDY_LIMITS,
  value: number,
  what: string,
  at: KeyPath,
  remedy: string,
): void {
  if (value <= STUDY_LIMITS[limit]) return;
  const [given, most] = [value, STUDY_LIMITS[limit]].map((number) => number.toLocaleString("en-US"));
  refuse("limit-exceeded", at, `${what} come to ${given}, and the limit is ${most}. ${remedy}`);
}
