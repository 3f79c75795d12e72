/* global describe, it */
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { pricesCsv } from "../../report/market.js";
import { until } from "../support/until.js";
import { answer, ASSETS, hinted, openStrategy, replace, run, STRATEGY, weightsOf } from "./helpers.js";

const read = (uri) => readFileSync(uri.fsPath, "utf8");
const rowsOf = (uri) =>
  read(uri)
    .trim()
    .split("\n")
    .map((line) => line.split(","));

describe("Exports", () => {
  it("write the weights that the hints show, and leave no draft behind", async () => {
    const { document, file } = await openStrategy();
    const shown = await weightsOf(document);
    const asked = answer("showSaveDialog", ({ defaultUri }) => defaultUri);
    await run("exportCsv");
    assert.equal(basename(asked[0].defaultUri.fsPath), "test-weights.csv");
    const [, ...rows] = rowsOf(file("test-weights.csv"));
    assert.deepEqual(
      rows.map(([asset]) => asset),
      ASSETS,
    );
    rows.forEach(([, weight], i) => assert.ok(Math.abs(100 * weight - shown[i]) < 0.1));
    assert.deepEqual(readdirSync(file(".").fsPath).sort(), ["prices.csv", "test-weights.csv", "test.strategy.yaml"]);
  });

  it("write the trades, the backtest's tables and the report", async () => {
    const more = "holdings: { shares: { ASH: 100 }, cash: 5000 }\nbacktest: {}\n";
    const { document, file } = await openStrategy(STRATEGY.replace(".csv", ".csv\n  window: 48") + more);
    await hinted(document, /realised/);
    answer("showSaveDialog", ({ defaultUri }) => defaultUri);
    for (const table of ["Trades", "Backtest returns", "Backtest weights"]) {
      answer("showQuickPick", (items) => items.find(({ label }) => label === table));
      await run("exportCsv");
    }
    await run("exportHtml");
    assert.ok(rowsOf(file("test-trades.csv"))[0].includes("shares"));
    assert.equal(rowsOf(file("test-backtest-returns.csv")).length, 1 + 60 - 48);
    assert.equal(rowsOf(file("test-backtest-weights.csv"))[1][1], "2009-02");
    assert.match(read(file("test-report.html")), /^<!doctype html>[^]*"BEECH"/);
  });

  it("never replace the data or the strategy", async () => {
    const { document, file } = await openStrategy();
    await weightsOf(document);
    for (const input of [file("prices.csv"), document.uri]) {
      const [before, errors] = [read(input), answer("showErrorMessage")];
      answer("showSaveDialog", () => input);
      await run("exportCsv");
      assert.match(errors.join(), /is an input/);
      assert.equal(read(input), before);
    }
  });

  it("refuse results whose data changed while the dialog was open", async () => {
    const { document, file } = await openStrategy();
    await weightsOf(document);
    const errors = answer("showErrorMessage");
    answer("showSaveDialog", () => {
      writeFileSync(file("prices.csv").fsPath, pricesCsv(ASSETS, 60, 5));
      return file("page.html");
    });
    await run("exportHtml");
    assert.match(errors.join(), /has changed, so nothing was exported/);
    assert.ok(!existsSync(file("page.html").fsPath));
  });

  it("refuse a page whose backtest runs, and say so of one that lacks it", async () => {
    const slow = STRATEGY.replace(".csv", ".csv\n  window: 60").replace("samples: 50", "samples: 20000");
    const { document, file } = await openStrategy(`${slow}backtest: {}\n`, { prices: pricesCsv(ASSETS, 900) });
    await weightsOf(document);
    const running = run("backtest");
    const [errors, said] = [answer("showErrorMessage"), answer("showInformationMessage")];
    answer("showSaveDialog");
    await until("the refusal", async () => (await run("exportHtml"), /backtest is still running/.test(errors.join())));
    await run("cancel");
    await running;
    answer("showSaveDialog", () => file("page.html"));
    await until("the export", async () => (await run("exportHtml"), said.length > 0));
    assert.match(said[0], /^Exported .* It has no backtest/);
  });

  it("refuse results that are out of date", async () => {
    const { document, file } = await openStrategy();
    await weightsOf(document);
    await replace(document, "60%", "30%");
    const errors = answer("showErrorMessage");
    answer("showSaveDialog");
    await until("the refusal", async () => (await run("exportCsv"), /out of date/.test(errors.join())));
    answer("showSaveDialog", () => file("weights.csv"));
    await run("exportCsv");
    assert.ok(!existsSync(file("weights.csv").fsPath));
  });
});
