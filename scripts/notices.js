// The licences of the packages that went into the bundles.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice|copying)/i.test(file))
    .map((file) => readFileSync(join(folder, file), "utf8").trim());
  const text = texts.join("\n\n") || `The package declares the ${license} licence, and ships no text of it.`;
  return { title: `${name} ${version} (${license})`, text };
}

/** `inputs` are the paths of the bundled source files. Packages with the same text share one copy of it. */
export function thirdPartyNotices(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const titlesByText = new Map();
  for (const { title, text } of [...folders].sort().map(noticeOf)) {
    titlesByText.set(text, [...(titlesByText.get(text) ?? []), title]);
  }
  const sections = [...titlesByText].map(([text, titles]) => `${titles.join("\n")}\n\n${text}`);
  return `${["Frontier Lens includes these packages.", ...sections].join(`\n\n${"-".repeat(80)}\n\n`)}\n`;
}
