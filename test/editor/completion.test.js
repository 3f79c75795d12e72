import { describe, expect, test } from "vitest";
import { completionsAt } from "../../server/src/editor/completion/complete.js";
import { parseStrategy } from "../../server/src/strategy/syntax/document.js";
import { changed, OPTIMIZE, withCursor } from "./fixture.js";
import { withTables } from "./mandate.js";

const FOLDERS = { "": ["prices.csv", "notes.md", "a, b.csv", ".hidden.csv", "daily/"], "daily/": ["A.csv", "B.csv"] };
const listFolder = async (folder) =>
  (FOLDERS[folder] ?? []).map((name) => ({ name: name.replace("/", ""), isFolder: name.endsWith("/") }));

function itemsAt(marked, results = null) {
  const [text, offset] = withCursor(marked);
  return completionsAt(withTables(text, results), offset, listFolder);
}

const labelsAt = async (...details) => (await itemsAt(...details)).map(({ label }) => label);

const TABLE = "universe: { attributes: assets.csv }\n";
const GROUPS = "universe: { groups: { tech: [AAPL] } }\n";

describe("choosing an item gives the text", () => {
  test.each([
    ["lam‸", "lambda", "lambda: "],
    ["\uFEFFlam‸", "lambda", "\uFEFFlambda: "],
    ["data:\n  win‸\n  prices: prices.csv", "window", "data:\n  window: \n  prices: prices.csv"],
    ["data:\r\n  prices: prices.csv\r\n  ‸\r\n", "window", "data:\r\n  prices: prices.csv\r\n  window: \r\n"],
    ["data:\n  wi‸nd: 5", "window", "data:\n  window: 5"],
    ["data:\n  frequency: mo‸ # note", "monthly", "data:\n  frequency: monthly # note"],
    ["data: { prices: { file: a.csv, un‸", "units", "data: { prices: { file: a.csv, units: "],
    ["data: { prices: { file: a.csv, decimal: ‸ } }", ",", "data: { prices: { file: a.csv, decimal: ',' } }"],
    ["lambda: [1, 2\nmethod: ‸", "hrp", "lambda: [1, 2\nmethod: hrp"],
    ["compare:\n- hrp\n- pl‸", "plug-in", "compare:\n- hrp\n- plug-in"],
    ["compare:\n  - ru‸", "rule", "compare:\n  - rule: "],
    ["compare:\n  - rule: npeb\n    mean: ‸", "jorion", "compare:\n  - rule: npeb\n    mean: jorion"],
    ["compare: ‸", "hrp", "compare: [hrp]"],
    ["compare:\n  ‸", "hrp", "compare:\n  - hrp"],
    ["benchmark: ‸", "{ rate }", "benchmark: { rate: 3% }"],
    ["lambda: b‸", "best", "lambda: best"],
    ["compare: [min-c‸]", "min-cvar", "compare: [min-cvar]"],
    ["cash: { ser‸ }", "series", "cash: { series:  }"],
    ["method:\n  constraints:\n    maxC‸", "maxCvar", "method:\n  constraints:\n    maxCvar: "],
    ["method:\n  of:\n    - method: ‸", "hrp", "method:\n  of:\n    - method: hrp"],
    [`${GROUPS}method:\n  budgets:\n    t‸`, "tech", `${GROUPS}method:\n  budgets:\n    tech: `],
    ["holdings:\n  shares: { OLD: 5 }\n  keep: [‸]", "OLD", "holdings:\n  shares: { OLD: 5 }\n  keep: [OLD]"],
    ["holdings:\n  file: p‸", "prices.csv", "holdings:\n  file: prices.csv"],
    ["data:\n  exchangeRates: p‸", "prices.csv", "data:\n  exchangeRates: prices.csv"],
    ["projection:\n  y‸", "years", "projection:\n  years: "],
    ["benchmark: S‸", "SPY", "benchmark: SPY"],
    ["backtest: { expanding: ‸}", "true", "backtest: { expanding: true}"],
    ["backtest:\n  to: ‸", "2019-12-31", "backtest:\n  to: 2019-12-31"],
    ["universe:\n  assets: [AAPL, ‸", "0700", "universe:\n  assets: [AAPL, '0700'"],
    ['universe:\n  assets: ["Lo‸"]', "Long/Short", 'universe:\n  assets: ["Long/Short"]'],
    ["universe:\n  assets: [\n    AAPL,\n    M‸\n  ]", "MSFT", "universe:\n  assets: [\n    AAPL,\n    MSFT\n  ]"],
    ["constraints:\n  assets:\n    MS‸", "MSFT", "constraints:\n  assets:\n    MSFT: "],
    [`${GROUPS}model:\n  te‸`, "tech", `${GROUPS}model:\n  tech: `],
    ["model: { regressors: [D‸] }", "DGS10", "model: { regressors: [DGS10] }"],
    [
      `constraints:\n  linear:\n    - AAPL + t‸ <= 5%\n${GROUPS}`,
      "tech",
      `constraints:\n  linear:\n    - AAPL + tech <= 5%\n${GROUPS}`,
    ],
    ["constraints: { linear: [AAPL >= 2 * ‸] }", "MSFT", "constraints: { linear: [AAPL >= 2 * MSFT] }"],
    ["constraints: { linear: [Lo‸ <= 5%] }", "Long/Short", `constraints: { linear: ['"Long/Short" <= 5%'] }`],
    ['constraints: { linear: ["AAPL + ‸"] }', "Long/Short", 'constraints: { linear: ["AAPL + \\"Long/Short\\""] }'],
    [`constraints: { linear: ['"Lo‸ <= 5%'] }`, "Long/Short", `constraints: { linear: ['"Long/Short" <= 5%'] }`],
    ["blackLitterman:\n  views:\n    - view: AAPL - M‸", "MSFT", "blackLitterman:\n  views:\n    - view: AAPL - MSFT"],
    ["data:\n  prices: pr‸", "prices.csv", "data:\n  prices: prices.csv"],
    ["data:\n  prices: [‸]", "a, b.csv", "data:\n  prices: ['a, b.csv']"],
    ["data:\n  prices: daily/‸", "*.csv", "data:\n  prices: daily/*.csv"],
    ["data:\n  prices: daily\\A‸", "A.csv", "data:\n  prices: daily\\A.csv"],
    ["data:\n  prices: 'da‸", "daily/", "data:\n  prices: 'daily/'"],
    [
      "data:\n  returns: { file: book.xlsx, sheet: ‸ }",
      "Sheet 2",
      "data:\n  returns: { file: book.xlsx, sheet: Sheet 2 }",
    ],
    [
      "signals: { trend: { momentum: 6 } }\nuniverse:\n  select: { by: ‸ }",
      "trend",
      "signals: { trend: { momentum: 6 } }\nuniverse:\n  select: { by: trend }",
    ],
    ["data:\n  unsmooth: ‸", "SPY", "data:\n  unsmooth: [SPY]"],
    ["stress:\n  Crash:\n    shocks:\n      S‸", "SPY", "stress:\n  Crash:\n    shocks:\n      SPY: "],
    ["stress:\n  Crash: { shocks: { ‸ } }", "SPY", "stress:\n  Crash: { shocks: { SPY:  } }"],
    ["stress:\n  Crash: { from: ‸ }", "2010-01-04", "stress:\n  Crash: { from: 2010-01-04 }"],
    ["stress:\n  Crash: ‸", "{ shocks }", "stress:\n  Crash: { shocks: {  } }"],
    ["stress:\n  Rates: ‸", "2018", "stress:\n  Rates: '2018'"],
    ["signals:\n  ‸", "name: { momentum, skip }", "signals:\n  name: { momentum: 12, skip: 0 }"],
    ["signals:\n  value: { file: ‸ }", "prices.csv", "signals:\n  value: { file: prices.csv }"],
    ["compare:\n  - { name: Policy, weights: { M‸ } }", "MSFT", "compare:\n  - { name: Policy, weights: { MSFT:  } }"],
    [
      "universe: { groups: { tech: [AAPL] } }\ncompare:\n  - exclude: ‸",
      "tech",
      "universe: { groups: { tech: [AAPL] } }\ncompare:\n  - exclude: [tech]",
    ],
    ["holdings:\n  shares: { OLD: 5 }\n  noSell: ‸", "OLD", "holdings:\n  shares: { OLD: 5 }\n  noSell: [OLD]"],
    ["holdings:\n  fractional: ‸", "true", "holdings:\n  fractional: true"],
    ["holdings:\n  fractional: [‸]", "MSFT", "holdings:\n  fractional: [MSFT]"],
    ["holdings:\n  names: { APPLE INC: ‸ }", "AAPL", "holdings:\n  names: { APPLE INC: AAPL }"],
    ["holdings:\n  file: [a.csv, ‸]", "prices.csv", "holdings:\n  file: [a.csv, prices.csv]"],
    ["universe:\n  attributes: ‸", "prices.csv", "universe:\n  attributes: prices.csv"],
    ["assumptions:\n  mean: { file: ‸ }", "prices.csv", "assumptions:\n  mean: { file: prices.csv }"],
    ["assumptions:\n  mean: { file: ‸", "prices.csv", "assumptions:\n  mean: { file: prices.csv"],
    [
      "assumptions:\n  mean: { file: cma.xlsx, column: ‸",
      "Return",
      "assumptions:\n  mean: { file: cma.xlsx, column: Return",
    ],
    [
      "assumptions:\n  mean:\n    file: cma.xlsx\n    column: R‸",
      "Return",
      "assumptions:\n  mean:\n    file: cma.xlsx\n    column: Return",
    ],
    [
      "assumptions:\n  correlation: { file: cma.xlsx, sheet: ‸ }",
      "Correlations",
      "assumptions:\n  correlation: { file: cma.xlsx, sheet: Correlations }",
    ],
    [
      "assumptions:\n  mean: { file: cma.xlsx, column: Return }\n  assets: [‸]",
      "Gold",
      "assumptions:\n  mean: { file: cma.xlsx, column: Return }\n  assets: [Gold]",
    ],
    [`${TABLE}costs: { fees: { column: ‸ } }`, "beta", `${TABLE}costs: { fees: { column: beta } }`],
    [`${TABLE}costs: { fees: { ‸ } }`, "Energy", `${TABLE}costs: { fees: { Energy:  } }`],
    [`${TABLE}constraints:\n  each:\n    ‸`, "sector", `${TABLE}constraints:\n  each:\n    sector: `],
    [
      `${TABLE}constraints:\n  linear:\n    - R‸ <= 5%`,
      "Real estate",
      `${TABLE}constraints:\n  linear:\n    - '"Real estate" <= 5%'`,
    ],
    [
      `${TABLE}constraints: { linear: [active(b‸) <= 1] }`,
      "beta",
      `${TABLE}constraints: { linear: [active(beta) <= 1] }`,
    ],
  ])("%j + %s", async (marked, label, expected) => {
    const [text, offset] = withCursor(marked);
    const item = (await itemsAt(marked)).find((candidate) => candidate.label === label);
    expect(changed(text, [item])).toBe(expected);
    // An editor hides an item that does not match what has been typed.
    expect((item.filter ?? item.label).startsWith(text.slice(item.span[0], offset))).toBe(true);
  });
});

