import { existsSync } from "node:fs";
import type { Worker } from "node:worker_threads";
import { type Finding, Refusal } from "../findings/finding.js";
import { once } from "../numerics/once.js";
import type { Task, TaskKind } from "../studies/executor.js";
import { engineFault } from "./faults.js";
import { Cancelled, type Flag, newFlag, setFlag } from "./signals.js";
import { endThread, startThread } from "./threads.js";

/** `input` is left out when the worker has it from its last task. `pause` comes with a background task. */
export type TaskMessage = Omit<Task, "input" | "key"> & { input?: Task["input"]; cancelled: Flag; pause?: Flag };

export type Done = { result: unknown; traced: number };
export type Reply = Done | { findings: Finding[] } | { cancelled: true };

interface Waiting {
  task: Task;
  cancelled: Flag;
  isBackground: boolean;
  resolve(done: Done): void;
  reject(error: Error): void;
}

interface PoolWorker {
  thread: Worker;
  tasks: Waiting[];
  lastKey?: string;
}

/** One task is under way and one is ready, so that a worker never waits for this thread. */
export const TASKS_PER_WORKER = 2;

/** About what a worker takes to start and to warm up, in seconds. It must save more. Resampling runs little JavaScript. */
const START_SECONDS: Record<TaskKind, number> = { resample: 0.1, decide: 0.6, simulate: 0.6 };
/** In work that is shorter, the calling thread takes one worker's place, since it is warm already. */
const HELPED_SECONDS = 8;

const ENDED = "a worker ended";

/** Workers start when first needed, stay warm, and keep the process alive only while they have work. */
export class WorkerPool {
  /** The time that tasks have taken on the calling thread. */
  secondsWithout = 0;
  /** A bundler may have left the workers' script behind. */
  private readonly hasScript = once(() => existsSync(this.script));
  private readonly pause = newFlag();
  private readonly workers: PoolWorker[] = [];
  /** How many workers there may be. */
  private places: number;
  private readonly queue: Waiting[] = [];

  constructor(
    private readonly script: string,
    readonly size: number,
    /** More runs will follow, so workers pay from the first task on. */
    private readonly isLongLived: boolean,
  ) {
    this.places = size;
  }

  /** Whether the calling thread should do one of some tasks itself, where all of them take about that many seconds. */
  leavesToCaller(kind: TaskKind, seconds: number, isCallerBusy: boolean): boolean {
    if (this.isLongLived) return false;
    // Many short runs pay for workers too.
    const work = Math.max(seconds, this.secondsWithout / 3);
    const saved = work * (1 - 1 / this.size);
    if (this.workers.length === 0 && (saved < START_SECONDS[kind] || !this.hasScript())) return true;
    this.places = work < HELPED_SECONDS && this.workers.length < this.size ? this.size - 1 : this.size;
    return this.places < this.size && (!isCallerBusy || this.isFull());
  }

  private isFull(): boolean {
    return this.workers.length >= this.places && this.workers.every(({ tasks }) => tasks.length >= TASKS_PER_WORKER);
  }

  run(task: Task, cancelled: Flag, isBackground: boolean): Promise<Done> {
    return new Promise((resolve, reject) => {
      this.queue.push({ task, cancelled, isBackground, resolve, reject });
      this.dispatch();
    });
  }

  isPaused = (): boolean => Atomics.load(this.pause, 0) === 1;

  /** While paused, background tasks give up their workers. They start again afterwards. */
  setPaused(isPaused: boolean): void {
    setFlag(this.pause, Number(isPaused));
    this.dispatch();
  }

  async dispose(): Promise<void> {
    for (const waiting of this.queue.splice(0)) waiting.reject(new Cancelled());
    // A late reply would unref its thread, and the process could then end before this promise settles.
    await Promise.all(this.workers.map(({ thread }) => endThread(thread.removeAllListeners("message"))));
  }

  private dispatch(): void {
    const next = () => this.queue.findIndex(({ isBackground }) => !isBackground || !this.isPaused());
    for (let worker; next() >= 0 && (worker = this.freeWorker());) {
      const [waiting] = this.queue.splice(next(), 1);
      const {
        task: { kind, key, input, range },
        cancelled,
        isBackground,
      } = waiting;
      const pause = isBackground ? this.pause : undefined;
      const message: TaskMessage = { kind, range, cancelled, pause, input: worker.lastKey === key ? undefined : input };
      worker.lastKey = key;
      worker.tasks.push(waiting);
      worker.thread.ref();
      worker.thread.postMessage(message);
    }
  }

  private freeWorker(): PoolWorker | undefined {
    const [idlest] = this.workers.toSorted((a, b) => a.tasks.length - b.tasks.length);
    if (idlest?.tasks.length !== 0 && this.workers.length < this.places) return this.startWorker();
    return idlest.tasks.length < TASKS_PER_WORKER ? idlest : undefined;
  }

  private startWorker(): PoolWorker {
    const worker: PoolWorker = { thread: startThread(this.script, this.size), tasks: [] };
    let cause: unknown = ENDED;
    worker.thread.on("message", (reply: Reply) => {
      const [waiting] = worker.tasks.splice(0, 1);
      if (worker.tasks.length === 0) worker.thread.unref();
      const wasPaused = "cancelled" in reply && Atomics.load(waiting.cancelled, 0) === 0;
      if (wasPaused) this.queue.unshift(waiting);
      this.dispatch();
      if ("result" in reply) waiting.resolve(reply);
      else if (!wasPaused) waiting.reject("findings" in reply ? new Refusal(...reply.findings) : new Cancelled());
    });
    worker.thread.on("error", (error) => (cause = error));
    worker.thread.on("exit", () => {
      this.workers.splice(this.workers.indexOf(worker), 1);
      // A task that had not begun may belong to another run, and is not at fault.
      if (cause !== ENDED) this.queue.unshift(...worker.tasks.splice(1));
      for (const waiting of worker.tasks.splice(0)) waiting.reject(new Refusal(engineFault(cause)));
      this.dispatch();
    });
    this.workers.push(worker);
    return worker;
  }
}
