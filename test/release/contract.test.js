// What programs rely on. test/fixtures/contract.json may gain entries, and must never lose one.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { CODES } from "../../server/src/contract/codes.ts";
import { scratchFolder } from "../support/command.js";

const CONTRACT = "test/fixtures/contract.json";
const require = createRequire(import.meta.url);
const library = require("../../dist/library.cjs");
const { contributes } = require("../../package.json");
const { folder, run, write } = scratchFolder({
  "accounts.csv": "Account,Symbol,Quantity,Cost Basis\nOne,Chips,900,50000\nTwo,Bank,300,90000\n",
});

const NAMES = new Set([
  ...readFileSync("samples/prices.csv", "utf8").split("\n")[1].split(","),
  ..."ABCD",
  "tech",
  "finance",
  "defensive",
  "health",
  "cyclical",
]);

/** The maps whose keys are the user's own names, for the fields that the first release lacks. */
const BY_NAME =
  /\.(weights|weightRanges|riskContributions|activeWeights|assetFigures|ljungBox|series|groups|moments\.\w+|covariance\.\*|stress|stress\.\*\.returns|impliedReturns|sensitivity|signals|exposures|exposures\.\*|exposureUnits|accounts|orders|sales|\w*[cC]ontributions|attribution|attribution\.\*|\w*[cC]alendarYears)$/;

/** Each field's path and type, with list positions and assets' names taken out. */
function fieldsOf(value, path, byName) {
  if (value === null) return [];
  if (typeof value !== "object") return [`${path}: ${typeof value}`];
  const step = (key) => (Array.isArray(value) ? "[]" : NAMES.has(key) || byName?.test(path) ? ".*" : `.${key}`);
  return Object.entries(value).flatMap(([key, inner]) => fieldsOf(inner, path + step(key), byName));
}

async function outputFields(study, name) {
  const strategy = parse(readFileSync(`test/fixtures/version-1/${name}.strategy.yaml`, "utf8"));
  if (strategy.simulation) strategy.simulation.runs = 3;
  return fieldsOf(
    await library[study]({ strategy: { ...strategy, bootstrap: { samples: 20 } }, folder: "samples" }),
    study,
  );
}

/** Of a sample with some keys replaced. Samples may change, but never so that a pinned field goes. */
async function sampleFields(study, name, keys = {}) {
  const strategy = {
    // The library takes a year as text.
    ...parse(readFileSync(`samples/${name}.strategy.yaml`, "utf8").replace(/: (20\d\d)$/gm, ': "$1"')),
    bootstrap: { samples: 20 },
    ...keys,
  };
  const outcome = await library[study]({ strategy, folder: "samples" });
  expect(outcome.methods, JSON.stringify(outcome.diagnostics)).toBeDefined();
  return fieldsOf(outcome, study, BY_NAME);
}

const FIXED_MIX = { weights: { HomeStocks: "60%", Treasuries: "40%" } };
const projection = { years: 2, start: 100, goal: 110 };

async function surface() {
  write(
    "data.strategy.yaml",
    `data: { prices: ${JSON.stringify(require.resolve("../../samples/prices.csv"))}, frequency: annual }`,
  );
  const commands = ["optimize", "backtest", "simulate", "data", "check", "init", "fetch", "lsp"];
  const outputs = await Promise.all([
    ...["first-portfolio", "mandate", "views", "time-series"].map((name) => outputFields("optimize", name)),
    outputFields("backtest", "first-portfolio"),
    outputFields("simulate", "paper/figure-1"),
    ...["review", "rotation", "tail-risk", "index-mandate"].map((name) => sampleFields("optimize", name)),
    sampleFields("optimize", "account", {
      rebalance: { band: "1%" },
      holdings: { file: join(folder, "accounts.csv"), tax: { rate: "20%" } },
    }),
    sampleFields("optimize", "stocks-bonds-cash", { lambda: "best" }),
    sampleFields("optimize", "views", { projection, holdings: { weights: { Oil: 1 } } }),
    sampleFields("optimize", "review", {
      assumptions: { mean: { file: "forecasts.csv", column: "Return" } },
      method: "plug-in",
      targetVolatility: ["8%", "50%"],
    }),
    sampleFields("backtest", "rotation", { backtest: { from: "2024" }, method: "plug-in" }),
    sampleFields("backtest", "index-mandate", { backtest: { rebalance: 24 } }),
    sampleFields("simulate", "stocks-bonds-cash", {
      compare: ["shrinkage", FIXED_MIX],
      simulation: { truth: "data", periods: 24, runs: 3 },
    }),
  ]);
  return [
    ...Object.keys(library).map((name) => `export ${name}`),
    ...commands.flatMap((command) =>
      run(command, "--help")
        .stdout.match(/--[\w-]+/g)
        .map((flag) => `frontier-lens ${command} ${flag}`),
    ),
    ...contributes.commands.map(({ command }) => `command ${command}`),
    ...Object.keys(contributes.configuration.properties).map((name) => `setting ${name}`),
    ...Object.keys(CODES).map((code) => `code ${code}`),
    ...outputs.flat(),
    ...fieldsOf(JSON.parse(run("data", "data.strategy.yaml", "--json").stdout), "data"),
  ];
}

test("exports, flags, commands, settings, codes and JSON fields are the released ones", async () => {
  const present = new Set(await surface());
  const pinned = new Set(JSON.parse(readFileSync(CONTRACT, "utf8")));
  const added = [...present].filter((entry) => !pinned.has(entry));
  if (process.env.EXTEND_CONTRACT)
    writeFileSync(CONTRACT, `${JSON.stringify([...pinned, ...added].sort(), null, 2)}\n`);
  expect(
    [...pinned].filter((entry) => !present.has(entry)),
    "These were released, and must stay",
  ).toEqual([]);
  expect(added, "To release these, run the test with EXTEND_CONTRACT=1").toEqual([]);
});

test("the library gives what the command line prints", async () => {
  const file = require.resolve("../../samples/first-portfolio.strategy.yaml");
  expect(await library.optimize(file)).toEqual(JSON.parse(run("optimize", file, "--json").stdout));
});

test.each([
  [{ strategy: { lambda: -1 }, data: { returns: { A: [0.01] } } }],
  [{ strategy: { data: { frequency: "monthly" } }, data: { returns: { A: [0.01, 0.02], B: [0.01] } } }],
  [{ strategy: { lambda: NaN } }],
  ["no/such.strategy.yaml"],
])("bad input to the library gives diagnostics, and no rejection: %j", async (input) => {
  expect(await library.optimize(input)).toEqual({
    version: 1,
    diagnostics: [expect.objectContaining({ severity: "error" })],
  });
});
