import { describe, expect, test } from "vitest";
import { checkStrategy, parseStrategy } from "../../server/src/strategy/syntax/document.js";

/** The fault is expected on what stands between « and ». */
function expectFault(marked, code, message) {
  const text = marked.replace(/[«»]/g, "");
  const { findings, rangeOf, strategy } = parseStrategy(text);
  expect(findings.map((finding) => finding.code)).toEqual([code]);
  const [start, end] = rangeOf(findings[0].at);
  expect(`${text.slice(0, start)}«${text.slice(start, end)}»${text.slice(end)}`).toBe(marked);
  expect(findings[0].message).toMatch(message);
  expect(strategy).toBeUndefined();
}

describe("a fault of the schema is placed and worded for a person", () => {
  test.each([
    ["«lamda»: 4", "unknown-key", /Did you mean "lambda"/],
    ["constraints:\n  «max_turnover»: 20%", "unknown-key", /Did you mean "maxTurnover"/],
    ["«window»: 120", "unknown-key", /belongs under data/],
    ["data:\n  «lambda»: 4", "unknown-key", /belongs at the top level/],
    ["bootstrap: { «zzzzzz»: 1 }", "unknown-key", /Use samples or seed/],
    ["data:\n  prices: { «fil»: a.csv }", "unknown-key", /Did you mean "file"/],
    ["compare:\n  - { rule: npeb, «covarance»: sample }", "unknown-key", /item 1 of compare.*"covariance"/],
    ["«simulation»: { runs: 5 }", "missing-key", /Add "periods"/],
    ["method: «plugin»", "invalid-value", /Did you mean plug-in/],
    ["method: { covariance: «ledoit wolf» }", "invalid-value", /Did you mean ledoit-wolf/],
    ["lambda: «-1»", "invalid-value", /at least 0.000001 for lambda, not -1/],
    ["lambda: [1, «two», 3]", "invalid-value", /Expected a number for item 2 of lambda/],
    ["lambda: «1, 2»", "invalid-value", /Did you mean \[1, 2\]\?/],
    ["lambda: «1 2 4»", "invalid-value", /Did you mean \[1, 2, 4\]/],
    ["lambda: «1,5»", "invalid-value", /Did you mean \[1, 5\] or 1.5\?/],
    ["data: { prices: { file: a.csv, decimal: «x» } }", "invalid-value", /not "x"\.$/],
    ["lambda: «.inf»", "invalid-value", /finite/],
    ["lambda: «.nan»", "invalid-value", /finite/],
    ['lambda: «"4"»', "invalid-value", /Take the quotes off/],
    ["«lambda»:", "invalid-value", /no value for lambda/],
    ["data: { window: «12.5» }", "invalid-value", /whole number/],
    ["constraints:\n  max: «0,1»", "invalid-value", /Did you mean 0.1/],
    ["constraints:\n  max: «10 percent»", "invalid-value", /Did you mean 10%/],
    ["holdings:\n  cash: «$25,000»", "invalid-value", /25000/],
    ["assumptions: { mean: { file: a.csv, «colum»: R } }", "unknown-key", /Did you mean "column"/],
    ["benchmark: { weights: { «colum»: weight } }", "unknown-key", /Did you mean "column"/],
    ["assumptions: { mean: { A: 5%, B: «x» } }", "invalid-value", /Expected a fraction/],
    ["assumptions: { correlation: «c.csv» }", "invalid-value", /Did you mean { file: c.csv }/],
    ["rebalance: { every: «annually» }", "invalid-value", /Did you mean year/],
    ["rebalance: «quarterly»", "invalid-value", /Did you mean { every: quarter }/],
    ["«targetVol»: 10%", "unknown-key", /Did you mean "targetVolatility"/],
    ["holdings: { minOrder: «1%» }", "invalid-value", /not "1%"\.$/],
    ["backtest: { expanding: «yes» }", "invalid-value", /Did you mean true/],
    ["universe:\n  assets: «AAPL, MSFT»", "invalid-value", /\[AAPL, MSFT\]/],
    [
      "«benchmark»: { rate: 3%, series: SPY, weights: equal }",
      "invalid-value",
      /at most 2 of rate, series and weights/,
    ],
    ["universe: { «assets»: [] }", "invalid-value", /at least 1 item/],
    ["«just some words»", "invalid-value", /Start with "data:"/],
    ["version: «2»\nfuture: key", "newer-version", /Update Frontier Lens/],
  ])("%j", expectFault);
});

describe("a fault of YAML is placed and worded for a person", () => {
  test.each([
    ["data:\n«\t»prices: a.csv", "yaml-syntax", /not tabs/],
    ["data:\n  «prices:»a.csv", "yaml-syntax", /colon and a space/],
    ["«lambda = »4", "yaml-syntax", /colon and a space/],
    ["lambda: «[»1, 2\nmethod: npeb", "yaml-syntax", /not closed/],
    ['name: «"»Plan\nlambda: 4', "yaml-syntax", /not closed/],
    ["data:\n  prices: a.csv\n    «window: 5»", "yaml-syntax", /indent/],
    ["data:\n  prices: «*.csv»", "yaml-syntax", /put it in quotes/],
    ['constraints:\n  linear:\n    - «"A B" <= 5%»', "yaml-syntax", /whole of this text in quotes/],
    ["name: «Plan: two»", "yaml-syntax", /in quotes/],
    ['data:\n  prices: «"C:\\data\\prices.csv"»', "backslash-in-quotes", /C:\/data\/prices.csv/],
    ['data:\n  prices: «"new\\table.csv"»', "backslash-in-quotes", /new\/table.csv/],
    ["«```»yaml\nlambda: 1\n```", "yaml-syntax", /Markdown/],
    ["# caf\uFFFD\nuniverse: { exclude: [«Nestl\uFFFD»] }", "wrong-encoding", /Save it as UTF-8/],
    ["«l»\0a\0m\0", "wrong-encoding", /UTF-16/],
    ["lambda: 1\n«lambda»: 2", "duplicate-key", /twice/],
    ["lambda: 1\n«---»\nlambda: 2", "several-documents", /one strategy/],
  ])("%j", expectFault);
});

test("every fault of the schema is reported, in the order of the text", () => {
  const { findings } = parseStrategy("method: npb\nlambda: -1\ndata: { windw: 3 }");
  expect(findings.map(({ at }) => at.path)).toEqual([["method"], ["lambda"], ["data", "windw"]]);
});

test("an object is checked like a file", () => {
  expect(checkStrategy({ lambda: [1, 2], data: { prices: "a.csv" } })).toEqual([]);
  expect(checkStrategy({ lambda: NaN })[0].at.path).toEqual(["lambda"]);
  expect(checkStrategy({ holdings: { shares: new Map([["A", 1]]) } })[0].message).toMatch(/not a Map/);
  expect(checkStrategy(null)[0].code).toBe("invalid-value");
});
