// node test/bench/bundle.js FILE CODE bundles the code with the build's rewrites. Its imports start at the project's root.
import { build } from "esbuild";
import { resolve } from "node:path";
import { quickSyntax } from "../../scripts/plugins.js";

const [outfile, contents] = process.argv.slice(2);
const stdin = { contents, resolveDir: resolve() };
await build({ stdin, bundle: true, platform: "node", plugins: [quickSyntax], outfile });
