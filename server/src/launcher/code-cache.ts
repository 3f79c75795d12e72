// Loads the bundle of the command line with the bytecode that V8 made of it during the build. Parsing and compiling
// are otherwise a third of a short run.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Script } from "node:vm";

interface Commands {
  file: string;
  source: Buffer;
  script: Script;
}

const DIGEST_BYTES = 20;

const cacheOf = (file: string) => file.replace(/cjs$/, "cache");

/** V8 checks little more than the source's length, and would run bytecode that is stale, damaged or another Node's. */
const digestOf = (source: Buffer, bytecode: Buffer) =>
  createHash("sha1")
    .update(JSON.stringify([process.versions, process.platform, process.arch]))
    .update(source)
    .update(bytecode)
    .digest();

function bytecodeOf(file: string, source: Buffer): Buffer | undefined {
  try {
    const cache = readFileSync(cacheOf(file));
    const bytecode = cache.subarray(DIGEST_BYTES);
    return digestOf(source, bytecode).equals(cache.subarray(0, DIGEST_BYTES)) ? bytecode : undefined;
  } catch {
    return undefined;
  }
}

/** Without a cache that fits, the source is compiled as usual. */
export function commandsIn(folder: string): Commands {
  const file = join(folder, "commands.cjs");
  const source = readFileSync(file);
  const code = `(function (require, __filename, __dirname) {${source.toString()}\n})`;
  return { file, source, script: new Script(code, { filename: file, cachedData: bytecodeOf(file, source) }) };
}

export function start({ file, script }: Commands): void {
  script.runInThisContext()(createRequire(file), file, dirname(file));
}

/** The cache holds every function that has run so far. */
export function saveBytecode({ file, source, script }: Commands): void {
  const bytecode = script.createCachedData();
  writeFileSync(cacheOf(file), Buffer.concat([digestOf(source, bytecode), bytecode]));
}
