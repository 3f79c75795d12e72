// What every editor feature works from. Features are plain functions of it, and speak in offsets.
import type { TableCatalog } from "../data/facts/catalog.js";
import type { DataCatalog } from "../data/types.js";
import type { KeyPath } from "../findings/finding.js";
import type { StrategyDocument } from "../strategy/syntax/document.js";
import { valueAt } from "../strategy/syntax/schema.js";
import type { BacktestResult, OptimizeResult, SimulateResult } from "../contract/results.js";

export const COMPUTATIONS = ["optimize", "backtest", "simulate"] as const;

export type Computation = (typeof COMPUTATIONS)[number];

/** Results that belong together: of one strategy, on one state of its data. */
export interface Computed {
  /** The text that they were computed from. */
  document: StrategyDocument;
  optimize?: OptimizeResult;
  backtest?: BacktestResult;
  simulate?: SimulateResult;
  /** The text or the data has changed since. */
  stale: boolean;
}

export interface Analysis {
  document: StrategyDocument;
  catalog?: DataCatalog;
  tables?: TableCatalog[];
  results?: Computed;
}

/** Why a request cannot be met, for the user to read. */
export interface Declined {
  reason: string;
}

/** Remembers a function of a document for as long as the document lives. */
export function perDocument<T>(compute: (document: StrategyDocument) => T): (document: StrategyDocument) => T {
  const known = new WeakMap<StrategyDocument, T>();
  return (document) => {
    const value = known.get(document) ?? compute(document);
    known.set(document, value);
    return value;
  };
}

export const sameValue = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** Whether `path` has these steps; "*" stands for any one. */
export const pathIs = (path: KeyPath, ...steps: KeyPath): boolean =>
  path.length === steps.length && steps.every((step, i) => step === "*" || step === path[i]);

/** The studies that the file has sections for. */
export function studiesOf({ value }: StrategyDocument): Computation[] {
  const sections = { optimize: ["data", "assumptions"], backtest: ["backtest"], simulate: ["simulation"] };
  return COMPUTATIONS.filter((study) => sections[study].some((key) => valueAt(value, [key]) !== undefined));
}
