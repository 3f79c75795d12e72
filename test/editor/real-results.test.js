// The editor's features on what the real engine gives.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { quickFixes } from "../../server/src/editor/actions.js";
import { hintsOf } from "../../server/src/editor/hints/hints.js";
import { ROOM_ON_A_LINE, SHORT_LINE } from "../../server/src/editor/hints/wordings.js";
import { hoverAt } from "../../server/src/editor/hover/hover.js";
import { render } from "../../server/src/editor/prose.js";
import { sitesOf } from "../../server/src/editor/sites.js";
import { parseStrategy } from "../../server/src/strategy/syntax/document.js";
import { scratchFolder } from "../support/command.js";
import { engineForTests } from "../support/engine.js";
import { changed } from "./fixture.js";

const { respond } = engineForTests();
const QUICK = "bootstrap: { samples: 20 }\n";

const samples = readdirSync("samples").filter((name) => name.endsWith(".yaml") && !name.startsWith("thirty"));

test.each(samples)("%s has short hints, and hovers without a gap", async (name) => {
  const document = parseStrategy(readFileSync(join("samples", name), "utf8") + QUICK);
  const { result, catalog } = await respond("optimize", document.text);
  const analysis = { document, catalog, results: { document, optimize: result, stale: false } };
  const labels = hintsOf(analysis).map(({ label }) => label);
  expect(labels.length).toBeGreaterThan(3);
  expect(labels.filter((label) => label.length > ROOM_ON_A_LINE + SHORT_LINE)).toEqual([]);
  const hovers = sitesOf(document).map(({ key, node }) => hoverAt(analysis, (key ?? node).span[0])?.blocks ?? []);
  expect([...labels, render(hovers.flat(), false)].join("\n")).not.toMatch(/undefined|NaN|Infinity|\[object/);
});

const prices = readFileSync("samples/prices.csv", "utf8");
const rows = prices.match(/^\d.*/gm);
const { folder } = scratchFolder({
  "prices.csv": prices,
  "young.csv": ["date,Young", ...rows.slice(-800).map((row) => row.split(",", 2).join())].join("\n"),
  "rates.csv": [
    "date,EURUSD",
    ...rows.map((row, t) => `${row.split(",")[0]},${(1.1 + Math.sin(t) / 100).toFixed(5)}`),
  ].join("\n"),
});

const DATA = `${QUICK}data:\n  prices: prices.csv\n  frequency: monthly\n  window: 120\n`;
const FEW = "universe: { assets: [Bank, Oil, Rail] }\n";
const ASSUMED = "assumptions: { assets: [A, B], mean: [4%, 5%], covariance: [[0.0001, 0], [0, 0.0002]] }\n";
const RIVALS = `${DATA.replace("monthly", "weekly").replace("120", "100")}lambda: 4\nconstraints: { min: none }\n`;

test.each([
  ["better-method", `${RIVALS}method: plug-in\ncompare: [shrinkage]`],
  [
    "better-method",
    `${RIVALS}method:\n  rule: plug-in # mine\n  name: plain\ncompare:\n  - mean: shrunk\n    rule: plug-in`,
  ],
  ["tracks-benchmark", `${DATA}benchmark: Market\nmethod: min-variance # calm`],
  ["tracks-benchmark", `${DATA}benchmark: Market\nmethod: plug-in\ncompare:\n  - rule: hrp\n    name: tree`],
  ["grid-too-short", ASSUMED.replace("4%, 5%", "1%, 9%").replace("0.0001", "0.000001")],
  ["choose-lambda", `${ASSUMED.replaceAll("0.000", "0.0")}cash: { rate: 3% }`],
  ["missing-setting", `${DATA}${FEW}lambda: 4\ncash: { min: 0 }`],
  ["missing-setting", `${DATA}${FEW}projection: { years: 10 }`],
  ["no-scenarios", `${ASSUMED}method: min-cvar`],
  ["unused-setting", `${DATA}${FEW}blackLitterman:\n  equilibrium: equal\n  views: [Bank = 5%]`],
  ["unused-setting", `${DATA}${FEW}compare: [{ rule: hrp, lambda: 4 }]`],
  ["unknown-name", `${DATA}${FEW}holdings: { shares: { Bank: 5, Rail: 9 }, keep: [Bnak] }`],
  ["unknown-name", `${DATA}${FEW}method: { rule: risk-parity, budgets: { Bnak: 50%, default: 50% } }`],
  [/hold/, `${DATA}${FEW}holdings:\n  shares: { Bank: 50, Power: 20 }`],
  [/left-out|dropped/, DATA.replace("prices.csv", "[prices.csv, young.csv]") + "method: plug-in"],
  ["missing-setting", `${DATA}  exchangeRates: rates.csv\n${FEW}method: hrp`],
])("each fix of %s gives a file that runs without it (%#)", async (code, text) => {
  const run = (strategy) => respond("optimize", strategy, undefined, undefined, { folder });
  const { findings } = await run(text);
  const fault = findings.find((found) => found.code.match(code) && found.fixes?.length);
  expect(fault, findings.map((found) => found.code).join()).toBeDefined();
  const fixes = quickFixes(parseStrategy(text), [fault], [0, text.length]);
  expect(fixes).toHaveLength(fault.fixes.length);
  for (const { title, changes } of fixes) {
    const mended = changed(text, changes);
    const after = (await run(mended)).findings;
    const left = after.filter(({ severity, message }) => severity === "error" || message === fault.message);
    expect(left, `${title}\n${mended}`).toEqual([]);
    expect(mended.match(/#.*/g)).toEqual(text.match(/#.*/g));
  }
});
