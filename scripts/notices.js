// The licences of the packages that went into the bundles.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** Ajv writes the schema's validator, and AssemblyScript compiles parts of its own library into the kernels. */
const GENERATORS = ["node_modules/ajv", "node_modules/assemblyscript"];

/** Packages that come already bundled inside another one, whose licence file leaves them out. */
const INSIDE = {
  "vscode-uri":
    "path-browserify (MIT) is part of it, on the same terms. Copyright Joyent, Inc. and other Node contributors.",
};

function noticeOf(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice|copying|third-?party-?notices)/i.test(file))
    .map((file) => readFileSync(join(folder, file), "utf8").trim());
  return { name, title: `${name} ${version} (${license})`, license, author: author?.name ?? author, texts };
}

/** For a package that ships no text of its licence, the terms are those of another one with the same licence. */
function textOf({ name, license, author, texts }, notices) {
  if (texts.length > 0) return texts.concat(INSIDE[name] ?? []).join("\n\n");
  const terms = notices
    .filter((other) => other.license === license)
    .map((other) => /^Permission .*/ms.exec(other.texts.join("\n\n"))?.[0])
    .find(Boolean);
  if (!author || !terms) throw new Error(`${name} ships no licence text. Add its notice in scripts/notices.js.`);
  return `By ${author} and contributors. It ships no text of the ${license} licence, whose terms are:\n\n${terms}`;
}

/** `inputs` are the bundled source files as esbuild names them. Packages with the same text share one copy of it. */
export function thirdPartyNotices(inputs) {
  const bundled = inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const notices = [...new Set([...bundled, ...GENERATORS])].sort().map(noticeOf);
  const titlesByText = new Map();
  for (const notice of notices) {
    const text = textOf(notice, notices);
    titlesByText.set(text, [...(titlesByText.get(text) ?? []), notice.title]);
  }
  const sections = [...titlesByText].map(([text, titles]) => `${titles.join("\n")}\n\n${text}`);
  return `${["Frontier Lens includes these packages.", ...sections].join(`\n\n${"-".repeat(80)}\n\n`)}\n`;
}
