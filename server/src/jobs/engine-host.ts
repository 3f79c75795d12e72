import { join } from "node:path";
import type { Worker } from "node:worker_threads";
import type { StarterChoices } from "../contract/protocol.js";
import type { OptimizeResult } from "../contract/results.js";
import type { EngineOptions } from "./engine.js";
import { engineFault } from "./faults.js";
import type { Engine, Request, RunControl } from "./requests.js";
import { type Flag, newFlag, setFlag } from "./signals.js";
import { endThread, startThread } from "./threads.js";

export type Call =
  | { request: Request; cancelled: Flag; wantsProvisional: boolean }
  | { dataPath: string; folder: string; choices?: StarterChoices };

export type Message = { answer: unknown } | { progress: [number, number] } | { provisional: OptimizeResult };

/** An engine on its own thread. If that thread dies, each open call gets one fault, and the next call starts another. */
export function startEngine({ threads, bundles = __dirname }: EngineOptions = {}): Engine {
  const open = new Map<number, RunControl & { settle(answer: unknown): void }>();
  let worker: Worker | undefined;
  let calls = 0;

  function start(): Worker {
    let cause: unknown = "the engine ended";
    return startThread(join(bundles, "engine.cjs"), 1, { threads, bundles })
      .on("message", (message: Message & { id: number }) => {
        const caller = open.get(message.id);
        if ("answer" in message) caller?.settle(message.answer);
        else if ("progress" in message) caller?.onProgress?.(...message.progress);
        else caller?.onProvisional?.(message.provisional);
      })
      .on("error", (error) => (cause = error))
      .on("exit", () => {
        worker = undefined;
        for (const caller of open.values())
          caller.settle({ findings: [engineFault(cause)], inputs: [], pathsTraced: 0 });
      });
  }

  function ask<Answer>(call: Call, control: RunControl = {}): Promise<Answer> {
    const { signal } = control;
    const id = calls++;
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const close = () => {
        open.delete(id);
        signal?.removeEventListener("abort", abort);
      };
      const abort = () => {
        if ("cancelled" in call) setFlag(call.cancelled, 1);
        close();
        reject(signal?.reason);
      };
      const settle = (answer: unknown) => {
        close();
        resolve(answer as Answer);
      };
      signal?.addEventListener("abort", abort);
      open.set(id, { ...control, settle });
      (worker ??= start()).postMessage({ id, ...call });
    });
  }

  return {
    run: (request, control) =>
      ask({ request, cancelled: newFlag(), wantsProvisional: control?.onProvisional !== undefined }, control),
    starter: (dataPath, folder, choices) => ask({ dataPath, folder, choices }),
    dispose: async () => worker && endThread(worker),
  };
}
