import { defineConfig } from "vitest/config";

/** `npm run test:quick`: a part of each layer, with no browser, install or long study. */
const QUICK = [
  "test/{numerics,syntax,strategy}/*.test.js",
  "test/data/{columns,dates,join,shapes,text}.test.js",
  "test/editor/{completion,hints,hover,navigation}.test.js",
  "test/estimators/moments.test.js",
  "test/rules/rules.test.js",
  "test/solver/kernels.test.js",
  "test/studies/{policy,trades}.test.js",
  "test/lsp/protocol.test.js",
];

export default defineConfig(({ mode }) => ({
  test: {
    include: mode === "quick" ? QUICK : ["test/**/*.test.js"],
    exclude: ["test/vscode/**"],
    globalSetup: "test/downloads/global-setup.js",
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
}));
