// One run of code-server, with a new profile on a free loopback port, and a browser to show it.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { launchBrowser } from "../../report/browser.js";
import { codeServer } from "./install.js";
import { PATIENCE, until } from "./until.js";

const QUIET = {
  "chat.disableAIFeatures": true,
  "editor.cursorBlinking": "solid",
  "editor.minimap.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "git.enabled": false,
  "json.schemaDownload.enable": false,
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "workbench.enableExperiments": false,
  "workbench.reduceMotion": "on",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
  "workbench.welcomePage.walkthroughs.openOnInstall": false,
};

/** Gives the arguments that make VS Code use this folder for all that it keeps. */
export function makeProfile(folder, settings) {
  mkdirSync(join(folder, "data/User"), { recursive: true });
  writeFileSync(join(folder, "data/User/settings.json"), JSON.stringify({ ...QUIET, ...settings }));
  return ["--user-data-dir", join(folder, "data"), "--extensions-dir", join(folder, "extensions")];
}

function environmentFor(profile) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(XDG_|VSCODE_|PORT$)/.test(name));
  return { ...Object.fromEntries(inherited), HOME: profile, TMPDIR: profile, EXTENSIONS_GALLERY: "{}" };
}

export async function startSession({ profile, vsix, flags = [], settings, viewport = { width: 1500, height: 900 } }) {
  const { node, entry } = codeServer();
  const offline = ["--config", "/dev/null", "--disable-telemetry", "--disable-update-check", "--disable-proxy"];
  const common = [entry, ...offline, ...makeProfile(profile, settings)];
  const env = environmentFor(profile);
  if (vsix) execFileSync(node, [...common, "--install-extension", vsix], { env });

  const log = join(profile, "server.log");
  writeFileSync(log, "");
  const listen = ["--bind-addr", "127.0.0.1:0", "--auth", "none"];
  const server = spawn(node, [...common, ...listen, ...flags], { env, detached: true });
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (text) => appendFileSync(log, text));
  const exited = once(server, "exit");
  const kill = () => {
    try {
      process.kill(-server.pid, "SIGKILL");
    } catch {
      // Its whole group has ended already.
    }
  };
  process.once("exit", kill);

  const host = await until("code-server listens", () => {
    const said = readFileSync(log, "utf8");
    return /listening on http:\/\/(127\.0\.0\.1:\d+)\//.exec(said)?.[1] ?? Promise.reject(new Error(said));
  });
  const browser = await launchBrowser();
  const page = await browser.newPage({ viewport });
  page.setDefaultTimeout(PATIENCE);
  return {
    page,
    remote: (path) => `vscode-remote://${host}${pathToFileURL(path).pathname}`,
    open: (query) => page.goto(`http://${host}/?${new URLSearchParams(query)}`),
    async stop() {
      await browser.close();
      process.off("exit", kill);
      kill();
      await exited;
    },
  };
}
