import { randomUUID } from "node:crypto";
import { realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { attempt } from "../findings/finding.js";
import { expandGlob, parseGlob } from "./globs.js";

const identity = (path: string) => statSync(path, { throwIfNoEntry: false, bigint: true });

function isInput(target: string, inputs: string[]): boolean {
  const existing = identity(target);
  const files = inputs.flatMap((input) => {
    const glob = parseGlob(input);
    return glob ? (attempt([], () => expandGlob(glob)) ?? []) : input;
  });
  // By inode, so that a link or another spelling of the path is caught too.
  return files.map(identity).some((input) => input && input.dev === existing?.dev && input.ino === existing.ino);
}

/** Readers see the old file or the new one, never a part. `inputs` are absolute paths or globs. */
export function writeAtomically(path: string, text: string, inputs: string[]): void {
  const existing = identity(path);
  if (existing && !existing.isFile()) throw new Error(`${path} is not an ordinary file. Choose another name.`);
  if (existing && isInput(path, inputs)) throw new Error(`${path} is an input of this strategy. Choose another name.`);
  const target = existing ? realpathSync(path) : path;
  const draft = join(dirname(target), `.${basename(target)}.${randomUUID()}.tmp`);
  try {
    writeFileSync(draft, text, { flag: "wx", flush: true, mode: existing && Number(existing.mode) });
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    const cause = (error as NodeJS.ErrnoException).code ?? "unknown fault";
    throw new Error(`Cannot write ${path} (${cause}). Check that its folder exists and is writable.`, { cause: error });
  }
}
