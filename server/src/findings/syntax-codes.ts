/** Faults in the strategy's text, found without reading any data. */
export const SYNTAX_CODES = {
  "yaml-syntax": { severity: "error", doc: "The text is not valid YAML. Mend the marked place." },
  "invalid-value": { severity: "error", doc: "A value has the wrong type or range. The message says what fits." },
} as const;
