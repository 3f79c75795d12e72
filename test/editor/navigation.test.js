import { expect, test } from "vitest";
import { definitionsAt, linksOf, outlineOf, referencesAt, renameGroup } from "../../server/src/editor/navigation.js";
import { parseStrategy } from "../../server/src/strategy/syntax/document.js";
import { EVERYTHING } from "../syntax/support.js";
import { analysisOf, changed } from "./fixture.js";
import { MANDATE, withTables } from "./mandate.js";

const definitionAt = (...place) => definitionsAt(...place)[0];
const analysis = analysisOf(EVERYTHING);
const at = (words) => EVERYTHING.indexOf(words) + 1;

test("an asset leads to its column, also from inside an expression", () => {
  expect(definitionAt(analysis, at("MSFT = 2%"))).toEqual({ file: "/data/prices.csv", line: 1, column: 11 });
  expect(definitionAt(analysis, at('Long/Short" >='))).toMatchObject({ column: 16 });
});

test("a group, an assumed asset, an alias and a path lead to where they are defined", () => {
  expect(definitionAt(analysis, at("tech <=")).span[0]).toBe(EVERYTHING.indexOf("tech: ["));
  expect(definitionAt(analysis, at("*held")).span[0]).toBe(EVERYTHING.indexOf("[AAPL"));
  expect(definitionAt(analysis, at("book.xlsx"))).toEqual({ file: "book.xlsx", line: 1 });
  const text = "assumptions: { assets: [A], mean: { A: 1% } }";
  expect(definitionAt(analysisOf(text), text.indexOf("A:"))).toEqual({ span: [24, 25] });
});

test("references count each written name once", () => {
  const found = referencesAt(analysis.document, at("MSFT"));
  expect(found.map(({ span }) => span[0])).toEqual([...EVERYTHING.matchAll(/MSFT/g)].map(({ index }) => index));
});

test("renaming a group changes every use of it and nothing else", () => {
  const text = `name: tech # tech\n${EVERYTHING.replace(/^name.*\n/m, "")}`;
  const renamed = changed(text, renameGroup(analysisOf(text), text.indexOf("tech <="), "growth"));
  expect(renamed).toBe(text.replaceAll("tech", "growth").replace("growth # growth", "tech # tech"));
});

test("a new name is quoted wherever it must be", () => {
  const { strategy } = parseStrategy(changed(EVERYTHING, renameGroup(analysis, at("tech: ["), "US, big: it's")));
  expect(Object.keys(strategy.universe.groups)[0]).toBe("US, big: it's");
  expect(strategy.model["US, big: it's"]).toBe("srg");
  expect(strategy.constraints.linear[0]).toBe(`"US, big: it's" <= 60%`);
  expect(strategy.blackLitterman.views[1].view).toBe(`"US, big: it's" = 8%`);
});

test.each([
  ["AAPL", "x", /Only a group/],
  ["tech", "all", /already/],
  ["tech", "DGS10", /already/],
  ["tech", "default", /key of the format/],
  ["tech", " ", /needs a name/],
])("renaming %s to %j is declined", (from, to, reason) => {
  expect(renameGroup(analysis, at(from), to).reason).toMatch(reason);
});

test("a group is not renamed while some of its uses may be unreadable", () => {
  const text = EVERYTHING.replace("benchmark: { series", 'benchmark: { "series');
  expect(renameGroup(analysisOf(text), at("tech"), "growth").reason).toMatch(/YAML/);
});

test("paths are links, and globs are not", () => {
  const text = "data:\n  prices: [a\\b.csv, daily/*.csv, { file: 'c d.csv' }]";
  const links = linksOf(parseStrategy(text)).map(({ span, file }) => [text.slice(...span), file]);
  expect(links).toEqual([
    ["a\\b.csv", "a/b.csv"],
    ["'c d.csv'", "c d.csv"],
  ]);
});

test("the outline names sections, sources and methods", () => {
  const names = (entries) => entries.map(({ name }) => name);
  const sections = Object.fromEntries(outlineOf(analysis.document).map((entry) => [entry.name, entry]));
  expect(Object.keys(sections)).toEqual(Object.keys(analysis.document.strategy));
  expect(names(sections.compare.children)).toEqual(["plug-in", "shrunk"]);
  expect(names(sections.data.children[1].children)).toEqual(["more data/industries.csv", "book.xlsx"]);
  expect(sections.lambda).toMatchObject({ detail: "2 items", children: [] });
});

test("an asset leads to its column and its rows, and an attribute to its header", () => {
  const from = (words, text = MANDATE) =>
    definitionsAt(withTables(text), text.indexOf(words) + 1).map(({ file, line, column }) => [file, line, column]);
  const inAssets = (...place) => ["/data/assets.csv", ...place];
  expect(from("AAPL: 60%")).toEqual([["/data/prices.csv", 1, 6], inAssets(2, 1)]);
  expect(from("Weight", MANDATE.replace("column: weight", "column: Weight"))).toEqual([inAssets(1, 20)]);
  expect(from("Gold", `${MANDATE}costs: { fees: { Gold: 1% } }`)).toEqual([["cma.xlsx", 1, undefined]]);
  expect(["Energy", "sector", "beta", "weight }", "active("].map((words) => from(words))).toEqual([
    ...[8, 8, 15, 20].map((column) => [inAssets(1, column)]),
    [],
  ]);
});

test("a ranking leads to its signal", () => {
  const [{ span }] = definitionsAt(withTables(MANDATE), MANDATE.indexOf("trend }"));
  expect(span[0]).toBe(MANDATE.indexOf("trend: {"));
});

test("a group is renamed where a method excludes it, and never to an attribute", () => {
  const rename = (name) => renameGroup(withTables(MANDATE), MANDATE.indexOf("tech"), name);
  expect(changed(MANDATE, rename("growth"))).toBe(MANDATE.replaceAll("tech", "growth"));
  for (const name of ["Energy", "beta"]) expect(rename(name).reason).toMatch(/attributes/);
});

test("a name with two meanings is followed and renamed by the word before it", () => {
  const text = `universe: { attributes: assets.csv, groups: { Energy: [AAPL], AAPL: [MSFT] } }
constraints: { linear: [group(Energy) + asset(AAPL) <= active(sector(Energy))] }
costs: { fees: { group(Energy): 1%, sector(Energy): 2% } }`;
  const from = (words) => definitionsAt(withTables(text), text.indexOf(words) + 1)[0];
  expect([from("Energy))"), from("Energy): 2"), from("AAPL) <=")].map(({ column }) => column)).toEqual([8, 8, 6]);
  const renamed = changed(text, renameGroup(withTables(text), text.indexOf("Energy"), "Big oil"));
  expect(renamed).toBe(text.replace("group(Energy)", 'group("Big oil")').replaceAll(/(?<!sector\()Energy/g, "Big oil"));
});

test("the outline says what a scenario, a signal and a variant without a name are", () => {
  const sections = Object.fromEntries(outlineOf(parseStrategy(MANDATE)).map(({ name, children }) => [name, children]));
  expect(sections.stress[0]).toMatchObject({ name: "Crisis", detail: "from: 2007-11, to: 2009-02" });
  expect(sections.signals[0]).toMatchObject({ name: "trend", detail: "momentum: 12, skip: 1" });
  expect(sections.compare.map(({ name }) => name)).toEqual(["Policy", "exclude, window"]);
});
