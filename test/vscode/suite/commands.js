/* global describe, it */
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import Papa from "papaparse";
import { commands, DiagnosticSeverity, extensions, languages, ViewColumn, window } from "vscode";
import { workbook } from "../../data/support.js";
import { pricesCsv } from "../../report/market.js";
import { until } from "../support/until.js";
import { answer, ASSETS, execute, folderWith, hinted, openStrategy, replace } from "./helpers.js";
import { reportTabs, run, show, STRATEGY, weightsOf } from "./helpers.js";

const extension = extensions.getExtension("frontier-lens.frontier-lens");
const inFront = (uri) => until(`${uri.path} opens`, () => window.activeTextEditor?.document.uri.path === uri.path);

describe("The commands", () => {
  it("are all registered", async () => {
    await extension.activate();
    const registered = await commands.getCommands();
    const declared = extension.packageJSON.contributes.commands.map(({ command }) => command);
    assert.deepEqual(
      declared.filter((command) => !registered.includes(command)),
      [],
    );
  });

  it("open one report beside the file, which follows the strategy in front", async () => {
    const { document } = await openStrategy();
    await run("optimize");
    await run("showReport");
    await until("the report opens", () => reportTabs()[0]?.label === "Report: test");
    assert.deepEqual(
      reportTabs().map(({ group }) => group.viewColumn),
      [ViewColumn.Two],
    );
    assert.equal(window.activeTextEditor.document, document);
    await show(folderWith({ "next.strategy.yml": STRATEGY })("next.strategy.yml"));
    await until("the report follows", () => reportTabs()[0].label === "Report: next");
  });

  it("put the realised ratio beside the expected one after a backtest", async () => {
    const { document } = await openStrategy(`${STRATEGY.replace(".csv", ".csv\n  window: 36")}backtest: {}\n`);
    await run("backtest");
    await hinted(document, /Sharpe \S+ expected, \S+ ± \S+ realised/);
  });

  it("simulate, and cancel a run that would take hours", async () => {
    const assumed = `assumptions:
  assets: [A, B]
  mean: [5%, 8%]
  covariance: [[0.01, 0.002], [0.002, 0.04]]
method: npeb
lambda: 2
simulation: { periods: 240, runs: 1000000 }
`;
    const { document } = await openStrategy(assumed);
    const lens = (title) =>
      until(`the lens "${title}"`, async () =>
        (await execute("vscode.executeCodeLensProvider", document.uri, 20)).some((l) => l.command.title === title),
      );
    const running = run("simulate");
    await lens("Cancel simulation");
    await run("cancel");
    await lens("Run simulation");
    await running;
    await replace(document, "240, runs: 1000000", "20, runs: 5");
    await run("simulate");
    await hinted(document, /simulated reward/);
  });

  it("write a working strategy for a data file, never over an existing file", async () => {
    const file = folderWith({ "my prices.csv": pricesCsv(ASSETS, 60), "my prices.strategy.yaml": "# mine\n" });
    await run("newStrategy", file("my prices.csv"));
    await inFront(file("my prices-2.strategy.yaml"));
    await hinted(window.activeTextEditor.document, /Sharpe /);
    assert.equal(readFileSync(file("my prices.strategy.yaml").fsPath, "utf8"), "# mine\n");
    await until("the report opens", () => reportTabs().length === 1);
  });

  it("write a strategy for a folder with one file for each asset", async () => {
    const file = folderWith(
      Object.fromEntries(ASSETS.map((a, i) => [`trees/${a}.csv`, pricesCsv(["Close"], 60, i + 9)])),
    );
    await run("newStrategy", file("trees"));
    await inFront(file("trees.strategy.yaml"));
    await hinted(window.activeTextEditor.document, new RegExp(ASSETS.join("|")));
  });

  it("write a working strategy for a table of forecasts", async () => {
    const file = folderWith({
      "forecasts.csv": "Asset class,Return,Volatility\nStocks,7%,16%\nBonds,4%,5%\nGold,3%,15%\n",
      "correlations.csv": ",Stocks,Bonds,Gold\nStocks,1\nBonds,0.2,1\nGold,0.1,0.3,1\n",
    });
    await run("newStrategy", file("forecasts.csv"));
    await inFront(file("forecasts.strategy.yaml"));
    assert.match(window.activeTextEditor.document.getText(), /^assumptions:/m);
    await hinted(window.activeTextEditor.document, /Sharpe /);
  });

  it("let the user pick among the sheets of a workbook", async () => {
    const rowsOf = (names) => Papa.parse(pricesCsv(names, 60).trim(), { dynamicTyping: true }).data;
    const file = folderWith({
      "book.xlsx": workbook({ Other: rowsOf(["FIR", "OAK", "YEW"]), Prices: rowsOf(ASSETS) }),
    });
    const asked = answer("showQuickPick", (items) => items.at(-1));
    await run("newStrategy", file("book.xlsx"));
    assert.deepEqual(
      asked[0].map(({ label }) => label),
      ["Prices", "Other"],
    );
    assert.match(readFileSync(file("book.strategy.yaml").fsPath, "utf8"), /FIR[^]*sheet: Other/);
  });

  it("offer the workspace's data when none is given", async () => {
    const file = folderWith({ "offered.CSV": pricesCsv(ASSETS, 60) });
    answer("showQuickPick", (items) => items.find(({ label }) => label.endsWith("offered.CSV")));
    await run("newStrategy");
    await inFront(file("offered.strategy.yaml"));
  });

  it("say why a file is not data, and write nothing", async () => {
    const file = folderWith({ "notes.txt": "Call the bank.\n" });
    const errors = answer("showErrorMessage");
    await run("newStrategy", file("notes.txt"));
    assert.match(errors.join(), /notes\.txt/);
    assert.deepEqual(readdirSync(file(".").fsPath), ["notes.txt"]);
  });

  it("open a copy of a sample, and keep the user's edits to it", async () => {
    await run("openSample", "first-portfolio");
    const { document } = window.activeTextEditor;
    assert.ok(!document.uri.fsPath.startsWith(extension.extensionPath));
    await hinted(document, /reward \S+ · (IR|Sharpe) /);
    await replace(document, "data:", "# mine\ndata:");
    await document.save();
    await run("openSample", "first-portfolio");
    assert.match(readFileSync(document.uri.fsPath, "utf8"), /^# mine$/m);
  });

  it("copy a sample to the folder that the user picks, and say which data it needs", async () => {
    const file = folderWith({ "prices.csv": "mine" });
    answer("showQuickPick", (items) => items.find(({ label }) => /section-6-1$|Another folder/.test(label)));
    answer("showOpenDialog", () => [file(".")]);
    const notices = answer("showInformationMessage");
    await run("openSample");
    await inFront(file("frontier-lens-samples/paper/section-6-1.strategy.yaml"));
    const notice = await until("the notice shows", () => notices[0]);
    assert.match(notice, /^Download "49 Industry Portfolios" .*https:.* 49_Industry_Portfolios\.csv .*samples.paper/);
    assert.equal(readFileSync(file("prices.csv").fsPath, "utf8"), "mine");
  });

  it("simulate a sample that has nothing to optimize, without an error", async () => {
    await run("openSample", "paper/table-1-bayes");
    const { document } = window.activeTextEditor;
    await hinted(document, /simulated reward/);
    assert.deepEqual(
      languages.getDiagnostics(document.uri).filter(({ severity }) => severity === DiagnosticSeverity.Error),
      [],
    );
  });

  it("open the strategy that the explorer's menu names", async () => {
    const uri = folderWith({ "a.strategy.yaml": STRATEGY, "prices.csv": pricesCsv(ASSETS, 60) })("a.strategy.yaml");
    await run("optimize", uri);
    await inFront(uri);
    await weightsOf(window.activeTextEditor.document);
  });
});
