// The engine on a thread of its own, so that the protocol's thread never computes.
import { parentPort, workerData } from "node:worker_threads";
import type { Call, Message } from "./engine-host.js";
import { type EngineOptions, LocalEngine } from "./engine.js";

const engine = new LocalEngine({ ...(workerData as EngineOptions), isLongLived: true });

parentPort?.on("message", async ({ id, ...call }: Call & { id: number }) => {
  const send = (message: Message) => parentPort?.postMessage({ id, ...message });
  if ("dataPath" in call) return send({ answer: await engine.starter(call.dataPath, call.folder, call.choices) });
  const answer = await engine.run(call.request, {
    cancelled: call.cancelled,
    onProgress: (done, total) => send({ progress: [done, total] }),
    onProvisional: call.wantsProvisional ? (provisional) => send({ provisional }) : undefined,
  });
  send({ answer });
});
