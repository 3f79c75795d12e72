// The engine that the library's calls share, so that a later call finds its workers warm and its files read.
import { LocalEngine } from "../jobs/engine.js";

interface Shared {
  engine: LocalEngine;
  threads: number;
  runs: Set<Promise<unknown>>;
}

let current: Shared | undefined;
let released: Promise<unknown> = Promise.resolve();

/** Inside a user's bundle the library has no folder of its own, and so no script for workers. */
const newEngine = (threads: number) =>
  new LocalEngine(typeof __dirname === "string" ? { threads } : { threads: 1, bundles: "" });

/** Ends the worker threads and frees the caches, once the runs under way have finished. A later call starts afresh. */
export async function release(): Promise<void> {
  if (current) {
    const { engine, runs } = current;
    current = undefined;
    released = Promise.allSettled([released, ...runs]).then(() => engine.dispose());
  }
  await released;
}

export function withEngine<T>(threads: number, work: (engine: LocalEngine) => Promise<T>): Promise<T> {
  if (current?.threads !== threads) void release();
  const { engine, runs } = (current ??= { engine: newEngine(threads), threads, runs: new Set() });
  const run = work(engine);
  runs.add(run);
  return run.finally(() => runs.delete(run));
}
