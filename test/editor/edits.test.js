import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { backtestChanges, lensesOf, quickFixes } from "../../server/src/editor/actions.js";
import { changesFor } from "../../server/src/editor/edits/apply.js";
import { parseStrategy } from "../../server/src/strategy/syntax/document.js";
import { EVERYTHING, fuzzRuns } from "../syntax/support.js";
import { analysisOf, changed, OPTIMIZE } from "./fixture.js";

const edited = (text, ...edits) => changed(text, changesFor(parseStrategy(text), edits));
const steps = (path) => path.split(".").map((step) => (/^\d+$/.test(step) ? Number(step) : step));
const set = (path, value) => ({ op: "set", path: steps(path), value });
const append = (path, value) => ({ op: "append", path: steps(path), value });
const remove = (path) => ({ op: "remove", path: steps(path) });

describe("an edit keeps comments and layout", () => {
  test.each([
    ["lambda:   [1, 2]  # grid\n", set("lambda", 4), "lambda:   4  # grid\n"],
    [
      "lambda: # grid\n  - 1 # bold\n  - 2 # mild\nname: x",
      set("lambda", 4),
      "lambda: 4 # grid\n  # bold\n  # mild\nname: x",
    ],
    ["lambda: [ # grid\n  1, 2,\n ]\nname: x", set("lambda", 4), "lambda: 4 # grid\nname: x"],
    ["lambda: [\n  1, 2,\n ] # grid\nname: x", set("lambda", 4), "lambda: 4 # grid\nname: x"],
    ["data:\n  prices: pirces.csv # daily", set("data.prices.0.file", "a.csv"), "data:\n  prices: a.csv # daily"],
    ["data:\n  prices: [a, { file: b }]", set("data.prices.0.file", "c, d"), "data:\n  prices: ['c, d', { file: b }]"],
    ["universe: { attributes: a }", set("universe.attributes.file", "b"), "universe: { attributes: b }"],
    ["holdings: { file: [a, b] }", set("holdings.file.1.file", "c"), "holdings: { file: [a, c] }"],
    ["lambda: # later", set("lambda", 4), "lambda: 4 # later"],
    ["# empty", set("data.window", 5), "# empty\ndata:\n  window: 5\n"],
    [
      "data:\n    prices: a # note\nname: x",
      set("data.window", 5),
      "data:\n    prices: a # note\n    window: 5\nname: x",
    ],
    [
      "\uFEFFname: x\r\n\r\nlambda: 1\r\n",
      set("backtest.to", "2009"),
      "\uFEFFname: x\r\n\r\nlambda: 1\r\n\r\nbacktest:\r\n  to: '2009'\r\n",
    ],
    ["backtest: # all\nname: x", set("backtest.rebalance", 2), "backtest: # all\n  rebalance: 2\nname: x"],
    ["backtest: {}", set("backtest.rebalance", 2), "backtest: { rebalance: 2 }"],
    [
      "bootstrap: {\n  seed: 1 # lucky\n }",
      set("bootstrap.samples", 9),
      "bootstrap: {\n  seed: 1, # lucky\n  samples: 9\n }",
    ],
    [
      "data:\n  returns: a.csv # %",
      set("data.returns.units", "percent"),
      "data:\n  returns: { file: a.csv, units: percent } # %",
    ],
    ["data:\n  returns: a.csv", set("data.returns.0.decimal", ","), "data:\n  returns: { file: a.csv, decimal: ',' }"],
    [
      "data:\n  returns:\n    - file: a\n    - b",
      set("data.returns.0.units", "log"),
      "data:\n  returns:\n    - file: a\n      units: log\n    - b",
    ],
    ["method: npeb", set("method.covariance", "ledoit-wolf"), "method: { rule: npeb, covariance: ledoit-wolf }"],
    ["method: ledoit-wolf", set("method.target", "2%"), "method: { rule: ledoit-wolf, target: 2% }"],
    ["model: ar", set("model.NO", "srg"), "model: { default: ar, 'NO': srg }"],
    ["model: ar", set("model.variance", "garch"), "model: { lags: 1, variance: garch }"],
    ["model: { lags: 2 }", set("model.A", "srg"), "model: { default: { lags: 2 }, A: srg }"],
    ["holdings: { cash: 1 }", set("holdings.shares.__proto__", 2), "holdings: { cash: 1, shares: { __proto__: 2 } }"],
    [
      "method: &m { rule: hrp }\ncompare: [*m]",
      set("compare.0.name", "x"),
      "method: &m { rule: hrp }\ncompare: [{ rule: hrp, name: x }]",
    ],
    [
      "method: &m { rule: hrp }\ncompare:\n- <<: *m",
      set("compare.0.rule", "npeb"),
      "method: &m { rule: hrp }\ncompare:\n- <<: *m\n  rule: npeb",
    ],
    ["universe: { exclude: [A] }", append("universe.exclude", "0700"), "universe: { exclude: [A, '0700'] }"],
    ["compare:\n- hrp # one\nname: x", append("compare", "npeb"), "compare:\n- hrp # one\n- npeb\nname: x"],
    ["name: x", append("universe.exclude", "A"), "name: x\nuniverse:\n  exclude: [A]"],
    ["data:\n  prices: a", append("data.prices", "b"), "data:\n  prices: [a, b]"],
    ["compare: [hrp, npeb]", remove("compare.0"), "compare: [npeb]"],
    [
      "constraints:\n  max: 5%\n  assets: { A: { min: 1% } }\n",
      remove("constraints.assets.A.min"),
      "constraints:\n  max: 5%\n  assets: {}\n",
    ],
    ["compare: [hrp, npeb]", remove("compare.1"), "compare: [hrp]"],
    ["compare:\n  - hrp # why\n  - npeb\n", remove("compare.0"), "compare:\n  # why\n  - npeb\n"],
    ["compare:\n  - name: x\n    rule: hrp", remove("compare.0.name"), "compare:\n  - rule: hrp"],
    ["name: x\ndata:\n  window: 5\nlambda: 1", remove("data"), "name: x\nlambda: 1"],
    [
      "data:\n  prices: a # note",
      { op: "rename-key", path: ["data", "prices"], to: "returns" },
      "data:\n  returns: a # note",
    ],
    [
      "constraints: { linear: [AB <= 5%] }",
      { op: "replace-span", path: steps("constraints.linear.0"), span: [0, 2], text: '"A B"' },
      `constraints: { linear: ['"A B" <= 5%'] }`,
    ],
  ])("%j, %j", (text, edit, expected) => expect(edited(text, edit)).toBe(expected));
});

