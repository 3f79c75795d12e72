import { readFileSync } from "node:fs";
import Ajv from "ajv";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { parseStrategy, SYNTAX_LIMITS } from "../../server/src/strategy/syntax/document.js";
import { EVERYTHING, fuzzRuns, mutated } from "./support.js";

const read = (text) => {
  const { strategy, findings } = parseStrategy(text);
  expect(findings).toEqual([]);
  return strategy;
};

const RETYPED = ["ON", "NO", "NULL", "null", "~", "TRUE", "0700", "7203", "1E5", "0x1F", "0o17", "1.10", ".inf", "+5"];

test.each([...RETYPED, "__proto__", "constructor"])("the name %s stays as it was typed", (name) => {
  const strategy = read(`
name: ${name}
data: { prices: { file: ${name}, name: ${name}, sheet: ${name} } }
universe: { assets: [${name}], groups: { ${name}: [${name}] } }
benchmark: ${name}
constraints: { assets: { ${name}: { max: 5% } } }
holdings:
  shares:
    ${name}: 3
model: { regressors: [${name}] }`);
  const { data, universe, benchmark, constraints, holdings, model } = strategy;
  const values = [strategy.name, ...Object.values(data.prices), universe.assets[0], benchmark, model.regressors[0]];
  expect(new Set(values)).toEqual(new Set([name]));
  expect(Object.entries(universe.groups)).toEqual([[name, [name]]]);
  expect(Object.keys(constraints.assets)).toEqual([name]);
  expect(Object.entries(holdings.shares)).toEqual([[name, 3]]);
});

test("0700 and 700 are two keys, and a year is a period", () => {
  expect(Object.keys(read("holdings: { shares: { 0700: 1, 700: 2 } }").holdings.shares).sort()).toEqual([
    "0700",
    "700",
  ]);
  expect(read("data: { from: 1995, to: 2009-12-31 }").data).toEqual({ from: "1995", to: "2009-12-31" });
});

test("anchors, merges and folded text are resolved", () => {
  const { universe, compare, constraints, backtest } = read(EVERYTHING);
  expect(universe.groups.all).toEqual(["AAPL", "MSFT", "Long/Short", "0700"]);
  expect(compare[1]).toEqual({ rule: "npeb", name: "shrunk", covariance: { pca: 3 } });
  expect(constraints.linear[2]).toBe("MSFT + AAPL >= 10%");
  expect(backtest).toEqual({});
});

test("backslashes in a path become slashes", () => {
  const { data } = read(`data:\n  prices: [data\\a.csv, 'C:\\new\\b.csv', "C:\\\\new\\\\c.csv"]`);
  expect(data.prices).toEqual(["data/a.csv", "C:/new/b.csv", "C:/new/c.csv"]);
});

test.each([
  ["a byte-order mark", (text) => `\uFEFF${text}`],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["CR", (text) => text.replaceAll("\n", "\r")],
  ["document markers", (text) => `---\n${text}...\n`],
  ["trailing spaces", (text) => text.replace(/(?<!\+|>= 10%)\n/g, "  \n")],
])("%s changes neither the strategy nor the columns", (_, resave) => {
  expect(read(resave(EVERYTHING))).toEqual(read(EVERYTHING));
  const { findings, rangeOf, lineAndColumn } = parseStrategy(resave("lambda: -1\ndata: { window: 0 }\n"));
  expect(findings.map(({ at }) => lineAndColumn(rangeOf(at)[0]).column)).toEqual([9, 17]);
});

test.each([
  ["plain", "- A + XYZ <= 5%"],
  ["single-quoted", `- '"it''s" + XYZ <= 5%'`],
  ["double-quoted", `- "\\"A B\\" + \\u00e9 + XYZ <= 5%"`],
  ["wrapped", "- A +\n        XYZ <= 5%"],
  ["folded", "- >-\n      A +\n      XYZ <= 5%"],
])("a place inside a %s expression is found in the text", (_, item) => {
  for (const lineBreak of ["\n", "\r\n"]) {
    const text = `constraints:\n  linear:\n    ${item}\n`.replaceAll("\n", lineBreak);
    const { strategy, rangeOf } = parseStrategy(text);
    const start = strategy.constraints.linear[0].indexOf("XYZ");
    expect(text.slice(...rangeOf({ path: ["constraints", "linear", 0], span: [start, start + 3] }))).toBe("XYZ");
  }
});

describe("past a limit the refusal is one clear finding", () => {
  const doubling = Array.from({ length: 30 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`);
  test.each([
    ["size", `name: ${"x".repeat(SYNTAX_LIMITS.characters)}`, /1,500,000 characters/],
    ["depth of brackets", `lambda: ${"[".repeat(100_000)}`, /32 levels/],
    ["depth of dashes", `${"- ".repeat(100_000)}x`, /32 levels/],
    ["depth of blocks", Array.from({ length: 500 }, (_, i) => `${" ".repeat(i)}a:`).join("\n"), /32 levels/],
    ["aliases that multiply", ["a0: &a0 [1]", ...doubling].join("\n"), /100,000 values/],
    ["aliases", `name: &a x\ncompare: [${"*a, ".repeat(1001)}]`, /1000 aliases/],
    ["blank lines", "\n".repeat(1_000_000), /100,000 values/],
    ["values", `lambda: [${"1,".repeat(300_000)}]`, /100,000 values/],
  ])("%s", (_, text, message) => {
    const { findings } = parseStrategy(text);
    expect(findings).toMatchObject([{ code: "strategy-too-large", message: expect.stringMatching(message) }]);
  });

  test("an alias inside its own anchor", () => {
    expect(parseStrategy("compare: &a [*a]").findings.map(({ code }) => code)).toEqual(["yaml-syntax"]);
  });

  test("a flood of faults is cut short", () => {
    expect(parseStrategy(`compare: [${"x, ".repeat(5000)}]`).findings).toHaveLength(SYNTAX_LIMITS.findings);
  });
});

test("a mutated file gives a strategy that plain Ajv accepts, or findings inside the text", () => {
  const schema = JSON.parse(readFileSync("schemas/strategy.schema.json", "utf8"));
  const isValid = new Ajv({ keywords: ["enumDescriptions"], allowUnionTypes: true }).compile(schema);
  const property = fc.property(mutated(EVERYTHING), (text) => {
    const { strategy, findings, rangeOf } = parseStrategy(text);
    expect(strategy === undefined).toBe(findings.length > 0);
    if (strategy) {
      expect(isValid(strategy)).toBe(true);
      expect(read(stringify(strategy))).toEqual(strategy);
    }
    for (const { at, message } of findings) {
      const [start, end] = rangeOf(at);
      expect(0 <= start && start <= end && end <= text.length).toBe(true);
      expect(message).not.toMatch(/undefined|\[object|does not fit its schema/);
    }
  });
  fc.assert(property, fuzzRuns(600));
});
