import { createHash } from "node:crypto";
import { closeSync, constants, fstatSync, openSync, readSync, statSync, type BigIntStats } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { nearest } from "../contract/wording.js";
import { checkLimit, DATA_LIMITS, MEGABYTE } from "../data/limits.js";
import type { Files } from "../data/types.js";
import { type Fix, type KeyPath, Refusal, refuse } from "../findings/finding.js";
import { entriesIn, expandGlob, parseGlob } from "./globs.js";
import type { Hashes } from "./requests.js";

const codeOf = (error: unknown) =>
  error instanceof Error && "code" in error ? String(error.code) : "an unknown error";

/** The change time catches a copy that keeps the old time and size. */
const versionOf = (stats: BigIntStats) => [stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join(":");

function statOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

const namesIn = (folder: string) => entriesIn(folder).map(({ name }) => name);

/** The other entries of a file's folder. */
export const filesBeside = (path: string): string[] =>
  namesIn(dirname(path)).flatMap((name) => (name === basename(path) ? [] : join(dirname(path), name)));

/** Runs a file operation, and words its failure. */
function guarded<T>(file: string, at: KeyPath, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const code = codeOf(error);
    if (/^(ENOENT|ENOTDIR|ENAMETOOLONG|ERR_INVALID_ARG_VALUE)$/.test(code))
      refuse("file-not-found", at, `There is no file ${file}.`);
    const reason = /^(EACCES|EPERM)$/.test(code)
      ? "permission is denied"
      : code === "EBUSY"
        ? "another program has locked it"
        : code;
    return refuse(
      "file-unreadable",
      at,
      `${basename(file)} cannot be read: ${reason}. Close it elsewhere, or check who may read it.`,
    );
  }
}

function checkOrdinary(file: string, stats: BigIntStats, at: KeyPath): void {
  if (!stats.isFile())
    refuse(
      "not-a-file",
      at,
      `${file} is ${stats.isDirectory() ? "a folder" : "a device or a pipe"}, not a file. Name a data file.`,
    );
  checkLimit(Number(stats.size) / MEGABYTE, DATA_LIMITS.fileBytes / MEGABYTE, at, basename(file), "MB");
}

function readWhole(file: string, version: string, at: KeyPath): Uint8Array {
  // Should the file have become a pipe since it was looked at, opening it must not wait for a writer.
  const handle = openSync(file, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  try {
    const stats = fstatSync(handle, { bigint: true });
    checkOrdinary(file, stats, at);
    const bytes = Buffer.allocUnsafe(Number(stats.size));
    let length = 0;
    for (let got = 1; got > 0 && length < bytes.length; length += got)
      got = readSync(handle, bytes, length, bytes.length - length, length);
    if (length < bytes.length || versionOf(statSync(file, { bigint: true })) !== version)
      refuse("file-incomplete", at, `${basename(file)} changed while it was read. Let it finish, then save again.`);
    return bytes;
  } finally {
    closeSync(handle);
  }
}

/** A path as a strategy writes it, with forward slashes and the home folder in place of a tilde. */
export const expandedPath = (pattern: string): string =>
  pattern.replaceAll("\\", "/").replace(/^~(?=\/)/, () => homedir().replaceAll("\\", "/"));

/** A source is a bare path or has a `file` key. Setting `file` serves both. */
const pathFix = (at: KeyPath, to: string): Fix => ({
  title: `Use ${to}`,
  edits: [{ op: "set", path: [...at, "file"], value: to }],
});

function refuseMissing(written: string, path: string, at: KeyPath): never {
  const names = namesIn(dirname(path));
  const near =
    names.find((name) => name.startsWith(`${basename(path)}.`) && !/\.ya?ml$/.test(name)) ??
    nearest(basename(path), names);
  const meant = near && near !== basename(path) ? written.replace(/[^/]*$/, () => near) : undefined;
  const advice = meant ? `Did you mean ${meant}?` : "Paths start from the folder of the strategy file.";
  return refuse(
    "file-not-found",
    at,
    `There is no file ${written} (looked for ${path}). ${advice}`,
    meant ? { fixes: [pathFix(at, meant)] } : {},
  );
}

/** The hash of each file's latest version that was read. A later run that reads nothing still knows what it used. */
const latest = new Map<string, { version: string; sha256: string }>();

/**
 * The files around a strategy in `folder`. `inputs` gathers the absolute paths and globs asked for, found or not,
 * and `hashes` the SHA-256 of each file that was used.
 */
export function diskFiles(folder: string): Files & { inputs: string[]; hashes: Hashes } {
  const inputs: string[] = [];
  const hashes: Hashes = new Map();
  const asked = new Set<string>();
  const note = (path: string) => {
    if (!asked.has(path)) inputs.push(path);
    asked.add(path);
  };
  return {
    inputs,
    hashes,
    find(pattern, at) {
      const written = expandedPath(pattern);
      if (/^(https?|s?ftp|s3):\//i.test(written))
        refuse("file-not-found", at, "A run reads only files on disk. Download the file, and give its path.");
      const path = resolve(folder, written);
      const stats = statOf(path);
      const glob = parseGlob(written, folder);
      note(glob ? join(glob.base, glob.pattern) : path);
      if (glob) {
        const matches = guarded(path, at, () => expandGlob(glob, written, at));
        const message = `No file matches ${written} (looked in ${glob.base}). Paths start from the folder of the strategy file.`;
        return matches.length > 0 ? matches : refuse("file-not-found", at, message);
      }
      if (stats?.isDirectory()) {
        const all = `${written.replace(/\/+$/, "")}/*.csv`;
        refuse("not-a-file", at, `${written} is a folder, not a file. To read the files in it, write ${all}.`, {
          fixes: [pathFix(at, all)],
        });
      }
      if (!stats && namesIn(dirname(path)).every((name) => name !== basename(path))) refuseMissing(written, path, at);
      return [path];
    },
    open(file, at) {
      note(file);
      const stats = guarded(file, at, () => statSync(file, { bigint: true }));
      checkOrdinary(file, stats, at);
      const version = versionOf(stats);
      const known = latest.get(file);
      const places = [...(hashes.get(file)?.places ?? []), at];
      const record = (sha256: string) => hashes.set(file, { sha256, places });
      if (known?.version === version) record(known.sha256);
      const read = () => {
        const bytes = guarded(file, at, () => readWhole(file, version, at));
        const sha256 = createHash("sha256").update(bytes).digest("hex");
        latest.set(file, { version, sha256 });
        record(sha256);
        return bytes;
      };
      return { version, read };
    },
  };
}
