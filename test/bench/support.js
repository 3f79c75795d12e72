import { execFileSync } from "node:child_process";
import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const scratch = mkdtempSync(join(tmpdir(), "frontier-lens-bench-"));
process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** Gives the bundle's path. Another process writes it, so that the compiler does not count in this one's peak memory. */
export function bundle(name, code) {
  const file = join(scratch, name);
  execFileSync(process.execPath, [fileURLToPath(new URL("bundle.js", import.meta.url)), file, code]);
  return file;
}

const SOURCE = `
  export { LocalEngine } from "./server/src/jobs/engine.ts";
  export { Random } from "./server/src/numerics/random.ts";
  export { weightedMoments } from "./server/src/numerics/weighted-moments.ts";
  export { fitGarch } from "./server/src/estimators/garch.ts";
  export { market, randomFor } from "./test/support/problems.js";`;

// The bundle looks for the linear solver beside itself.
for (const name of ["highs.cjs", "highs.wasm"]) copyFileSync(join("dist", name), join(scratch, name));

/** Parts of the source that the package does not export. */
export const source = createRequire(import.meta.url)(bundle("source.cjs", SOURCE));

export const simulatedRows = (assets, periods) => source.market(source.randomFor(1), assets, periods);

export const assetName = (i) => `A${String(i).padStart(4, "0")}`;

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function seconds(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

export function requireAgreement(holds, complaint) {
  if (!holds) throw new Error(`The answers disagree: ${complaint}`);
}

/** Gives `measure` a way to time one study of a strategy on rows of returns, from its text to its result. */
export async function withEngine(threads, measure, isLongLived = true) {
  const engine = new source.LocalEngine({ threads, bundles: resolve("dist"), isLongLived });
  async function run(study, strategy, rows) {
    const table = { returns: Object.fromEntries(rows[0].map((_, i) => [assetName(i), rows.map((row) => row[i])])) };
    const text = JSON.stringify({ ...strategy, data: { frequency: "monthly", ...strategy.data } });
    let response;
    const time = await seconds(async () => (response = await engine.run({ study, text, folder: ".", table })));
    if (!response.result) throw new Error(response.findings.find(({ severity }) => severity === "error").message);
    return { ...response, seconds: time };
  }
  /** The median over new seeds, so that no cache helps, after as many runs to warm up. */
  async function warm(strategy, rows, repeats = 25) {
    const times = [];
    for (let seed = 100; times.length < 2 * repeats; seed++) {
      times.push((await run("optimize", { ...strategy, bootstrap: { ...strategy.bootstrap, seed } }, rows)).seconds);
    }
    return median(times.slice(repeats));
  }
  try {
    return await measure({ run, warm });
  } finally {
    await engine.dispose();
  }
}
