// A worker of the pool.
import { parentPort, workerData } from "node:worker_threads";
import { withCheckpoint } from "../numerics/checkpoint.js";
import { pathsTraced } from "../solver/trace.js";
import { TASKS } from "../studies/workforce.js";
import { faultFindings } from "./faults.js";
import type { Order, Reply } from "./pool.js";
import { Cancelled, type Flag, stopIf } from "./signals.js";

/** Set while this worker must leave the cores to more urgent work. */
const pause = workerData as Flag;

type Part = (from: number, to: number) => unknown;
let current: { input: unknown; part?: Part } | undefined;

function carryOut({ kind, input, range, cancelled }: Order): Reply {
  if (input) current = { input };
  const work = current;
  const before = pathsTraced();
  const check = () => {
    while (Atomics.load(pause, 0) === 1) Atomics.wait(pause, 0, 1);
    stopIf(cancelled);
  };
  try {
    if (!work) throw new Error("A task came without its input.");
    const result = withCheckpoint(check, () => {
      check();
      work.part ??= (TASKS[kind] as (input: unknown) => Part)(work.input);
      return work.part(...range);
    });
    return { result, traced: pathsTraced() - before };
  } catch (error) {
    return error instanceof Cancelled ? { cancelled: true } : { findings: faultFindings(error) };
  }
}

/** Large arrays move to the other thread without a copy. */
function movable(reply: Reply): ArrayBuffer[] {
  const fields = "result" in reply ? Object.values(reply.result as object) : [];
  return fields.flatMap((field) => (field instanceof Float64Array ? (field.buffer as ArrayBuffer) : []));
}

parentPort?.on("message", (order: Order) => {
  const reply = carryOut(order);
  parentPort?.postMessage(reply, movable(reply));
});
