// Bundles everything into dist/. Name bundles to build only those: node scripts/build.js cli worker
import { build } from "esbuild";
import { readFileSync, writeFileSync } from "node:fs";
import { COPIED, generate } from "./generate.js";
import { thirdPartyNotices } from "./notices.js";

/** In a file named *.lazy.ts, each re-exported function evaluates its module on the first call and not at the start. */
const lazyExports = {
  name: "lazy-exports",
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.lazy\.ts$/ }, ({ path }) => ({
      loader: "ts",
      contents: readFileSync(path, "utf8").replace(
        /^export \{ (\w+) \} from (".*");$/gm,
        "export const $1 = (...values) => require($2).$1(...values);",
      ),
    })),
};

const node = (entry, name) => ({
  entryPoints: [entry],
  outfile: `dist/${name}.cjs`,
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  external: ["vscode"],
  plugins: [lazyExports],
  sourcemap: true,
});

const BUNDLES = {
  cli: node("server/src/cli/main.ts", "cli"),
  server: node("server/src/lsp/main.ts", "server"),
  engine: node("server/src/jobs/engine-thread.ts", "engine"),
  worker: node("server/src/jobs/worker-thread.ts", "worker"),
  library: node("server/src/library.ts", "library"),
  extension: node("client/src/extension.ts", "extension"),
  report: { entryPoints: ["client/report/main.ts"], outfile: "dist/report.js", target: "es2022", minify: true },
};

const named = process.argv.slice(2);
await generate();
const builds = await Promise.all(
  (named.length > 0 ? named : Object.keys(BUNDLES)).map((name) =>
    build({ bundle: true, logLevel: "warning", metafile: true, ...BUNDLES[name] }),
  ),
);
if (named.length === 0) {
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  writeFileSync("dist/THIRD-PARTY-NOTICES.txt", thirdPartyNotices([...inputs, ...Object.values(COPIED)]));
}
