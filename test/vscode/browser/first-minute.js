/* global it, document, getComputedStyle */
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pricesCsv } from "../../report/market.js";
import { until } from "../support/until.js";

const ASSETS = ["ASH", "__proto__", "<img src=x>", "ELM", "FIR"];

const MANY = Array.from({ length: 20 }, (_, i) => `S${i + 1}`);
/** With free short sales on a short history, the plug-in rule does far worse than equal weights. */
const RECKLESS = `data: { prices: many.csv }
method: plug-in
compare: [equal-weight]
lambda: 2
constraints: { min: none }
`;

export function firstMinute(windowOn) {
  const user = windowOn("first-minute", { "prices.csv": pricesCsv(ASSETS, 96) }, ["--disable-workspace-trust"]);
  const seen = (pattern) => until(`the editor shows ${pattern}`, async () => pattern.exec(await user.text()));
  const selected = () => user.report.locator("#selected").textContent();
  const upToDate = () => user.report.getByText("Up to date.").waitFor();
  const weights = () => user.report.locator("#weights [aria-label=text] text").allTextContents();

  it("goes from a file of prices to a portfolio in two clicks", async () => {
    const entry = user.page.getByRole("menuitem", { name: "New strategy from data" });
    await until("the explorer's menu runs the command", async () => {
      if (existsSync(join(user.folder, "prices.strategy.yaml"))) return true;
      await user.page.keyboard.press("Escape");
      await user.page.getByRole("treeitem", { name: "prices.csv" }).click({ button: "right" });
      await entry.hover({ timeout: 5000 });
      await user.page.keyboard.press("Enter");
      await user.editor.waitFor();
    });
    await seen(/Sharpe/);
    await user.report.getByText("What to hold").waitFor();
    await user.report.locator("#frontier svg [aria-label=line] path").first().waitFor();
    await user.status.getByText(/expected return/i).waitFor();
  });

  it("shows every name as text, under a policy that lets no other script run", async () => {
    const names = await user.report.locator("#weights [aria-label='y-axis tick label'] text").allTextContents();
    assert.ok(names.length > 0 && names.every((name) => ASSETS.includes(name)), names.join());
    await user.report.locator("#weights-table").click();
    const all = await user.report.locator("#weights tbody th").allTextContents();
    assert.deepEqual(all.sort(), ASSETS.toSorted());
    assert.equal(await user.report.locator("img").count(), 0);
    const ran = await user.report.locator("body").evaluate((body) => {
      body.append(Object.assign(document.createElement("script"), { text: "document.body.dataset.ran = 1" }));
      return body.dataset.ran;
    });
    assert.equal(ran, undefined);
  });

  it("marks the results as out of date on an edit, and renews the hints and the plot on save", async () => {
    const before = await weights();
    await user.retype(/max:/, "max: 20%");
    await user.report.getByText("Out of date").waitFor();
    await seen(/stale/);
    await user.save();
    await seen(/prices\.csv.*ASH 20(\.0)?%/);
    await upToDate();
    assert.notDeepEqual(before, await weights());
    assert.deepEqual(await weights(), Array(5).fill("20.0%"));
    await user.report.locator("#changes-fold").waitFor();
  });

  it("colours keys, percentages and comments apart", async () => {
    await until("three colours", async () => {
      const colorOf = (hasText) =>
        user.editor
          .locator(".view-line span[class^=mtk]", { hasText })
          .first()
          .evaluate((span) => getComputedStyle(span).color);
      const colors = await Promise.all([/^constraints$/, /^20%$/, /^#/, /prices\.csv$/].map(colorOf));
      return new Set(colors).size === colors.length;
    });
  });

  it("exports a table from the report", async () => {
    await user.report.locator("#weights-csv").click();
    await user.page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
    const text = await until("the file is written", () =>
      readFileSync(join(user.folder, "prices-weights.csv"), "utf8"),
    );
    assert.match(text, /^__proto__,0\.(2|1999)/m);
  });

  it("moves the level with the keyboard, and keeps the choice while hidden and across a reload", async () => {
    await user.retype(/max:/, "max: 50%");
    await user.retype(/targetVolatility:/, "targetVolatility: [13%, 14%] # mine");
    await user.save();
    await user.report.locator("#setting").waitFor();
    await upToDate();
    const start = await selected();
    await user.report.locator("#setting").press("ArrowRight");
    const moved = await until("the selection moves", async () => (await selected()) !== start && selected());
    // VS Code is slow to notice focus inside a webview, and the file must open over the report.
    const tab = user.page.getByRole("tab", { name: /Report: prices/ });
    await tab.click();
    await user.openFile("prices.csv");
    await user.page.locator("iframe.webview.ready").waitFor({ state: "hidden" });
    await tab.click();
    assert.equal(await selected(), moved);
    await Promise.all([user.page.waitForEvent("load"), user.command("Developer: Reload Window")]);
    assert.equal(await selected(), moved);
    await upToDate();
  });

  it("writes the chosen level into the file as an edit that can be undone", async () => {
    const shows = (pattern) => until(`the report shows ${pattern}`, async () => pattern.test(await selected()));
    await shows(/14(\.0)?%/);
    await user.report.locator("#write-lambda").click();
    await seen(/^targetVolatility: \[?14%.*# mine/m);
    await upToDate();
    await shows(/14(\.0)?%/);
    await user.page.keyboard.press("ControlOrMeta+z");
    await seen(/^targetVolatility: \[13%/m);
    await shows(/13(\.0)?%/);
    await user.save();
    await upToDate();
  });

  it("makes a clearly better method the main one in one click", async () => {
    await user.command("View: Close All Editor Groups");
    writeFileSync(join(user.folder, "many.csv"), pricesCsv(MANY, 48));
    writeFileSync(join(user.folder, "reckless.strategy.yaml"), RECKLESS);
    await user.openFile("reckless.strategy.yaml");
    await user.command("Frontier Lens: Optimize portfolio");
    await user.report.getByRole("button", { name: "Use equal-weight" }).click();
    await seen(/^method:.*equal-weight/m);
    await until("the report follows", async () => (await weights()).every((weight) => weight === "5.0%"));
    await user.save();
  });

  it("opens a sample from the walkthrough, and tests it out of sample", async () => {
    await user.command("View: Close All Editor Groups");
    await user.command("Welcome: Open Walkthrough");
    await user.pick("Get started with Frontier Lens");
    await user.page.getByRole("button", { name: "Open the sample", exact: true }).click();
    await user.page.getByRole("tab", { name: /Report: first-portfolio/ }).waitFor();
    await user.report.locator("#growth svg [aria-label=line] path").first().waitFor();
    await seen(/realised/);
  });
}
