// When the server runs what, and what it shows meanwhile.
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test, vi } from "vitest";
import { finding, setFix } from "../../server/src/findings/finding.js";
import { OPTIMIZE, point } from "../editor/fixture.js";
import { withFakeEngine } from "./fake-engine.js";

const NAME = "a.strategy.yaml";
const strategy = (lambda = 4, more = "") => `data:\n  prices: prices.csv\nmethod: npeb\nlambda: ${lambda}\n${more}`;
const BACKTEST = "backtest: {}\n";
const SUMMARY = "Expected return 14.7%, volatility 15.0% · reward 3.7%, IR 0.77";
const TESTED = "Expected return 14.7%, volatility 15.0% · IR 0.77 · realised 0.03";

function withRatio(ratio, weights = [1, 0, 0]) {
  return { ...OPTIMIZE, methods: [{ ...OPTIMIZE.methods[0], chosen: 0, points: [point(4, 0.01, ratio, weights)] }] };
}

test("a file runs when it is opened, is stale after an edit, and runs again when it is saved", async () => {
  const { client, engine } = await withFakeEngine();
  const uri = await client.open(NAME, strategy());
  expect(await client.settled(uri)).toEqual({
    ...{ uri, running: null, progress: null, stale: false, errors: 0, summary: SUMMARY },
    ...{ inputs: [join(client.folder, "prices.csv")], studies: ["optimize"] },
    verdict: expect.stringContaining("information ratio 0.77 ± 0.62"),
  });
  expect(engine.of("optimize")).toMatchObject([{ text: strategy(), folder: client.folder, automatic: true }]);
  expect(client.reports.get(uri)).toMatchObject({ title: NAME, optimize: { assets: OPTIMIZE.assets } });
  expect(client.heard.map(({ method }) => method)).toContain("workspace/inlayHint/refresh");

  await client.change(uri, strategy(5));
  expect(new Set((await client.hints(uri)).map((label) => label.split(" ")[1]))).toEqual(new Set(["stale"]));
  await client.change(uri, strategy());
  expect((await client.hints(uri)).join()).not.toContain("stale");

  engine.respond = ({ study }) => study === "optimize" && { result: withRatio(0.5) };
  await client.save(uri, strategy(5));
  await client.until(() => client.status.get(uri).summary.endsWith("IR 0.50"));
  expect(client.reports.get(uri).previous).toMatchObject({ lambda: 4, weights: { AAPL: 0.4 } });

  engine.respond = ({ study }) => study === "optimize" && { result: withRatio(0.6) };
  await client.save(uri, strategy(6));
  await client.until(() => client.status.get(uri).summary.endsWith("IR 0.60"));
  expect(client.reports.get(uri).previous).toBeUndefined();
});

test("what a save moved outlasts its backtest", async () => {
  const { client, engine } = await withFakeEngine();
  const uri = await client.open(NAME, strategy());
  await client.settled(uri);
  engine.respond = ({ study }) => study === "optimize" && { result: withRatio(0.5) };
  await client.save(uri, strategy(5, BACKTEST));
  await client.until(() => client.reports.get(uri).backtest);
  expect(client.reports.get(uri).previous).toMatchObject({ lambda: 4 });
});

test("the results follow a choice that is written, undone and redone, with no save", async () => {
  const { client, engine } = await withFakeEngine({ settings: { runOnSave: false } });
  const before = strategy("[1, 4] # grid", "compare: [plug-in]\n");
  const after = "data:\n  prices: prices.csv\nmethod: plug-in\nlambda: 1 # grid\ncompare: [npeb]\n";
  const uri = await client.open(NAME, before);
  await client.command("optimize", uri);
  await client.command("writeChoice", uri, { method: 1, lambda: 1 });
  expect((await engine.nth("optimize", 2)).text).toBe(after);
  await client.change(uri, before);
  expect((await engine.nth("optimize", 3)).text).toBe(before);
  await client.change(uri, after);
  expect((await engine.nth("optimize", 4)).text).toBe(after);
  await client.settled(uri);
  await client.change(uri, strategy(9));
  await vi.waitUntil(() => engine.runs.some(({ text }) => text === strategy(9)), 30_000);
  expect(engine.of("optimize")).toHaveLength(4);
  await expect(client.command("writeChoice", uri, { method: 0, lambda: 1 })).rejects.toThrow(/has changed/);
  await expect(client.command("writeChoice", uri, { lambda: "1" })).rejects.toThrow(/number/);
});

