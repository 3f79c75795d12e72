import { type Finding, finding } from "../findings/finding.js";
import { findingsOf } from "../studies/method-findings.js";

export function engineFault(cause: unknown): Finding {
  const { code, message = String(cause) } = Object(cause) as { code?: string; message?: string };
  const isMemory = code === "ERR_WORKER_OUT_OF_MEMORY" || /memory|allocation failed/i.test(message);
  const words = isMemory
    ? "The computation ran out of memory. Use fewer assets, periods or resamples, or fewer threads."
    : `The computation stopped unexpectedly (${message}). Run it again, and report the strategy if it happens again.`;
  return finding("engine-fault", [], words);
}

/** What to tell the user of any error. */
export function faultFindings(error: unknown): Finding[] {
  try {
    return findingsOf(error);
  } catch {
    return [engineFault(error)];
  }
}
