// The built server in its own process, with the real engine.
import { execFileSync, spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import MarkdownIt from "markdown-it";
import { expect, onTestFinished, test } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import { simulatedReturns, startServer } from "./client.js";

const NAME = "a.strategy.yaml";
const DATA = "data:\n  returns: returns.csv\n";
const strategy = (seed, samples = 40) => `${DATA}  window: 60\nbootstrap: { samples: ${samples}, seed: ${seed} }\n`;

async function started(command, initialization) {
  const server = startServer(command);
  onTestFinished(async () => {
    await server.stop();
    expect(server.client.faults).toEqual([]);
  });
  server.client.write("returns.csv", simulatedReturns(8, 96));
  await server.client.initialize(initialization);
  return server;
}

/** What the command line says of the same text: another process, with nothing cached. */
function byCommandLine(client, text, study = "optimize") {
  client.write("reference.strategy.yaml", text);
  const file = join(client.folder, "reference.strategy.yaml");
  return JSON.parse(execFileSync(process.execPath, ["dist/cli.cjs", study, file, "--json"], { maxBuffer: 1e8 }));
}

const pointsOf = (result) => result?.methods[0].points;

/** The results once every message sent so far has had its effect. */
async function finalReport(client, uri) {
  await client.hints(uri);
  await new Promise((resolve) => setImmediate(resolve));
  await client.hints(uri);
  await client.settled(uri);
  return client.reports.get(uri);
}

test("`frontier-lens lsp` shows the command line's figures, expected and realised", async () => {
  const { client } = await started(["dist/cli.cjs", "lsp"]);
  const text = `${strategy(1)}method: npeb\nbacktest:\n`;
  const uri = await client.open(NAME, text);
  await client.settled(uri);
  const [{ points, chosen }] = byCommandLine(client, text).methods;
  const [{ expected, realized }] = byCommandLine(client, text, "backtest").methods;
  const [next, forecast, earned] = [points[chosen].expected, expected, realized].map((figures) =>
    figures.informationRatio.toFixed(2),
  );
  const hints = (await client.hints(uri)).join();
  expect(hints).toContain(`Sharpe ${next}`);
  expect(hints).toContain(`→ Sharpe ${forecast} expected, ${earned} ± ${realized.margin.toFixed(2)} realised`);
});

test("a report names the bytes that its results came from, also after they have changed", async () => {
  const { client } = await started();
  const hashOf = (text) => createHash("sha256").update(text).digest("hex");
  const [first, second] = [3, 4].map((seed) => simulatedReturns(8, 96, seed));
  client.write("returns.csv", first);
  const uri = await client.open(NAME, strategy(1));
  await client.settled(uri);
  // The second run reads no file.
  await client.save(uri, strategy(2));
  await client.until(() => client.reports.get(uri).provenance.text === strategy(2));
  await client.configure({ runOnSave: false });
  client.write("returns.csv", second);
  await client.until(() => client.status.get(uri).stale);
  const files = async () => (await client.connection.sendRequest("frontierLens/report", { uri })).provenance.files;
  expect(await files()).toEqual([{ name: "returns.csv", sha256: hashOf(first) }]);
  await client.command("optimize", uri);
  expect(await files()).toEqual([{ name: "returns.csv", sha256: hashOf(second) }]);
});

test("a misspelt key and a misspelt name show together, and go one by one", async () => {
  const { client } = await started();
  const text = `${strategy(1)}metod: npeb\nuniverse: { assets: [A1, A22] }\n`;
  const uri = await client.open(NAME, text);
  await client.until(() => client.codes(uri).join() === "unknown-key,unknown-name");
  await client.change(uri, text.replace("A22", "A2"));
  await client.until(() => client.codes(uri).join() === "unknown-key");
  await client.save(uri, text.replace("A22", "A2").replace("metod", "method"));
  expect((await client.settled(uri)).errors).toBe(0);
});

test("an asset leads to its column, and a bad cell to its row", async () => {
  const { client } = await started();
  const returns = simulatedReturns(8, 96);
  const uri = await client.open(NAME, `${DATA}universe: { assets: [A1, A5] }`);
  await client.settled(uri);
  const { uri: target, range } = await client.askAt("definition", uri, 2, 26);
  expect(fileURLToPath(target)).toBe(join(client.folder, "returns.csv"));
  expect(returns.split("\n")[range.start.line].slice(range.start.character)).toMatch(/^A5/);

  client.write("returns.csv", returns.replace(/^(1981-01,[^,]*,)[^,]*/m, "$1oops"));
  await client.until(() => client.codes(uri).includes("bad-number"));
  expect(client.diagnostics.get(uri)[0].relatedInformation[0].location.range.start.line).toBe(13);
});

test.each([
  ["an unknown asset", `${DATA}universe: { assets: [A1, a2] } # mine\n`],
  ["an unknown name in a constraint", `${DATA}constraints:\n  linear:\n    - A1 + a2 <= 50% # mine\n`],
  ["a percentage without its sign", `${DATA}constraints: { max: 40 } # mine\n`],
  ["a cap that no portfolio meets", `${DATA}constraints: { max: 5% } # mine\n`],
  ["a volatility that no portfolio meets", `${DATA}constraints: { maxVolatility: 2% } # mine\n`],
  ["a window longer than the data", `${DATA}  window: 900 # mine\n`],
  ["a frequency finer than the data's", `${DATA}  frequency: daily # mine\n`],
  ["a misspelt file", "data:\n  returns: return.csv # mine\n"],
  ["returns given as prices", "data:\n  prices: returns.csv # mine\n"],
])("the engine's fix for %s mends it", async (_, text) => {
  const { client } = await started();
  const uri = await client.open(NAME, text);
  const { range } = await client.until(() => client.diagnostics.get(uri)?.find(({ severity }) => severity === 1));
  const [{ edit }] = await client.ask("codeAction", uri, { range, context: { diagnostics: [] } });
  const mended = TextDocument.applyEdits(TextDocument.create(uri, "", 1, text), edit.documentChanges[0].edits);
  expect(mended).toContain("# mine");
  await client.save(uri, mended);
  expect((await client.settled(uri)).errors).toBe(0);
});

test("names in the data that look like markup are text in every hover", async () => {
  const { client } = await started();
  const names = ["<img src=x onerror=y>", "[x](command:quit)", "![i](http://a.example/i)", "__proto__", "a|b`c"];
  client.write(
    "returns.csv",
    simulatedReturns(5, 96).replace(/A(\d)/g, (_, i) => names[i]),
  );
  const listed = JSON.stringify(names);
  const text = `${DATA}universe: { assets: ${listed}, groups: { "<b>g</b>": ${listed} } }
method: { name: "<script>m</script>" }
compare: [bayes]
prior: { kappa: 5 }
constraints: { max: 20% }
holdings: { weights: { "${names[1]}": 100% } }
bootstrap: { samples: 20 }`;
  const uri = await client.open(NAME, text);
  await client.settled(uri);
  const document = TextDocument.create(uri, "", 1, text);
  const positions = [...text.matchAll(/\w+/g)].map(({ index }) => document.positionAt(index));
  const hovers = await Promise.all(positions.map((position) => client.ask("hover", uri, { position })));
  const markdown = new MarkdownIt({ html: true, linkify: true });
  const html = hovers.map((hover) => markdown.render(hover?.contents.value ?? "")).join("");
  const tags = new Set(Array.from(html.matchAll(/<(\w+)/g), ([, tag]) => tag));
  expect(tags).toEqual(new Set(["p", "strong", "table", "thead", "tbody", "tr", "th", "td"]));
  for (const name of [...names, "<b>g</b>", "<script>m</script>"])
    expect(html).toContain(markdown.utils.escapeHtml(name));
});

test("data outside the workspace, written with backslashes, is read, linked and watched", async () => {
  const { client } = await started();
  const outside = mkdtempSync(join(tmpdir(), "frontier-lens-"));
  onTestFinished(() => rmSync(outside, { recursive: true }));
  const file = join(outside, "elsewhere.csv");
  writeFileSync(file, simulatedReturns(3, 96));
  const uri = await client.open(NAME, `data:\r\n  returns: ${file.replaceAll("/", "\\")}\r\nmethod: plug-in\r\n`);
  await client.settled(uri);
  expect(
    (await client.ask("documentLink", uri)).map(({ target }) => readFileSync(fileURLToPath(target), "utf8")),
  ).toEqual([simulatedReturns(3, 96)]);
  writeFileSync(file, simulatedReturns(4, 96));
  await client.until(() => client.reports.get(uri).optimize.assets.length === 4);
});

test("after a storm of saves the results are those of the last", async () => {
  const { client } = await started();
  const uri = await client.open(NAME, strategy(0));
  await client.settled(uri);
  for (let seed = 1; seed <= 150; seed++) {
    await client.save(uri, seed % 7 === 0 ? "data: [" : strategy(seed, 400));
    if (seed % 3 === 0) await client.hints(uri);
  }
  const { optimize } = await finalReport(client, uri);
  expect(pointsOf(optimize)).toEqual(pointsOf(byCommandLine(client, strategy(150, 400))));
});

test("twenty open strategies each get their own results", async () => {
  const { client } = await started();
  const texts = Array.from({ length: 20 }, (_, i) => `${strategy(i)}lambda: ${i + 1}\nbacktest: { from: 1987-07 }`);
  const uris = await Promise.all(texts.map((text, i) => client.open(`${i}.strategy.yaml`, text)));
  for (const [i, uri] of uris.entries()) {
    await client.settled(uri);
    const { optimize, backtest } = client.reports.get(uri);
    expect([pointsOf(optimize)[0].lambda, backtest.methods[0].rebalances[0].lambda]).toEqual([i + 1, i + 1]);
  }
  expect(pointsOf(client.reports.get(uris[13]).optimize)).toEqual(pointsOf(byCommandLine(client, texts[13])));
});

test("a data file may be deleted, half written or replaced during a run", async () => {
  const { client } = await started();
  const file = join(client.folder, "returns.csv");
  const text = `${strategy(1, 300)}backtest:\n`;
  const uri = await client.open(NAME, text);
  await client.until(() => client.status.get(uri)?.running === "backtest");
  rmSync(file);
  await client.until(() => client.codes(uri).includes("file-not-found"));
  expect((await client.hints(uri)).every((label) => label.startsWith("→ stale"))).toBe(true);

  const second = simulatedReturns(8, 96, 2);
  client.write("returns.csv", second.slice(0, second.length - 30));
  await client.until(() => client.status.get(uri).errors > 0 && !client.codes(uri).includes("file-not-found"));
  client.write("returns.csv", second);
  await client.until(() => client.status.get(uri).running === "backtest");
  client.write("draft.csv", simulatedReturns(8, 96, 3));
  renameSync(join(client.folder, "draft.csv"), file);
  await client.until(() => client.status.get(uri).stale);
  const { optimize, backtest } = await finalReport(client, uri);
  expect(pointsOf(optimize)).toEqual(pointsOf(byCommandLine(client, text)));
  expect(backtest.methods[0].realized).toEqual(byCommandLine(client, text, "backtest").methods[0].realized);
});

async function busy(initialization) {
  const server = await started(undefined, initialization);
  const uri = await server.client.open(NAME, `${strategy(1, 20_000)}backtest:\n`);
  server.client.command("backtest", uri).catch(() => undefined);
  await server.client.until(() => server.client.status.get(uri)?.progress > 0);
  return server;
}

test("a busy server exits when it is told to, and has no process of its own", async () => {
  const { child, stop } = await busy();
  if (process.platform !== "win32") {
    const parents = execFileSync("ps", ["-A", "-o", "ppid="], { encoding: "utf8" }).split("\n").map(Number);
    expect(parents).not.toContain(child.pid);
  }
  expect(await stop()).toBe(0);
});

test("a busy server exits when its pipe closes", async () => {
  const { child, exited } = await busy();
  child.stdin.end();
  expect(await exited).toBe(1);
});

test("a busy server exits when its editor dies", async () => {
  const editor = spawn(process.execPath, ["-e", "process.stdin.resume()"]);
  const { exited } = await busy({ processId: editor.pid });
  editor.kill("SIGKILL");
  expect(await exited).toBe(1);
});

const OWN_LAMBDA = "  - rule: plug-in\n    covariance: oas\n    lambda: best\n";

test.each([
  `lambda: [2, 8]\ncompare:\n  - hrp\n${OWN_LAMBDA}  - { target: [12%, 14%] }\n  - max-sharpe\n`,
  `targetVolatility: [8%, 12%]\ncash: { rate: 2% }\ncompare:\n  - hrp\n${OWN_LAMBDA}  - { weights: { A0: 60%, A1: 40% } }\n`,
  "benchmark: { weights: equal }\nlambda: 4\ncompare: [{ targetTrackingError: [2%, 4%] }]\n",
])("whichever portfolio is written to the file becomes its answer: %j", async (methodsText) => {
  const { client } = await started();
  const text = strategy(1) + methodsText;
  const uri = await client.open(NAME, text);
  const { methods } = (await finalReport(client, uri)).optimize;
  for (const [method, { points }] of methods.entries()) {
    for (const { lambda, level, target, weights } of new Set([points[0], points.at(-1)])) {
      await client.command("writeChoice", uri, { method, lambda, level, target });
      const [main] = (await finalReport(client, uri)).optimize.methods;
      for (const [asset, weight] of Object.entries(weights))
        expect(main.points[main.chosen].weights[asset]).toBeCloseTo(weight, 3);
      await client.change(uri, text);
      expect((await finalReport(client, uri)).optimize.methods.map(({ points }) => points)).toEqual(
        methods.map(({ points }) => points),
      );
    }
  }
});

test("a table is offered while its key is half typed, leads to its rows, and reruns the strategy", async () => {
  const { client } = await started();
  const table = (sector) => {
    const rows = Array.from({ length: 8 }, (_, i) => `A${i};${i < 2 ? sector : "Tech"};1,${i}\n`);
    return `Simulated attributes\nTicker;sector;beta\n${rows.join("")}`;
  };
  client.write("assets.csv", table("Energy"));
  const head = `${DATA}universe: { attributes: assets.csv }\n`;
  const uri = await client.open(NAME, `${head}costs: { fees: { column: `);
  const offered = (line, character) => async () =>
    (await client.askAt("completion", uri, line, character)).map(({ label }) => label);
  await expect.poll(offered(3, 25), { timeout: 30_000 }).toEqual(["beta"]);

  await client.save(uri, `${head}method: min-variance\nconstraints:\n  linear:\n    - Energy + A7 = 0\n`);
  const weightOfFirst = () => pointsOf(client.reports.get(uri)?.optimize)?.[0].weights.A0;
  await client.until(() => weightOfFirst() < 1e-9);
  const places = await client.askAt("definition", uri, 6, 16);
  expect(places.map(({ uri, range }) => [uri.split("/").at(-1), range.start.line])).toEqual([
    ["returns.csv", 0],
    ["assets.csv", 9],
  ]);
  client.write("assets.csv", table("Tech").replace("A6;Tech", "A6;Energy"));
  await client.until(() => weightOfFirst() > 0.01);
});
