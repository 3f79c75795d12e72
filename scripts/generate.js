// Writes server/src/generated: the format's types from the schema, and the compiled kernels.
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";

const FOLDER = "server/src/generated";

async function strategyTypes(source) {
  const { compile } = await import("json-schema-to-typescript");
  return compile(JSON.parse(readFileSync(source, "utf8")), "Strategy", { ignoreMinAndMaxItems: true });
}

async function kernelBinary(source) {
  const { default: asc } = await import("assemblyscript/asc");
  const options = { optimizeLevel: 3, runtime: "stub", enable: ["simd"], importMemory: true, noAssert: true };
  const { binary, error, stderr } = await asc.compileString(readFileSync(source, "utf8"), options);
  if (error) throw new Error(stderr.toString());
  return `export const KERNELS_BASE64 = "${Buffer.from(binary).toString("base64")}";\n`;
}

export async function generate() {
  mkdirSync(FOLDER, { recursive: true });
  for (const [source, target, make] of [
    ["schemas/strategy.schema.json", `${FOLDER}/strategy.ts`, strategyTypes],
    ["server/wasm/kernels.ts", `${FOLDER}/kernels.ts`, kernelBinary],
  ]) {
    const fresh = existsSync(target) && statSync(target).mtimeMs > statSync(source).mtimeMs;
    if (!fresh) writeFileSync(target, await make(source));
  }
}
