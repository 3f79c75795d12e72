// Writes server/src/generated: the format's types and validator from the schema, and the compiled kernels.
// Copies the linear solver into dist/, where it is read only by a run that needs it.
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

const FOLDER = "server/src/generated";

const filesOf = (source) =>
  statSync(source).isDirectory() ? readdirSync(source).map((name) => join(source, name)) : [source];

async function strategyTypes(source) {
  const { compile } = await import("json-schema-to-typescript");
  return compile(JSON.parse(readFileSync(source, "utf8")), "Strategy", { ignoreMinAndMaxItems: true });
}

/** Ajv's validator as code, so that no start has to compile the schema. Each error names its part of the schema. */
async function strategyValidator(source) {
  const { default: Ajv } = await import("ajv");
  const { default: standalone } = await import("ajv/dist/standalone/index.js");
  const mark = (part, pointer) => {
    if (Array.isArray(part)) return part.map((item, i) => mark(item, `${pointer}/${i}`));
    if (typeof part !== "object") return part;
    const isNamed = /\/(properties|definitions)$/.test(pointer);
    const prose = ["description", "enumDescriptions", "examples", "default"];
    const kept = Object.entries(part).filter(([key]) => isNamed || !prose.includes(key));
    const marked = Object.fromEntries(kept.map(([key, item]) => [key, mark(item, `${pointer}/${key}`)]));
    return isNamed ? marked : { ...marked, pointer };
  };
  const reporting = {
    allErrors: true,
    verbose: true,
    messages: false,
    logger: false,
    // One function for each definition, so that a start compiles only those that the strategy uses.
    inlineRefs: false,
    code: { source: true, esm: true },
  };
  const ajv = new Ajv({ ...reporting, keywords: ["pointer"], allowUnionTypes: true, unicode: false });
  const code = standalone(ajv, ajv.compile(mark(JSON.parse(readFileSync(source, "utf8")), "")));
  // Ajv copies the whole list of errors for each faulty item, which is quadratic in a long list.
  return `// @ts-nocheck\n${code.replace(/vErrors\.concat\((\w+\.errors)\)/g, "($1.forEach((e) => vErrors.push(e)), vErrors)")}\n`;
}

async function kernelBinary(source) {
  const { default: asc } = await import("assemblyscript/asc");
  // With --debug the functions keep their names, for stack traces and profiles.
  const flags = "-O3 --debug --runtime stub --enable simd --importMemory --noAssert --outFile kernels.wasm".split(" ");
  let binary;
  const writeFile = (_, contents) => (binary = contents);
  const { error, stderr } = await asc.main([join(source, "kernels.ts"), ...flags], { writeFile });
  if (error) throw new Error(stderr.toString());
  return `export const KERNELS_BASE64 = "${Buffer.from(binary).toString("base64")}";\n`;
}

const { resolve } = createRequire(import.meta.url);

/** The files of packages that are shipped as they are, by their names in dist/. */
export const COPIED = { "highs.cjs": resolve("highs"), "highs.wasm": resolve("highs/runtime") };

export async function generate() {
  mkdirSync("dist", { recursive: true });
  for (const [name, source] of Object.entries(COPIED)) copyFileSync(source, join("dist", name));
  mkdirSync(FOLDER, { recursive: true });
  for (const [source, target, make] of [
    ["schemas/strategy.schema.json", `${FOLDER}/strategy.ts`, strategyTypes],
    ["schemas/strategy.schema.json", `${FOLDER}/validate.ts`, strategyValidator],
    ["server/wasm", `${FOLDER}/kernels.ts`, kernelBinary],
  ]) {
    const inputs = [...filesOf(source), "scripts/generate.js"];
    const fresh = existsSync(target) && inputs.every((file) => statSync(target).mtimeMs > statSync(file).mtimeMs);
    if (!fresh) writeFileSync(target, await make(source));
  }
}
