import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { LRUCache } from "lru-cache";
import { refuse } from "../findings/finding.js";
import { withCheckpoint } from "../numerics/checkpoint.js";
import { pathsTraced } from "../rules/bootstrap/resampling.js";
import {
  type Executor,
  prepareTask,
  type Task,
  type TaskKind,
  type TaskPart,
  type TaskResult,
} from "../studies/executor.js";
import { STUDY_LIMITS } from "../studies/limits.js";
import { bytesOf, contentKey } from "./content.js";
import { isBackground, type Request, type RunControl } from "./requests.js";
import { type Flag, stopIf } from "./signals.js";
import { TASKS_PER_WORKER, type WorkerPool } from "./worker-pool.js";

/** The longest that one run keeps the thread from its messages, between pieces of work. */
const TURN_MS = 8;
const PROGRESS_MS = 100;
/** Until then the code is still being compiled, and its pace says nothing. */
const WARM_SECONDS = 0.3;

const SECTION = { backtest: "backtest", simulate: "simulation" } as Record<string, string | undefined>;

/** The threads and the cache, as one run uses them. */
export class PoolExecutor implements Executor {
  readonly concurrency: number;
  traced = 0;
  private expectedSeconds = 0;
  private ownSeconds = 0;
  /** The work that is left, over that which is done. */
  private leftOverDone = 0;
  private prepared?: { key: string; part: TaskPart };
  /** Settles when the task that this thread has taken on is done. */
  private ownTask?: Promise<unknown>;
  private turnStarted = performance.now();
  private reported = performance.now();

  constructor(
    private readonly pool: WorkerPool,
    private readonly store: LRUCache<string, object>,
    private readonly request: Request,
    private readonly control: RunControl,
    private readonly cancelled: Flag,
    readonly mayRunAgain: boolean,
  ) {
    this.concurrency = pool.size * TASKS_PER_WORKER;
  }

  async run<Kind extends TaskKind>(task: Task<Kind>): Promise<TaskResult<Kind>> {
    stopIf(this.cancelled);
    while (this.pool.leavesToCaller(task.kind, this.secondsLeft(), this.ownTask !== undefined)) {
      if (!this.ownTask) return this.takeOn(task);
      await this.ownTask;
    }
    const { result, traced } = await this.pool.run(task, this.cancelled, isBackground(this.request));
    this.traced += traced;
    return result as TaskResult<Kind>;
  }

  /** The estimate knows little of a method, so the pace so far counts too. */
  private secondsLeft(): number {
    return Math.max(this.expectedSeconds, this.ownSeconds > WARM_SECONDS ? this.ownSeconds * this.leftOverDone : 0);
  }

  /** Other tasks go to the workers before this thread begins, and their replies are read, so that none stands idle. */
  private takeOn<Kind extends TaskKind>(task: Task<Kind>): Promise<TaskResult<Kind>> {
    const result = nextTurn()
      .then(() => this.inline(() => this.runHere(task)))
      .finally(() => (this.ownTask = undefined));
    this.ownTask = result.catch(() => undefined);
    return result;
  }

  private runHere<Kind extends TaskKind>({ kind, key, input, range }: Task<Kind>): TaskResult<Kind> {
    const started = performance.now();
    if (this.prepared?.key !== key) this.prepared = { key, part: prepareTask(kind, input) };
    const result = this.prepared.part(...range);
    const seconds = (performance.now() - started) / 1000;
    this.ownSeconds += seconds;
    this.pool.secondsWithout += seconds;
    return result as TaskResult<Kind>;
  }

  async inline<T>(work: () => T): Promise<T> {
    if (performance.now() - this.turnStarted > TURN_MS) {
      await nextTurn();
      this.turnStarted = performance.now();
    }
    const check = () => stopIf(this.cancelled);
    for (check(); isBackground(this.request) && this.pool.isPaused(); check()) await sleep(20);
    const before = pathsTraced();
    try {
      return withCheckpoint(check, work);
    } finally {
      this.traced += pathsTraced() - before;
    }
  }

  keyOf = contentKey;

  cached<T>(key: string): T | undefined {
    return this.store.get(key) as T | undefined;
  }

  cache(key: string, value: unknown, bytes?: number): void {
    if (!this.store.has(key))
      this.store.set(key, value as object, { size: Math.ceil(bytes ?? bytesOf(value)) + 2 * key.length });
  }

  expectWork(seconds: number): void {
    const { automatic, study } = this.request;
    this.expectedSeconds = seconds;
    const wait = seconds / this.pool.size;
    if (!automatic || wait <= STUDY_LIMITS.automaticSeconds) return;
    const time =
      wait < 120 ? `${Math.round(wait / 10) * 10} seconds` : `${Math.round(wait / 60).toLocaleString("en-US")} minutes`;
    const section = SECTION[study];
    refuse(
      "run-deferred",
      [section ?? "bootstrap"],
      `This ${section ?? "run"} would take roughly ${time}, so it does not start by itself. Start it with its command, or use fewer resamples.`,
    );
  }

  progress(done: number, total: number): void {
    if (done > 0) this.leftOverDone = (total - done) / done;
    if (performance.now() - this.reported < PROGRESS_MS) return;
    this.reported = performance.now();
    this.control.onProgress?.(done, total);
  }
}