test("faults of the text show at once, and those against the data after a pause in typing", async () => {
  const { client, engine } = await withFakeEngine({ held: ["validate"] });
  const uri = await client.open(NAME, strategy());
  await client.settled(uri);
  await client.change(uri, strategy(-1));
  await client.until(() => client.codes(uri).includes("invalid-value"));

  await Promise.all([5, 6, 7].map((lambda) => client.change(uri, strategy(lambda))));
  const run = await vi.waitUntil(() => engine.runs.find(({ text }) => text === strategy(7)), 30_000);
  expect(engine.runs.filter(({ text }) => /lambda: [56]/.test(text))).toEqual([]);
  run.answer({ findings: [finding("file-not-found", ["data", "prices"], "No file.")] });
  await client.until(() => client.codes(uri).includes("file-not-found"));
  expect(engine.of("optimize")).toHaveLength(1);
});

test("while an edit is unchecked, a finding stays only on a value that the edit left alone", async () => {
  const { client, engine } = await withFakeEngine({ held: ["validate"] });
  const fixes = [setFix("Set", ["lambda"], 1)];
  const findings = [
    finding("price-jump", ["data", "prices"], "Jump.", { fixes }),
    finding("stale-prices", ["lambda"], "Same."),
  ];
  engine.respond = () => ({ findings });
  const uri = await client.open(NAME, strategy());
  await client.until(() => client.codes(uri).length === 2);
  await client.change(uri, `# moved\n${strategy(5)}`);
  await client.until(() => client.codes(uri).length === 1);
  const [{ code, range }] = client.diagnostics.get(uri);
  expect([code, range.start]).toEqual(["price-jump", { line: 2, character: 10 }]);
  expect(await client.ask("codeAction", uri, { range, context: { diagnostics: [] } })).toEqual([]);
});

test("a newer run replaces an older one", async () => {
  const { client, engine } = await withFakeEngine({ held: ["optimize"] });
  const uri = await client.open(NAME, strategy());
  const older = await engine.nth("optimize", 1);
  await client.save(uri, strategy(5));
  const newer = await engine.nth("optimize", 2);
  expect([older.signal.aborted, newer.signal.aborted]).toEqual([true, false]);
  older.onProvisional(withRatio(9));
  expect(await client.hints(uri)).toEqual([]);
  newer.answer({ result: withRatio(0.5) });
  expect((await client.settled(uri)).summary).toMatch(/IR 0\.50$/);
});

test("the results of a text that was edited meanwhile arrive stale", async () => {
  const { client, engine } = await withFakeEngine({ held: ["optimize"] });
  const uri = await client.open(NAME, strategy());
  const run = await engine.nth("optimize", 1);
  await client.change(uri, strategy(5));
  await client.hints(uri);
  run.answer();
  expect(await client.until(() => client.status.get(uri).summary && client.status.get(uri))).toMatchObject({
    stale: true,
  });
});

test("provisional figures are marked, and go when the run is cancelled", async () => {
  const { client, engine } = await withFakeEngine({ held: ["optimize"] });
  const uri = await client.open(NAME, strategy(4, BACKTEST));
  const run = await engine.nth("optimize", 1);
  run.onProgress(1, 4);
  run.onProvisional({ ...OPTIMIZE, provisional: { resamples: 125, of: 500 } });
  await client.until(() => client.status.get(uri)?.summary);
  expect(client.status.get(uri)).toMatchObject({
    running: "optimize",
    progress: 0.25,
    summary: `${SUMMARY} (provisional)`,
  });
  await client.command("cancel", uri);
  await client.until(() => client.status.get(uri).running === null);
  expect([run.signal.aborted, await client.hints(uri), engine.of("backtest")]).toEqual([true, [], []]);
  expect(client.reports.get(uri).optimize).toBeUndefined();
});

