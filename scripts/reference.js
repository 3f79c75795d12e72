// Writes the manual's two generated pages: the keys from the schema, and the diagnostics from their catalogs.
import { build } from "esbuild";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";

const schema = JSON.parse(readFileSync("schemas/strategy.schema.json", "utf8"));

/** Definitions that several keys share get a section of their own. */
const SHARED = { methodSettings: "Method settings", modelSettings: "Model settings", sourceSettings: "Source" };
const WORDS = {
  fraction: "fraction",
  period: "period",
  path: "path",
  matrix: "matrix",
  seriesName: "series",
  regressorName: "series",
  linearConstraint: "expression",
  view: "expression",
};

const definitionName = ({ $ref }) => $ref?.split("/").pop();
const resolved = ({ $ref, ...own }) =>
  $ref ? { ...resolved(schema.definitions[definitionName({ $ref })]), ...own } : own;
const code = (value) => `\`${typeof value === "object" ? JSON.stringify(value).replaceAll('"', "") : value}\``;
const cell = (text) => text.replaceAll("<", "\\<");
const table = (header, rows) =>
  [header, header.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");

/** The alternatives of a node, down to those that have a name of their own. */
function alternatives(node) {
  const name = definitionName(node);
  if (name in SHARED || name in WORDS) return [node];
  return resolved(node).anyOf?.flatMap(alternatives) ?? [resolved(node)];
}

function kindOf(node) {
  const name = definitionName(node);
  if (name in SHARED) return `[${SHARED[name].toLowerCase()}](#${SHARED[name].toLowerCase().replace(" ", "-")})`;
  if (name in WORDS) return WORDS[name];
  if (node.type === "object") return node.additionalProperties ? "map" : undefined;
  return node.enum ? undefined : ({ array: "list", string: "text" }[node.type] ?? node.type);
}

/** What has been explained once is only named after that. */
const explained = new Set();
const isNew = (text) => !explained.has(text) && explained.add(text);

function keyRows(key, node) {
  const name = definitionName(node);
  if (["lambda", "constraints"].includes(name) && !isNew(name))
    return [`- ${code(key)}: ${cell(node.description)} As ${code(name)}.`];
  const { description, default: preset } = resolved(node);
  const options = alternatives(node);
  const words = options.flatMap((option) => option.enum?.map((word, k) => [word, option.enumDescriptions[k]]) ?? []);
  const fresh = words.filter((word) => isNew(word.join()));
  const known = words.filter((word) => !fresh.includes(word)).map(([word]) => code(word));
  const named = known.length > 5 ? ["a word of [`method`](#method)"] : known;
  const kinds = [...new Set(options.flatMap((option) => kindOf(option) ?? [])), ...named].join(", ");
  const facts = [kinds, preset !== undefined && `default ${code(preset)}`].filter(Boolean).join("; ");
  return [
    `- ${code(key)}${facts && ` (${facts})`}: ${cell(description)}`,
    ...fresh.map(([word, meaning]) => `  - ${code(word)}: ${cell(meaning)}`),
    ...options.flatMap((option) => innerRows(key, option)),
  ];
}

function innerRows(key, { properties = {}, additionalProperties, items }) {
  const own = Object.entries(properties).flatMap(([name, inner]) => keyRows(key ? `${key}.${name}` : name, inner));
  const inline = (node) => (node?.$ref || !node ? [] : (node.anyOf ?? [node]));
  return [
    ...own,
    ...inline(additionalProperties).flatMap((inner) => innerRows(`${key}.NAME`, inner)),
    ...inline(items).flatMap((inner) => innerRows(`${key}[]`, inner)),
  ];
}

/** A top-level key is a heading, with its own row as the first paragraph. */
const section = (key, [own, ...inner]) =>
  `## ${code(key)}\n\n${own.replace(/^- `\w+`(?: \((.*?)\))?: (.*)/, (_, facts, text) => (facts ? `${text} (${facts})` : text))}\n\n${inner.join("\n")}`;

async function exportsOf(path) {
  const { outputFiles } = await build({ entryPoints: [path], bundle: true, format: "esm", write: false });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}

async function limitsSection() {
  const { SYNTAX_LIMITS: text } = await exportsOf("server/src/strategy/syntax/limits.ts");
  const { STUDY_LIMITS: study } = await exportsOf("server/src/studies/limits.ts");
  const rows = [
    ["characters in the file", text.characters],
    ["levels of nesting", text.depth],
    ["aliases", text.aliases],
    ["keys and values, with aliases written out", text.values],
    ["characters in an expression", schema.definitions.linearConstraint.maxLength],
    ["values of λ", study.lambdas],
    ["assets in a window, after `universe.select`", study.assets],
    ["periods × assets in a window", study.windowCells],
    ["resamples × assets", study.resampledAssets],
    ["test periods × assets × methods", study.backtestCells],
  ].map(([what, most]) => [what, most.toLocaleString("en-US")]);
  return `## Limits

Past a limit the strategy is refused, with a message that names the limit. [Data](data.md#limits) has its own.
In the editor, a run estimated to take over ${study.automaticSeconds} seconds waits for its command.

${table(["", "at most"], rows)}`;
}

async function strategyReference() {
  explained.clear();
  return `<!-- Written by \`npm run docs\` from schemas/strategy.schema.json. -->

# Strategy reference

A strategy is a file named \`*.strategy.yaml\` or \`*.strategy.yml\`.

- **Units.** Every return, rate, volatility and covariance is annual. Means, covariances and rewards scale with the
  number of periods in a year, and volatilities and ratios with its square root. λ does not scale. Without data, a period is a year.
- **A fraction** is written \`0.05\`, \`5%\` or \`500bp\`.
- **A period** is \`2009-12-31\`, \`2009-12\`, \`2009-Q4\` or \`2009\`.
- **A map** is matched by name. A list follows the order of the assets.
- **An expression** compares sums of assets and groups: \`XOM >= 0.5 * AAPL\`, \`10% <= tech <= 40%\`. Quote a name that
  holds spaces or operators: \`'"Long/Short Equity" <= 20%'\`.

[Methods](methods.md) defines what the keys compute, and [Data](data.md) how files are read.

${Object.entries(schema.properties)
  .map(([key, node]) => section(key, keyRows(key, node)))
  .join("\n\n")}

${Object.entries(SHARED)
  .map(([name, title]) => `## ${title}\n\n${innerRows("", schema.definitions[name]).join("\n")}`)
  .join("\n\n")}

${await limitsSection()}
`;
}

const SEVERITIES = { error: "Errors", warning: "Warnings", info: "Notices" };

async function diagnosticsReference() {
  const codes = Object.entries((await exportsOf("server/src/contract/codes.ts")).CODES).sort();
  const sections = Object.entries(SEVERITIES).map(([wanted, title]) => {
    const rows = codes
      .filter(([, { severity }]) => severity === wanted)
      .map(([key, { doc }]) => `- ${code(key)}: ${cell(doc)}`);
    return `## ${title}\n\n${rows.join("\n")}`;
  });
  return `<!-- Written by \`npm run docs\` from server/src/findings. -->

# Diagnostics

An error stops the result. A warning or a notice (\`info\`) comes with it. Each message gives its remedy. Codes never
change, so scripts can rely on them.

${sections.join("\n\n")}
`;
}

export async function referencePages() {
  const pages = {
    "docs/strategy-reference.md": await strategyReference(),
    "docs/diagnostics.md": await diagnosticsReference(),
  };
  for (const filepath of Object.keys(pages)) {
    pages[filepath] = await format(pages[filepath], { ...(await resolveConfig(filepath)), filepath });
  }
  return pages;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [path, text] of Object.entries(await referencePages())) writeFileSync(path, text);
}
