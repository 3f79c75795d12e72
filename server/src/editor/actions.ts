// What the user can ask for: quick fixes, code lenses, and the edits behind commands.
import { joined } from "../contract/wording.js";
import type { Edit, Finding, Fix } from "../findings/finding.js";
import type { StrategyDocument } from "../strategy/syntax/document.js";
import { valueAt } from "../strategy/syntax/schema.js";
import { childrenOf, nodeAt, type Span } from "../strategy/syntax/tree.js";
import { lineEnd, lineStart } from "../strategy/syntax/yaml-faults.js";
import { type Analysis, type Computation, pathIs, studiesOf } from "./analysis.js";
import { changesFor } from "./edits/apply.js";
import type { Change } from "./edits/scalars.js";
import { headline, oneLine, stalenessOf } from "./figures.js";
import { isWrittenHere, sitesOf } from "./sites.js";

export interface QuickFix {
  title: string;
  finding: Finding;
  changes: Change[];
  /** The finding has no other remedy. */
  preferred: boolean;
}

/** Each fix is tried on the text before it is offered, so a selection of the whole file gets only the first few. */
const MOST_FINDINGS_FIXED = 20;

/** The fixes of the findings under the cursor, or else of those on its line. */
export function quickFixes(document: StrategyDocument, findings: readonly Finding[], span: Span): QuickFix[] {
  const within = ([from, to]: Span) =>
    findings.filter(({ fixes, at }) => {
      const [start, end] = document.rangeOf(at);
      return fixes?.length && start <= to && from <= end;
    });
  const { text } = document;
  const touched = within(span);
  const inRange = touched.length > 0 ? touched : within([lineStart(text, span[0]), lineEnd(text, span[1])]);
  return inRange.slice(0, MOST_FINDINGS_FIXED).flatMap((finding) =>
    (finding.fixes ?? []).flatMap(({ title, edits }, _, all) => {
      const changes = changesFor(document, edits);
      return changes ? [{ title: oneLine(title), finding, changes, preferred: all.length === 1 }] : [];
    }),
  );
}

export interface Lens {
  span: Span;
  title: string;
  action: Computation | "cancel" | "addBacktest" | "showReport" | "refresh";
}

const RUNS = {
  optimize: { title: "Optimize portfolio", noun: "optimization" },
  backtest: { title: "Run backtest", noun: "backtest" },
  simulate: { title: "Run simulation", noun: "simulation" },
};

export function lensesOf({ document, results }: Analysis, running: Computation | null): Lens[] {
  const studies = studiesOf(document);
  if (studies.length === 0) return [];
  const top = document.rangeOf({ path: [] });
  const sections = { optimize: [], backtest: ["backtest"], simulate: ["simulation"] };
  const lenses = studies.map((study): Lens => {
    const span = nodeAt(document.root, sections[study])?.key?.span ?? top;
    const { title, noun } = RUNS[study];
    return study === running ? { span, title: `Cancel ${noun}`, action: "cancel" } : { span, title, action: study };
  });
  // The realised ratio has the `backtest` line to stand on, and would make this one too long.
  const summary = results && headline({ ...results, backtest: results.optimize ? undefined : results.backtest });
  if (summary)
    lenses.push({ span: top, title: `Report: ${joined(stalenessOf(results), summary)}`, action: "showReport" });
  if (nodeAt(document.root, ["data"]) && !studies.includes("backtest")) {
    // The first line has no room left beside the report.
    const last = childrenOf({ path: [], node: document.root }).at(-1)?.key?.span ?? top;
    lenses.push({ span: last, title: "Add a backtest", action: "addBacktest" });
  }
  return lenses;
}

/** A lens on each source that names `tickers`. */
export function downloadLenses(document: StrategyDocument, findings: readonly Finding[]): Lens[] {
  const isDue = findings.some(({ code }) => code === "not-downloaded" || code === "tickers-changed");
  return sitesOf(document).flatMap((site): Lens[] => {
    const { path, key, keyRole } = site;
    if (path[0] !== "data" || key?.text !== "tickers" || keyRole || !isWrittenHere(site)) return [];
    const title = `${isDue ? "Download" : "Refresh"} ${path[1] === "exchangeRates" ? "rates" : "prices"}`;
    return [{ span: key.span, title, action: "refresh" }];
  });
}

/**
 * A backtest that trades as `rebalance` says, or else about monthly. If a method learns and there is no window, it
 * learns from half of the history, or ten years at most.
 */
export function backtestChanges({ document, results }: Analysis): Change[] | undefined {
  const { periodsPerYear = 12, window, methods } = results?.optimize ?? {};
  const edits: Edit[] = [];
  const needsWindow = methods?.some(({ rule }) => rule !== "fixed") ?? true;
  if (needsWindow && valueAt(document.value, ["data", "window"]) === undefined) {
    const periods = Math.min(10 * periodsPerYear, Math.floor((window?.periods ?? Infinity) / 2));
    edits.push({ op: "set", path: ["data", "window"], value: Math.max(2, periods) });
  }
  const hasPolicy = valueAt(document.value, ["rebalance"]) !== undefined;
  const rebalance = Math.max(1, Math.round(periodsPerYear / 12));
  edits.push({ op: "set", path: ["backtest"], value: hasPolicy ? {} : { rebalance } });
  return changesFor(document, edits);
}

/** The fix that swaps the main method with the one at `position` among the results, where the main one is 0. */
export function betterMethodFix(findings: readonly Finding[], position: unknown): Fix | undefined {
  if (typeof position !== "number") return undefined;
  return findings.find(({ code, at }) => code === "better-method" && pathIs(at.path, "compare", position - 1))
    ?.fixes?.[0];
}