test("a backtest follows the quick answer, survives a new comment, and yields to a new strategy", async () => {
  const { client, engine } = await withFakeEngine({ held: ["backtest"] });
  const uri = await client.open(NAME, strategy(4, BACKTEST));
  const first = await engine.nth("backtest", 1);
  await client.until(() => client.status.get(uri)?.running === "backtest");
  expect(client.status.get(uri).summary).toBe(SUMMARY);

  await client.save(uri, strategy(4, `${BACKTEST}# note`));
  await engine.nth("optimize", 2);
  first.answer();
  expect((await client.settled(uri)).summary).toBe(TESTED);
  expect(engine.of("backtest")).toMatchObject([{ skipsInSample: true }]);

  await client.save(uri, strategy(5, BACKTEST));
  const second = await engine.nth("backtest", 2);
  expect((await client.hints(uri)).join()).not.toContain("realised");
  await client.save(uri, strategy(6, BACKTEST));
  await engine.nth("backtest", 3);
  expect(second.signal.aborted).toBe(true);
});

test("a very long run waits for its command", async () => {
  const { client, engine } = await withFakeEngine();
  const deferred = { result: undefined, findings: [finding("run-deferred", ["backtest"], "Long.")] };
  engine.respond = ({ study, automatic }) => study === "backtest" && automatic && deferred;
  const uri = await client.open(NAME, strategy(4, BACKTEST));
  await client.until(() => client.codes(uri).includes("run-deferred"));
  await client.command("backtest", uri);
  expect([client.codes(uri), client.status.get(uri).summary]).toEqual([[], TESTED]);
});

test("a command is not displaced by the run on open, or by a save", async () => {
  const { client, engine } = await withFakeEngine({ held: ["backtest"] });
  const [uri, asked] = [client.uri(NAME), [client.open(NAME, strategy(4, BACKTEST))]];
  asked.push(client.command("backtest", uri), client.save(uri, strategy(4, `${BACKTEST}# note`)));
  const run = await engine.nth("backtest", 1);
  await client.hints(uri);
  run.answer();
  await Promise.all(asked);
  expect(engine.of("backtest")).toMatchObject([{ automatic: false }]);
  expect(client.status.get(uri)).toMatchObject({ stale: false, summary: expect.stringContaining("realised") });
});

test("a file with nothing to optimize is only simulated", async () => {
  const { client, engine } = await withFakeEngine();
  engine.respond = ({ study }) => study === "validate" && { result: { studies: ["simulate"] } };
  const uri = await client.open(NAME, "prior: {}\nsimulation: { periods: 6 }");
  expect((await client.settled(uri)).summary).toBe("500 simulated runs");
  await client.command("optimize", uri);
  expect(engine.of("optimize")).toEqual([]);
});

test("a fault of the engine is one diagnostic, which the next save clears", async () => {
  const { client, engine } = await withFakeEngine();
  engine.respond = () => ({ result: undefined, findings: [finding("engine-fault", [], "A worker stopped.")] });
  const uri = await client.open(NAME, strategy(4, BACKTEST));
  await client.until(() => client.codes(uri).length > 0);
  expect(client.codes(uri)).toEqual(["engine-fault"]);
  engine.respond = () => ({});
  await client.save(uri);
  await client.settled(uri);
  expect(client.codes(uri)).toEqual([]);
});

test("data that appears, changes or goes makes the results stale and starts a run", async () => {
  const { client, engine } = await withFakeEngine({ capabilities: {} });
  mkdirSync(join(client.folder, "strategies"));
  const uri = await client.open(`strategies/${NAME}`, "data:\n  prices: [../prices.csv, ../daily/*.csv]");
  await client.settled(uri);
  const changes = [
    () => client.write("prices.csv", "1"),
    () => client.write("prices.csv", "2"),
    () => [mkdirSync(join(client.folder, "daily")), client.write("daily/A.csv", "1")],
    () => rmSync(join(client.folder, "prices.csv")),
  ];
  for (const [i, change] of changes.entries()) {
    change();
    await client.until(() => client.status.get(uri).stale);
    await client.settled(uri);
    expect(engine.of("optimize")).toHaveLength(i + 2);
  }
});

