import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

// Each folder imports only from those before it: docs/architecture.md.
const LAYERS =
  "contract present findings numerics solver estimators rules account studies data strategy jobs downloads editor lsp cli".split(
    " ",
  );
const FIRST_WITH_IO = LAYERS.indexOf("jobs");

function layerRule(layer, position) {
  const forbid = (regex, message) => ({ regex, message });
  const later = LAYERS.slice(position + 1);
  const patterns = [forbid("^vscode$", "Only client/src imports vscode.")];
  if (later.length > 0) patterns.push(forbid(`^(\\.\\./)+(${later.join("|")})/`, `${layer} comes before that folder.`));
  if (position < FIRST_WITH_IO)
    patterns.push(forbid("^node:(fs|worker_threads|child_process|os)", "IO belongs in jobs."));
  if (position < LAYERS.indexOf("strategy")) patterns.push(forbid("^yaml$", "YAML belongs in strategy."));
  if (position < LAYERS.indexOf("lsp"))
    patterns.push(forbid("^vscode-languageserver(/|$)", "The protocol belongs in lsp."));
  if (layer !== "downloads")
    patterns.push(forbid("^node:(net|https?|http2|dgram)$", "Only downloads use the network."));
  patterns.push(forbid("^node:vm$", "The product evaluates no text."));
  const network = layer === "downloads" ? [] : ["fetch", "WebSocket"];
  return {
    files: [`server/src/${layer}/**`],
    rules: { "no-restricted-imports": ["error", { patterns }], "no-restricted-globals": ["error", ...network] },
  };
}

export default typescript.config(
  { ignores: ["dist", "server/src/generated", ".vscode-test"] },
  js.configs.recommended,
  { files: ["**/*.ts"], extends: [typescript.configs.strict] },
  { files: ["**/*.{js,cjs,mjs}"], languageOptions: { globals: globals.node } },
  { rules: { "no-eval": "error", "no-new-func": "error", eqeqeq: ["error", "smart"] } },
  ...LAYERS.map(layerRule),
  {
    files: ["client/**"],
    rules: {
      "no-restricted-imports": [
        "error",
        {
          patterns: [
            {
              regex: "server/(?!src/(contract|present)/)",
              message: "The client shares only contract/ and present/ with the server.",
            },
          ],
        },
      ],
    },
  },
);
