import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { scratch } from "./support.js";

/** The numbers that an R script prints; undefined, with a notice, where R or the package is absent. */
export function runR(script, needs, tables, ...more) {
  if (spawnSync("Rscript", ["-e", `library(${needs})`]).status !== 0) {
    console.log(
      `NOTICE: R with ${needs} is absent, so that baseline is left out. Debian has r-cran-${needs.toLowerCase()}.`,
    );
    return undefined;
  }
  const files = tables.map((_, k) => join(scratch, `${k}.csv`));
  tables.forEach((rows, k) => writeFileSync(files[k], `${rows.join("\n")}\n`));
  const words = [fileURLToPath(new URL(script, import.meta.url)), ...files, ...more.map(String)];
  return execFileSync("Rscript", words, { encoding: "utf8" }).trim().split(/\s+/).map(Number);
}
