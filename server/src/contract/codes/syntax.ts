import { error, info } from "./severities.js";

/** Faults in the strategy's text, found without reading any data. */
export const SYNTAX_CODES = {
  "yaml-syntax": error("The text is not valid YAML. Mend the marked place."),
  "invalid-value": error("A value has the wrong type or range. The message says what fits."),
  "unknown-key": error(
    "The format has no such key at this level. Correct its spelling, or move it to the section that the message names.",
  ),
  "missing-key": error("A section lacks a key that it cannot do without. Add the key."),
  "duplicate-key": error(
    "A key is written twice in one map, so one value would be lost. Keep one of them, or join the two.",
  ),
  "backslash-in-quotes": error(
    "Inside double quotes a backslash starts an escape, which changes a Windows path. Use forward slashes.",
  ),
  "wrong-encoding": error(
    "The strategy is not saved as UTF-8, so names and paths in it cannot be read rightly. Save it as UTF-8.",
  ),
  "several-documents": error("A line of three dashes starts a second YAML document. Keep one strategy in each file."),
  "newer-version": error("The file is written in a later version of the format. Update Frontier Lens."),
  "strategy-too-large": error(
    "The strategy is past a limit on its size, nesting or aliases. The message gives the limit; long tables belong in data files.",
  ),
  "untrusted-workspace": info(
    "In an untrusted workspace only the YAML is checked. Trust the workspace to read data and see results.",
  ),
} as const;
