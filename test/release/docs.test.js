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

const { write, run } = scratchFolder({
  "prices.csv": read("samples/prices.csv"),
  "positions.csv": read("samples/positions.csv"),
});

test("the strategy that Getting started builds up works at every step", () => {
  const steps = examplesOf("docs/getting-started.md");
  expect(steps.length).toBeGreaterThan(2);
  steps.forEach((_, k) => write(`${k}.strategy.yaml`, steps.slice(0, k + 1).join("")));
  const { status, stdout } = run("check", ...steps.map((_, k) => `${k}.strategy.yaml`));
  expect(status, stdout).toBe(0);
});

const dates = monthEnds(2015, 72);
const series = (names, seed, make = walk) =>
  wide(dates, Object.fromEntries(names.map((name, k) => [name, make(dates.length, seed + k)])));
const examples = scratchFolder({
  "prices.csv": series([..."ABCDEFGH"], 1),
  "us.csv": series(["ASH", "ELM", "OLD"], 11),
  "london.csv": series(["OAK"], 21),
  "fx.csv": wide(dates, { GBPUSD: walk(dates.length, 31, 0.01).map((level) => (0.013 * level).toFixed(4)) }),
  "positions.csv": lines("Symbol,Quantity", "ASH,100", "OLD,20"),
  "funds.csv": series(["Fund"], 41, (length, seed) => noise(length, seed, 3)),
  "index.xlsx": workbook({
    Daily: [["Date", "Close"], ...walk(dates.length, 51).map((level, t) => [dates[t], level])],
  }),
});
mkdirSync(join(examples.folder, "stocks"));
examples.write("stocks/first.csv", series(["YEW", "FIR"], 61));

test.each(
  PAGES.filter((page) => page !== "docs/getting-started.md").flatMap((page) =>
    examplesOf(page).map((text) => [page, text]),
  ),
)("the strategy in %s gives a portfolio", (_, text) => {
  examples.write("example.strategy.yaml", text.startsWith("data:") ? text : `data: { prices: prices.csv }\n${text}`);
  const { status, stdout } = examples.run("optimize", "example.strategy.yaml");
  expect(status, stdout).toBe(0);
});
