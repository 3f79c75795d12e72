import { setFlagsFromString } from "node:v8";
import { afterEach, expect, test, vi } from "vitest";
import { endThread, startThread } from "../../server/src/jobs/threads.js";

// The abort itself is a rare race, so these tests check when V8's switch is thrown.
vi.mock("node:v8", () => ({ setFlagsFromString: vi.fn() }));
vi.mock("node:worker_threads", () => ({ Worker: class {} }));

const OFF = "--no-incremental-marking-task";
const ON = "--incremental-marking-task";
const flags = () => setFlagsFromString.mock.calls.flat();
const runOn = (v8) => vi.spyOn(process, "versions", "get").mockReturnValue({ v8 });

/** A thread that ends when the test says so, and records the flags that were set when it was told to end. */
function slowThread() {
  const thread = {
    terminate() {
      thread.flags = flags();
      return new Promise((resolve) => (thread.finish = resolve));
    },
  };
  return thread;
}

afterEach(() => {
  vi.restoreAllMocks();
  setFlagsFromString.mockClear();
});

test("on V8 11, marking tasks are off from before the first thread ends until after the last", async () => {
  runOn("11.3.244.8-node.38");
  const [first, last] = [slowThread(), slowThread()];
  const ends = [first, last].map(endThread);
  expect(first.flags).toEqual([OFF]);
  first.finish();
  await ends[0];
  expect(flags()).toEqual([OFF]);
  last.finish();
  await ends[1];
  expect(flags()).toEqual([OFF, ON]);
});

test("on V8 11, marking tasks are off when the process exits", () => {
  runOn("11.3.244.8-node.38");
  const once = vi.spyOn(process, "once").mockReturnValue(process);
  startThread("worker.cjs", 2);
  startThread("worker.cjs", 2);
  expect(once.mock.calls).toEqual([["exit", expect.any(Function)]]);
  expect(flags()).toEqual([]);
  once.mock.calls[0][1]();
  expect(flags()).toEqual([OFF]);
});

test("from V8 12 on, a thread ends with no flag set", async () => {
  runOn("12.4.254.21-node.33");
  const terminate = vi.fn();
  await endThread({ terminate });
  expect(terminate).toHaveBeenCalledOnce();
  expect(flags()).toEqual([]);
});
