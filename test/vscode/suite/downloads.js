/* global after, before, beforeEach, describe, it */
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { window } from "vscode";
import { KEY, startProvider, URL_VARIABLE } from "../../downloads/provider.js";
import { until } from "../support/until.js";
import { answer, diagnosed, execute, folderWith, hinted, run, show } from "./helpers.js";

const FILES = { "my.strategy.yaml": "data:\n  prices: { file: prices.csv, tickers: [ASH, ELM, FIR] }\n" };
const read = (uri) => readFileSync(uri.fsPath, "utf8");
const namesIn = (file) => readdirSync(file(".").fsPath).sort();

describe("Downloads", () => {
  const usual = process.env[URL_VARIABLE];
  let provider;
  // A new port is a new host, so the first download asks for consent.
  before(async () => void (process.env[URL_VARIABLE] = (provider = await startProvider()).url));
  beforeEach(() => void (provider.requests.length = 0));
  after(() => {
    process.env[URL_VARIABLE] = usual;
    provider.stop();
  });

  it("send nothing on opening, saving or running, nor without consent", async () => {
    const file = folderWith(FILES);
    const document = await show(file("my.strategy.yaml"));
    await diagnosed(document.uri, "not-downloaded");
    await document.save();
    await run("optimize");
    const [asked, errors] = [answer("showInformationMessage"), answer("showErrorMessage")];
    await run("refreshPrices");
    assert.deepEqual([asked, errors, provider.requests], [["Download prices?"], [], []]);
  });

  it("run from the lens, ask once, and the strategy follows", async () => {
    const document = await show(folderWith(FILES)("my.strategy.yaml"));
    const said = answer("showInformationMessage", () => "Download");
    const click = async (title) => {
      const { command } = await until(`the lens "${title}"`, async () =>
        (await execute("vscode.executeCodeLensProvider", document.uri, 20)).find((l) => l.command.title === title),
      );
      await execute(command.command, ...command.arguments);
    };
    await click("Download prices");
    await hinted(document, /Sharpe /);
    await click("Refresh prices");
    assert.equal(provider.requests.length, 6);
    assert.match(said.join("|"), /^Download prices\?(\|[^|]*prices\.csv has ASH, ELM and FIR up to 2024-12-30\.){2}$/);
  });

  it("ask for Tiingo's key once, keep it out of the files, and forget it when told", async () => {
    const file = folderWith({ "my.strategy.yaml": FILES["my.strategy.yaml"].replace(" }", ", provider: tiingo }") });
    await show(file("my.strategy.yaml"));
    answer("showInformationMessage", () => "Download");
    const replies = [KEY, "", undefined];
    const asked = answer("showInputBox", () => replies.shift());
    for (const command of ["refreshPrices", "refreshPrices", "setTiingoKey", "refreshPrices"]) await run(command);
    assert.deepEqual([asked.map(({ password }) => password), provider.requests.length], [[true, true, true], 6]);
    assert.ok(namesIn(file).every((name) => !read(file(name)).includes(KEY)));
  });

  it("are offered for positions without histories, and a wrong ticker can be changed", async () => {
    const file = folderWith({ "U5550123.csv": "Symbol,Quantity\nASH,10\nELM.B,20\nFIR,5\nNOSUCH.X,5\n" });
    const asked = answer("showInputBox", ({ value }) => (asked.length > 1 ? value.replace("NOSUCH.X", "") : value));
    answer("showQuickPick", (items) => items[0]);
    const errors = answer("showErrorMessage", () => "Change the tickers");
    await run("newStrategy", file("U5550123.csv"));
    assert.equal(asked[0].value, "ASH ELM-B FIR NOSUCH.X");
    assert.match(errors.join("|"), /^NOSUCH\.X: [^|]*$/);
    assert.deepEqual(namesIn(file), ["U5550123.csv", "portfolio.strategy.yaml", "prices.csv"]);
    assert.match(read(file("portfolio.strategy.yaml")), /file: U5550123\.csv/);
    await hinted(window.activeTextEditor.document, /Sharpe /);
  });
});
