/** Faults in data files, and in how they join. */
export const DATA_CODES = {
  "file-not-found": { severity: "error", doc: "No file is at that path. Paths are relative to the strategy file." },
} as const;
