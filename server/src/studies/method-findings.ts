// Where the findings of a fit are shown, and what they are called.
import { type Finding, finding, type KeyPath, Refusal } from "../findings/finding.js";
import { Breakdown } from "../numerics/arena.js";

/** Puts the findings that have no place of their own on the method's line. */
export const placedOn = ({ at }: { at: KeyPath }, findings: Finding[]): Finding[] =>
  findings.map((found) => (found.at.path.length === 0 ? { ...found, at: { path: at } } : found));

export const prefixed = (prefix: string, findings: Finding[]): Finding[] =>
  findings.map((found) => ({ ...found, message: prefix + found.message }));

/** The findings of an error that bad input explains. Any other is thrown on. */
export function findingsOf(error: unknown): Finding[] {
  if (error instanceof Refusal) return error.findings;
  if (!(error instanceof Breakdown)) throw error;
  const message =
    "Rounding kept the solver from a portfolio. Remove assets or constraints that nearly repeat each other, and check for returns or limits of extreme size.";
  return [finding("ill-conditioned", [], message)];
}
