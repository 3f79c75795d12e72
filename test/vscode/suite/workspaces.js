/* global describe, it */
import assert from "node:assert/strict";
import { setTimeout as pause } from "node:timers/promises";
import { window, workspace, WorkspaceEdit } from "vscode";
import { pricesCsv } from "../../report/market.js";
import { until } from "../support/until.js";
import { answer, ASSETS, diagnosed, folderWith, openStrategy, replace, reportTabs } from "./helpers.js";
import { run, STRATEGY, weightsOf } from "./helpers.js";

/** The language servers that this extension host has started and that still run. */
const servers = () =>
  process._getActiveHandles().filter(({ spawnargs }) => spawnargs?.some((word) => word.endsWith("server.cjs")));

describe("Workspaces", () => {
  it("keep the data of two roots apart", async () => {
    const first = await openStrategy();
    const second = await openStrategy(STRATEGY, { root: 1, prices: pricesCsv(ASSETS, 60, 77) });
    assert.notDeepEqual(await weightsOf(first.document), await weightsOf(second.document));
  });

  it("check and compute a file that was never saved", async () => {
    const prices = folderWith({ "prices.csv": pricesCsv(ASSETS, 60) })("prices.csv");
    const content = STRATEGY.replace("prices.csv", JSON.stringify(prices.fsPath)).replace("lambda", "lamda");
    const { document } = await window.showTextDocument(
      await workspace.openTextDocument({ language: "frontier-lens", content }),
    );
    await diagnosed(document.uri, "unknown-key");
    await replace(document, "lamda", "lambda");
    await run("optimize");
    assert.equal((await weightsOf(document)).length, ASSETS.length);
  });

  it("follow a strategy that is renamed", async () => {
    const { document, file } = await openStrategy();
    await run("optimize");
    const before = await weightsOf(document);
    const edit = new WorkspaceEdit();
    edit.renameFile(document.uri, file("renamed.strategy.yaml"));
    await workspace.applyEdit(edit);
    await until("the report follows", () => reportTabs()[0]?.label === "Report: renamed");
    assert.deepEqual(await weightsOf(await workspace.openTextDocument(file("renamed.strategy.yaml"))), before);
  });
});

describe("The language server", () => {
  async function survives(blow) {
    const { document } = await openStrategy();
    await weightsOf(document);
    const [old] = servers();
    await blow(old);
    await until("one new server runs", () => servers().length === 1 && servers()[0].pid !== old.pid);
    await replace(document, "60%", "25%");
    await document.save();
    assert.deepEqual(await weightsOf(document, ([first]) => first === 25), [25, 25, 25, 25]);
  }

  it("comes back after a crash", () => survives((server) => server.kill("SIGKILL")));
  it("restarts on command, and leaves no process behind", () => survives(() => run("restartServer")));

  it("restarts under a request, and while it starts, without an error", () =>
    survives(async () => {
      const errors = answer("showErrorMessage");
      const delayed = (name, ms) => pause(ms).then(() => run(name));
      for (const ms of [0, 5, 50, 200])
        await Promise.all([run("optimize"), ...[ms, 2 * ms].map((wait) => delayed("restartServer", wait))]);
      assert.deepEqual(errors, []);
    }));
});
