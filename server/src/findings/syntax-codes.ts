/** Faults in the strategy's text, found without reading any data. */
export const SYNTAX_CODES = {
  "yaml-syntax": { severity: "error", doc: "The text is not valid YAML. Mend the marked place." },
  "invalid-value": { severity: "error", doc: "A value has the wrong type or range. The message says what fits." },
  "unknown-key": {
    severity: "error",
    doc: "The format has no such key at this level. Correct its spelling, or move it to the section that the message names.",
  },
  "missing-key": { severity: "error", doc: "A section lacks a key that it cannot do without. Add the key." },
  "duplicate-key": {
    severity: "error",
    doc: "A key is written twice in one map, so one value would be lost. Keep one of them, or join the two.",
  },
  "backslash-in-quotes": {
    severity: "error",
    doc: "Inside double quotes a backslash starts an escape, which changes a Windows path. Use forward slashes.",
  },
  "wrong-encoding": {
    severity: "error",
    doc: "The strategy is not saved as UTF-8, so names and paths in it cannot be read rightly. Save it as UTF-8.",
  },
  "several-documents": {
    severity: "error",
    doc: "A line of three dashes starts a second YAML document. Keep one strategy in each file.",
  },
  "newer-version": {
    severity: "error",
    doc: "The file is written in a later version of the format. Update Frontier Lens.",
  },
  "strategy-too-large": {
    severity: "error",
    doc: "The strategy is past a limit on its size, nesting or aliases. The message gives the limit; long tables belong in data files.",
  },
  "untrusted-workspace": {
    severity: "info",
    doc: "In an untrusted workspace only the YAML is checked. Trust the workspace to read data and see results.",
  },
} as const;
