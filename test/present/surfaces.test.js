// The terminal, the editor, the report's tables and CSV must tell one story, whatever features a strategy mixes.
import { readdirSync, readFileSync } from "node:fs";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { optimizeText } from "../../server/src/cli/optimize-text.js";
import { headline } from "../../server/src/editor/figures.js";
import { hintsOf } from "../../server/src/editor/hints/hints.js";
import { hoverAt } from "../../server/src/editor/hover/hover.js";
import { render } from "../../server/src/editor/prose.js";
import { sitesOf } from "../../server/src/editor/sites.js";
import { verdictOf } from "../../server/src/present/answer.js";
import { cellText } from "../../server/src/present/cells.js";
import { tableCsv, tradesCsv, weightsCsv } from "../../server/src/present/csv.js";
import { headlinesOf } from "../../server/src/present/headline.js";
import { limitsSection } from "../../server/src/present/limits.js";
import { comparisonSection } from "../../server/src/present/methods.js";
import { sideBySideSection } from "../../server/src/present/side-by-side.js";
import { ordersSection } from "../../server/src/present/trading.js";
import { parseStrategy } from "../../server/src/strategy/syntax/document.js";
import { childrenOf } from "../../server/src/strategy/syntax/tree.js";
import { chosenOf, engineForTests } from "../support/engine.js";
import { oneOf, randomFor } from "../support/problems.js";

const { optimize } = engineForTests();
const QUICK = "bootstrap: { samples: 20 }\n";
const DRAWS = 40;

const rowsOf = (text) => Papa.parse(text.trim(), { dynamicTyping: true }).data;
const percentText = (value) => `${(100 * value).toFixed(1).replace("-0.0", "0.0")}%`;
const valueOf = (text) => (text === "-" ? 0 : parseFloat(text) / 100);

async function surfacesOf(text) {
  const result = await optimize(text);
  const document = parseStrategy(text);
  const analysis = { document, results: { document, optimize: result, stale: false } };
  const hints = hintsOf(analysis);
  const siteAt = (path) => sitesOf(document).find((site) => site.path.join() === path.join());
  const lineOf = (offset) => text.lastIndexOf("\n", offset - 1);
  // A map in a list has no key of its own to hover on, so its first one serves.
  const start = (site) =>
    (site.key ?? (site.node.kind === "map" ? (childrenOf(site)[0]?.key ?? site.node) : site.node)).span[0];
  const hover = (site) => render(hoverAt(analysis, start(site) + 1)?.blocks ?? [], false);
  return {
    result,
    status: headline(analysis.results),
    terminal: optimizeText(result, true),
    everything: [
      ...optimizeText(result, false),
      ...hints.map(({ label }) => label),
      ...sitesOf(document).map(hover),
      ...verdictOf({ optimize: result }),
    ],
    /** The hints on the first line of `path`, and its hover. Undefined where it is not written. */
    editorAt(...path) {
      const site = siteAt(path);
      const labels =
        site &&
        hints.filter(
          ({ offset }) =>
            offset > start(site) && offset <= site.node.span[1] && lineOf(offset) === lineOf(start(site) + 1),
        );
      return site && { hint: labels.map(({ label }) => label).join(" "), hover: hover(site) };
    },
  };
}

/** The cells of the terminal's rows that start with `name`, in the table under `title`. */
function terminalRow(terminal, title, name) {
  const from = terminal.findIndex((line) => line.startsWith(title));
  const to = terminal.findIndex((line, k) => k > from && /^\S/.test(line));
  return terminal
    .slice(from, to < 0 ? undefined : to)
    .map((line) => line.trim().split(/ {2,}/))
    .filter(([first]) => first === name)
    .flatMap((cells) => cells.slice(1));
}

/** Each method's portfolio, told by the weights that the CSV exports. */
function exportedPoints(result) {
  const [, ...rows] = rowsOf(weightsCsv(result));
  return result.methods.map((method, k) =>
    method.points.filter(({ weights }) => rows.every((row) => (weights[row[0]] ?? null) === row[k + 1])),
  );
}

