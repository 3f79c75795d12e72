import { availableParallelism } from "node:os";
import { join } from "node:path";
import { LRUCache } from "lru-cache";
import type { StarterChoices } from "../contract/protocol.js";
import { MEGABYTE } from "../data/limits.js";
import { DataLoader } from "../data/load.js";
import { type DataTable, historyFromArrays } from "../data/memory.js";
import { loadPositions } from "../data/positions/load.js";
import type { LoadedData } from "../data/types.js";
import { type Finding, hasError } from "../findings/finding.js";
import { hasOwnWindows } from "../strategy/methods.js";
import { parseStrategy } from "../strategy/syntax/document.js";
import { dataOfFaulty, furtherUnknownNames } from "../strategy/typos.js";
import { seriesInUse } from "../strategy/universe.js";
import { diskFiles } from "./disk-files.js";
import { faultFindings } from "./faults.js";
import { newStrategy } from "./new-strategy.js";
import { PoolExecutor } from "./pool-executor.js";
import {
  type Engine,
  isBackground,
  type NewStrategy,
  type Request,
  type Response,
  type Results,
  type RunControl,
  type Study,
} from "./requests.js";
import { type Flag, newFlag, setFlag } from "./signals.js";
import { runStudy } from "./studies.js";
import { tableCatalogs } from "./table-catalogs.js";
import { withDownloadAdvice } from "./ticker-sources.js";
import { WorkerPool } from "./worker-pool.js";

export interface EngineOptions {
  /** 0 is one for each core. */
  threads?: number;
  /** The folder of the bundled engine.cjs and worker.cjs. */
  bundles?: string;
  /** The engine will serve many runs, and must stay free for messages. So it gives every task to a worker. */
  isLongLived?: boolean;
  /** No study will be run twice, as in the command line. */
  runsOnce?: boolean;
}

const MOST_DEFAULT_THREADS = 16;
/** A thread has at most two WebAssembly memories, and Chromium's V8 allows about a hundred in a process. */
const MOST_THREADS = 32;

const distinct = (findings: Finding[]) => [
  ...new Map(findings.map((found) => [JSON.stringify([found.code, found.at, found.message]), found])).values(),
];

/** Reads and plans on the calling thread, and resamples on a pool of workers. */
export class LocalEngine implements Engine {
  private readonly loader = new DataLoader();
  private readonly pool: WorkerPool;
  /** Background studies have a cache of their own, so that they do not push out what the next save needs. */
  private readonly caches = [192, 128].map((size) => new LRUCache<string, object>({ maxSize: size * MEGABYTE }));
  private readonly runsOnce: boolean;
  private foregroundRuns = 0;

  constructor({ threads = 0, bundles = __dirname, isLongLived = false, runsOnce = false }: EngineOptions = {}) {
    this.runsOnce = runsOnce;
    const wanted = threads > 0 ? Math.floor(threads) : Math.min(availableParallelism(), MOST_DEFAULT_THREADS);
    this.pool = new WorkerPool(join(bundles, "worker.cjs"), Math.min(wanted, MOST_THREADS), isLongLived);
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
    const isForeground = !isBackground(request);
    if (isForeground && this.foregroundRuns++ === 0) this.pool.setPaused(true);

    const cache = this.caches[isForeground ? 0 : 1];
    const executor = new PoolExecutor(this.pool, cache, request, control, cancelled, !this.runsOnce);
    const files = diskFiles(request.folder);
    const findings: Finding[] = [];
    let loaded: LoadedData | undefined;
    let tables: Response["tables"];
    let result: Results[Study] | undefined;
    const document = parseStrategy(request.text);
    try {
      const { strategy, findings: ofText } = document;
      if (!strategy) loaded = dataOfFaulty(document, (data, use) => this.loader.load(data, files, use));
      findings.push(...ofText);
      const readsEarlierPeriods = strategy?.backtest ?? strategy?.stress ?? strategy?.signals;
      const usesWindowOnly = request.study !== "data" && !readsEarlierPeriods && !hasOwnWindows(strategy);
      const positions =
        request.study === "data"
          ? undefined
          : await executor.inline(() => loadPositions(strategy?.holdings, files, findings));
      if (strategy && request.table) loaded = historyFromArrays(strategy.data, request.table);
      else if (strategy?.data) {
        const use = { ...seriesInUse(strategy, positions), ...(request.study === "data" && { testsFrom: undefined }) };
        loaded = this.loader.load(strategy.data, files, use, usesWindowOnly);
      }
      if (loaded) findings.push(...(strategy ? withDownloadAdvice(strategy, loaded) : loaded.findings));
      tables = request.tables && tableCatalogs(request.tables, request.folder, document, loaded?.catalog);
      if (strategy && !hasError(findings))
        result = await runStudy(request, strategy, { loaded, positions, files }, executor, findings, control);
    } catch (error) {
      findings.push(...faultFindings(error));
    } finally {
      // Ends the tasks that an error left behind.
      cancel();
      signal?.removeEventListener("abort", cancel);
      if (isForeground && --this.foregroundRuns === 0) this.pool.setPaused(false);
    }
    signal?.throwIfAborted();
    findings.push(...furtherUnknownNames(document, loaded?.history, findings));
    return {
      findings: distinct(findings),
      result: hasError(findings) ? undefined : (result as Results[S] | undefined),
      catalog: loaded?.catalog,
      tables,
      inputs: files.inputs,
      hashes: files.hashes,
      pathsTraced: executor.traced,
    };
  }

  async starter(dataPath: string, folder: string, choices?: StarterChoices): Promise<NewStrategy> {
    try {
      return newStrategy(dataPath, folder, choices);
    } catch (error) {
      return { findings: faultFindings(error) };
    }
  }

  async dispose(): Promise<void> {
    await this.pool.dispose();
  }
}