test("what is written already is not offered again", async () => {
  expect(await labelsAt("bootstrap:\n  s‸\n  seed: 1")).toEqual(["samples"]);
  expect(await labelsAt("benchmark: { rate: 3%, series: SPY, ‸ }")).toEqual([]);
  expect(await labelsAt("universe: { assets: [AAPL, ‸, SPY] }")).toEqual(["MSFT", "Long/Short", "0700"]);
});

test("a constraint is offered the universe, not every series", async () => {
  const universe = "universe: { assets: [AAPL, MSFT], exclude: [MSFT], groups: { tech: [AAPL] } }";
  expect(await labelsAt(`${universe}\nconstraints: { linear: [‸] }`)).toEqual(["tech", "AAPL"]);
});

test("a fixed mix is offered cash, in place of the series that cash earns", async () => {
  const labels = await labelsAt("cash: { series: SPY }\nmethod: { weights: { AAPL: 60%, ‸ } }");
  expect(labels).toEqual(["MSFT", "Long/Short", "0700", "cash"]);
});

test("each place is offered the part of a table that fits it", async () => {
  const universe = "universe: { attributes: assets.csv, assets: [AAPL] }\nbenchmark: { weights: equal }\n";
  const groups = ["Energy", "Real estate", "AAPL"];
  const at = (rest) => labelsAt(universe + rest);
  expect(await at("constraints: { linear: [‸] }")).toEqual(["active()", "beta", "weight", ...groups]);
  expect(await at("constraints: { linear: [active(‸)] }")).toEqual(["beta", "weight", ...groups]);
  expect(await at("blackLitterman: { views: [A‸] }")).toEqual(groups);
  expect(await at("constraints: { each: { ‸ } }")).toEqual(["sector"]);
  expect(await at("costs: { trading: { column: ‸ } }")).toEqual(["beta", "weight"]);
  expect(await at("costs: { trading: { file: other.csv, column: ‸ } }")).toEqual([]);
});

