// HiGHS from the two files that the build puts beside the bundles.
import type { Highs } from "highs";
import { createRequire } from "node:module";

export const REMEDY =
  "highs.wasm and highs.cjs belong beside the program's other files. Install Frontier Lens again, or, in a bundle of your own, copy them from frontier-lens/dist to the bundle's folder.";

export async function instantiate(): Promise<Highs> {
  // The script reads highs.wasm from its own folder.
  const script = __filename.endsWith(".ts") ? "highs" : "./highs.cjs";
  return (createRequire(__filename)(script) as () => Promise<Highs>)();
}
