import { randomUUID } from "node:crypto";
import { realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { attempt } from "../findings/finding.js";
import { expandGlob, parseGlob } from "./globs.js";
import { newFlag } from "./signals.js";

const RENAME_TRIES = 6;
const RENAME_PAUSE_MS = 50;

const codeOf = (error: unknown) => (error as NodeJS.ErrnoException).code ?? "unknown fault";

/** Windows gives these for a file that another program has open. */
const isLock = (error: unknown) => /^(EPERM|EBUSY|EACCES)$/.test(codeOf(error));

/** The same for a link or another spelling of the path. Some network drives have no inodes, and give 0. */
function identity(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return ino === 0n ? realpathSync(path).toLowerCase() : `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

/** A virus scanner or an indexer holds a file only for a moment. */
function renamePatiently(from: string, to: string): void {
  for (let tries = 1; ; tries++) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (!isLock(error) || tries === RENAME_TRIES) throw error;
      Atomics.wait(newFlag(), 0, 0, RENAME_PAUSE_MS);
    }
  }
}

function isInput(target: string, inputs: string[]): boolean {
  const files = inputs.flatMap((input) => {
    const glob = parseGlob(input);
    return glob ? (attempt([], () => expandGlob(glob)) ?? []) : input;
  });
  return files.map(identity).includes(identity(target));
}

/** Readers see the old file or the new one, never a part. `inputs` are absolute paths or globs. */
export function writeAtomically(path: string, text: string, inputs: string[]): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isFile()) throw new Error(`${path} is not an ordinary file. Choose another name.`);
  if (existing && isInput(path, inputs)) throw new Error(`${path} is an input of this strategy. Choose another name.`);
  const target = existing ? realpathSync(path) : path;
  const draft = join(dirname(target), `.${basename(target)}.${randomUUID()}.tmp`);
  try {
    writeFileSync(draft, text, { flag: "wx", flush: true, mode: existing && existing.mode });
    renamePatiently(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    const remedy =
      existing && isLock(error)
        ? "It is read-only, or open in another program such as Excel. Close it there, or choose another name."
        : "Check that its folder exists and is writable.";
    throw new Error(`Cannot write ${path} (${codeOf(error)}). ${remedy}`, { cause: error });
  }
}
