import type { SourceReport } from "../contract/results.js";
import type { FilePlace, Finding, KeyPath } from "../findings/finding.js";
import type { History } from "../studies/history.js";
import type { Choices } from "./model.js";

/** Where bytes come from. Both methods refuse, at `at`, what cannot be read. */
export interface Files {
  /** The absolute paths that a path or glob names, sorted. */
  find(pattern: string, at: KeyPath): string[];
  /** `version` changes whenever the content may have. */
  open(file: string, at: KeyPath): { version: string; read(): Uint8Array };
}

/** What the editor needs in order to explain and complete the data. */
export interface DataCatalog {
  sources: (SourceReport & Choices & { path: KeyPath })[];
  series: { name: string; kind: "returns" | "predictor"; definedAt?: FilePlace }[];
}

/** What a strategy takes from its data. Faults in the rest do not concern it. */
export interface DataUse {
  /** Whether the strategy may hold the series, or names it. */
  isUsed(name: string): boolean;
  /** Whether it is the benchmark, a factor or a regressor. A gap in such a series moves the window back. */
  isSupporting(name: string): boolean;
  /** Whether the strategy asks for it by name, as an asset or in one of those roles. */
  isAskedFor?(name: string): boolean;
  /** The longest window that a method sets for itself. */
  longestWindow?: number;
  /** The first period of a backtest whose windows all have one length. */
  testsFrom?: string | number;
}

export interface LoadedData {
  findings: Finding[];
  /** Whatever could be read, also after an error. */
  catalog: DataCatalog;
  /** Absent after an error. */
  history?: History;
}
