import type { StarterAnswer, StarterChoices } from "../contract/protocol.js";
import type { BacktestResult, DataResult, OptimizeResult, SimulateResult } from "../contract/results.js";
import type { TableCatalog } from "../data/facts/catalog.js";
import type { DataCatalog } from "../data/types.js";
import type { Finding, KeyPath } from "../findings/finding.js";

export interface Results {
  /** Reads the data and checks the strategy against it, without solving. */
  validate: { studies: ("optimize" | "backtest" | "simulate")[] };
  data: DataResult;
  optimize: OptimizeResult;
  backtest: BacktestResult;
  simulate: SimulateResult;
}

export type Study = keyof Results;

/** A table of facts as it is written. Where no sheet is named, `column` finds it. */
export interface TableRequest {
  file: string;
  sheet?: string;
  column?: string;
}

export interface Request<S extends Study = Study> {
  study: S;
  text: string;
  /** The absolute folder that the strategy's paths start from. */
  folder: string;
  /** The run was not asked for. If it would be very long it gives `run-deferred` and no result. */
  automatic?: boolean;
  /** The bootstrap's figures will not be shown, so resamples are drawn only where the weights need them. */
  skipsInSample?: boolean;
  /** The tables to describe for the editor, whether or not the text is valid. */
  tables?: TableRequest[];
}

/** By a data file's absolute path: its SHA-256 as it was read, and where the strategy asks for it. */
export type Hashes = Map<string, { sha256: string; places: KeyPath[] }>;

export interface Response<S extends Study = Study> {
  /** All of them, those of the text alone included. */
  findings: Finding[];
  /** Absent after an error. */
  result?: Results[S];
  catalog?: DataCatalog;
  /** Those that were asked for and could be read. */
  tables?: TableCatalog[];
  /** The absolute paths and globs that the answer depends on, whether or not they exist. */
  inputs: string[];
  hashes?: Hashes;
  /** The resamples solved for this response. Cached work counts for nothing. */
  pathsTraced: number;
}

export interface RunControl {
  /** On abort, the run rejects with the signal's reason. It rejects for no other cause. */
  signal?: AbortSignal;
  onProgress?: (done: number, total: number) => void;
  onProvisional?: (result: OptimizeResult) => void;
}

export type NewStrategy = Omit<StarterAnswer, "error"> & { findings: Finding[] };

/** Backtests and simulations pause while any other study runs. */
export interface Engine {
  run<S extends Study>(request: Request<S>, control?: RunControl): Promise<Response<S>>;
  /** The text of a new strategy, to be saved in `folder`, for a data file or a folder of them. */
  starter(dataPath: string, folder: string, choices?: StarterChoices): Promise<NewStrategy>;
  dispose(): Promise<void>;
}

/** Such a study gives way to any other, so that a save never waits behind it. */
export const isBackground = ({ study }: Request): boolean => study === "backtest" || study === "simulate";
