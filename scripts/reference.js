// Writes the manual's two generated pages: the keys from the schema, and the diagnostics from their catalogs.
import { build } from "esbuild";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";

const schema = JSON.parse(readFileSync("schemas/strategy.schema.json", "utf8"));

/** Definitions that several keys share get a section of their own. */
const SHARED = { methodSettings: "Method", modelSettings: "Model", sourceSettings: "Source" };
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
const cell = (text) => text.replaceAll("|", "\\|").replaceAll("<", "\\<");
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
  if (name in SHARED) return `[${SHARED[name].toLowerCase()}](#${SHARED[name].toLowerCase()})`;
  if (name in WORDS) return WORDS[name];
  if (node.enum) return "word";
  if (node.type === "array") return "list";
  if (node.type === "object") return node.additionalProperties ? "map by name" : "keys below";
  const { minimum, maximum, type } = node;
  const range = minimum >= 1 && maximum < 1e9 ? `, ${minimum} to ${maximum.toLocaleString("en-US")}` : "";
  return { string: "text", integer: "whole number", boolean: "true or false", number: "number" }[type] + range;
}

function keyRows(key, node) {
  const { description, default: preset } = resolved(node);
  const options = alternatives(node);
  const words = options.flatMap(
    (option) => option.enum?.map((word, k) => `<br>${code(word)}: ${cell(option.enumDescriptions[k])}`) ?? [],
  );
  const kinds = [...new Set(options.map(kindOf))].join(" or ");
  const row = [code(key), kinds, preset === undefined ? "" : code(preset), cell(description) + words.join("")];
  return [row, ...options.flatMap((option) => innerRows(key, option))];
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

const keyTable = (rows) => table(["key", "value", "default", "meaning"], rows);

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

const strategyReference = async () => `<!-- Written by \`npm run docs\` from schemas/strategy.schema.json. -->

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
  .map(([key, node]) => `## \`${key}\`\n\n${keyTable(keyRows(key, node))}`)
  .join("\n\n")}

${Object.entries(SHARED)
  .map(([name, title]) => `## ${title}\n\n${keyTable(innerRows("", schema.definitions[name]))}`)
  .join("\n\n")}

${await limitsSection()}
`;

const CATALOGS = { "The strategy's text": "syntax", Data: "data", "Settings and results": "engine" };

async function diagnosticsReference() {
  const sections = [];
  for (const [title, name] of Object.entries(CATALOGS)) {
    const catalog = await exportsOf(`server/src/findings/${name}-codes.ts`);
    const rows = Object.entries(catalog[`${name.toUpperCase()}_CODES`]).map(([key, { severity, doc }]) => [
      code(key),
      severity,
      cell(doc),
    ]);
    sections.push(`## ${title}\n\n${table(["code", "severity", "meaning"], rows.sort())}`);
  }
  return `<!-- Written by \`npm run docs\` from server/src/findings. -->

# Diagnostics

An error stops the result. A warning or a notice (\`info\`) comes with it. Codes never change, so scripts can rely on them.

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
