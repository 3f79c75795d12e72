import { existsSync } from "node:fs";
import type { Worker } from "node:worker_threads";
import { type Finding, Refusal } from "../findings/finding.js";
import { once } from "../numerics/once.js";
import type { Task } from "../studies/executor.js";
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

/** About what workers take to start and to warm up, in seconds. Shorter work is done sooner without them. */
const START_SECONDS = 0.3;

/** Workers start when first needed, stay warm, and keep the process alive only while they have work. */
export class WorkerPool {
  /** The time that tasks have taken on the calling thread, for want of workers. */
  secondsWithout = 0;
  /** A bundler may have left the workers' script behind. */
  private readonly hasScript = once(() => existsSync(this.script));
  private readonly pause = newFlag();
  private readonly workers: PoolWorker[] = [];
  private readonly queue: Waiting[] = [];

  constructor(
    private readonly script: string,
    readonly size: number,
    /** More runs will follow, so workers pay from the first task on. */
    private readonly isLongLived: boolean,
  ) {}

  /** Whether tasks of about that many seconds in all should go to workers. */
  pays(seconds: number): boolean {
    if (this.isLongLived || this.workers.length > 0) return true;
    return this.size > 1 && this.secondsWithout + seconds > START_SECONDS && this.hasScript();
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
    if (idlest?.tasks.length !== 0 && this.workers.length < this.size) return this.startWorker();
    return idlest.tasks.length < TASKS_PER_WORKER ? idlest : undefined;
  }

  private startWorker(): PoolWorker {
    const worker: PoolWorker = { thread: startThread(this.script, this.size), tasks: [] };
    let cause: unknown = "a worker ended";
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
      for (const waiting of worker.tasks.splice(0)) waiting.reject(new Refusal(engineFault(cause)));
      this.dispatch();
    });
    this.workers.push(worker);
    return worker;
  }
}
