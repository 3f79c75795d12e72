// The protocol's side of each feature: positions, capabilities, URIs and trust.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { REFRESH_COMMAND } from "../../server/src/contract/protocol.js";
import { finding } from "../../server/src/findings/finding.js";
import { EVERYTHING } from "../syntax/support.js";
import { CAPABILITIES } from "./client.js";
import { withFakeEngine } from "./fake-engine.js";

const NAME = "a.strategy.yaml";
const SMALLEST = "data:\n  prices: prices.csv\n";
const range = (line, from, to) => ({ start: { line, character: from }, end: { line, character: to } });

test("positions count UTF-16 units, whatever the client prefers", async () => {
  const capabilities = { ...CAPABILITIES, general: { positionEncodings: ["utf-8"] } };
  const { client, capabilities: offered } = await withFakeEngine({ capabilities });
  expect(offered.positionEncoding).toBe("utf-16");
  const uri = await client.open(NAME, "# é\r\n{ name: 📈é, lambda: 4 }");
  await client.change(uri, [{ range: range(1, 15, 16), text: "" }]);
  const [diagnostic] = await client.until(() => client.codes(uri).length > 0 && client.diagnostics.get(uri));
  expect(diagnostic).toMatchObject({ code: "unknown-key", severity: 1, range: range(1, 13, 18) });
  const context = { diagnostics: [diagnostic] };
  expect(await client.ask("codeAction", uri, { range: diagnostic.range, context })).toMatchObject([
    {
      ...{ title: "Change to lambda", kind: "quickfix", isPreferred: true },
      edit: {
        documentChanges: [{ textDocument: { uri, version: 2 }, edits: [{ range: range(1, 15, 15), newText: "m" }] }],
      },
    },
  ]);
  expect(
    await client.ask("codeAction", uri, { range: diagnostic.range, context: { ...context, only: ["refactor"] } }),
  ).toEqual([]);
});

test("a quick fix is offered from anywhere on its line, and on no other", async () => {
  const { client } = await withFakeEngine();
  const uri = await client.open(NAME, "method: plugin # mine\nlambda: 4");
  const titles = async (line, at) =>
    (await client.ask("codeAction", uri, { range: range(line, at, at), context: { diagnostics: [] } })).map(
      ({ title }) => title,
    );
  const offered = ["Change to plug-in"];
  expect([await titles(0, 0), await titles(0, 20), await titles(1, 0)]).toEqual([offered, offered, []]);
});

test("a fault in a data file links to its row", async () => {
  const { client, engine } = await withFakeEngine();
  const origin = { file: join(client.folder, "prices #1.csv"), line: 12, column: 5 };
  engine.respond = () => ({
    result: undefined,
    findings: [finding("bad-number", ["data", "prices"], "x\u001b[2J", { origin })],
  });
  const uri = await client.open(NAME, SMALLEST);
  const [{ relatedInformation, message }] = await client.until(
    () => client.codes(uri)[0] && client.diagnostics.get(uri),
  );
  expect(fileURLToPath(relatedInformation[0].location.uri)).toBe(origin.file);
  expect(relatedInformation[0].location.range).toEqual(range(11, 4, 4));
  expect(message).toBe("x\uFFFD[2J");
});

test("a capable client gets Markdown, snippets, nested symbols and the panel's commands", async () => {
  const { client } = await withFakeEngine();
  const uri = await client.open(NAME, EVERYTHING);
  await client.settled(uri);
  const { contents } = await client.askAt("hover", uri, 5, 12);
  expect(contents).toMatchObject({ kind: "markdown", value: expect.stringContaining("**prices.csv**") });
  const items = await client.askAt("completion", uri, 3, 0);
  expect(items.find(({ label }) => label === "simulation")).toMatchObject({ insertTextFormat: 2 });
  expect((await client.ask("documentSymbol", uri))[2].children[0].name).toBe("prices");
  const lenses = await client.ask("codeLens", uri);
  expect(lenses.map(({ command }) => command.command)).toEqual(
    ["optimize", "backtest", "showReport"].map((c) => `frontierLens.${c}`),
  );
  const [link] = await client.ask("documentLink", uri);
  expect([fileURLToPath(link.target), link.range]).toEqual([join(client.folder, "prices.csv"), range(5, 10, 20)]);
  expect((await client.askAt("definition", uri, 13, 18)).range).toEqual(range(0, 5, 5));
  expect(await client.askAt("prepareRename", uri, 15, 5)).toEqual({ range: range(15, 4, 8), placeholder: "tech" });
  await expect(client.askAt("rename", uri, 13, 18, { newName: "x" })).rejects.toThrow(/Only a group/);
  expect(await client.askAt("references", uri, 15, 5, { context: { includeDeclaration: false } })).toHaveLength(3);
  expect(await client.ask("inlayHint", uri, { range: range(15, 0, 99) })).toMatchObject([{ label: "→ 60.0%" }]);
});

