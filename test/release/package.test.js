// Installs the package outside the checkout, as a user would, and runs it there.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { scratchFolder } from "../support/command.js";
import { chosenOf } from "../support/engine.js";
import { total } from "../support/reference.js";

const { folder } = scratchFolder();
const source = join(folder, "source");
const SLOW = 900_000;

// Under `npm test` these would point the inner npm at this project, and a git hook's would point git at it.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_config_(local_)?prefix$|GIT_)/i.test(name)),
);
const inside =
  (cwd) =>
  (program, ...words) =>
    execFileSync(program, words, { cwd, env, encoding: "utf8", stdio: "pipe" });

beforeAll(() => {
  const files = inside(".")("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files.filter((file) => file && existsSync(file))) cpSync(file, join(source, file));
  const git = (...words) =>
    inside(source)("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", ...words);
  git("init");
  git("add", ".");
  git("commit", "--no-gpg-sign", "-m", "The working tree");
});

function packed() {
  symlinkSync(resolve("node_modules"), join(source, "node_modules"));
  return join(source, inside(source)("npm", "pack").trim().split("\n").pop());
}

describe.each([
  ["npm pack", packed],
  ["a git URL", () => `git+${pathToFileURL(source)}`],
])("installed from %s", (title, specifier) => {
  const project = join(folder, title.replaceAll(" ", "-"));
  const run = inside(project);
  beforeAll(() => {
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), '{ "private": true, "type": "module" }');
    run("npm", "install", "--prefer-offline", "--no-audit", "--no-fund", specifier());
  }, SLOW);

  test("the command optimises a sample", () => {
    const sample = "node_modules/frontier-lens/samples/first-portfolio.strategy.yaml";
    const { methods } = JSON.parse(
      run("npx", "--no", "frontier-lens", "optimize", sample, "--json", "--html", "report.html"),
    );
    expect(total(Object.values(chosenOf(methods[0]).weights))).toBeCloseTo(1, 9);
    expect(existsSync(join(project, "report.html"))).toBe(true);
  });

  test("the manual's example passes the type check, and prints what the manual says", () => {
    const [, example, printed] = /```js\n(.*?)```.*?```text\n(.*?)```/s.exec(
      readFileSync("docs/command-line.md", "utf8"),
    );
    writeFileSync(join(project, "example.js"), example);
    const options = "--noEmit --strict --allowJs --checkJs --module nodenext --target es2022".split(" ");
    run(process.execPath, resolve("node_modules/typescript/bin/tsc"), ...options, "example.js");
    expect(run(process.execPath, "example.js")).toBe(printed);
  });
});
