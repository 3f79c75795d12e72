import { readdirSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, relative } from "node:path";
import { LRUCache } from "lru-cache";
import { MEGABYTE } from "../data/limits.js";
import { DataLoader } from "../data/load.js";
import { type DataTable, historyFromArrays } from "../data/memory.js";
import type { LoadedData } from "../data/types.js";
import { type Finding, hasError } from "../findings/finding.js";
import { starterText } from "../strategy/starter.js";
import { parseStrategy } from "../strategy/syntax/document.js";
import { seriesInUse } from "../strategy/universe.js";
import { Crew } from "./crew.js";
import { diskFiles } from "./disk-files.js";
import { faultFindings } from "./faults.js";
import { Pool } from "./pool.js";
import type { Engine, Request, Response, Results, RunControl, Study } from "./requests.js";
import { type Flag, newFlag, setFlag } from "./signals.js";
import { runStudy } from "./studies.js";

export interface EngineOptions {
  /** 0 is one for each core. */
  threads?: number;
  /** The folder of the bundled engine.cjs and worker.cjs. */
  bundles?: string;
}

const MOST_DEFAULT_THREADS = 16;

const distinct = (findings: Finding[]) => [
  ...new Map(findings.map((found) => [JSON.stringify([found.code, found.at, found.message]), found])).values(),
];

/** Reads and plans on the calling thread, and resamples on pools of workers. */
export class LocalEngine implements Engine {
  private readonly loader = new DataLoader();
  private readonly quick: { pool: Pool; cache: LRUCache<string, object> };
  /** Backtests and simulations have their own workers, so that a save never queues behind them. */
  private readonly slow: typeof this.quick;
  private quickRuns = 0;

  constructor({ threads = 0, bundles = __dirname }: EngineOptions = {}) {
    const size = threads > 0 ? Math.floor(threads) : Math.min(availableParallelism(), MOST_DEFAULT_THREADS);
    const lane = (megabytes: number) => ({
      pool: new Pool(join(bundles, "worker.cjs"), size),
      cache: new LRUCache<string, object>({ maxSize: megabytes * MEGABYTE }),
    });
    [this.quick, this.slow] = [lane(192), lane(128)];
  }

  /** `table` stands in for the strategy's files. `cancelled` lets another thread end the run while this one computes. */
  async run<S extends Study>(
    request: Request<S> & { table?: DataTable },
    control: RunControl & { cancelled?: Flag } = {},
  ): Promise<Response<S>> {
    const { signal, cancelled = newFlag() } = control;
    signal?.throwIfAborted();
    const cancel = () => setFlag(cancelled, 1);
    signal?.addEventListener("abort", cancel);
    const isQuick = request.study !== "backtest" && request.study !== "simulate";
    const { pool, cache } = isQuick ? this.quick : this.slow;
    if (isQuick && this.quickRuns++ === 0) setFlag(this.slow.pool.pause, 1);

    const crew = new Crew(pool, cache, request, control, cancelled);
    const files = diskFiles(request.folder);
    const findings: Finding[] = [];
    let loaded: LoadedData | undefined;
    let result: Results[Study] | undefined;
    try {
      const { strategy, findings: ofText } = parseStrategy(request.text);
      findings.push(...ofText);
      const usesWindowOnly = request.study !== "data" && !strategy?.backtest;
      if (strategy && request.table) loaded = historyFromArrays(strategy.data, request.table);
      else if (strategy?.data) loaded = this.loader.load(strategy.data, files, seriesInUse(strategy), usesWindowOnly);
      findings.push(...(loaded?.findings ?? []));
      if (strategy && !hasError(findings))
        result = await runStudy(request.study, strategy, loaded, crew, findings, control);
    } catch (error) {
      findings.push(...faultFindings(error));
    } finally {
      // Ends the tasks that an error left behind.
      cancel();
      signal?.removeEventListener("abort", cancel);
      if (isQuick && --this.quickRuns === 0) setFlag(this.slow.pool.pause, 0);
    }
    signal?.throwIfAborted();
    return {
      findings: distinct(findings),
      result: hasError(findings) ? undefined : (result as Results[S] | undefined),
      catalog: loaded?.catalog,
      inputs: files.inputs,
      pathsTraced: crew.traced,
    };
  }

  async starter(dataPath: string, folder: string): Promise<{ text?: string; findings: Finding[] }> {
    try {
      const isFolder = statSync(dataPath, { throwIfNoEntry: false })?.isDirectory();
      const paths = isFolder ? readdirSync(dataPath).map((name) => join(dataPath, name)) : [dataPath];
      return starterText(
        paths.map((path) => relative(folder, path)),
        diskFiles(folder),
      );
    } catch (error) {
      return { findings: faultFindings(error) };
    }
  }

  async dispose(): Promise<void> {
    await Promise.all([this.quick.pool.dispose(), this.slow.pool.dispose()]);
  }
}
