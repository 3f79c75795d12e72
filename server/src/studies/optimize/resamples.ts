// Spreads a method's resamples over the threads, from the cache where it can.
import { sum } from "../../numerics/dense.js";
import type { Resampling, Round } from "../../rules/bootstrap/jobs.js";
import type { Batch, Resamples } from "../../rules/bootstrap/resamples.js";
import type { BootstrapJob } from "../../rules/bootstrap/resampling.js";
import { type Executor, forEachConcurrently } from "../executor.js";

/** Given the batches that are done, from the first on and without a gap. */
export type OnBatches = (job: BootstrapJob, leading: Batch[]) => Promise<void>;

async function batchesOf(
  { job, ranges, earlier, later }: Round,
  secondsEach: number,
  executor: Executor,
  onBatches: OnBatches,
): Promise<Batch[]> {
  const key = executor.keyOf(job);
  const batches = ranges.map((range) => executor.cached<Batch>(`${key} ${range}`));
  const open = sum(ranges.map(([from, to], k) => (batches[k] ? 0 : to - from)));
  executor.expectWork(open && secondsEach * (open + later));
  const leading: Batch[] = [];
  await forEachConcurrently(executor, ranges.length, async (k) => {
    const range = ranges[k];
    batches[k] ??= await executor.run({ kind: "resample", key, input: job, range });
    executor.cache(`${key} ${range}`, batches[k]);
    for (let next; (next = batches[leading.length]);) leading.push(next);
    await onBatches(job, [...earlier, ...leading]);
  });
  return leading;
}

export async function resampleInParallel(
  steps: Resampling,
  secondsEach: number,
  executor: Executor,
  onBatches: OnBatches,
): Promise<Resamples | undefined> {
  for (let batches: Batch[] = []; ;) {
    const step = await executor.inline(() => steps.next(batches));
    if (step.done) return step.value;
    batches = await batchesOf(step.value, secondsEach, executor, onBatches);
  }
}