function expectOneAnswer({ result, terminal, status, editorAt }) {
  const section = comparisonSection(result);
  const column = (title) => section.columns.findIndex((one) => one.title === title);
  const rows = section.rows.filter(([name]) => !name.startsWith("…"));
  const exported = rowsOf(tableCsv(section));
  const board = sideBySideSection(result).rows.find(([name]) => name === "mean return");
  exportedPoints(result).forEach((points, k) => {
    const { value: mean } = rows[k][column("return")];
    const point = points.find(({ ownIfViewsHold, own }) => ((ownIfViewsHold ?? own)?.mean ?? null) === mean);
    expect(point, `the CSV and the table agree on ${result.methods[k].name}`).toBeDefined();
    if (mean === null) return;
    const [ratio, text] = [rows[k].at(-1), percentText(mean)];
    expect(exported.find(([name]) => name === rows[k][0])[1]).toBe(mean);
    expect(board[k + 1].value).toBe(mean);
    const line = terminal.find((one) => one.includes(` ${text} `) && one.startsWith(`  ${rows[k][0].split(" ")[0]}`));
    expect(line, `${rows[k][0]} in the terminal`).toBeDefined();

    const editor = k === 0 ? editorAt("method") : editorAt("compare", k - 1);
    if (editor) expect(editor.hover).toContain(`xpect a mean return of ${text}`);
    const [, hinted] = editor?.hint.match(/(?:Sharpe|IR) (\S+)/) ?? [];
    if (hinted) expect(cellText(ratio).split(" ")[0]).toBe(hinted);
    if (k > 0) return;
    expect(headlinesOf(result, result.methods[0], point)[0].value).toBe(text);
    expect(status).toContain(`xpected return ${text}`);
  });
}

function expectOneSetOfWeights({ result, terminal, editorAt }, listed = []) {
  const { weights } = chosenOf(result.methods[0]);
  const shown = Object.fromEntries(
    Object.keys(weights).map((asset) => [asset, terminalRow(terminal, "Weights", asset)[0] ?? "-"]),
  );
  const total = (values) => values.reduce((a, b) => a + b);
  expect(Math.abs(total(Object.values(shown).map(valueOf)) - total(Object.values(weights)))).toBeLessThan(0.00051);
  for (const [asset, text] of Object.entries(shown))
    expect(Math.abs(valueOf(text) - weights[asset])).toBeLessThan(0.001);
  listed.forEach((asset, k) => {
    if (asset in shown) expect(editorAt("universe", "assets", k).hint).toContain(shown[asset].replace(/^-$/, "0.0%"));
  });
  for (const row of ordersSection(result)?.rows ?? []) {
    const asset = row.find((cell) => /^(buy|sell) /.test(cell)).replace(/^\w+ /, "");
    const same = row.filter((cell) => cell?.unit === "percent" && cell.value === weights[asset] && cell.value !== 0);
    for (const cell of same) expect(cell.text).toBe(shown[asset]);
  }
}

function expectOneVerdict({ result, terminal, editorAt }) {
  const { trades, current, methods } = result;
  if (!trades) return;
  const [header, ...rows] = rowsOf(tradesCsv(trades, current));
  const change = header.indexOf(trades.money ? "shares" : "weight_change");
  const orders = rows.filter((row) => Math.abs(row[change]) > (trades.money ? 0 : 1e-6)).length;
  expect(terminal.filter((line) => /^ {2}(.* {2})?(buy|sell) /.test(line))).toHaveLength(orders);
  expect(ordersSection(result)?.rows.length ?? 0).toBe(orders);
  const tile = headlinesOf(result, methods[0], chosenOf(methods[0])).at(-1);
  if (tile) expect(tile.value).toBe(String(orders));
  if (!current?.verdict) return;

  const [lead] = verdictOf({ optimize: result });
  expect(lead.toLowerCase()).toMatch(new RegExp(`^${current.verdict}: `));
  expect(terminal).toContain(lead);
  expect(editorAt("holdings").hint).toContain(current.verdict);
  expect(editorAt("holdings").hover).toContain(lead);
  if (orders === 0) expect(current.verdict).toBe("hold");
  else if (current.verdict === "hold") {
    expect(terminal.find((line) => line.startsWith(`${orders} `))).toMatch(/, only to /);
    expect(header).toContain("verdict");
  }
}

function expectOneUnitForEachLimit({ result, editorAt }) {
  const [{ constraints }] = result.methods;
  limitsSection(result, constraints)?.rows.forEach(([, cell], k) => {
    const { unit, value, path, isDifference } = constraints[k];
    const read = parseFloat(cell.text.replaceAll(",", "")) / (cell.text.endsWith("%") ? 100 : 1);
    expect(cell.text.endsWith("%")).toBe(unit === "fraction");
    expect(Math.abs(read - value)).toBeLessThan(unit === "fraction" ? 0.001 : 0.0051);
    const hover = !isDifference && path.includes("constraints") && editorAt(...path)?.hover;
    if (hover) expect(hover).toContain(` is ${cell.text},`);
  });
}

