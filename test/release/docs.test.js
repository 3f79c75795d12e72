import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { referencePages } from "../../scripts/reference.js";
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

const { write, run } = scratchFolder({
  "prices.csv": read("samples/prices.csv"),
  "positions.csv": read("samples/positions.csv"),
});

test("the strategy that Getting started builds up works at every step", () => {
  const steps = [...read("docs/getting-started.md").matchAll(/```yaml\n(.*?)```/gs)].map(([, text]) => text);
  expect(steps.length).toBeGreaterThan(2);
  steps.forEach((_, k) => write(`${k}.strategy.yaml`, steps.slice(0, k + 1).join("")));
  const { status, stdout } = run("check", ...steps.map((_, k) => `${k}.strategy.yaml`));
  expect(status, stdout).toBe(0);
});