test("a name with two meanings is written with the word that says which", async () => {
  const universe = "universe: { attributes: assets.csv, assets: [AAPL], groups: { Energy: [AAPL] } }\n";
  const at = (expression) => labelsAt(`${universe}constraints: { linear: [${expression}] }`);
  expect(await at("‸")).toEqual(["beta", "weight", "group(Energy)", "sector(Energy)", "Real estate", "AAPL"]);
  expect(await at("active(sector(‸))")).toEqual(["Energy", "Real estate"]);
  expect([await at("group(‸)"), await at("asset(A‸)"), await at("column(‸)")]).toEqual([
    ["Energy"],
    ["AAPL"],
    ["beta", "weight"],
  ]);
});

test("the last run supplies a broker's accounts, and its names that match no series", async () => {
  const held = ["AAPL", "APPLE INC"].map((asset) => ({ asset, heldWeight: 0.5 }));
  const results = { optimize: { ...OPTIMIZE, trades: { trades: held, accounts: { Taxable: {} } } } };
  expect(await labelsAt("holdings: { names: { ‸ } }", results)).toEqual(["APPLE INC"]);
  expect(await labelsAt("holdings: { tax: { accounts: [‸] } }", results)).toEqual(["Taxable"]);
});

test.each([
  ["universe:\n  groups:\n    tech: ‸", "AAPL", "[AAPL$0]"],
  ["benchmark: { weights: equal }\nconstraints:\n  linear:\n    - a‸", "active()", "active($0)"],
  ["benchmark: { weights: equal }\nconstraints:\n  linear: ‸", "active()", "[active($0)]"],
])("the caret stays inside the brackets at %j", async (marked, label, snippet) => {
  expect((await itemsAt(marked)).find((item) => item.label === label).snippet).toBe(snippet);
});

test("only data files and folders are offered as paths", async () => {
  expect(await labelsAt("data:\n  prices: { file: ‸ }")).toEqual(["prices.csv", "a, b.csv", "daily/"]);
});

test.each(["# lam‸", "lambda: 4 # ‸", "lambda:‸", "lambda: [1] ‸", "unknown:\n  ‸", "name: ‸"])(
  "nothing is offered at %j",
  async (marked) => expect(await labelsAt(marked)).toEqual([]),
);

test("snippets fill in what a section needs", async () => {
  const snippets = Object.fromEntries((await itemsAt("‸")).map(({ label, snippet }) => [label, snippet]));
  expect(snippets.simulation).toBe("simulation:\n  periods: ${1:60}");
  expect(snippets.compare).toBe("compare:\n  - $0");
  expect(parseStrategy(snippets.strategy.replace(/\$\{\d:(.*?)\}/g, "$1")).findings).toEqual([]);
});
