import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { afterAll, expect, onTestFinished } from "vitest";
import { LocalEngine } from "../../server/src/jobs/engine.ts";
import { outcomeOf } from "../../server/src/jobs/outcome.ts";

export const engine = new LocalEngine({ threads: 1, bundles: resolve("dist") });
afterAll(() => engine.dispose());

/** A folder with these files, which lasts as long as the test. */
export function folderWith(contents) {
  const folder = mkdtempSync(join(tmpdir(), "frontier-lens-data-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(contents)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** The outcome of a study that must succeed. */
export async function solve(study, text, folder) {
  const { outcome } = await outcomeOf(engine, study, { file: "test", folder, text });
  expect(outcome.diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return outcome;
}
