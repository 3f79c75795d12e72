// A worker of the pool.
import { parentPort } from "node:worker_threads";
import { withCheckpoint } from "../numerics/checkpoint.js";
import { pathsTraced } from "../rules/bootstrap/resampling.js";
import { loadSolvers } from "../rules/load-solvers.js";
import { prepareTask, type TaskPart } from "../studies/executor.js";
import { faultFindings } from "./faults.js";
import { Cancelled, stopIf } from "./signals.js";
import type { Reply, TaskMessage } from "./worker-pool.js";

let current: { input: unknown; part?: TaskPart } | undefined;

function carryOut({ kind, input, range, cancelled, pause }: TaskMessage): Reply {
  if (input) current = { input };
  const work = current;
  const before = pathsTraced();
  const check = () => {
    if (pause) stopIf(pause);
    stopIf(cancelled);
  };
  try {
    if (!work) throw new Error("A task came without its input.");
    const result = withCheckpoint(check, () => {
      check();
      work.part ??= prepareTask(kind, work.input);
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

async function answer(message: TaskMessage): Promise<void> {
  const { input } = message;
  const failure = await loadSolvers(input && "methods" in input ? input.methods : []).then(
    () => undefined,
    faultFindings,
  );
  const reply = failure ? { findings: failure } : carryOut(message);
  parentPort?.postMessage(reply, movable(reply));
}

// The pool matches replies to tasks by their order.
let last = Promise.resolve();
parentPort?.on("message", (message: TaskMessage) => void (last = last.then(() => answer(message))));
