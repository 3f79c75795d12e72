// The one reading of a glob. The reader, the watcher and the guard against overwriting an input must agree on it.
import { existsSync, readdirSync, type Dirent } from "node:fs";
import { readdir } from "node:fs/promises";
import { join, parse, resolve, sep } from "node:path";
import picomatch from "picomatch";
import { checkLimit, DATA_LIMITS } from "../data/limits.js";
import type { KeyPath } from "../findings/finding.js";

const GLOB_PART = /[*?]|\[.+\]|\{.*,.*\}/;
const LONGEST_GLOB = 1000;

/** A pattern, and the folder below which it is matched. */
export type Glob = { base: string; pattern: string };

export function entriesIn(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** Undefined for a plain path. A folder that exists is taken as it is, whatever its name would mean in a glob. */
export function parseGlob(path: string, folder = ""): Glob | undefined {
  // The root is never a pattern, though on Windows it may hold a question mark.
  const { root } = parse(path);
  const parts = path.slice(root.length).replaceAll(sep, "/").split("/");
  const upTo = (end: number) => resolve(folder, root + [...parts.slice(0, end), "."].join("/"));
  let plain = parts.findIndex((part) => GLOB_PART.test(part));
  if (plain < 0 || existsSync(upTo(parts.length))) return undefined;
  while (existsSync(upTo(plain + 1))) plain++;
  return { base: upTo(plain), pattern: parts.slice(plain).join("/") };
}

/** Yields each folder to be listed, so that the caller may list it with or without waiting. Refuses past a limit. */
function* search({ base, pattern }: Glob, written: string, at: KeyPath): Generator<string, string[], Dirent[]> {
  checkLimit(pattern.length, LONGEST_GLOB, at, "The glob", "characters");
  checkLimit(pattern.replace(/[^*]/g, "").length, DATA_LIMITS.globStars, at, "The glob", "stars");
  const options = { nocase: true, noextglob: true, nonegate: true, posix: true };
  // macOS may store an accent apart from its letter, so both sides are normalised.
  const isMatch = picomatch(pattern.normalize().replace(/[()|+]/g, "\\$&"), options);
  const depth = pattern.includes("**") ? Infinity : pattern.split("/").length;
  const [matches, folders]: [string[], string[][]] = [[], [[]]];
  let seen = 0;
  // Links to folders are not followed, so the search cannot go round in circles.
  for (const parents of folders)
    for (const entry of yield join(base, ...parents)) {
      checkLimit(++seen, DATA_LIMITS.globEntries, at, `The search for ${written}`, "files and folders to look through");
      const parts = [...parents, entry.name];
      if (!entry.isDirectory() && isMatch(parts.join("/").normalize())) matches.push(parts.join("/"));
      if (entry.isDirectory() && parts.length < depth && !entry.name.startsWith(".")) folders.push(parts);
    }
  checkLimit(matches.length, DATA_LIMITS.files, at, written, "files");
  // Sorted with forward slashes, so that the assets come in one order on every system.
  return matches.sort().map((match) => join(base, match));
}

/** The absolute paths that match, sorted. `written` and `at` are for the message if a limit is passed. */
export function expandGlob(glob: Glob, written = glob.pattern, at: KeyPath = []): string[] {
  const steps = search(glob, written, at);
  let step = steps.next();
  while (!step.done) step = steps.next(entriesIn(step.value));
  return step.value;
}

/** The same for the protocol thread, which must not wait for a disk. */
export async function expandGlobAsync(glob: Glob): Promise<string[]> {
  const steps = search(glob, glob.pattern, []);
  let step = steps.next();
  while (!step.done) step = steps.next(await readdir(step.value, { withFileTypes: true }).catch(() => []));
  return step.value;
}
