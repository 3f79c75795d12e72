// What an editor's user waits for, measured over the protocol.
import { execFileSync } from "node:child_process";
import { startServer } from "../lsp/client.js";
import { assetName } from "./support.js";

const NAME = "bench.strategy.yaml";
const SAVES = 1000;
const REQUESTS = 300;

const strategy = (seed, samples = 500, more = "", goal = "lambda: { base: 2, from: -3, to: 6 }") => `data:
  returns: returns.csv
  frequency: monthly
  window: 120
method: npeb
${goal}
constraints: { max: 10% }
universe: { groups: { first: [A0001, A0002] } }
bootstrap: { samples: ${samples}, seed: ${seed} }
${more}`;

const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];

async function milliseconds(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function withServer(rows, measure) {
  const server = startServer();
  const { client } = server;
  try {
    const lines = rows.map((row, t) => [`T${t + 1}`, ...row]);
    client.write("returns.csv", [["period", ...rows[0].map((_, i) => assetName(i))], ...lines].join("\n"));
    await client.initialize();
    const uri = await client.open(NAME, strategy(0));
    await client.settled(uri);
    return await measure(client, uri, server.child);
  } finally {
    await server.stop();
  }
}

/** The time from the save until the client holds final, current hints. The edit comes before, and is not timed. */
async function save(client, uri, text) {
  await client.change(uri, text);
  await client.until(() => client.status.get(uri).stale);
  let hints;
  const time = await milliseconds(async () => {
    await client.save(uri);
    await client.settled(uri);
    hints = await client.hints(uri);
  });
  if (hints.length === 0 || /stale|provisional/.test(hints.join()))
    throw new Error(`The hints are not final: ${hints}`);
  return time;
}

async function saveToHints(client, uri) {
  const [seeds, levels, comments] = [[], [], []];
  for (let seed = 1; seed <= 50; seed++) {
    levels.push(await save(client, uri, strategy(100 + seed, 500, "", "targetVolatility: 15%")));
    seeds.push(await save(client, uri, strategy(seed)));
  }
  for (let i = 0; i < 20; i++) comments.push(await save(client, uri, strategy(50, 500, `# ${i}`)));
  const warm = seeds.slice(20);
  const [plain, level] = [warm, levels.slice(20)].map((times) => quantile(times, 0.5));
  const note = `${(level / plain).toFixed(2)}× that with λ; the aim is at most 1.2`;
  return [
    { work: "save to new hints, median", value: plain, unit: "ms" },
    { work: "the same with a level of risk", value: level, unit: "ms", note },
    { work: "with λ, 95th percentile", value: quantile(warm, 0.95), unit: "ms" },
    { work: "save to new hints when only a comment changed, median", value: quantile(comments, 0.5), unit: "ms" },
  ];
}

/** Requests count only if a backtest ran from their start to their end; a new one starts when it is over. */
async function latencies(client, uri) {
  const isBusy = () => client.status.get(uri).running === "backtest";
  const requests = { hover: [5, 2], completion: [7, 35] };
  const times = { hover: [], completion: [] };
  for (let seed = 1; times.hover.length < REQUESTS; seed++) {
    await client.change(uri, strategy(seed, 500, "backtest:\n"));
    client.command("backtest", uri).catch(() => undefined);
    await client.until(isBusy);
    while (isBusy() && times.hover.length < REQUESTS) {
      for (const [feature, position] of Object.entries(requests)) {
        await new Promise((resolve) => setTimeout(resolve, 5));
        let answer;
        const time = await milliseconds(async () => (answer = await client.askAt(feature, uri, ...position)));
        if (!answer || answer.length === 0) throw new Error(`The ${feature} is empty.`);
        if (isBusy()) times[feature].push(time);
      }
    }
  }
  return Object.entries(times).map(([feature, values]) => ({
    work: `${feature} during a backtest, 95th percentile`,
    value: quantile(values, 0.95),
    unit: "ms",
  }));
}

async function memory(client, uri, { pid }) {
  const rows = [];
  for (let seed = 1; seed <= SAVES; seed++) {
    await save(client, uri, strategy(seed, 100));
    if (seed % (SAVES / 4) !== 0) continue;
    const kilobytes = Number(execFileSync("ps", ["-o", "rss=", "-p", String(pid)], { encoding: "utf8" }));
    rows.push({
      work: `resident memory after ${seed} saves, each of 100 new resamples`,
      value: kilobytes / 1024,
      unit: "MB",
    });
  }
  return rows;
}

async function reportAll(measures, rows, report) {
  for (const measure of measures)
    for (const { work, value, unit, note } of await withServer(rows, measure)) report(work, value, unit, note);
}

export const benchSave = (rows, report) => reportAll([saveToHints], rows, report);

export const benchProtocol = (rows, report) => reportAll([latencies, memory], rows, report);
