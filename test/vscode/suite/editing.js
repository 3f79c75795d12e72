/* global describe, it */
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { languages, workspace } from "vscode";
import { pricesCsv } from "../../report/market.js";
import { until } from "../support/until.js";
import { ASSETS, configure, diagnosed, execute, folderWith, hinted, hintsOf, openStrategy } from "./helpers.js";
import { placeOf, replace, run, show, STRATEGY, weightsOf } from "./helpers.js";

describe("A strategy in the editor", () => {
  it("shows weights that add up to 100% as soon as it opens", async () => {
    const { document } = await openStrategy();
    const weights = await weightsOf(document);
    assert.equal(weights.length, ASSETS.length);
    assert.ok(Math.abs(weights.reduce((sum, weight) => sum + weight) - 100) < 1e-9);
    assert.ok(weights.every((weight) => weight >= 0 && weight <= 60));
    assert.match((await hinted(document, /★ Sharpe/)).line, /^lambda/);
  });

  it("marks the hints as stale after an edit, and renews them on save", async () => {
    const { document } = await openStrategy();
    await weightsOf(document);
    await replace(document, "60%", "25%");
    await hinted(document, /stale/);
    await document.save();
    assert.deepEqual(await weightsOf(document), [25, 25, 25, 25]);
  });

  it("computes again when its data changes", async () => {
    const { document, file } = await openStrategy();
    const before = await weightsOf(document);
    writeFileSync(file("prices.csv").fsPath, pricesCsv(ASSETS, 60, 77));
    await weightsOf(document, (weights) => weights.join() !== before.join());
  });

  it("marks a mistyped key before any save, and mends it with a quick fix", async () => {
    const { document } = await openStrategy();
    await replace(document, "lambda", "lamda");
    const { range } = await diagnosed(document.uri, "unknown-key");
    assert.equal(document.getText(range), "lamda");
    const actions = await execute("vscode.executeCodeActionProvider", document.uri, range);
    await workspace.applyEdit(actions.find(({ title }) => title.includes("lambda")).edit);
    assert.equal(document.getText(), STRATEGY);
  });

  it("explains, completes and finds an asset", async () => {
    const { document, file } = await openStrategy();
    await weightsOf(document);
    const ask = (what) => execute(`vscode.execute${what}Provider`, document.uri, placeOf(document, "BEECH"));
    const [hover] = await ask("Hover");
    assert.match(hover.contents[0].value, /volatility/i);
    assert.ok(!hover.contents[0].isTrusted, "a hover must not be able to run commands");
    assert.ok((await ask("CompletionItem")).items.some(({ label }) => (label.label ?? label) === "BEECH"));
    const [definition] = await ask("Definition");
    assert.equal((definition.targetUri ?? definition.uri).fsPath, file("prices.csv").fsPath);
  });

  it("offers lenses whose commands exist", async () => {
    const { document } = await openStrategy();
    await weightsOf(document);
    const lenses = await execute("vscode.executeCodeLensProvider", document.uri, 20);
    const { command } = lenses.find(({ command }) => command.title === "Add a backtest");
    assert.ok(lenses.some(({ command }) => command.title === "Optimize portfolio"));
    await execute(command.command, ...command.arguments);
    await until("the section is added", () => /^backtest:/m.test(document.getText()));
  });

  it("is not also served by a YAML extension, and leaves other YAML alone", async () => {
    const { document } = await openStrategy();
    const other = await show(folderWith({ "other.yaml": "lamda: 1\n" })("other.yaml"));
    const claimedByRedHat = ["yaml", "dockercompose", "github-actions-workflow", { pattern: "*.y(a)ml" }];
    assert.equal(languages.match(claimedByRedHat, document), 0);
    assert.ok(languages.match(claimedByRedHat, other) > 0);
    await replace(document, "lambda", "lamda");
    await diagnosed(document.uri, "unknown-key");
    assert.deepEqual(languages.getDiagnostics(other.uri), []);
  });

  it("is served even where the user has given it to the YAML language", async () => {
    await configure("files", "associations", { "*.yaml": "yaml" });
    const { document } = await openStrategy();
    assert.equal(document.languageId, "yaml");
    await weightsOf(document);
  });

  it("hides the hints when the setting says so", async () => {
    const { document } = await openStrategy();
    await weightsOf(document);
    await configure("frontierLens", "inlayHints", false);
    await until("the hints go", async () => (await hintsOf(document)).length === 0);
  });

  it("waits for the command when run-on-save is off", async () => {
    await configure("frontierLens", "runOnSave", false);
    const { document } = await openStrategy(STRATEGY.replace("60%", "25%"));
    await until("the data has been read", async () => {
      const found = await execute("vscode.executeDefinitionProvider", document.uri, placeOf(document, "BEECH"));
      return found.length > 0;
    });
    const { document: later } = await openStrategy();
    await run("optimize");
    await weightsOf(later);
    assert.deepEqual(await hintsOf(document), []);
    await run("optimize", document.uri);
    assert.deepEqual(await weightsOf(document), [25, 25, 25, 25]);
  });
});