test("a client that declares nothing gets plain forms, and no request", async () => {
  const { client, engine, capabilities } = await withFakeEngine({ capabilities: {}, options: null });
  expect(capabilities).toMatchObject({ codeActionProvider: false, renameProvider: true });
  const origin = { file: "prices.csv", line: 2 };
  engine.respond = () => ({ findings: [finding("price-jump", ["data", "prices"], "Jump.", { origin })] });
  const uri = await client.open(NAME, EVERYTHING);
  await client.command("backtest", uri);
  expect(client.diagnostics.get(uri)[0]).not.toHaveProperty("relatedInformation");
  expect((await client.askAt("hover", uri, 5, 12)).contents.kind).toBe("plaintext");
  expect(new Set((await client.askAt("completion", uri, 3, 0)).map((item) => item.insertTextFormat))).toEqual(
    new Set([1]),
  );
  expect((await client.ask("documentSymbol", uri))[3]).toMatchObject({ name: "prices", containerName: "data" });
  expect((await client.askAt("rename", uri, 15, 5, { newName: "x" })).changes[uri]).toHaveLength(4);
  for (const { command } of await client.ask("codeLens", uri)) {
    expect(capabilities.executeCommandProvider.commands).toContain(command.command);
  }
  await expect(client.command("setLambda", uri, 2)).rejects.toThrow(/does not let/);
  expect(new Set(client.heard.map(({ method }) => method))).toEqual(new Set(["textDocument/publishDiagnostics"]));
});

test("commands write λ and a backtest through the client", async () => {
  const { client, engine } = await withFakeEngine();
  const uri = await client.open(NAME, SMALLEST);
  await client.settled(uri);
  await client.command("setLambda", uri, 0.125);
  await client.command("addBacktest", uri);
  expect((await engine.nth("backtest", 1)).text).toBe(
    `${SMALLEST}  window: 60\nlambda: 0.125\nbacktest:\n  rebalance: 1\n`,
  );
  await expect(client.command("setLambda", uri, "2")).rejects.toThrow(/number/);
  await expect(client.command("optimize", 5)).rejects.toThrow(/not an open strategy/);
  await expect(client.command("constructor", uri)).rejects.toThrow(/no such command/);
});

test("a command makes the better method the main one, and runs the result", async () => {
  const { client, engine } = await withFakeEngine();
  const edits = [
    { op: "set", path: ["compare", 0], value: "npeb" },
    { op: "set", path: ["method"], value: "shrinkage" },
  ];
  const fixes = [{ title: "Make shrinkage the main method", edits }];
  engine.respond = () => ({ findings: [finding("better-method", ["compare", 0], "It is better.", { fixes })] });
  const uri = await client.open(NAME, `${SMALLEST}method: npeb\ncompare: [shrinkage, hrp]\n`);
  await client.settled(uri);
  await expect(client.command("useMethod", uri, 2)).rejects.toThrow(/better one/);
  await client.command("useMethod", uri, 1);
  expect((await engine.nth("optimize", 2)).text).toBe(`${SMALLEST}method: shrinkage\ncompare: [npeb, hrp]\n`);
});

test("a source with tickers has a lens, where the client can download and the workspace is trusted", async () => {
  const text =
    "data:\n  prices: { file: a.csv, tickers: [A] }\n  exchangeRates:\n    file: b.csv\n    tickers: [USD]\nuniverse: { groups: { tickers: [A] } }";
  async function lensesWith(options, findings = [], name = NAME) {
    const { client, engine } = await withFakeEngine({ options });
    engine.respond = () => ({ findings });
    const uri = await client.open(name, text);
    await client.until(() => client.codes(uri).length >= findings.length);
    return (await client.ask("codeLens", uri))
      .filter(({ command }) => command.command === REFRESH_COMMAND)
      .map(({ range, command }) => [range.start.line, command.title]);
  }
  const panel = { reportPanel: true };
  expect(await lensesWith(panel)).toEqual([
    [1, "Refresh prices"],
    [4, "Refresh rates"],
  ]);
  const missing = finding("not-downloaded", ["data", "prices"], "No file.");
  expect((await lensesWith(panel, [missing]))[0]).toEqual([1, "Download prices"]);
  expect(await lensesWith({ ...panel, trusted: false })).toEqual([]);
  expect(await lensesWith(panel, [], `untitled:${NAME}`)).toEqual([]);
  expect(await lensesWith({})).toEqual([]);
});

