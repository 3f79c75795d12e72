import fc from "fast-check";
import { expect, test } from "vitest";
import { backtestChanges, lensesOf, quickFixes } from "../../server/src/editor/actions.js";
import { choiceChanges, lambdaChanges } from "../../server/src/editor/choice.js";
import { completionsAt } from "../../server/src/editor/completion/complete.js";
import { changesFor } from "../../server/src/editor/edits/apply.js";
import { flowText } from "../../server/src/editor/edits/scalars.js";
import { hintsOf } from "../../server/src/editor/hints/hints.js";
import { hoverAt } from "../../server/src/editor/hover/hover.js";
import { definitionsAt, linksOf, outlineOf, referencesAt, renameGroup } from "../../server/src/editor/navigation.js";
import { render } from "../../server/src/editor/prose.js";
import { readableData } from "../../server/src/strategy/syntax/readable-data.js";
import { furtherUnknownNames } from "../../server/src/strategy/typos.js";
import { checkStrategy, parseStrategy } from "../../server/src/strategy/syntax/document.js";
import { EVERYTHING, fuzzRuns, mutated } from "../syntax/support.js";
import { analysisOf, BACKTEST, changed, OPTIMIZE, SIMULATE } from "./fixture.js";
import { MANDATE, withTables } from "./mandate.js";

