import type { Finding, Place } from "../../findings/finding.js";
import type { Strategy } from "../../generated/strategy.js";
import { newerVersion, schemaFindings } from "./check.js";
import { withPlainSpaces } from "./odd-spaces.js";
import { readYaml } from "./read-yaml.js";
import { type Node, rangeIn, type Span } from "./tree.js";
import { valuesOf } from "./values.js";
import { slipOnLine } from "./yaml-faults.js";

export { checkStrategy } from "./check.js";
export { SYNTAX_LIMITS } from "./limits.js";

export interface StrategyDocument {
  text: string;
  /** Only what is written, and only if it is valid against the schema. Paths have forward slashes. */
  strategy?: Strategy;
  findings: Finding[];
  /** Whatever could be read, also from a half-typed file: as a tree, and as values. */
  root: Node;
  value: unknown;
  rangeOf(place: Place): Span;
  /** Both are 1-based. */
  lineAndColumn(offset: number): { line: number; column: number };
}

const YAML_FAULTS = ["yaml-syntax", "duplicate-key", "several-documents"];

export const isWellFormed = ({ findings }: StrategyDocument): boolean =>
  !findings.some(({ code }) => YAML_FAULTS.includes(code));

function read(text: string) {
  let findings: Finding[] = [];
  const root = readYaml(text, findings);
  const value = valuesOf(text, root, findings.length === 0 ? findings : []);
  const rangeOf = (place: Place) => rangeIn(text, root, place);

  const newer = newerVersion(value);
  if (newer) findings = [newer];
  else if (findings.length === 0) {
    findings = schemaFindings(value);
    const slip = findings.map(({ at }) => slipOnLine(text, rangeOf(at)[0])).find(Boolean);
    if (slip) findings = [slip];
    findings.sort((a, b) => rangeOf(a.at)[0] - rangeOf(b.at)[0]);
  }
  return { findings, root, value, rangeOf };
}

/** Never throws. */
export function parseStrategy(text: string): StrategyDocument {
  const { findings: faults, root, value, rangeOf } = read(text);
  // Odd spaces are blamed only if plain ones would change what is wrong.
  const plain = faults.length > 0 && faults[0].code !== "strategy-too-large" ? withPlainSpaces(text) : undefined;
  const wording = (all: Finding[]) => all.map(({ message }) => message).join();
  const findings = plain && wording(read(plain.mended).findings) !== wording(faults) ? [plain.fault] : faults;

  let lineStarts: number[] | undefined;
  function lineAndColumn(offset: number) {
    lineStarts ??= [
      Number(text.startsWith("\uFEFF")),
      ...Array.from(text.matchAll(/\r\n?|\n/g), (found) => found.index + found[0].length),
    ];
    const line = Math.max(
      0,
      lineStarts.findLastIndex((start) => start <= offset),
    );
    return { line: line + 1, column: Math.max(0, offset - lineStarts[line]) + 1 };
  }

  const strategy = findings.length === 0 ? (value as Strategy) : undefined;
  return { text, strategy, findings, root, value, rangeOf, lineAndColumn };
}
