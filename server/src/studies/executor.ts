import { resampler } from "../rules/bootstrap/resampling.js";
import { decider } from "./backtest/decisions.js";
import type { MandatePlan } from "./plan.js";
import { simulator } from "./simulate/runs.js";

/** Work that any thread can do. Each prepares for its input once, and then does parts from ≤ k < to of it. */
export const TASKS = { resample: resampler, decide: decider, simulate: simulator };

export type TaskKind = keyof typeof TASKS;

export interface Task<Kind extends TaskKind = TaskKind> {
  kind: Kind;
  /** The same for the same input. */
  key: string;
  input: Parameters<(typeof TASKS)[Kind]>[0];
  range: [number, number];
}

export type TaskResult<Kind extends TaskKind> = ReturnType<ReturnType<(typeof TASKS)[Kind]>>;

export type TaskPart = (from: number, to: number) => unknown;

export const prepareTask = (kind: TaskKind, input: unknown): TaskPart =>
  (TASKS[kind] as (input: unknown) => TaskPart)(input);

/** What a study needs from whoever runs it. */
export interface Executor {
  /** How many tasks can be under way at once. */
  concurrency: number;
  run<Kind extends TaskKind>(task: Task<Kind>): Promise<TaskResult<Kind>>;
  /** Computes on this thread, where it can be cancelled and lets more urgent work go first. */
  inline<T>(work: () => T): Promise<T>;
  /** Whether the study may be run again, and so use what this run caches. */
  mayRunAgain: boolean;
  keyOf(content: unknown): string;
  cached<T>(key: string): T | undefined;
  /** `bytes` is needed where the value is not plain data. */
  cache(key: string, value: unknown, bytes?: number): void;
  /** Announces work, in seconds of one core. It refuses if that is too long for a run that was not asked for. */
  expectWork(seconds: number): void;
  progress(done: number, total: number): void;
}

/** Calls `each` for 0 ≤ k < count, starting in order, with no more under way than keeps the threads busy. */
export async function forEachConcurrently(
  executor: Executor,
  count: number,
  each: (k: number) => Promise<void>,
): Promise<void> {
  let next = 0;
  const takeTurns = async () => {
    try {
      while (next < count) await each(next++);
    } finally {
      next = count;
    }
  };
  await Promise.all(Array.from({ length: executor.concurrency }, takeTurns));
}

/** A rough time for one path on one core, enough to tell seconds from minutes. `young` assets are filled anew for each. */
export function secondsPerPath(m: number, n: number, { constraints }: MandatePlan, young = 0): number {
  const shorts = !constraints.some(({ kind, limit }) => kind === "min" && limit >= 0);
  const filling = young > 0 ? n * (2e-8 * m + 8e-8 * young) : 0;
  return 1e-5 + n * m * (2e-9 + 6e-11 * m) + 2.5e-8 * m * m + (shorts ? 2e-9 * m ** 3 : 0) + filling;
}
