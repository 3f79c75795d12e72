/* global it */
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { pricesCsv } from "../../report/market.js";
import { until } from "../support/until.js";

const PRICES = pricesCsv(["ASH", "ELM-B", "FIR", "OAK"], 96);
const tableOf = (text) => Papa.parse(text.trim(), { header: true, dynamicTyping: true }).data;
const LAST = tableOf(PRICES).at(-1);
const ACCOUNT = "Z55501234";

/** Simulated, in Fidelity's layout. The note has no history. */
const positions = (cash) => `Account Number,Account Name,Symbol,Description,Quantity,Last Price,Current Value,Type
${ACCOUNT},Individual,ZZZXX**,HELD IN MONEY MARKET,,,$${cash}.00,Cash,
${ACCOUNT},Individual,ASH,SIMULATED ASH,400,$${LAST.ASH},$${400 * LAST.ASH},Cash,
${ACCOUNT},Individual,ELM/B,SIMULATED ELM CL B,10.5,$${LAST["ELM-B"]},$${10.5 * LAST["ELM-B"]},Cash,
${ACCOUNT},Individual,99999ZZ11,SIMULATED NOTE,1000,$98.00,$980.00,Cash,

"These positions are simulated."
`;

export function account(windowOn) {
  const files = { "prices.csv": PRICES, "positions.csv": positions(5000) };
  const user = windowOn("account", files, ["--disable-workspace-trust"]);
  const strategy = join(user.folder, "prices.strategy.yaml");
  const worth = (cash) => cash + 400 * LAST.ASH + 10.5 * LAST["ELM-B"] + 980;
  const showsWorth = (cash) =>
    user.report
      .getByText(worth(cash).toLocaleString("en-US", { minimumFractionDigits: 2, maximumFractionDigits: 2 }))
      .first()
      .waitFor();

  it("makes a strategy from the prices and the positions beside them", async () => {
    await until("the explorer's menu runs the command", async () => {
      if (existsSync(strategy)) return true;
      await user.page.keyboard.press("Escape");
      await user.page.getByRole("treeitem", { name: "prices.csv" }).click({ button: "right" });
      await user.page.getByRole("menuitem", { name: "New strategy from data" }).hover({ timeout: 5000 });
      await user.page.keyboard.press("Enter");
      await user.editor.waitFor();
    });
    await showsWorth(5000);
    assert.match(readFileSync(strategy, "utf8"), /file: positions\.csv.*\n {2}others: keep/);
    const page = await user.report.locator("body").textContent();
    assert.ok(page.includes(LAST.Date) && page.includes("99999ZZ11") && !page.includes(ACCOUNT));
  });

  it("follows a new download of the positions", async () => {
    writeFileSync(join(user.folder, "positions.csv"), positions(9000));
    await showsWorth(9000);
    await user.report.getByText("Up to date.").waitFor();
  });

  it("exports orders that the cash pays for, and that leave the note alone", async () => {
    await user.report.locator("#trades-csv").click();
    await user.page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
    const text = await until("the file is written", () => readFileSync(join(user.folder, "prices-trades.csv"), "utf8"));
    const orders = tableOf(text);
    const of = (name) => orders.find(({ asset }) => asset === name);
    assert.deepEqual([of("ASH").held_shares, of("ELM-B").held_shares, of("99999ZZ11").shares], [400, 10.5, 0]);
    const traded = orders.filter(({ shares }) => shares !== 0);
    assert.ok(traded.length > 1);
    for (const { asset, price, shares, held_shares: held } of traded) {
      assert.equal(price, LAST[asset]);
      assert.ok(Number.isInteger(shares) || shares === -held);
    }
    const left = traded.reduce((cash, { price, shares }) => cash - price * shares, 9000);
    assert.ok(left >= 0 && left < 0.02 * worth(9000), `${left} is left`);
  });
}
