import { spawnSync } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll } from "vitest";

export const CLI = resolve("dist/cli.cjs");

/** A folder that lasts for one test file, with the command line run inside it. */
export function scratchFolder(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "frontier-lens-")));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const write = (name, text) => writeFileSync(join(folder, name), text);
  for (const [name, text] of Object.entries(files)) write(name, text);
  const run = (...words) =>
    spawnSync(process.execPath, [CLI, ...words], { cwd: folder, encoding: "utf8", maxBuffer: 1 << 28 });
  return { folder, write, run };
}
