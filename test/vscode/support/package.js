import { execSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

/** Packs what is in dist/, with the options of `npm run package`. */
export function packageInto(folder) {
  const vsix = join(folder, "frontier-lens.vsix");
  const options = "--no-dependencies --allow-missing-repository --no-rewrite-relative-links";
  execSync(`npx --no vsce package ${options} --out "${vsix}"`, { cwd: ROOT });
  return vsix;
}
