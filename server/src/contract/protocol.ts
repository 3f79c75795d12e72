// What the extension says to the server beyond the language server protocol, and to the bundle that downloads.
import type { BacktestResult, Diagnostic, OptimizeResult, SimulateResult } from "./results.js";

/** The `frontierLens` settings section. */
export interface Settings {
  runOnSave: boolean;
  inlayHints: boolean;
  /** 0 is one for each core, up to 16. */
  threads: number;
}

export interface InitializationOptions {
  /** False in an untrusted workspace: the YAML is checked, and no data is read. Default: true. */
  trusted?: boolean;
  /** The client handles REPORT and STATUS, shows progress itself, and has SHOW_REPORT_COMMAND and PANEL_COMMANDS. */
  reportPanel?: boolean;
}

/** For workspace/executeCommand. The first argument is the strategy's URI. */
export const SERVER_COMMANDS = {
  optimize: "frontierLens.server.optimize",
  backtest: "frontierLens.server.backtest",
  simulate: "frontierLens.server.simulate",
  cancel: "frontierLens.server.cancel",
  /** Adds a backtest section through workspace/applyEdit. */
  addBacktest: "frontierLens.server.addBacktest",
  /** Writes the second argument as λ through workspace/applyEdit. */
  setLambda: "frontierLens.server.setLambda",
  /** Makes the better method the main one through workspace/applyEdit. The second argument is `better.method`. */
  useMethod: "frontierLens.server.useMethod",
  /** Makes the portfolio on the screen the file's answer, and runs it. The second argument is a Choice. */
  writeChoice: "frontierLens.server.writeChoice",
} as const;

/** A method by its place among the results, where the main one is 0, and at most one setting of its point. */
export interface Choice {
  method: number;
  lambda?: number;
  level?: number;
  target?: number;
}

/** The client's command that downloads the `tickers` of the strategy at a URI. */
export const REFRESH_COMMAND = "frontierLens.refreshPrices";

/** The client's command that opens the panel for a URI. */
export const SHOW_REPORT_COMMAND = "frontierLens.showReport";

/** The client's commands that open the panel for a URI and run a study. */
export const PANEL_COMMANDS = {
  optimize: "frontierLens.optimize",
  backtest: "frontierLens.backtest",
  simulate: "frontierLens.simulate",
} as const;

/** What the results were computed from. */
export interface Provenance {
  /** What may be one, in the name of the broker's file. An exported report hides them wherever they stand. */
  accountNumbers?: string[];
  /** YYYY-MM-DD. */
  date: string;
  version: string;
  seed: number;
  text: string;
  /** Each is named from the strategy's folder, and hashed as it was when it was read. */
  files: { name: string; sha256: string }[];
}

/** Everything that the report page shows. */
export interface Report {
  /** The strategy's file name. */
  title: string;
  diagnostics: Diagnostic[];
  optimize?: OptimizeResult;
  backtest?: BacktestResult;
  simulate?: SimulateResult;
  provenance?: Provenance;
  /** The main method's chosen portfolio as of the previous run that differed. */
  previous?: Pick<
    OptimizeResult["methods"][number]["points"][number],
    "lambda" | "level" | "target" | "weights" | "estimated" | "expected" | "own"
  >;
}

export interface Status {
  uri: string;
  running: "optimize" | "backtest" | "simulate" | null;
  /** From 0 to 1. */
  progress: number | null;
  /** The text or the data has changed since the results were computed. */
  stale: boolean;
  errors: number;
  /** The headline, such as "Expected return 9.1%, volatility 15.2% · reward 1.2%, IR 0.31". */
  summary: string | null;
  /** The same answer in whole sentences. */
  verdict?: string;
  /** The absolute paths and globs that the strategy reads. An export must not replace them. */
  inputs: string[];
  /** The studies that the strategy has sections for. */
  studies: ("optimize" | "backtest" | "simulate")[];
}

/** Notification of { uri, report: Report } when results change; as a request, { uri } gives Report | null. */
export const REPORT = "frontierLens/report";
/** Notification of a Status whenever it changes. */
export const STATUS = "frontierLens/status";
/** Request: { dataUri, folderUri, options?: StarterChoices } gives a StarterAnswer. */
export const STARTER = "frontierLens/starter";
/** Request: an Export gives {} or { error }. */
export const EXPORT = "frontierLens/export";

/** What the user has settled about a new strategy. */
export interface StarterChoices {
  sheet?: string;
  /** The sources to write as they are, after a download. */
  data?: { prices: DownloadedSource; exchangeRates?: DownloadedSource; currency?: string };
  /** The absolute paths of a broker's positions, in place of those that lie beside the data. */
  positions?: string[];
}

/** What could be downloaded for a broker's positions that have no histories. */
export interface DownloadOffer {
  /** Their absolute paths. */
  positions: string[];
  tickers: string[];
  /** The positions whose ticker is not known. */
  others: string[];
  /** That of the account. */
  currency?: string;
}

export interface StarterAnswer {
  text?: string;
  /** Why there is no text. */
  error?: string;
  /** Where a workbook has several that could be used, the best first. */
  sheets?: { name: string; description: string }[];
  offer?: DownloadOffer;
}

/** A file to write whole or not at all, and never over one of `inputs`. A report is written as HTML. */
export interface Export {
  path: string;
  content: string | Report;
  inputs: string[];
}

export type ProviderName = "yahoo" | "tiingo" | "ecb";

/** A source that names what is downloaded into it. */
export interface DownloadedSource {
  file: string;
  tickers: string[];
  provider: ProviderName;
}

export interface TickerChoice {
  /** As typed, between spaces or commas. */
  tickers: string;
  provider: ProviderName;
  /** That of the account. Default: the one that most of the tickers are quoted in. */
  currency?: string;
}

export interface DownloadControl {
  /** Tells the user what is sent to whom, before a provider's first request. If it rejects, nothing is sent. */
  announce(provider: ProviderName, notice: string): void | Promise<void>;
  /** Gives Tiingo's key, in place of the environment's. */
  key?(): Promise<string>;
  onProgress?(done: number, total: number, ticker: string): void;
  /** On abort, the download rejects with the signal's reason, and writes nothing. */
  signal?: AbortSignal;
}

/** A file that was written, by its absolute path. */
export interface Downloaded {
  path: string;
  series: { name: string; currency?: string; from: string; to: string }[];
}

export interface FirstPrices {
  /** The prices come first. */
  files: Downloaded[];
  data: StarterChoices["data"];
}

/** What dist/downloads.cjs exports as `downloader`. A failure rejects with an error that has `findings`. */
export interface Downloader {
  /** Writes new files into the folder, and replaces none. */
  firstPrices(choice: TickerChoice, folder: string, control: DownloadControl): Promise<FirstPrices>;
  /** Replaces the files whose sources name `tickers`. */
  refresh(strategyText: string, folder: string, control: DownloadControl): Promise<Downloaded[]>;
}
