// The esbuild plugins of scripts/build.js.
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import ts from "typescript";
import { COPIED } from "./generate.js";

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

/**
 * Node 20 copies `{ ...a, b }` in a way that makes a new hidden class each time. That takes eight times as long, and
 * slows all code that reads the copy. Naming the prototype, which changes nothing else, has it build an ordinary object.
 */
export function withPlainCopies(text) {
  const starts = [];
  (function visit(node) {
    if (ts.isObjectLiteralExpression(node) && node.properties.length > 1 && ts.isSpreadAssignment(node.properties[0]))
      starts.push(node.properties.pos);
    ts.forEachChild(node, visit);
  })(ts.createSourceFile("source.ts", text, ts.ScriptTarget.Latest));
  return [0, ...starts].map((start, k) => text.slice(start, starts[k])).join("__proto__: Object.prototype,");
}

const rewritten = new Map();

export const plainCopies = {
  name: "plain-copies",
  setup: ({ onLoad }) =>
    onLoad({ filter: /server[\\/]src[\\/].*\.ts$/ }, ({ path }) => {
      const text = readFileSync(path, "utf8");
      if (!/\{\s*\.\.\./.test(text)) return undefined;
      if (!rewritten.has(text)) rewritten.set(text, withPlainCopies(text));
      return { loader: "ts", contents: rewritten.get(text) };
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