test("results of data that changed during the run are never shown as current", async () => {
  const { client, engine } = await withFakeEngine({ held: ["optimize"] });
  client.write("prices.csv", "old");
  const uri = await client.open(NAME, strategy());
  const first = await engine.nth("optimize", 1);
  client.write("prices.csv", "newer");
  first.answer({ result: withRatio(9) });
  (await engine.nth("optimize", 2)).answer();
  await client.settled(uri);
  const current = client.heard.filter(({ params }) => params?.summary && !params.stale);
  expect(new Set(current.map(({ params }) => params.summary))).toEqual(new Set([SUMMARY]));
});

test("a file that is reloaded from disk with its data runs without a save", async () => {
  const { client, engine } = await withFakeEngine();
  const uri = await client.open(NAME, strategy());
  await client.settled(uri);
  client.write("prices.csv", "new");
  client.write(NAME, `\uFEFF${strategy(5)}`);
  await client.change(uri, strategy(5));
  await client.until(() => client.status.get(uri).stale);
  await client.settled(uri);
  expect(engine.of("optimize").at(-1).text).toBe(strategy(5));
});

test("with runOnSave off, only the command computes", async () => {
  const { client, engine } = await withFakeEngine({ settings: { runOnSave: false } });
  const uri = await client.open(NAME, strategy());
  await engine.nth("validate", 1);
  await client.save(uri, strategy(5));
  await engine.nth("validate", 2);
  expect(engine.of("optimize")).toEqual([]);
  await client.command("optimize", uri);
  expect(engine.of("optimize")).toMatchObject([{ automatic: false }]);
  expect(client.status.get(uri).summary).toBe(SUMMARY);
});

test("hints can be turned off, and a new number of threads restarts the work in hand", async () => {
  const { client, engine } = await withFakeEngine({ held: ["backtest"], settings: { threads: 1 } });
  const uri = await client.open(NAME, strategy(4, BACKTEST));
  const first = await engine.nth("backtest", 1);
  await client.configure({ inlayHints: false, threads: 3 });
  await engine.nth("backtest", 2);
  expect([engine.starts, engine.disposals, first.signal.aborted]).toEqual([[{ threads: 1 }, { threads: 3 }], 1, true]);
  expect(await client.hints(uri)).toEqual([]);
});

test("a client without the panel gets a progress bar that can cancel", async () => {
  const { client, engine } = await withFakeEngine({ held: ["optimize"], options: {} });
  await client.open(NAME, strategy());
  const run = await engine.nth("optimize", 1);
  const progress = (kind) =>
    client.until(() => client.heard.find(({ params }) => params?.value?.kind === kind)?.params);
  const { token, value } = await progress("begin");
  expect(value).toMatchObject({ title: "Optimizing", message: NAME, cancellable: true });
  run.onProgress(1, 2);
  expect((await progress("report")).value.percentage).toBe(50);
  await client.connection.sendNotification("window/workDoneProgress/cancel", { token });
  await progress("end");
  expect(run.signal.aborted).toBe(true);
  expect(client.status.size + client.reports.size).toBe(0);
});

test("a thousand saves leave only the last results in memory", async () => {
  setFlagsFromString("--expose-gc");
  const collectGarbage = runInNewContext("gc");
  const { client, engine } = await withFakeEngine();
  const given = [];
  engine.respond = ({ study }) => {
    if (study !== "optimize") return {};
    const result = { ...OPTIMIZE, name: String(given.length) };
    given.push(new WeakRef(result));
    return { result };
  };
  const uri = await client.open(NAME, strategy());
  await client.settled(uri);
  for (let save = 1; save <= 1000; save++) {
    await client.save(uri, strategy(save + 4));
    await client.until(() => Number(client.reports.get(uri).optimize.name) >= save);
  }
  engine.runs.length = 0;
  await client.hints(uri);
  collectGarbage();
  expect(given.filter((result) => result.deref()).length).toBeOneOf([1, 2]);
});
