// Spreads a method's resamples over the threads, from the cache where it can.
import {
  type Batch,
  batchRanges,
  type BootstrapJob,
  gathered,
  type Resamples,
} from "../../rules/bootstrap/resampling.js";
import { type Executor, forEachConcurrently } from "../executor.js";

/** `onBatch` is given the batches that are done, from the first on and without a gap. */
export async function resampleInParallel(
  job: BootstrapJob,
  samples: number,
  secondsEach: number,
  executor: Executor,
  onBatch: (leading: Batch[]) => Promise<void>,
): Promise<Resamples> {
  const key = executor.keyOf(job);
  const ranges = batchRanges(samples, job.mandate.size);
  const batches = ranges.map((range) => executor.cached<Batch>(`${key} ${range}`));
  executor.requireShort((batches.filter((batch) => !batch).length / ranges.length) * samples * secondsEach);
  const leading: Batch[] = [];
  await forEachConcurrently(executor, ranges.length, async (k) => {
    const range = ranges[k];
    batches[k] ??= await executor.run({ kind: "resample", key, input: job, range });
    executor.cache(`${key} ${range}`, batches[k]);
    for (let next; (next = batches[leading.length]);) leading.push(next);
    await onBatch(leading);
  });
  return gathered(job, leading);
}
