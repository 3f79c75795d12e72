import { type Code, CODES } from "../contract/codes.js";

export type Severity = "error" | "warning" | "info";

/** Keys and list positions from the top of the strategy, such as ["constraints", "linear", 0]. */
export type KeyPath = readonly (string | number)[];

/** A place in the strategy. A path that is not written there stands for its nearest written parent. */
export interface Place {
  path: KeyPath;
  /** Default: the value if it is a scalar, else the key. */
  part?: "key" | "value";
  /** Offsets within the string at `path`, for a fault inside an expression. */
  span?: readonly [number, number];
  /** Offsets in the whole text, for a fault that has no path. */
  offsets?: readonly [number, number];
}

/** A place in a data file, 1-based. */
export interface FilePlace {
  file: string;
  line: number;
  column?: number;
}

export type Edit =
  /** Writes the value, making parents as needed. A source written as a bare path becomes `{ file: … }`. */
  | { op: "set"; path: KeyPath; value: unknown }
  | { op: "append"; path: KeyPath; value: unknown }
  | { op: "remove"; path: KeyPath }
  | { op: "swap"; path: KeyPath; with: KeyPath }
  | { op: "rename-key"; path: KeyPath; to: string }
  | { op: "replace-span"; path: KeyPath; span: readonly [number, number]; text: string };

export interface Fix {
  title: string;
  edits: Edit[];
}

/** Something to tell the user. Messages are plain text, and name the remedy. */
export interface Finding {
  code: Code;
  severity: Severity;
  message: string;
  at: Place;
  fixes?: Fix[];
  /** The row of a data file that caused it. */
  origin?: FilePlace;
}

export function finding(
  code: Code,
  at: KeyPath | Place,
  message: string,
  more: Partial<Pick<Finding, "fixes" | "origin" | "severity">> = {},
): Finding {
  return { code, severity: CODES[code].severity, message, at: "path" in at ? at : { path: at }, ...more };
}

export const setFix = (title: string, path: KeyPath, value: unknown): Fix => ({
  title,
  edits: [{ op: "set", path, value }],
});

export const hasError = (findings: readonly Finding[]): boolean => findings.some((f) => f.severity === "error");

/** Unwinds a computation that bad input stops. It never leaves the engine: its findings are reported. */
export class Refusal extends Error {
  readonly findings: Finding[];

  constructor(...findings: Finding[]) {
    super(findings[0].message);
    this.findings = findings;
  }
}

export function refuse(...details: Parameters<typeof finding>): never {
  throw new Refusal(finding(...details));
}

export function orRefusal<T>(work: () => T): T | Refusal {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

/** Runs `work`; a refusal goes into `findings` and gives undefined. */
export function attempt<T>(findings: Finding[], work: () => T): T | undefined {
  const outcome = orRefusal(work);
  return outcome instanceof Refusal ? void findings.push(...outcome.findings) : outcome;
}
