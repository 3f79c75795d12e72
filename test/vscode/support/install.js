// Real VS Code: code-server from its makers' npm package, and a Node.js of the version that it needs.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";

const VERSIONS = { codeServer: "4.139.1", node: "24.16.0" };

export const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "frontier-lens");

const programIn = (folder) => ({
  node: join(folder, "node/bin/node"),
  entry: join(folder, "code-server/out/node/entry.js"),
});

// Under `npm test` these would point the inner npm at this project.
const ownEnvironment = () =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_config_(local_)?prefix$/i.test(name)));

function unpack(spec, folder) {
  mkdirSync(folder);
  const options = { cwd: folder, env: ownEnvironment(), encoding: "utf8", maxBuffer: 1 << 26 };
  const archive = execFileSync("npm", ["pack", "--loglevel=error", spec], options).trim().split("\n").pop();
  execFileSync("tar", ["xzf", archive, "--strip-components=1"], options);
  rmSync(join(folder, archive));
}

/** The Node.js that runs the tests if its major version fits, and otherwise conda-forge's build. */
function installNode(version, folder) {
  const [major] = version.split(".");
  if (process.versions.node.startsWith(`${major}.`)) return symlinkSync(dirname(dirname(process.execPath)), folder);
  const fromCondaForge = ["--override-channels", "--channel", "conda-forge", `nodejs=${version}`];
  try {
    execFileSync("micromamba", ["create", "--yes", "--quiet", "--prefix", folder, ...fromCondaForge], {
      stdio: "inherit",
    });
  } catch (error) {
    const cause = error.code === "ENOENT" ? "is not on PATH" : "failed";
    throw new Error(
      `The tests in VS Code did not run. code-server needs Node.js ${major}, this is ${process.version}, and micromamba ${cause}. Run them with Node.js ${major} from nodejs.org, or install micromamba.`,
      { cause: error },
    );
  }
}

function installInto(folder, versions) {
  installNode(versions.node, join(folder, "node"));
  unpack(`code-server@${versions.codeServer}`, join(folder, "code-server"));

  const env = {
    ...ownEnvironment(),
    PATH: join(folder, "node/bin") + delimiter + process.env.PATH,
    npm_config_nodedir: join(folder, "node"),
    // conda-forge keeps libuv's headers outside those of Node.js.
    CPLUS_INCLUDE_PATH: join(folder, "node/include"),
  };
  const npm = (part, ...words) =>
    execFileSync("npm", [...words, "--loglevel=error"], {
      cwd: join(folder, "code-server", part),
      env,
      stdio: "inherit",
    });
  for (const part of [".", "lib/vscode", "lib/vscode/extensions"]) {
    npm(part, "install", "--omit=dev", "--ignore-scripts", "--no-audit", "--no-fund");
  }
  try {
    npm("lib/vscode", "rebuild", "@vscode/spdlog", "@vscode/native-watchdog");
  } catch {
    console.warn("VS Code's file logger needs python3, make and g++. The tests run without it, but keep no logs.");
  }
}

/** Installs into a folder that is missing or empty. An install that is cut short leaves nothing there. */
export function codeServer(versions = VERSIONS) {
  const folder = resolve(process.env.CODE_SERVER_DIR || join(CACHE, `code-server-${versions.codeServer}`));
  const program = programIn(folder);
  if (existsSync(program.node) && existsSync(program.entry)) return program;
  if (process.platform === "win32") throw new Error("code-server does not run on Windows. Run the tests in WSL.");
  if (existsSync(folder) && readdirSync(folder).length > 0) {
    throw new Error(`${folder} holds other files. Set CODE_SERVER_DIR to an empty folder, or to an earlier install.`);
  }
  console.log(`Installing code-server ${versions.codeServer} into ${folder}. This takes a few minutes, once.`);
  mkdirSync(dirname(folder), { recursive: true });
  const draft = mkdtempSync(`${folder}-draft-`);
  try {
    installInto(draft, versions);
    renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return program;
}
