// Installs the package outside the checkout, as a user would, and runs it there.
import { buildSync } from "esbuild";
import { unzipSync } from "fflate";
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { extensionReadme } from "../../scripts/extension-readme.js";
import { simulatedReturns, startServer } from "../lsp/client.js";
import { scratchFolder } from "../support/command.js";
import { chosenOf } from "../support/engine.js";
import { total } from "../support/reference.js";

const { folder, write, run: runBuilt } = scratchFolder({ "returns.csv": simulatedReturns(4, 120) });
const source = join(folder, "source");
const SLOW = 900_000;

/** The main job, and one that needs the linear solver's files. */
const STRATEGY = "data: { returns: returns.csv }\nbootstrap: { samples: 20 }\ncompare: [min-cvar]\n";
const strategyFile = join(folder, "both.strategy.yaml");
const weightsOf = ({ methods }) => methods.map((method) => chosenOf(method).weights);
let weights;

// Under `npm test` these would point the inner npm at this project, and a git hook's would point git at it.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_config_(local_)?prefix$|GIT_)/i.test(name)),
);

const inside =
  (cwd, more) =>
  (program, ...words) => {
    // On Windows npm and npx are batch files, which only a shell can start.
    const shell = process.platform === "win32" && /^np[mx]$/.test(program);
    const options = { cwd, env: { ...env, ...more }, encoding: "utf8", stdio: "pipe", shell };
    return execFileSync(program, shell ? words.map((word) => `"${word}"`) : words, options);
  };

beforeAll(() => {
  const files = inside(".")("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files.filter((file) => file && existsSync(file))) cpSync(file, join(source, file));
  const git = (...words) =>
    inside(source)("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", ...words);
  git("init");
  git("add", ".");
  git("commit", "--no-gpg-sign", "-m", "The working tree");
  symlinkSync(resolve("node_modules"), join(source, "node_modules"), "junction");

  write("both.strategy.yaml", STRATEGY);
  weights = weightsOf(JSON.parse(runBuilt("optimize", strategyFile, "--json").stdout));
  expect(weights.map((held) => total(Object.values(held)))).toEqual([expect.closeTo(1, 9), expect.closeTo(1, 9)]);
});

/** A new project with the package installed, and the tests that hold however it got there. */
function installedFrom(name, specifier) {
  const project = join(folder, name);
  const run = inside(project);
  beforeAll(() => {
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), '{ "private": true, "type": "module" }');
    run("npm", "install", "--prefer-offline", "--no-audit", "--no-fund", specifier());
  }, SLOW);

  test("it brings no other package", () => {
    const { packages } = JSON.parse(readFileSync(join(project, "package-lock.json"), "utf8"));
    expect(Object.keys(packages)).toEqual(["", "node_modules/frontier-lens"]);
  });

  test("the command gives the checkout's weights, and a report", () => {
    const printed = run("npx", "--no", "frontier-lens", "optimize", strategyFile, "--json", "--html", "report.html");
    expect(weightsOf(JSON.parse(printed))).toEqual(weights);
    expect(readdirSync(project)).toContain("report.html");
  });
  return { project, run, put: (file, text) => writeFileSync(join(project, file), text) };
}

