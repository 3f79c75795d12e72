import { PassThrough } from "node:stream";
import { expect, onTestFinished, vi } from "vitest";
import { createConnection, StreamMessageReader, StreamMessageWriter } from "vscode-languageserver/node";
import { serve } from "../../server/src/lsp/connection.js";
import { BACKTEST, CATALOG, OPTIMIZE, SIMULATE } from "../editor/fixture.js";
import { Client } from "./client.js";

const RESULTS = { validate: { studies: ["optimize"] }, optimize: OPTIMIZE, backtest: BACKTEST, simulate: SIMULATE };

/** An engine that records its runs. It answers at once, except for the studies in `held`, which the test answers. */
function fakeEngine(held) {
  const engine = {
    runs: [],
    starts: [],
    disposals: 0,
    respond: () => ({}),
    of: (study) => engine.runs.filter((run) => run.study === study),
    nth: (study, n) => vi.waitUntil(() => engine.of(study)[n - 1], { timeout: 30_000, interval: 5 }),
    run: (request, control) =>
      new Promise((resolve, reject) => {
        const usual = { findings: [], result: RESULTS[request.study], catalog: CATALOG, inputs: [], pathsTraced: 0 };
        const answer = (response) => resolve({ ...usual, ...engine.respond(request), ...response });
        control.signal.addEventListener("abort", () => reject(control.signal.reason));
        engine.runs.push({ ...request, ...control, answer });
        if (!held.includes(request.study)) answer();
      }),
    starter: async (data, folder) => ({ text: `${data} in ${folder}`, findings: [] }),
    dispose: async () => void (engine.disposals += 1),
  };
  return engine;
}

export async function withFakeEngine({ held = [], settings = {}, ...initialization } = {}) {
  const [up, down] = [new PassThrough(), new PassThrough()];
  const engine = fakeEngine(held);
  const connection = createConnection(new StreamMessageReader(up), new StreamMessageWriter(down));
  serve(connection, (options) => engine.starts.push(options) && engine);
  const client = new Client(down, up);
  client.settings = settings;
  const { capabilities } = await client.initialize(initialization);
  onTestFinished(async () => {
    await client.connection.sendRequest("shutdown");
    client.dispose();
    connection.dispose();
    expect(client.faults).toEqual([]);
  });
  return { client, engine, capabilities };
}
