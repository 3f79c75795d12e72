import fc from "fast-check";
import { expect, test } from "vitest";
import { backtestChanges, lensesOf, quickFixes } from "../../server/src/editor/actions.js";
import { lambdaChanges } from "../../server/src/editor/choice.js";
import { completionsAt } from "../../server/src/editor/completion/complete.js";
import { hintsOf } from "../../server/src/editor/hints/hints.js";
import { hoverAt } from "../../server/src/editor/hover/hover.js";
import { definitionAt, linksOf, outlineOf, referencesAt, renameGroup } from "../../server/src/editor/navigation.js";
import { render } from "../../server/src/editor/prose.js";
import { readableData } from "../../server/src/strategy/syntax/readable-data.js";
import { furtherUnknownNames } from "../../server/src/strategy/typos.js";
import { checkStrategy, parseStrategy } from "../../server/src/strategy/syntax/document.js";
import { EVERYTHING, fuzzRuns, mutated } from "../syntax/support.js";
import { analysisOf, BACKTEST, changed, OPTIMIZE, SIMULATE } from "./fixture.js";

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

test("the features of a position survive any slip, at every offset", async () => {
  const property = fc.asyncProperty(mutated(EVERYTHING), async (text) => {
    const analysis = analysisOf(text, RESULTS, EVERYTHING);
    const whole = [0, text.length];
    for (let offset = 0; offset <= text.length; offset++) {
      const hover = hoverAt(analysis, offset);
      if (hover)
        insist(within([offset, offset], hover.span) && !NONSENSE.test(render(hover.blocks, true)), `hover ${offset}`);
      insist(within(definitionAt(analysis, offset)?.span ?? whole, whole), `definition ${offset}`);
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
