import { spawnSync } from "node:child_process";
import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { runInNewContext } from "node:vm";
import { beforeEach, describe, expect, test } from "vitest";
import { withQuickSyntax } from "../../scripts/quick-syntax.js";
import { commandsIn } from "../../server/src/launcher/code-cache.ts";
import { scratchFolder } from "../support/command.js";

describe("the command line's bytecode", () => {
  const { folder } = scratchFolder();
  const [bundle, cache] = ["commands.cjs", "commands.cache"].map((name) => join(folder, name));
  const run = (...words) => spawnSync(process.execPath, words, { encoding: "utf8" });
  const help = (...flags) => run(...flags, join(folder, "cli.cjs"), "--help").stdout;
  const isOffered = () => commandsIn(folder).script.cachedDataRejected !== undefined;
  beforeEach(() => {
    for (const name of ["cli.cjs", "commands.cjs", "commands.cache"])
      copyFileSync(join("dist", name), join(folder, name));
  });

  test("is taken by the Node.js that built it", () => {
    const watch = `const vm = require("vm");
      vm.Script = class extends vm.Script { constructor(...all) { super(...all); console.log(this.cachedDataRejected); } };
      process.argv = ["node", "cli.cjs", "--version"];
      require(${JSON.stringify(resolve("dist/cli.cjs"))});`;
    writeFileSync(join(folder, "watch.cjs"), watch);
    expect(run(join(folder, "watch.cjs")).stdout).toMatch(/^false\n\d/);
    expect(isOffered()).toBe(true);
  });

  test("is not run for another source of the same length", () => {
    writeFileSync(bundle, readFileSync(bundle, "utf8").replace("diagnostics only", "DIAGNOSTICS ONLY"));
    expect(help()).toContain("DIAGNOSTICS ONLY");
  });

  test.each([
    ["damaged", () => writeFileSync(cache, readFileSync(cache).fill(7, 1e5, 2e5))],
    ["empty", () => writeFileSync(cache, "")],
    ["missing", () => rmSync(cache)],
  ])("is passed over when it is %s", (_, spoil) => {
    spoil();
    expect(isOffered()).toBe(false);
    expect(help()).toContain("diagnostics only");
  });

  test("does no harm under other flags of V8", () => {
    expect(help("--max-old-space-size=500", "--no-opt")).toContain("diagnostics only");
  });
});

describe("the build's quicker syntax", () => {
  const valueOf = (text) => JSON.stringify(runInNewContext(text));

  test.each([
    'const a = JSON.parse(\'{"__proto__": 1, "b": 2}\'); ({ ...a, c: 3 })',
    "const a = { b: 1 }; [{ ...a, b: 2 }, { ...undefined, ...a }, { ...{ ...a, c: 1 }, d: 2 }]",
    "let n = 0; const [a, b] = [n++, n++], c = n; [a, b, c]",
    "const [a, b] = [\n  (1, 2), // why\n  { ...[7], c: (() => { const [d, e] = [3, 4]; return d + e; })() },\n];\n[a, b]",
    "const out = []; for (let [i, j] = [0, 3]; i < j; i++) out.push(() => i); out.map((f) => f())",
  ])("keeps the meaning and the lines of %j", (text) => {
    const quick = withQuickSyntax(text);
    expect(quick).not.toBe(text);
    expect(valueOf(quick)).toBe(valueOf(text));
    expect(quick.split("\n")).toHaveLength(text.split("\n").length);
  });

  test.each([
    "[a, b] = [b, a];",
    "const [a, b] = [...c, d];",
    "const [a, ...b] = [1, 2];",
    "const [a = 1, b] = [c, d];",
    "const [, b] = [c, d];",
    "const [a] = [c, d()];",
    "const [{ a }, b] = [c, d];",
    "({ ...a } = b);",
    "({ b, ...a });",
    '"{ ...a, b }";',
  ])("leaves %j alone", (text) => {
    expect(withQuickSyntax(text)).toBe(text);
  });
});
