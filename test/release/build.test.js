import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { extensionReadme } from "../../scripts/extension-readme.js";
import { chiSquareTail } from "../../server/src/estimators/ljung-box.ts";

test.each([
  ["See [the data](docs/data.md#dates).", "See the data (`docs/data.md`)."],
  ["A [two-line\nlink](LICENSE) and [`code`](samples/a.yaml).", "A two-line\nlink and `code`."],
  ["Before![A picture](docs/images/a.png)[![Linked](a.png)](docs/data.md)", "Before"],
  ["[Away](https://example.com/a) and [here](#limits)", "[Away](https://example.com/a) and [here](#limits)"],
  ["`a[0](b)`\n\n```js\nc[0](d)\n```", "`a[0](b)`\n\n```js\nc[0](d)\n```"],
])("the extension's README of %j", (text, shown) => {
  expect(extensionReadme(text).split("\n\nThe manual's")[0]).toBe(shown);
});

test.each(['<img src="a.png">', "[Data][d]\n\n[d]: docs/data.md"])(
  "a link that would stay dead is refused: %j",
  (text) => {
    expect(() => extensionReadme(text)).toThrow(/dead link/);
  },
);

test("every package in a bundle has a notice with its terms", () => {
  const sections = readFileSync("dist/THIRD-PARTY-NOTICES.txt", "utf8").split(/^-{80}$/m);
  const bundled = ["commands", "server", "extension"]
    .flatMap((name) => JSON.parse(readFileSync(`dist/${name}.cjs.map`, "utf8")).sources)
    .flatMap((path) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []);
  expect(bundled).toContain("yaml");
  const hasTerms = (name) => sections.some((text) => text.includes(`\n${name} `) && /permi(ssion|tted)/i.test(text));
  const names = new Set([...bundled, "saxes", "highs", "@observablehq/plot", "ajv", "assemblyscript"]);
  expect([...names].filter((name) => !hasTerms(name))).toEqual([]);
});

test("what a bundled package depends on has a notice, since its build may hold it", () => {
  const notices = readFileSync("dist/THIRD-PARTY-NOTICES.txt", "utf8");
  const named = [...notices.matchAll(/^(\S+) \d+\.\d+\.\d+ \(.*\)$/gm)].map(([, name]) => name);
  const needs = (name) => Object.keys(JSON.parse(readFileSync(`node_modules/${name}/package.json`)).dependencies ?? {});
  const plotting = named.filter((name) => /^(@observablehq|d3|interval|delaun)/.test(name));
  // Only the command-line tools of d3-dsv use these two.
  expect(plotting.flatMap(needs).filter((name) => !named.includes(name))).toEqual(["iconv-lite", "rw"]);
  for (const words of ["cuPDLP-C", "Emscripten", "R's package quadprog, which is under the GPL"])
    expect(notices).toContain(words);
});

test("the page's script carries the notices of what draws it", () => {
  const [, comment] = readFileSync("dist/report.js", "utf8").split("This page includes these packages.");
  for (const name of ["@observablehq/plot", "d3-array", "internmap", "isoformat"])
    expect(comment).toContain(`\n${name} `);
  expect(comment).toMatch(/Permission to use[^]*\*\/\n$/);
});

test("one file imports quadprog, so that it can be replaced", () => {
  const importers = readdirSync("server/src", { recursive: true })
    .filter((file) => /(?<!\.d)\.ts$/.test(file))
    .filter((file) => /["']quadprog["'/]/.test(readFileSync(`server/src/${file}`, "utf8")));
  expect(importers).toHaveLength(1);
});

test.each(["server", "engine", "worker", "library", "extension"])("the %s bundle holds no download", (name) => {
  const { sources } = JSON.parse(readFileSync(`dist/${name}.cjs.map`, "utf8"));
  expect(sources.filter((path) => path.includes("server/src/downloads/"))).toEqual([]);
});

// The references are from the incomplete gamma function of @stdlib/stats-base-dists-chisquare-cdf.
test.each([
  [0, 1],
  [5, 0.9997226479053791],
  [20, 0.45792971447185216],
  [31.41, 0.050005239202315144],
  [60, 0.0000071217508628151904],
  [1e6, 0],
])("the chance that χ² with 20 degrees of freedom is above %d", (x, chance) => {
  expect(chiSquareTail(x, 20)).toBeCloseTo(chance, 13);
});

test.each(["json", "parquet", "xls", "xlsx", "code_pages"])(
  "the bundle evaluates %s only when it is called",
  (name) => {
    const calls = readFileSync("dist/commands.cjs", "utf8")
      .replaceAll("\n", "")
      .match(new RegExp(`...init_${name}\\(\\)`, "g"));
    expect(calls).toEqual([`=>(init_${name}()`]);
  },
);
