import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { newFlag } from "../../server/src/jobs/signals.ts";
import { WorkerPool } from "../../server/src/jobs/worker-pool.ts";
import { engineForTests, simulated } from "../support/engine.js";
import { range } from "../support/reference.js";

const folder = mkdtempSync(join(tmpdir(), "frontier-lens-pool-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));
afterEach(() => vi.restoreAllMocks());

test("a worker that fills its heap fails its own task alone", async () => {
  const script = join(folder, "worker.cjs");
  writeFileSync(
    script,
    `const { parentPort } = require("node:worker_threads");
    parentPort.on("message", ({ range: [k] }) => {
      for (const hoard = []; k === 0; ) hoard.push(new Array(1e4).fill(0.5));
      parentPort.postMessage({ result: k, traced: 0 });
    });`,
  );
  // Under Electron 32 workers share a heap, which leaves each 40 MB.
  vi.spyOn(process, "versions", "get").mockReturnValue({ ...process.versions, electron: "30" });
  const pool = new WorkerPool(script, 32, true);
  pool.places = 1;
  const run = (k) => pool.run({ kind: "resample", key: "", input: {}, range: [k, k + 1] }, newFlag(), false);
  const [greedy, behind] = await Promise.allSettled([run(0), run(1)]);
  expect(greedy.reason.findings).toMatchObject([{ code: "engine-fault" }]);
  expect(greedy.reason.findings[0].message).toContain("ran out of memory");
  expect(behind.value.result).toBe(1);
  expect((await run(2)).result).toBe(2);
  await pool.dispose();
});

const [alone, helped] = [1, 3].map((threads) => engineForTests({ threads }));

test("where the calling thread shares the tasks with workers, the result is that of one thread", async () => {
  const sent = vi.spyOn(WorkerPool.prototype, "run");
  const leaves = WorkerPool.prototype.leavesToCaller;
  // As if the work took a few seconds.
  vi.spyOn(WorkerPool.prototype, "leavesToCaller").mockImplementation(function (kind, _, isBusy) {
    return leaves.call(this, kind, 3, isBusy);
  });
  const { table } = simulated(1, 20, 60);
  const strategy = { data: { window: 48 }, bootstrap: { samples: 30 }, backtest: {} };
  const expected = await alone.backtest(strategy, table);
  expect(sent).not.toHaveBeenCalled();
  expect((await helped.backtest(strategy, table)).methods).toEqual(expected.methods);
  expect(sent.mock.calls.length).toBeGreaterThan(0);
  expect(sent.mock.calls.length).toBeLessThan(12);
});

test("the estimate of time counts the young assets that each resample fills", async () => {
  const { table } = simulated(1, 30, 1500);
  range(20).forEach((i) => Object.values(table.returns)[i].fill(null, 0, 50 * (i + 1)));
  const codesUnder = async (missing) => {
    const strategy = { data: { missing }, bootstrap: { samples: 12000 } };
    const control = new AbortController();
    const started = { signal: control.signal, onProgress: () => control.abort("started") };
    const { findings } = await alone.respond("optimize", strategy, table, started, { automatic: true });
    return findings.map(({ code }) => code);
  };
  expect(await codesUnder("extend")).toContain("run-deferred");
  await expect(codesUnder("drop-period")).rejects.toBe("started");
});
