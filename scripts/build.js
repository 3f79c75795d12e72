// Bundles everything into dist/. Name bundles to build only those: node scripts/build.js commands worker
import { build } from "esbuild";
import { spawnSync } from "node:child_process";
import { appendFileSync, writeFileSync } from "node:fs";
import { generate } from "./generate.js";
import { pageNotices, thirdPartyNotices } from "./notices.js";
import { embeddedSolver, importedBuiltins, lazyExports, quickSyntax } from "./plugins.js";

const node = (entry, name) => ({
  entryPoints: [entry],
  outfile: `dist/${name}.cjs`,
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  // The package's own entry is one script, from which nothing unused can be dropped.
  alias: { "ml-matrix": "./node_modules/ml-matrix/src/index.js" },
  external: ["vscode"],
  plugins: [lazyExports, quickSyntax],
  // Less text is read sooner at each start. Names stay, for stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 500,
  sourcemap: true,
});

const library = node("server/src/library.ts", "library");

const BUNDLES = {
  cli: node("server/src/launcher/main.ts", "cli"),
  commands: node("server/src/cli/main.ts", "commands"),
  server: node("server/src/lsp/main.ts", "server"),
  engine: node("server/src/jobs/engine-thread.ts", "engine"),
  worker: node("server/src/jobs/worker-thread.ts", "worker"),
  library,
  // What a user's bundler takes, by the "module" condition of package.json. It needs no file beside it.
  bundlable: {
    ...library,
    outfile: "dist/library.mjs",
    format: "esm",
    define: { __dirname: "undefined", __filename: "undefined" },
    plugins: [lazyExports, quickSyntax, embeddedSolver, importedBuiltins],
    sourcemap: false,
  },
  downloads: node("server/src/downloads/main.ts", "downloads"),
  extension: node("client/src/extension.ts", "extension"),
  report: { entryPoints: ["client/report/main.ts"], outfile: "dist/report.js", target: "es2022", minify: true },
};

/** Without the cache the command line only starts more slowly, so a sample that fails does not stop the build. */
async function cacheBytecode() {
  const options = { entryPoints: ["scripts/code-cache.js"], bundle: true, platform: "node", write: false };
  const [{ text }] = (await build(options)).outputFiles;
  const { status, stderr } = spawnSync(process.execPath, [], { input: text });
  if (status !== 0) console.warn(`The samples failed, so dist/commands.cache may be out of date:\n${stderr}`);
}

const named = process.argv.slice(2);
await generate();
const inputs = await Promise.all(
  (named.length > 0 ? named : Object.keys(BUNDLES)).map(async (name) => {
    const { outfile } = BUNDLES[name];
    const { metafile } = await build({ bundle: true, logLevel: "warning", metafile: true, ...BUNDLES[name] });
    if (name === "report") appendFileSync(outfile, pageNotices(Object.keys(metafile.outputs[outfile].inputs)));
    return Object.keys(metafile.inputs);
  }),
);
if (named.length === 0 || named.includes("commands")) await cacheBytecode();
if (named.length === 0) writeFileSync("dist/THIRD-PARTY-NOTICES.txt", thirdPartyNotices(inputs.flat()));
