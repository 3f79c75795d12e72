// Misspelt keys, words, names and paths are reported together.
import { expect, test } from "vitest";
import { quickFixes } from "../../server/src/editor/actions.js";
import { parseStrategy } from "../../server/src/strategy/syntax/document.js";
import { readableData } from "../../server/src/strategy/syntax/readable-data.js";
import { changed } from "../editor/fixture.js";
import { engineForTests } from "../support/engine.js";

const { respond } = engineForTests();

const RIGHT = `data:
  prices: prices.csv
  frequency: monthly
universe:
  assets: [Bank, Oil, Rail]
  groups: { heavy: [Oil, Rail] }
benchmark: Market
method: plug-in
constraints:
  assets: { Bank: { max: 50% } }
  linear:
    - heavy + Bank >= 20%
`;

const misspelt = (slips) => Object.entries(slips).reduce((text, [right, slip]) => text.replace(right, slip), RIGHT);

async function errorsIn(text) {
  const { findings } = await respond("validate", text);
  const document = parseStrategy(text);
  const errors = findings.filter(({ severity }) => severity === "error");
  const words = errors.map(({ code, at }) => `${code} ${text.slice(...document.rangeOf(at))}`);
  return { errors, document, words: words.sort() };
}

const NAMES = { "[Bank": "[Bnak", Market: "Markt", "{ Bank": "{ Banc", "heavy + Bank": "haevy + Bamk" };
const OF_NAMES = ["Bamk", "Banc", "Bnak", "Markt", "haevy"].map((name) => `unknown-name ${name}`);

test("one unknown name does not hide the next", async () => {
  expect((await errorsIn(misspelt(NAMES))).words).toEqual(OF_NAMES);
});

test("keys, words and names come together, also under a misspelt key, and their fixes mend the file", async () => {
  let text = misspelt({
    ...NAMES,
    "prices:": "prises:",
    monthly: "montly",
    constraints: "constrants",
    "plug-in": "plugin",
  });
  expect((await errorsIn(text)).words).toEqual([
    "invalid-value montly",
    "invalid-value plugin",
    "unknown-key constrants",
    "unknown-key prises",
    ...OF_NAMES,
  ]);
  for (let left = 9; left > 0; left--) {
    const { errors, document } = await errorsIn(text);
    expect(errors).toHaveLength(left);
    text = changed(text, quickFixes(document, errors, [0, text.length]).at(-1).changes);
  }
  expect(text).toBe(RIGHT);
});

test("a misspelt path comes with a misspelt key, and no name is blamed for it", async () => {
  const { words } = await errorsIn(misspelt({ "prices.csv": "pricse.csv", method: "metod" }));
  expect(words).toEqual(["file-not-found pricse.csv", "unknown-key metod"]);
});

test.each([
  [
    "a holding without history",
    `${RIGHT}holdings: { shares: { OLD: 5 } }\ncosts: { trading: { OLD: 1%, default: 0 } }`,
  ],
  ["a source that cannot be made out", RIGHT.replace("prices.csv", "[funds.csv, { sheet: A }]")],
  ["YAML that is half typed", `${RIGHT}compare: [`.replace("Market", "Mar")],
])("no name is reported for %s", async (_, text) => {
  const { words } = await errorsIn(`lamda: 2\n${text}`);
  expect([words.length > 0, words.filter((word) => word.startsWith("unknown-name"))]).toEqual([true, []]);
});

test("the data of a half-typed file can still be read", () => {
  const text = "data:\n  prices: a.csv\n  returns:\n    - { file: b.xlsx, units: perc, sheet: }\n    -\nuniverse: [";
  expect(readableData(parseStrategy(text).value)).toEqual({
    data: { prices: "a.csv", returns: [{ file: "b.xlsx" }] },
    isWhole: false,
  });
  expect(readableData(parseStrategy("data:\n  prices:").value)).toBeUndefined();
});
