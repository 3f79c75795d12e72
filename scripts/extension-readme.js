// Writes the README of the .vsix. VS Code shows it as a page on which relative links and pictures lead nowhere.
import markdownIt from "markdown-it";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const isRelative = (address) => !/^(https?:|mailto:|#)/i.test(address);

const CODE = /^ *```.*?^ *```|`[^`\n]+`/.source;
const LINK = /(!?)\[((?:[^[\]]|\[[^[\]]*\])*)\]\(([^\s)]+)(?: "[^"]*")?\)/.source;

/** Pictures are left out. A link becomes its words, followed by the path if that is a page of the manual. */
function withoutRelativeLinks(text) {
  return text.replace(new RegExp(`${CODE}|${LINK}`, "gms"), (whole, isPicture, label, address) => {
    if (address === undefined) return whole;
    const words = withoutRelativeLinks(label);
    if (!isRelative(address)) return words ? `${isPicture}[${words}](${address})` : "";
    if (isPicture || !words) return "";
    const page = /^(?:\.\/)?(docs\/[^#]*\.md)/.exec(address)?.[1];
    return page && !words.includes(page) ? `${words} (\`${page}\`)` : words;
  });
}

export function extensionReadme(readme) {
  const text = withoutRelativeLinks(readme).trimEnd();
  const html = markdownIt({ html: true }).render(text);
  const addresses = [...html.matchAll(/<[^<>]+ (?:href|src)=["']?([^"'\s>]*)/g)].map(([, address]) => address);
  const dead = addresses.find(isRelative);
  if (dead !== undefined) throw new Error(`${dead} would be a dead link in the .vsix. Write it as [words](${dead}).`);
  return `${text}\n\nThe manual's pages are in the \`docs\` folder of the installed extension.\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { vsce } = JSON.parse(readFileSync("package.json", "utf8"));
  writeFileSync(vsce.readmePath, extensionReadme(readFileSync("README.md", "utf8")));
}
