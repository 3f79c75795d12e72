/* global after, before, it */
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { replaceProviders } from "../../downloads/provider.js";
import { until } from "../support/until.js";

const ENDLESS = `assumptions: { assets: [A, B], mean: [5%, 8%], covariance: [[0.01, 0], [0, 0.04]] }
method: npeb
simulation: { periods: 240, runs: 1000000 }
`;

export function tickers(windowOn) {
  let provider;
  before(async () => void (provider = await replaceProviders()));
  after(() => provider.stop());
  const user = windowOn("tickers", {}, ["--disable-workspace-trust"]);
  const prices = () => readFileSync(join(user.folder, "prices.csv"), "utf8");
  const toast = (hasText) => user.page.locator(".notification-toast", { hasText });
  const refresh = () => user.editor.getByText("Refresh prices").click();

  it("says what will be sent to whom, before anything is", async () => {
    await user.command("Frontier Lens: New strategy from tickers");
    await user.page.locator(".quick-input-widget").getByText("Two or more").waitFor();
    await user.page.keyboard.insertText("ash, elm fir");
    await user.page.keyboard.press("Enter");
    await user.pick("Yahoo Finance");
    await user.page.getByText(/sends the tickers to Yahoo Finance.*unofficial, and for personal use/).waitFor();
    assert.deepEqual(provider.requests, []);
  });

  it("goes from three tickers to weights", async () => {
    await user.page.locator(".monaco-dialog-box").getByRole("button", { name: "Download" }).click();
    await user.report.getByText("Up to date.").waitFor();
    await until("the weights show beside the tickers, and add up", async () => {
      const line = /tickers:.*/.exec(await user.text())[0];
      const total = [...line.matchAll(/(?:ASH|ELM|FIR)→ ([\d.]+)%/g)].reduce((sum, [, weight]) => sum + +weight, 0);
      return Math.abs(total - 100) < 0.2 || Promise.reject(new Error(line));
    });
    assert.equal(provider.requests.length, 3);
  });

  it("cancels a refresh, and keeps the prices", async () => {
    const before = prices();
    let isClosed = false;
    provider.script.push(undefined, (response) => response.on("close", () => (isClosed = true)));
    await refresh();
    await toast("ELM (2 of 3)").getByRole("button", { name: "Cancel" }).click();
    await until("the request is dropped", () => isClosed);
    assert.deepEqual([prices() === before, provider.requests.length], [true, 5]);
    await refresh();
    await toast("prices.csv has ASH, ELM and FIR").waitFor();
  });

  it("cancels a run from the status bar, every time", async () => {
    writeFileSync(join(user.folder, "endless.strategy.yaml"), ENDLESS);
    await user.openFile("endless.strategy.yaml");
    for (let k = 0; k < 5; k++) {
      await user.editor.getByText("Run simulation").click();
      await user.status.getByText(/Simulating/).click({ delay: 100 });
      await user.editor.getByText("Run simulation").waitFor();
    }
    assert.equal(await user.page.locator(".notification-toast .codicon-error").count(), 0);
  });
}
