import { describe, expect, test } from "vitest";
import { completionsAt } from "../../server/src/editor/completion/complete.js";
import { parseStrategy } from "../../server/src/strategy/syntax/document.js";
import { analysisOf, changed, withCursor } from "./fixture.js";

const FOLDERS = { "": ["prices.csv", "notes.md", "a, b.csv", ".hidden.csv", "daily/"], "daily/": ["A.csv", "B.csv"] };
const listFolder = async (folder) =>
  (FOLDERS[folder] ?? []).map((name) => ({ name: name.replace("/", ""), isFolder: name.endsWith("/") }));

function itemsAt(marked) {
  const [text, offset] = withCursor(marked);
  return completionsAt(analysisOf(text, null), offset, listFolder);
}

const labelsAt = async (marked) => (await itemsAt(marked)).map(({ label }) => label);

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
  expect(await labelsAt("benchmark: { rate: 3%, ‸ }")).toEqual([]);
  expect(await labelsAt("universe: { assets: [AAPL, ‸, SPY] }")).toEqual(["MSFT", "Long/Short", "0700"]);
});

test("a constraint is offered the universe, not every series", async () => {
  const universe = "universe: { assets: [AAPL, MSFT], exclude: [MSFT], groups: { tech: [AAPL] } }";
  expect(await labelsAt(`${universe}\nconstraints: { linear: [‸] }`)).toEqual(["tech", "AAPL"]);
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
