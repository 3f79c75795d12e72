// Runs the outside baselines, which are scripts in R and Python.
import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { scratch } from "./support.js";

/** The numbers that a script prints; undefined, with the notice, where `probe` shows that it cannot run. */
function run(program, probe, notice, script, tables, more) {
  if (spawnSync(program, probe).status !== 0) return void console.log(`NOTICE: ${notice}`);
  const files = tables.map((_, k) => join(scratch, `${k}.csv`));
  tables.forEach((rows, k) => writeFileSync(files[k], `${rows.join("\n")}\n`));
  const words = [fileURLToPath(new URL(script, import.meta.url)), ...files, ...more.map(String)];
  return execFileSync(program, words, { encoding: "utf8" }).trim().split(/\s+/).map(Number);
}

export function runR(script, needs, tables, ...more) {
  const notice = `R with ${needs} is absent, so that baseline is left out. Debian has r-cran-${needs.toLowerCase()}.`;
  return run("Rscript", ["-e", `library(${needs})`], notice, script, tables, more);
}

export function runCvxpy(rows, ...more) {
  const notice =
    "Python with cvxpy and Clarabel is absent, so that baseline is left out. conda-forge has both; set PYTHON to that Python.";
  return run(process.env.PYTHON ?? "python3", ["-c", "import cvxpy, clarabel"], notice, "convex.py", [rows], more);
}
