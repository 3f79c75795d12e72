// What the engine has said about one strategy, and how much of it still holds.
import { chosenPoint } from "../present/comparison.js";
import type { Provenance, Report } from "../contract/protocol.js";
import type { OptimizeResult } from "../contract/results.js";
import type { TableCatalog } from "../data/facts/catalog.js";
import type { DataCatalog } from "../data/types.js";
import { type Computation, type Computed, perDocument, sameValue } from "../editor/analysis.js";
import type { Finding } from "../findings/finding.js";
import type { Response, Study } from "../jobs/requests.js";
import type { StrategyDocument } from "../strategy/syntax/document.js";
import { valueAt } from "../strategy/syntax/schema.js";

/** What a run starts from. */
export interface Snapshot {
  document: StrategyDocument;
  /** Counts the changes to the data files. */
  dataVersion: number;
}

const meaningOf = perDocument(({ strategy, text }) => (strategy ? JSON.stringify(strategy) : `invalid ${text}`));

/** Whether two origins give the same results: they differ at most in comments and layout. */
export const sameInputs = (a: Snapshot, b: Snapshot): boolean =>
  a.dataVersion === b.dataVersion && meaningOf(a.document) === meaningOf(b.document);

export const sameText = (a: Snapshot, b: Snapshot): boolean =>
  a.dataVersion === b.dataVersion && a.document.text === b.document.text;

const identityOf = ({ code, message, at }: Finding) => JSON.stringify([code, message, at]);

/** The earlier answer, if the later one has other weights. */
function movedFrom(before?: OptimizeResult, after?: OptimizeResult): Report["previous"] {
  if (!before || !after) return undefined;
  const { lambda, level, target, weights, estimated, expected, own } = chosenPoint(before.methods[0]);
  const hasMoved = !sameValue(weights, chosenPoint(after.methods[0]).weights);
  return hasMoved ? { lambda, level, target, weights, estimated, expected, own } : undefined;
}

export type Shown = Snapshot & Pick<Computed, Computation>;

export class Answers {
  catalog?: DataCatalog;
  tables?: TableCatalog[];
  previous?: Report["previous"];
  private readonly said = new Map<Study, Snapshot & { findings: Finding[] }>();
  private final?: Shown & { provenance?: Provenance };

  /** The strategy that the results are of. */
  get document(): StrategyDocument | undefined {
    return this.final?.document;
  }

  /** The text follows an edit of comments or layout, as the results do. */
  get provenance(): Provenance | undefined {
    return this.final?.provenance && { ...this.final.provenance, text: this.final.document.text };
  }

  has(study: Computation, now: Snapshot): boolean {
    return this.final?.[study] !== undefined && sameInputs(this.final, now);
  }

  isChecked(now: Snapshot): boolean {
    return [...this.said.values()].some((answer) => sameInputs(answer, now));
  }

  /** Results hold for a text that differs from theirs only in comments and layout. */
  carryOver(now: Snapshot): void {
    if (this.final && sameInputs(this.final, now)) this.final = { ...this.final, ...now };
  }

  take(study: Study, origin: Snapshot, { findings, result }: Response, provenance: Provenance): void {
    if (study !== "validate") {
      const checked = this.said.get("validate");
      if (checked && sameInputs(checked, origin)) this.said.delete("validate");
    }
    // The faults of the text alone come from the text as it is now.
    const ofText = new Set(origin.document.findings.map(identityOf));
    this.said.set(study, { ...origin, findings: findings.filter((found) => !ofText.has(identityOf(found))) });
    if (study === "validate" || !result) return;
    const before = this.final?.optimize;
    this.final = {
      ...(this.final && sameInputs(this.final, origin) ? this.final : origin),
      [study]: result,
      provenance,
    };
    if (study === "optimize") this.previous = movedFrom(before, this.final.optimize);
  }

  results(now: Snapshot, provisional: Shown | undefined): Computed | undefined {
    const shown = provisional && !this.has("optimize", provisional) ? provisional : this.final;
    if (!shown) return undefined;
    const { document, optimize, backtest, simulate } = shown;
    return { document, optimize, backtest, simulate, stale: !sameText(shown, now) };
  }

  /** Until the engine has seen an edit, its findings stay on the values that the edit left alone, without fixes. */
  findings(now: Snapshot): Finding[] {
    const isChecked = this.isChecked(now);
    const all = [...this.said.values()].flatMap((answer) => {
      if (sameInputs(answer, now)) return answer.findings;
      // The check of a faulty text finds only misspelt names and paths, so what else was said stays.
      if (isChecked && now.document.strategy) return [];
      return answer.findings
        .filter(({ code }) => !isChecked || (code !== "unknown-name" && code !== "file-not-found"))
        .filter(({ at }) => sameValue(valueAt(answer.document.value, at.path), valueAt(now.document.value, at.path)))
        .map((finding) => ({ ...finding, fixes: undefined }));
    });
    const distinct = new Map<string, Finding>();
    for (const finding of [...now.document.findings, ...all]) {
      if (!distinct.has(identityOf(finding))) distinct.set(identityOf(finding), finding);
    }
    return [...distinct.values()];
  }
}
