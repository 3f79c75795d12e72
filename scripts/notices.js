// The licences of the packages that went into the bundles.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** Ajv writes the schema's validator, and AssemblyScript compiles parts of its own library into the kernels. */
const GENERATORS = ["node_modules/ajv", "node_modules/assemblyscript"];

/** Packages whose published build holds these others, so that esbuild never sees them. */
const BUILT_IN = {
  "@observablehq/plot": ["interval-tree-1d", "binary-search-bounds", "isoformat"],
  "d3-array": ["internmap"],
  "d3-delaunay": ["delaunator", "robust-predicates"],
};

const partOf = (name, copyright) => `${name} (MIT) is part of it, on the same terms. Copyright ${copyright}`;

/** What a package's own licence file leaves out. */
const REMARKS = {
  "vscode-uri": [partOf("path-browserify", "Joyent, Inc. and other Node contributors.")],
  highs: [
    partOf("cuPDLP-C", "(c) 2023 COPT-Public."),
    partOf("Emscripten's runtime", "(c) 2010-2014 Emscripten authors, and Joyent, Inc. and other Node contributors."),
    partOf("musl", "(c) 2005-2020 Rich Felker, et al."),
    "pdqsort (zlib licence), by Orson Peters, is part of it.",
  ],
  quadprog: [
    "This package declares the MIT licence, and calls itself a port of R's package quadprog, which is under the GPL.\n" +
      "Frontier Lens calls it only where its own solver breaks down.",
  ],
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
  if (texts.length > 0) return texts.concat(REMARKS[name] ?? []).join("\n\n");
  const terms = notices
    .filter((other) => other.license === license)
    .map((other) => /^Permission .*/ms.exec(other.texts.join("\n\n"))?.[0])
    .find(Boolean);
  if (!author || !terms) throw new Error(`${name} ships no licence text. Add its notice in scripts/notices.js.`);
  return `By ${author} and contributors. It ships no text of the ${license} licence, whose terms are:\n\n${terms}`;
}

const packagesOf = (inputs) => inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);

/** Packages with the same text share one copy of it. */
function noticesText(heading, folders) {
  const builtIn = folders.flatMap((folder) =>
    (BUILT_IN[folder.replace(/^.*node_modules\//, "")] ?? []).map((name) => `node_modules/${name}`),
  );
  const notices = [...new Set([...folders, ...builtIn])].map(noticeOf).sort((a, b) => (a.title < b.title ? -1 : 1));
  const titlesByText = new Map();
  for (const notice of notices) {
    const text = textOf(notice, notices);
    titlesByText.set(text, [...(titlesByText.get(text) ?? []), notice.title]);
  }
  const sections = [...titlesByText].map(([text, titles]) => `${titles.join("\n")}\n\n${text}`);
  return `${[heading, ...sections].join(`\n\n${"-".repeat(80)}\n\n`)}\n`;
}

/** `inputs` are the bundled source files as esbuild names them. */
export const thirdPartyNotices = (inputs) =>
  noticesText("Frontier Lens includes these packages.", [...packagesOf(inputs), ...GENERATORS]);

/** An exported page travels alone, so its script carries its own notices, as a comment. */
export function pageNotices(inputs) {
  const text = noticesText("This page includes these packages.", packagesOf(inputs));
  if (/\*\/|<\/script|<!--/i.test(text)) throw new Error("A notice would end the page's comment or script.");
  return `/*!\n${text}*/\n`;
}