async function expectOneStory(text, listed) {
  const surfaces = await surfacesOf(text);
  expectOneAnswer(surfaces);
  expectOneSetOfWeights(surfaces, listed);
  expectOneVerdict(surfaces);
  expectOneUnitForEachLimit(surfaces);
  expect([...surfaces.terminal, ...surfaces.everything].join("\n")).not.toMatch(/undefined|NaN|Infinity|\[object/);
}

const samples = readdirSync("samples").filter((name) => name.endsWith(".yaml") && !name.startsWith("thirty"));

test.each(samples)("the sample %s", (name) => expectOneStory(readFileSync(`samples/${name}`, "utf8") + QUICK));

const FUNDS = { data: { returns: "funds.csv", window: 240 } };

test.each([
  ["a variant that seeks the best λ", { lambda: 64, compare: [{ rule: "plug-in", lambda: "best" }] }],
  ["a variant that would choose another λ", { method: { rule: "plug-in", lambda: 1 }, compare: ["shrinkage"] }],
  [
    "trades too small to show in two decimals",
    {
      universe: { assets: ["HomeStocks", "Treasuries"] },
      method: "equal-weight",
      holdings: { weights: { HomeStocks: 0.50003, Treasuries: 0.49997 } },
    },
  ],
  ["a limit on a duration", { method: "plug-in", constraints: { linear: ["7 * Treasuries + 5 * Corporates <= 2"] } }],
])("%s", (_, strategy) => expectOneStory(stringify({ ...FUNDS, ...strategy }) + QUICK));

const ASSETS = ["Software", "Bank", "Oil", "Pharma", "Grocer", "Power"];

function drawStrategy(random) {
  const maybe = (...options) => (random.uniform() < 0.4 ? oneOf(random, options) : {});
  const byAsset = (value) => Object.fromEntries(ASSETS.map((asset) => [asset, value()]));
  const mix = { name: "Policy", weights: { Bank: 1 / 3, Oil: 1 / 3, Power: 1 / 3 } };
  const methods = ["npeb", "plug-in", "shrinkage", "hrp", "equal-weight", "min-variance", mix];
  const [method, ...compare] = [0, 1, 2].map(() => methods.splice(random.below(methods.length), 1)[0]);
  const beliefs = maybe(
    { method: "black-litterman", blackLitterman: { equilibrium: "equal", views: ["Oil = 2%"] } },
    { method: "plug-in", compare: [mix, "hrp"], assumptions: { mean: byAsset(() => 0.04 + 0.05 * random.uniform()) } },
  );
  const holdings = maybe(
    { holdings: { weights: byAsset(() => 1 / 6) } },
    { holdings: { shares: byAsset(() => 20 + random.below(100)), cash: oneOf(random, [0, 50_000]) } },
  );
  return {
    data: { prices: "prices.csv", frequency: "monthly", window: 60 },
    universe: { assets: ASSETS },
    method,
    compare,
    ...beliefs,
    ...holdings,
    ...(holdings.holdings && maybe({ rebalance: { band: 0.05 } }, { rebalance: { band: 0.6 } })),
    ...oneOf(random, [{}, { lambda: 3 }, { targetVolatility: 0.16 }, { targetVolatility: [0.18, 0.05] }]),
    ...maybe({ benchmark: "Market" }, { benchmark: { rate: 0.02 } }, { cash: { rate: 0.02 } }),
    ...maybe({ costs: { trading: 0.002 } }, { costs: { fees: 0.004 } }),
    ...maybe({ constraints: { max: 0.4 } }, { constraints: { linear: ["3 * Bank + 5 * Oil <= 4", "Power >= Oil"] } }),
    ...maybe({ projection: { years: 5, start: 1000, goal: 1200, spending: 0.03 } }),
    ...maybe({ stress: { Year: 2020, Crash: { shocks: { Bank: -0.3 } } } }),
  };
}

test.each(Array.from({ length: DRAWS }, (_, seed) => seed))("a drawn mix of features, seed %i", (seed) =>
  expectOneStory(stringify(drawStrategy(randomFor(seed)), { aliasDuplicateObjects: false }) + QUICK, ASSETS),
);