describe("installed from the tarball", () => {
  const pack = () => join(source, inside(source)("npm", "pack").trim().split(/\r?\n/).pop());
  const { project, run, put } = installedFrom("tarball", pack);
  const blocks = [...readFileSync("docs/library.md", "utf8").matchAll(/```(\w*)\n(.*?)```/gs)];
  const [typescript, printed, python, printedByPython] = blocks.map(([, , code]) => code);

  test("the library's page has no block of code but those that run here", () => {
    expect(blocks.map(([, language]) => language)).toEqual(["ts", "text", "python", "text"]);
  });

  test("the types hold in a strict project, and the manual's example prints what the manual says", () => {
    put("example.ts", typescript);
    cpSync("test/release/consumer.ts", join(project, "consumer.ts"));
    const options = "--strict --module nodenext --target es2022".split(" ");
    run(process.execPath, resolve("node_modules/typescript/bin/tsc"), ...options, "example.ts", "consumer.ts");
    expect(run(process.execPath, "example.js")).toBe(printed);
  });

  test("the manual's pandas example prints what the manual says", ({ skip }) => {
    const program = [process.env.PYTHON, "python3", "python", "/usr/bin/python3"].find(
      (name) => name && spawnSync(name, ["-c", "import pandas"]).status === 0,
    );
    if (!program) console.warn("SKIPPED: the pandas example. Install pandas, or set PYTHON to a Python that has it.");
    skip(!program, "no Python has pandas");
    put("example.py", python);
    const PATH = join(project, "node_modules/.bin") + delimiter + process.env.PATH;
    expect(inside(project, { PATH })(program, "example.py").trim()).toBe(printedByPython.trim());
  });

  test.each([
    ["cjs", 'import { optimize } from "frontier-lens"'],
    ["esm", 'import { optimize } from "frontier-lens"'],
    ["cjs", 'const { optimize } = require("frontier-lens")'],
    ["esm", 'const { optimize } = require("frontier-lens")'],
  ])("a bundle runs with no file beside it: %s, %s", (format, loading) => {
    const contents = `${loading};
      Promise.all(process.argv.slice(2).map((file) => optimize(file, { threads: 2 })))
        .then((results) => console.log(JSON.stringify(results)));`;
    const outfile = join(folder, "bundled", format === "esm" ? "app.mjs" : "app.cjs");
    const stdin = { contents, resolveDir: project };
    expect(buildSync({ stdin, outfile, format, bundle: true, platform: "node" }).warnings).toEqual([]);
    // A text that is not UTF-8 needs a reader that is loaded late.
    write("latin.csv", Buffer.from(simulatedReturns(2, 60).replace("A0", "Société Générale"), "latin1"));
    write("latin.strategy.yaml", "data: { returns: latin.csv }\nmethod: equal-weight");
    const [both, latin] = JSON.parse(inside(folder)(process.execPath, outfile, strategyFile, "latin.strategy.yaml"));
    expect(weightsOf(both)).toEqual(weights);
    expect(latin.assets).toEqual(["Société Générale", "A1"]);
  });
});

describe("installed from a git URL", () => void installedFrom("git", () => `git+${pathToFileURL(source)}`));

describe("the .vsix of a bare `vsce package`", () => {
  const vsix = join(folder, "frontier-lens.vsix");
  const unpacked = (name) => join(folder, "vsix/extension", name);
  beforeAll(() => {
    mkdirSync(join(source, "dist"), { recursive: true });
    writeFileSync(join(source, "dist/server.cjs"), 'throw new Error("A stale build");');
    inside(source)("npx", "--no", "vsce", "package", "--out", vsix);
    for (const [name, bytes] of Object.entries(unzipSync(readFileSync(vsix)))) {
      mkdirSync(dirname(join(folder, "vsix", name)), { recursive: true });
      writeFileSync(join(folder, "vsix", name), bytes);
    }
  }, SLOW);

  test("is under 5 MB", () => expect(readFileSync(vsix).length).toBeLessThan(5_000_000));

  test("has the README without dead links, and the pages that it names", () => {
    const readme = readFileSync(unpacked("readme.md"), "utf8");
    expect(readme).toBe(extensionReadme(readFileSync("README.md", "utf8")));
    const pages = readme.match(/docs\/[\w-]+\.md/g);
    expect(pages.length).toBeGreaterThan(0);
    expect(pages.filter((page) => !existsSync(unpacked(page)))).toEqual([]);
  });

  test("has a fresh server, which gives the checkout's weights", async () => {
    const { client, stop } = startServer([unpacked("dist/server.cjs"), "--stdio"]);
    onTestFinished(stop);
    client.write("returns.csv", simulatedReturns(4, 120));
    await client.initialize();
    const uri = await client.open("both.strategy.yaml", STRATEGY);
    await client.settled(uri);
    expect(weightsOf(client.reports.get(uri).optimize)).toEqual(weights);
  });
});
