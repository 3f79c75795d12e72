import { Worker } from "node:worker_threads";
import { type Finding, Refusal } from "../findings/finding.js";
import type { Task } from "../studies/workforce.js";
import { engineFault } from "./faults.js";
import { Cancelled, type Flag, newFlag } from "./signals.js";

/** `input` is left out when the worker has it from its last order. */
export type Order = Omit<Task, "input" | "key"> & { input?: Task["input"]; cancelled: Flag };

export type Done = { result: unknown; traced: number };
export type Reply = Done | { findings: Finding[] } | { cancelled: true };

interface Waiting {
  task: Task;
  cancelled: Flag;
  resolve(done: Done): void;
  reject(error: Error): void;
}

interface Hand {
  worker: Worker;
  orders: Waiting[];
  lastKey?: string;
}

/** One order is under way and one is ready, so that a worker never waits for this thread. */
export const ORDERS_PER_WORKER = 2;

/** Past this a thread ends with an error, where the whole process would otherwise end. */
export const THREAD_LIMITS = { maxOldGenerationSizeMb: 3072, maxYoungGenerationSizeMb: 32 };

/** Workers start when first needed, stay warm, and keep the process alive only while they have work. */
export class Pool {
  readonly pause = newFlag();
  private readonly hands: Hand[] = [];
  private readonly queue: Waiting[] = [];

  constructor(
    private readonly script: string,
    readonly size: number,
  ) {}

  run(task: Task, cancelled: Flag): Promise<Done> {
    return new Promise((resolve, reject) => {
      this.queue.push({ task, cancelled, resolve, reject });
      this.dispatch();
    });
  }

  async dispose(): Promise<void> {
    for (const waiting of this.queue.splice(0)) waiting.reject(new Cancelled());
    await Promise.all(this.hands.map(({ worker }) => worker.terminate()));
  }

  private dispatch(): void {
    for (let hand; this.queue.length > 0 && (hand = this.freeHand());) {
      const [waiting] = this.queue.splice(0, 1);
      const { kind, key, input, range } = waiting.task;
      const order: Order = {
        kind,
        range,
        cancelled: waiting.cancelled,
        input: hand.lastKey === key ? undefined : input,
      };
      hand.lastKey = key;
      hand.orders.push(waiting);
      hand.worker.ref();
      hand.worker.postMessage(order);
    }
  }

  private freeHand(): Hand | undefined {
    const [idlest] = this.hands.toSorted((a, b) => a.orders.length - b.orders.length);
    if (idlest?.orders.length !== 0 && this.hands.length < this.size) return this.hire();
    return idlest.orders.length < ORDERS_PER_WORKER ? idlest : undefined;
  }

  private hire(): Hand {
    // The host's own options, such as --input-type or --inspect, are not for workers.
    const worker = new Worker(this.script, { workerData: this.pause, resourceLimits: THREAD_LIMITS, execArgv: [] });
    const hand: Hand = { worker, orders: [] };
    let cause: unknown = "a worker ended";
    worker.on("message", (reply: Reply) => {
      const waiting = hand.orders.shift();
      if (hand.orders.length === 0) worker.unref();
      this.dispatch();
      if ("result" in reply) waiting?.resolve(reply);
      else waiting?.reject("findings" in reply ? new Refusal(...reply.findings) : new Cancelled());
    });
    worker.on("error", (error) => (cause = error));
    worker.on("exit", () => {
      this.hands.splice(this.hands.indexOf(hand), 1);
      for (const waiting of hand.orders.splice(0)) waiting.reject(new Refusal(engineFault(cause)));
      this.dispatch();
    });
    this.hands.push(hand);
    return hand;
  }
}
