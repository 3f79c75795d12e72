/* global it */
import assert from "node:assert/strict";
import { pricesCsv } from "../../report/market.js";
import { until } from "../support/until.js";

const FILES = {
  "prices.csv": pricesCsv(["ASH", "ELM", "FIR"], 60),
  "good.strategy.yaml": "data:\n  prices: prices.csv\n",
  "mistyped.strategy.yaml": "data:\n  prices: prices.csv\nlamda: 2\n",
};

export function untrusted(windowOn) {
  const user = windowOn("untrusted", FILES, []);

  it("has its YAML checked", async () => {
    await user.openFile("mistyped.strategy.yaml");
    await user.editor.locator(".squiggly-error").waitFor();
    await user.status.getByText("Not trusted").waitFor();
  });

  it("computes nothing, and says why", async () => {
    await user.openFile("good.strategy.yaml");
    await user.command("Frontier Lens: Optimize portfolio");
    await user.page.locator(".notification-toast", { hasText: "reads no data" }).waitFor();
    await user.command("Frontier Lens: Show report");
    await user.report.getByText("This workspace is not trusted").waitFor();
    assert.doesNotMatch(await user.text(), /reward/);
  });

  it("downloads nothing", async () => {
    await user.command("Notifications: Clear All Notifications");
    await user.command("Frontier Lens: New strategy from tickers");
    await user.page.locator(".notification-toast", { hasText: "downloads none" }).waitFor();
    assert.equal(await user.page.getByText("Two or more").count(), 0);
  });

  it("computes once it is trusted", async () => {
    await user.status.click();
    await user.page
      .locator(".workspace-trust-editor")
      .getByRole("button", { name: /^Trust\b/ })
      .first()
      .click();
    // The trust page hides the file: as a dialog in newer versions, as a tab in older ones.
    const dialog = user.page.locator(".monaco-modal-editor-block");
    if (await dialog.isVisible()) await dialog.getByRole("button", { name: /^Close/ }).click();
    await user.openFile("good.strategy.yaml");
    await until("the hints show", async () => /reward \S+ · Sharpe/.test(await user.text()));
    await user.report.getByText("What to hold").waitFor();
  });
}