test("an edit that would break the file is not made", () => {
  expect(edited("lambda: [1", set("lambda", 4))).toBeUndefined();
  expect(edited("lambda: 1", set("lambda", -4))).toBeUndefined();
});

test("removing any value, or writing it anew, does just that and loses no comment", () => {
  const text = EVERYTHING.replace(/&\w+ ?|\n.*\*held/g, "").replace("<<: *main\n    ", "");
  const { strategy } = parseStrategy(text);
  const pathsIn = (value, path) =>
    Object.entries(typeof value === "object" ? value : {}).flatMap(([key, child]) => {
      const inner = [...path, Array.isArray(value) ? Number(key) : key];
      return [inner, ...pathsIn(child, inner)];
    });
  // An unknown key lets an edit through whose result is not a valid strategy.
  const commented = `${text.replace(/(?<!\+|>= 10%)\n/g, (_, offset) => ` # c${offset}\n`)}other: 1`;
  const comments = (source) => source.match(/# c\d+/g).sort();
  for (const path of pathsIn(strategy, [])) {
    const without = { ...structuredClone(strategy), other: 1 };
    const parent = path.slice(0, -1).reduce((value, step) => value[step], without);
    const rewritten = edited(commented, { op: "set", path, value: parent[path.at(-1)] });
    expect(parseStrategy(rewritten).value, String(path)).toEqual(without);
    if (Array.isArray(parent)) parent.splice(path.at(-1), 1);
    else delete parent[path.at(-1)];
    const removed = edited(commented, { op: "remove", path });
    expect(parseStrategy(removed).value, String(path)).toEqual(without);
    for (const result of [rewritten, removed]) expect(comments(result), String(path)).toEqual(comments(commented));
  }
});

test("any name can be written, and reads back the same", () => {
  const piece = fc.constantFrom(..."ab 0.:,#-?[]{}&*!|>'\"%@`\\\n\t~é📈", "null", "<<", "---", "1e5");
  const name = fc.array(piece, { minLength: 1, maxLength: 5 }).map((pieces) => pieces.join(""));
  const property = fc.property(name, fc.constantFrom("name: x", "{ name: x }"), (text, file) => {
    const edits = [
      set("name", text),
      append("universe.exclude", text),
      { op: "set", path: ["model", text], value: "ar" },
    ];
    const expected = { name: text, universe: { exclude: [text] }, model: { [text]: "ar" } };
    expect(parseStrategy(edited(file, ...edits)).strategy).toEqual(expected);
  });
  fc.assert(property, fuzzRuns(200));
});

describe("a quick fix mends the fault", () => {
  test.each([
    ["lamda: 4 # keep", "lambda: 4 # keep"],
    ["data:\n  prices: a\nwindow: 12\n", "data:\n  prices: a\n  window: 12\n"],
    ["```yaml\nlambda: 1\n```\n", "lambda: 1\n"],
    ["method: plugin", "method: plug-in"],
    ["constraints: { max: 10 percent }", "constraints: { max: 10% }"],
    ["universe:\n  assets: A, 0700", "universe:\n  assets: [A, '0700']"],
    ["simulation:\n  runs: 9", "simulation:\n  runs: 9\n  periods: 60"],
    ["data:\n\tprices: a\n\twindow: 9", "data:\n  prices: a\n  window: 9"],
    ["data:\n  prices:a.csv", "data:\n  prices: a.csv"],
    ["data:\n  prices: *.csv", "data:\n  prices: '*.csv'"],
    ['data:\n  prices: "C:\\data\\a.csv"', 'data:\n  prices: "C:/data/a.csv"'],
    ['constraints:\n  linear:\n    - "A B" <= 5% # cap', `constraints:\n  linear:\n    - '"A B" <= 5%' # cap`],
    ["lambda: [1, 2 # grid\nname: x", "lambda: [1, 2] # grid\nname: x"],
    ["bootstrap: { seed: 1\nname: x", "bootstrap: { seed: 1 }\nname: x"],
    ['name: "Plan\nlambda: 1', 'name: "Plan"\nlambda: 1'],
  ])("%j", (text, expected) => {
    const document = parseStrategy(text);
    const [fix] = quickFixes(document, document.findings, [0, text.length]);
    expect(changed(text, fix?.changes)).toBe(expected);
    expect(parseStrategy(expected).findings).toEqual([]);
  });

  test("only where the fault is", () => {
    const document = parseStrategy("lamda: 4\nmethod: plugin");
    expect(quickFixes(document, document.findings, [2, 2]).map(({ title }) => title)).toEqual(["Change to lambda"]);
  });
});

test("a new backtest suits the data", () => {
  const added = (text, optimize) => changed(text, backtestChanges(analysisOf(text, { optimize })));
  const daily = { ...OPTIMIZE, periodsPerYear: 252, window: { periods: 1001 } };
  expect(added("data:\n  prices: a\n", daily)).toBe("data:\n  prices: a\n  window: 500\nbacktest:\n  rebalance: 21\n");
  expect(added("data: { window: 36 }", OPTIMIZE)).toBe("data: { window: 36 }\nbacktest:\n  rebalance: 1");
  const mixes = { ...OPTIMIZE, methods: [{ rule: "fixed" }] };
  expect(added("data: {}\nrebalance: { every: year }", mixes)).toBe(
    "data: {}\nrebalance: { every: year }\nbacktest: {}",
  );
});

test("code lenses offer what the file can do", () => {
  const lenses = (text, running, ...results) =>
    lensesOf(analysisOf(text, ...results), running).map(({ span, title }) => `${text.slice(...span)}: ${title}`);
  expect(lenses("# note\ndata: {}", null)).toEqual([
    "data: Optimize portfolio",
    "data: Report: Expected return 14.7%, volatility 15.0% · reward 3.7%, IR 0.77",
    "data: Add a backtest",
  ]);
  expect(lenses("data: {}\nbacktest:", "backtest", { optimize: OPTIMIZE }, "")).toEqual([
    "data: Optimize portfolio",
    "backtest: Cancel backtest",
    "data: Report: stale · Expected return 14.7%, volatility 15.0% · reward 3.7%, IR 0.77",
  ]);
  expect(lenses("prior: {}\nsimulation: {}", null, null)).toEqual(["simulation: Run simulation"]);
});
