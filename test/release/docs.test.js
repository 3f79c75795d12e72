import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { referencePages } from "../../scripts/reference.js";
import { lines, monthEnds, noise, walk, wide, workbook } from "../data/support.js";
import { scratchFolder } from "../support/command.js";

const PAGES = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const read = (path) => readFileSync(path, "utf8");
const anchorsOf = (path) =>
  [...read(path).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} -]/gu, "")
      .replaceAll(" ", "-"),
  );

test("the generated pages are current: npm run docs", async () => {
  for (const [path, text] of Object.entries(await referencePages())) expect(read(path)).toBe(text);
});

test("every link within the manual leads somewhere", () => {
  const broken = PAGES.flatMap((page) =>
    [
      ...read(page)
        .replace(/`[^`]*`/g, "")
        .matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g),
    ].flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

const examplesOf = (page) => [...read(page).matchAll(/```yaml\n(.*?)```/gs)].map(([, text]) => text);

const JOBS = read("docs/getting-started.md").split(/^## /m).slice(1);
const samples = scratchFolder(
  Object.fromEntries(
    readdirSync("samples")
      .filter((name) => name.endsWith(".csv"))
      .map((name) => [name, read(`samples/${name}`)]),
  ),
);

/** Whole lines in their order, where a line of “…” stands for any number of others. */
function excerptPattern(excerpt) {
  const literal = (line) => line.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return new RegExp(
    `^${excerpt.replace(/(.*)\n/g, (_, line) => (line === "…" ? "(?:.*\n)+" : `${literal(line)}\n`))}$`,
  );
}

test.each(JOBS.map((job) => [job.split("\n")[0], job]))("“%s” is short, and prints what the manual shows", (_, job) => {
  const [, strategy, command, excerpt] = /```yaml\n(.*?)```\s+```console\n\$ frontier-lens (.*?)\n(.*?)```/s.exec(job);
  expect(strategy.trimEnd().split("\n").length).toBeLessThan(20);
  samples.write("my.strategy.yaml", strategy);
  const { status, stdout, stderr } = samples.run(...command.split(" "));
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(excerptPattern(excerpt));
});

const empty = scratchFolder();

test("the README's strategy goes from tickers to orders, at its level of risk", () => {
  empty.write("my.strategy.yaml", examplesOf("README.md")[0]);
  expect(empty.run("fetch", "my.strategy.yaml").status).toBe(0);
  const { methods, trades } = JSON.parse(empty.run("optimize", "my.strategy.yaml", "--json").stdout);
  expect(methods[0].points[0].own.volatility).toBeCloseTo(0.1, 2);
  expect(trades.trades.filter(({ order }) => order.shares > 0).length).toBeGreaterThan(1);
});

const dates = monthEnds(2015, 72);
const series = (names, seed, make = walk) =>
  wide(dates, Object.fromEntries(names.map((name, k) => [name, make(dates.length, seed + k)])));
const examples = scratchFolder({
  "prices.csv": series([..."ABCDEFGH"], 1),
  "us.csv": series(["ASH", "ELM", "OLD"], 11),
  "london.csv": series(["OAK"], 21),
  "fx.csv": wide(dates, { GBPUSD: walk(dates.length, 31, 0.01).map((level) => (0.013 * level).toFixed(4)) }),
  "taxable.csv": lines("Symbol,Quantity,Cost Basis", "ASH,100,4000", "OLD,20,900"),
  "ira.csv": lines("Symbol,Quantity", "ELM,50"),
  "funds.csv": series(["Fund"], 41, (length, seed) => noise(length, seed, 3)),
  "index.xlsx": workbook({
    Daily: [["Date", "Close"], ...walk(dates.length, 51).map((level, t) => [dates[t], level])],
  }),
});
mkdirSync(join(examples.folder, "stocks"));
examples.write("stocks/first.csv", series(["YEW", "FIR"], 61));

test.each(
  PAGES.filter((page) => !["README.md", "docs/getting-started.md"].includes(page)).flatMap((page) =>
    examplesOf(page).map((text) => [page, text]),
  ),
)("the strategy in %s gives a portfolio", (_, text) => {
  examples.write("example.strategy.yaml", text.startsWith("data:") ? text : `data: { prices: prices.csv }\n${text}`);
  const { status, stdout } = examples.run("optimize", "example.strategy.yaml");
  expect(status, stdout).toBe(0);
});
