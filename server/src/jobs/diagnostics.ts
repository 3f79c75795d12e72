import type { Finding } from "../findings/finding.js";
import type { StrategyDocument } from "../strategy/syntax/document.js";
import type { Diagnostic } from "../contract/results.js";

/** In the order of the text. */
export function toDiagnostics(document: StrategyDocument, findings: Finding[], file: string): Diagnostic[] {
  return findings
    .map(({ code, severity, message, at, origin }) => ({
      code,
      severity,
      message,
      file,
      ...document.lineAndColumn(document.rangeOf(at)[0]),
      path: [...at.path],
      ...(origin && { origin: { file: origin.file, line: origin.line } }),
    }))
    .sort((a, b) => a.line - b.line || a.column - b.column);
}
