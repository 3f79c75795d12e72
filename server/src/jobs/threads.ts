// Starts and ends threads, so that neither a full heap nor the end of a thread takes the process down.
import { setFlagsFromString } from "node:v8";
import { Worker } from "node:worker_threads";
import { once } from "../numerics/once.js";

/**
 * Node forgets a stopped thread before V8's compiler has finished its work for it. Before V8 12 (Node 22) that work may
 * ask Node to schedule the marking of the thread's heap, which aborts the process. So such tasks are off while a thread
 * ends, and only then, since the switch holds for the whole process, which may be a user's.
 */
function allowMarkingTasks(isAllowed: boolean): void {
  if (parseInt(process.versions.v8) < 12) setFlagsFromString(`--${isAllowed ? "" : "no-"}incremental-marking-task`);
}

/** `process.exit` stops the threads that are left. */
const prepareForExit = once(() => process.once("exit", () => allowMarkingTasks(false)));

/**
 * Starts one of `threads` threads. Past its heap limit a thread ends with an error, where the whole process would
 * otherwise end. Electron gives all threads of a process 4 GB together, so there they share a part of that.
 */
export function startThread(script: string, threads: number, workerData?: unknown): Worker {
  prepareForExit();
  const maxOldGenerationSizeMb = process.versions.electron ? Math.floor(1280 / threads) : 3072;
  const resourceLimits = { maxOldGenerationSizeMb, maxYoungGenerationSizeMb: threads > 16 ? 8 : 32 };
  // The host's own options, such as --input-type or --inspect, are not for workers.
  return new Worker(script, { workerData, resourceLimits, execArgv: [] });
}

let ending = 0;

/** Ends a thread at once, with the threads that it started. */
export async function endThread(thread: Worker): Promise<void> {
  if (ending++ === 0) allowMarkingTasks(false);
  await thread.terminate();
  if (--ending === 0) allowMarkingTasks(true);
}
