// The esbuild plugins of scripts/build.js.
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { COPIED } from "./generate.js";
import { withQuickSyntax } from "./quick-syntax.js";

/** In a file named *.lazy.ts, each re-exported function evaluates its module on the first call and not at the start. */
export const lazyExports = {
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

const rewritten = new Map();

/** Applies scripts/quick-syntax.js to the engine's source. */
export const quickSyntax = {
  name: "quick-syntax",
  setup: ({ onLoad }) =>
    onLoad({ filter: /server[\\/]src[\\/].*\.ts$/ }, ({ path }) => {
      if (/[\\/]generated[\\/][^\\/]*$/.test(path)) return undefined;
      if (!rewritten.has(path)) rewritten.set(path, withQuickSyntax(readFileSync(path, "utf8")));
      return { loader: "ts", contents: rewritten.get(path) };
    }),
};

/** Puts the linear solver inside the bundle, since a user's bundler leaves the files beside it behind. */
export const embeddedSolver = {
  name: "embedded-solver",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /\/highs-files\.js$/ }, ({ resolveDir }) => ({ path: join(resolveDir, "highs-embedded.ts") }));
    // The package's ES module uses import.meta, which a CommonJS bundle lacks.
    onResolve({ filter: /^highs$/ }, () => ({ path: COPIED["highs.cjs"] }));
    onLoad({ filter: /\.wasm$/ }, ({ path }) => ({ loader: "base64", contents: gzipSync(readFileSync(path)) }));
  },
};

/** An ES module has no `require`, so a package that requires a part of Node.js gets it through an import. */
export const importedBuiltins = {
  name: "imported-builtins",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^[\w:/]+$/ }, ({ path, kind }) =>
      kind === "require-call" && isBuiltin(path) ? { path, namespace: "builtin" } : undefined,
    );
    onLoad({ filter: /./, namespace: "builtin" }, ({ path }) => ({
      contents: `export * from "node:${path.replace(/^node:/, "")}";`,
    }));
  },
};
