/** Faults in what a strategy asks for, and caveats on its results. */
export const ENGINE_CODES = {
  "unknown-name": { severity: "error", doc: "No asset, group or series has that name. Names are case-sensitive." },
  "limit-exceeded": { severity: "error", doc: "The input is past a stated limit. The message gives the limit." },
  "run-deferred": { severity: "info", doc: "The run would take long, so it waits for its command." },
  "engine-fault": { severity: "error", doc: "A worker stopped or ran out of memory. The next run starts a new one." },
} as const;
