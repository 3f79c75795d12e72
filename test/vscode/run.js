// Runs the extension's tests in real VS Code: `suite` inside its extension host, `browser` through its window.
// Name either to run it alone. TEST_GREP picks tests by title. See docs/testing.md for the other variables.
import { downloadAndUnzipVSCode, runTests } from "@vscode/test-electron";
import { build } from "esbuild";
import Mocha from "mocha";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { replaceProviders } from "../downloads/provider.js";
import { CACHE, codeServer } from "./support/install.js";
import { MOCHA_OPTIONS, runMocha } from "./support/mocha.js";
import { ROOT } from "./support/package.js";
import { makeProfile, startSession } from "./support/session.js";
import { PATIENCE } from "./support/until.js";

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "frontier-lens-")));

/** The oldest VS Code that the extension declares, if it can be downloaded and has a screen to run on. */
async function desktopCode() {
  const { CODE_SERVER_DIR, DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (CODE_SERVER_DIR || (process.platform === "linux" && !DISPLAY && !WAYLAND_DISPLAY)) return undefined;
  const version = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).engines.vscode.replace("^", "");
  return downloadAndUnzipVSCode({ version, cachePath: CACHE }).catch((error) => {
    console.log(`VS Code cannot be downloaded (${error.message}), so the suite runs in code-server.`);
  });
}

async function runInCodeServer(profile, workspace, tests) {
  // Without this flag, a release build ignores the two paths below and waits for ever.
  const session = await startSession({
    profile,
    flags: ["--disable-workspace-trust", "--vscode-option", "enable-smoke-test-driver"],
  });
  try {
    let finish;
    const finished = new Promise((resolve) => (finish = resolve));
    const silence = setTimeout(finish, 5 * PATIENCE, "no sign of life").unref();
    await session.page.exposeFunction("codeAutomationExit", finish);
    await session.page.exposeFunction("codeAutomationLog", (_, words) => {
      silence.refresh();
      if (!/^Ignoring fetching/.test(words[0])) console.log(...words);
    });
    const payload = [
      ["extensionDevelopmentPath", session.remote(ROOT)],
      ["extensionTestsPath", session.remote(tests)],
    ];
    await session.open({ workspace, payload: JSON.stringify(payload) });
    const status = await finished;
    if (status !== 0) throw new Error(`The suite failed in VS Code (${status}).`);
  } finally {
    await session.stop();
  }
}

async function suite() {
  // Bundled, since the oldest VS Code cannot load mocha; and inside the extension, so as to share its `vscode` object.
  const tests = join(ROOT, ".vscode-test/suite.cjs");
  const entryPoints = [join(ROOT, "test/vscode/suite/index.js")];
  await build({ entryPoints, outfile: tests, bundle: true, platform: "node", external: ["vscode"], logLevel: "error" });

  const folders = ["first", "second root"].map((path) => ({ path }));
  for (const { path } of folders) mkdirSync(join(scratch, path));
  const workspace = join(scratch, "both.code-workspace");
  writeFileSync(workspace, JSON.stringify({ folders }));

  const profile = join(scratch, "profile");
  const vscodeExecutablePath = await desktopCode();
  if (!vscodeExecutablePath) return runInCodeServer(profile, workspace, tests);
  const launchArgs = [workspace, ...makeProfile(profile)];
  await runTests({ vscodeExecutablePath, extensionDevelopmentPath: ROOT, extensionTestsPath: tests, launchArgs });
}

async function browser() {
  codeServer();
  await runMocha(new Mocha(MOCHA_OPTIONS), async () => (await import("./browser/index.js")).define(scratch));
}

// No test may reach a real provider, even by mistake.
await replaceProviders();
const PARTS = { suite, browser };
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));
try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) await PARTS[name]();
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
} catch (error) {
  console.error(`${error.message}\nThe workspaces, logs and screenshots are in ${scratch}`);
  process.exit(1);
}
