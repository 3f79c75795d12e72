// node test/bench/bundle.js FILE writes the parts of the source that the package does not export.
import { build } from "esbuild";
import { resolve } from "node:path";
import { quickSyntax } from "../../scripts/plugins.js";

const contents = `
  export { LocalEngine } from "./server/src/jobs/engine.ts";
  export { Random } from "./server/src/numerics/random.ts";
  export { weightedMoments } from "./server/src/numerics/weighted-moments.ts";
  export { fitGarch } from "./server/src/estimators/garch.ts";
  export { market, randomFor } from "./test/support/problems.js";`;
const stdin = { contents, resolveDir: resolve() };
await build({ stdin, bundle: true, platform: "node", plugins: [quickSyntax], outfile: process.argv[2] });
