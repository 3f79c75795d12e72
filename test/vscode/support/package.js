import { execSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

/** Builds and packs, as `npm run package` does. */
export function packageInto(folder) {
  const vsix = join(folder, "frontier-lens.vsix");
  execSync(`npx --no vsce package --out "${vsix}"`, { cwd: ROOT });
  return vsix;
}