test("a half-typed file is offered the names in its data, and the files beside it", async () => {
  const { client, engine } = await withFakeEngine();
  client.write("prices.csv", "");
  const uri = await client.open(NAME, `${SMALLEST}universe:\n  assets: [`);
  await engine.nth("validate", 1);
  const labels = async (...at) => (await client.askAt("completion", uri, ...at)).map(({ label }) => label);
  expect(await labels(3, 11)).toContain("MSFT");
  expect(await labels(1, 12)).toEqual(["prices.csv"]);
  expect([client.codes(uri), engine.of("optimize")]).toEqual([["yaml-syntax"], []]);
});

test("in an untrusted workspace the YAML is checked, and no data is touched", async () => {
  const { client, engine } = await withFakeEngine({ options: { trusted: false, reportPanel: true } });
  client.write("prices.csv", "");
  const uri = await client.open(NAME, SMALLEST);
  await client.save(uri);
  await expect(client.command("optimize", uri)).rejects.toThrow(/trust/);
  const starter = { dataUri: client.uri("prices.csv"), folderUri: client.uri("") };
  expect(await client.connection.sendRequest("frontierLens/starter", starter)).toHaveProperty("error");
  expect(await client.askAt("completion", uri, 1, 12)).toEqual([]);
  await client.save(uri, `${SMALLEST}lamda: 1`);
  await client.until(() => client.codes(uri).length === 2);
  expect([client.codes(uri), engine.starts]).toEqual([["unknown-key", "untrusted-workspace"], []]);
});

test("other YAML is left alone", async () => {
  const { client, engine } = await withFakeEngine();
  const uri = await client.open("strategy.yaml", "lamda: 1");
  await client.save(uri, "lamda: 2");
  expect([await client.askAt("hover", uri, 0, 1), await client.askAt("completion", uri, 0, 1)]).toEqual([null, null]);
  await client.close(uri);
  expect(await client.ask("codeLens", uri)).toBeNull();
  expect([client.diagnostics.size, engine.starts]).toEqual([0, []]);
});

test("an unsaved file reads from the workspace's folder, and an old revision reads nothing", async () => {
  const { client, engine } = await withFakeEngine();
  const revision = await client.open(`git:/${NAME}?ref=HEAD`, `${SMALLEST}lamda: 1`);
  await client.settled(await client.open("untitled:Untitled-1", SMALLEST, "frontier-lens"));
  expect(new Set(engine.runs.map(({ folder, text }) => folder + text))).toEqual(new Set([client.folder + SMALLEST]));
  expect(client.codes(revision)).toEqual(["unknown-key"]);
});

test("a renamed file leaves nothing under its old name, and reads from its new folder", async () => {
  const { client, engine } = await withFakeEngine({ held: ["backtest"] });
  engine.respond = () => ({ findings: [finding("price-jump", ["data", "prices"], "Jump.")] });
  const text = `${SMALLEST}backtest:`;
  const old = await client.open(NAME, text);
  const run = await engine.nth("backtest", 1);
  await client.close(old);
  const uri = await client.open("moved/b.STRATEGY.yml", text);
  expect((await engine.nth("backtest", 2)).folder).toBe(join(client.folder, "moved"));
  await client.until(() => client.codes(uri).length > 0);
  expect([run.signal.aborted, client.codes(old)]).toEqual([true, []]);
  expect(await client.connection.sendRequest("frontierLens/report", { uri: old })).toBeNull();
});

test("a command finds its file under another spelling of the URI", async () => {
  const { client, engine } = await withFakeEngine({ settings: { runOnSave: false } });
  await client.open("file:///c%3A/My%20data/a.strategy.yaml", SMALLEST);
  await client.command("optimize", "file:///C:/My data/a.strategy.yaml");
  expect(engine.of("optimize")[0].folder).toMatch(/^c:[/\\]My data$/);
});