const RESULTS = { optimize: OPTIMIZE, backtest: BACKTEST, simulate: SIMULATE };
const NONSENSE = /undefined|NaN|\[object/;
const listFolder = async () => [{ name: "a b.csv", isFolder: false }];

/** Cheaper than `expect`, which would take most of the time. */
function insist(holds, what) {
  if (!holds) throw new Error(what);
}

const within = ([start, end], [from, to]) => from <= start && start <= end && end <= to;

function checkChanges(text, changes) {
  const spans = changes.map(({ span }) => span).sort((a, b) => a[0] - b[0]);
  spans.forEach((span, i) => insist(within(span, [spans[i - 1]?.[1] ?? 0, text.length]), "changes overlap"));
}

function checkOutline(entries, outer) {
  for (const { name, span, nameSpan, children } of entries) {
    insist(name.trim() !== "" && within(span, outer) && within(nameSpan, span), `outline of ${name}`);
    checkOutline(children, span);
  }
}

test("the features of a whole file survive any slip", () => {
  const property = fc.property(mutated(EVERYTHING), (text) => {
    const analysis = analysisOf(text, RESULTS, EVERYTHING);
    const { document } = analysis;
    const whole = [0, text.length];
    for (const { offset, label } of hintsOf(analysis)) {
      insist(within([offset, offset], whole) && !NONSENSE.test(label), label);
      insist(text === EVERYTHING || label.startsWith("stale"), label);
    }
    for (const { span } of [...lensesOf(analysis, null), ...linksOf(document)]) insist(within(span, whole), "span");
    checkOutline(outlineOf(document), whole);
    for (const { changes } of quickFixes(document, document.findings, whole)) checkChanges(text, changes);
    checkChanges(text, backtestChanges(analysis) ?? []);
    const { data } = readableData(document.value) ?? {};
    if (data) expect(checkStrategy({ data })).toEqual([]);
    const typos = furtherUnknownNames(document, { returns: new Map([["AAPLE", []]]), predictors: new Map() }, []);
    for (const { changes } of quickFixes(document, typos.slice(0, 2), whole)) checkChanges(text, changes);
    if (!document.strategy) return;
    const written = changed(text, lambdaChanges(document, 7));
    expect(parseStrategy(written).strategy).toEqual({ ...document.strategy, lambda: 7 });
  });
  fc.assert(property, fuzzRuns(200));
});

test.each([EVERYTHING, MANDATE])("the features of a position survive any slip, at every offset (%#)", async (sound) => {
  const property = fc.asyncProperty(mutated(sound), async (text) => {
    const analysis = withTables(text, RESULTS, sound);
    const whole = [0, text.length];
    for (let offset = 0; offset <= text.length; offset++) {
      const hover = hoverAt(analysis, offset);
      if (hover)
        insist(within([offset, offset], hover.span) && !NONSENSE.test(render(hover.blocks, true)), `hover ${offset}`);
      for (const { span = whole } of definitionsAt(analysis, offset))
        insist(within(span, whole), `definition ${offset}`);
      for (const { span } of referencesAt(analysis.document, offset))
        insist(within(span, whole), `reference ${offset}`);
      const renamed = renameGroup(analysis, offset, "new name");
      if (!renamed.reason) checkChanges(text, renamed);
      for (const { span, text: inserted } of await completionsAt(analysis, offset, listFolder)) {
        const isOnLine = within(span, whole) && !/[\r\n]/.test(text.slice(...span));
        insist(isOnLine && within([offset, offset], span) && !NONSENSE.test(inserted), `completion ${offset}`);
      }
    }
  });
  await fc.assert(property, { ...fuzzRuns(6), endOnFailure: true });
});

/** A value as YAML in a layout that `next` picks, with comments that are numbered, so that none can go unnoticed. */
function laidOut(strategy, next) {
  let comments = 0;
  const note = () => (next() % 2 ? ` # c${comments++}` : "");
  const step = " ".repeat(2 + 2 * (next() % 2));
  function after(value, indent) {
    const entries = typeof value === "object" ? Object.entries(value) : [];
    const style = entries.length === 0 ? 0 : next() % 4;
    const keyOf = (key) => (Array.isArray(value) ? "" : `${key}: `);
    if (style === 0) return ` ${flowText(value)}${note()}\n`;
    if (style === 1) {
      const [open, close] = Array.isArray(value) ? "[]" : "{}";
      const lines = entries.map(([key, item]) => `${indent}${keyOf(key)}${flowText(item)},${note()}\n`);
      return ` ${open}${note()}\n${lines.join("")}${indent}${close}${note()}\n`;
    }
    return `${note()}\n${block(value, indent)}`;
  }
  function block(value, indent) {
    const lines = Object.entries(value).map(([key, item]) => {
      const above = next() % 4 === 0 ? `${indent}# c${comments++}\n` : "";
      if (!Array.isArray(value)) return `${above}${indent}${key}:${after(item, indent + step)}`;
      if (typeof item === "object" && next() % 2) return `${above}${indent}- ${block(item, `${indent}  `).trimStart()}`;
      return `${above}${indent}-${after(item, indent + step)}`;
    });
    return lines.join("");
  }
  const text = block(strategy, "").slice(0, next() % 2 ? -1 : undefined);
  return next() % 3 ? text : text.replaceAll("\n", "\r\n");
}

const METHODS = [
  "hrp",
  "shrinkage",
  { rule: "bayes", window: 60 },
  { name: "Policy", weights: { A: "60%", B: "40%" } },
];

const commentedStrategy = fc
  .tuple(
    fc.record(
      {
        data: fc.constantFrom({ prices: "a.csv" }, { prices: ["a.csv", { file: "b.csv" }], window: 60 }),
        method: fc.constantFrom(...METHODS),
        lambda: fc.constantFrom(4, "best", [1, 4], { from: 0, to: 3 }),
        constraints: fc.constantFrom({}, { max: "90%" }, { maxVolatility: "9%" }, { min: 0, linear: ["A <= 5%"] }),
        cash: fc.constantFrom({}, { rate: "2%" }),
        universe: fc.constantFrom({ exclude: ["A"] }, { groups: { g: ["A", "B"] } }),
        compare: fc.shuffledSubarray(METHODS, { minLength: 1 }),
      },
      { requiredKeys: ["data", "compare"] },
    ),
    fc.infiniteStream(fc.noBias(fc.nat(11))),
  )
  .map(([strategy, stream]) => laidOut(strategy, () => stream.next().value));

const commentsOf = (text) => (text.match(/# c\d+/g) ?? []).sort();

test("a fix with edits at several keys does just that in any layout, and loses no comment", () => {
  const set = (value, ...path) => ({ op: "set", path, value });
  const edits = fc.shuffledSubarray([
    set("8%", "targetVolatility"),
    set("25%", "constraints", "max"),
    set("BIL", "cash", "series"),
    set("4%", "projection", "spending"),
    { op: "append", path: ["universe", "exclude"], value: "BIL" },
    { op: "append", path: ["data", "unsmooth"], value: "B" },
    { op: "remove", path: ["lambda"] },
    { op: "remove", path: ["constraints", "maxVolatility"] },
  ]);
  const property = fc.property(commentedStrategy, edits, (text, some) => {
    // A projection is valid only once both of its keys are written.
    const all = [...some, set(30, "projection", "years")];
    const document = parseStrategy(text);
    const expected = structuredClone(document.strategy);
    for (const { op, path, value } of all) {
      const key = path.at(-1);
      const parent = path.length === 1 ? expected : op === "remove" ? expected[path[0]] : (expected[path[0]] ??= {});
      if (op === "remove") delete parent?.[key];
      else parent[key] = op === "set" ? value : [...(parent[key] ?? []), value];
    }
    const fixed = changed(text, changesFor(document, all));
    expect(parseStrategy(fixed).strategy).toEqual(expected);
    expect(commentsOf(fixed)).toEqual(commentsOf(text));
  });
  fc.assert(property, fuzzRuns(200));
});

test("a choice changes the main method and λ alone in any layout, and loses no comment", () => {
  const methods = Array(5).fill({ rule: "npeb", points: [{}, {}] });
  const property = fc.property(commentedStrategy, fc.nat(), (text, pick) => {
    const analysis = analysisOf(text, { optimize: { methods } });
    const { strategy } = analysis.document;
    const index = pick % strategy.compare.length;
    const written = changed(text, choiceChanges(analysis, { method: index + 1, lambda: 2 }));
    const compare = strategy.compare.with(index, strategy.method ?? "npeb");
    expect(parseStrategy(written).strategy).toEqual({
      ...strategy,
      method: strategy.compare[index],
      compare,
      lambda: 2,
    });
    expect(commentsOf(written)).toEqual(commentsOf(text));
  });
  fc.assert(property, fuzzRuns(200));
});
