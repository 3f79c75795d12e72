import { resampler } from "../rules/resampling.js";
import type { Problem } from "../rules/situation.js";
import { decider } from "./decisions.js";
import { simulator } from "./simulated-runs.js";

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

/** What a study needs from whoever runs it. */
export interface Workforce {
  /** How many tasks can be under way at once. */
  lanes: number;
  run<Kind extends TaskKind>(task: Task<Kind>): Promise<TaskResult<Kind>>;
  /** Computes on this thread, where it can be cancelled and lets more urgent work go first. */
  here<T>(work: () => T): Promise<T>;
  keyOf(content: unknown): string;
  recall<T>(key: string): T | undefined;
  /** `bytes` is needed where the value is not plain data. */
  remember(key: string, value: unknown, bytes?: number): void;
  /** Refuses if the run was not asked for and that much more work, in seconds of one core, is too long. */
  expect(seconds: number): void;
  progress(done: number, total: number): void;
}

/** Calls `each` for 0 ≤ k < count, starting in order, with no more under way than keeps the threads busy. */
export async function inLanes(work: Workforce, count: number, each: (k: number) => Promise<void>): Promise<void> {
  let next = 0;
  const lane = async () => {
    try {
      while (next < count) await each(next++);
    } finally {
      next = count;
    }
  };
  await Promise.all(Array.from({ length: work.lanes }, lane));
}

/** A rough time for one path on one core, enough to tell seconds from minutes. */
export function secondsPerPath({ assets, evidence, mandate }: Problem, periods?: number): number {
  const m = assets.length;
  const n = periods ?? (evidence.kind === "sample" ? evidence.returns.length / m : 0);
  const shorts = !mandate.constraints.some(({ kind, limit }) => kind === "min" && limit >= 0);
  return 1e-5 + n * m * (1e-8 + 1e-10 * m) + 8e-8 * m * m + (shorts ? 3e-9 * m ** 3 : 0);
}
