// A client of the protocol, for a server in this process with a fake engine, or for the real one in its own process.
import { spawn } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-languageserver/node";

export const CAPABILITIES = {
  textDocument: {
    hover: { contentFormat: ["markdown", "plaintext"] },
    completion: { completionItem: { snippetSupport: true, documentationFormat: ["markdown"] } },
    publishDiagnostics: { relatedInformation: true },
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix"] } } },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
    rename: { prepareSupport: true },
  },
  workspace: {
    applyEdit: true,
    configuration: true,
    workspaceEdit: { documentChanges: true },
    inlayHint: { refreshSupport: true },
    codeLens: { refreshSupport: true },
  },
  window: { workDoneProgress: true },
};

const EVERYWHERE = { start: { line: 0, character: 0 }, end: { line: 100_000, character: 0 } };
const PATIENCE_MS = 60_000;
const MOST_KEPT = 500;

export class Client {
  folder = realpathSync(mkdtempSync(join(tmpdir(), "frontier lens (é) [1] ")));
  settings = {};
  /** The server's latest notifications and requests. */
  heard = [];
  status = new Map();
  reports = new Map();
  diagnostics = new Map();
  faults = [];
  #documents = new Map();
  #waiting = new Set();

  constructor(input, output) {
    this.connection = createMessageConnection(new StreamMessageReader(input), new StreamMessageWriter(output));
    this.connection.onNotification((method, params) => this.#hear(method, params));
    this.connection.onUnhandledProgress((params) => this.#hear("$/progress", params));
    this.connection.onRequest((method, params) => {
      this.#hear(method, params);
      if (method === "workspace/configuration") return [this.settings];
      return method === "workspace/applyEdit" ? this.#apply(params.edit) : null;
    });
    this.connection.listen();
  }

  #hear(method, params) {
    if (this.heard.push({ method, params }) > MOST_KEPT) this.heard.shift();
    if (method === "frontierLens/status") this.status.set(params.uri, params);
    if (method === "frontierLens/report") this.reports.set(params.uri, params.report);
    if (method === "textDocument/publishDiagnostics") this.diagnostics.set(params.uri, params.diagnostics);
    if (method === "window/logMessage") this.faults.push(params.message);
    for (const check of this.#waiting) check();
  }

  async #apply({ documentChanges: [{ textDocument, edits }] }) {
    const { version } = this.#documents.get(textDocument.uri);
    const contentChanges = edits.toReversed().map(({ range, newText }) => ({ range, text: newText }));
    if (version === textDocument.version) await this.change(textDocument.uri, contentChanges);
    return { applied: version === textDocument.version };
  }

  /** Resolves with the first truthy value of `condition`, which is tried after each message from the server. */
  until(condition) {
    return new Promise((resolve, reject) => {
      const giveUp = () => reject(new Error(`Never true: ${condition}\n${JSON.stringify([...this.diagnostics])}`));
      const timer = setTimeout(giveUp, PATIENCE_MS);
      const check = () => {
        const value = condition();
        if (!value) return;
        this.#waiting.delete(check);
        clearTimeout(timer);
        resolve(value);
      };
      this.#waiting.add(check);
      check();
    });
  }

  /** The file has current results, and nothing runs. */
  settled(uri) {
    return this.until(() => {
      const status = this.status.get(uri);
      return status?.summary && !status.stale && !status.running && status;
    });
  }

  async initialize({ capabilities = CAPABILITIES, options = { reportPanel: true }, processId = null } = {}) {
    const params = { processId, rootUri: this.uri(""), capabilities, initializationOptions: options };
    const result = await this.connection.sendRequest("initialize", params);
    await this.connection.sendNotification("initialized", {});
    return result;
  }

  uri = (name) => pathToFileURL(join(this.folder, name)).href;

  write(name, text) {
    writeFileSync(join(this.folder, name), text);
  }

  async open(name, text, languageId = "yaml") {
    const uri = /^\w+:/.test(name) ? name : this.uri(name);
    this.#documents.set(uri, { version: 1 });
    await this.connection.sendNotification("textDocument/didOpen", {
      textDocument: { uri, languageId, version: 1, text },
    });
    return uri;
  }

  change(uri, changes) {
    const textDocument = { uri, version: ++this.#documents.get(uri).version };
    const contentChanges = typeof changes === "string" ? [{ text: changes }] : changes;
    return this.connection.sendNotification("textDocument/didChange", { textDocument, contentChanges });
  }

  async save(uri, text) {
    if (text !== undefined) await this.change(uri, text);
    await this.connection.sendNotification("textDocument/didSave", { textDocument: { uri } });
  }

  close = (uri) => this.connection.sendNotification("textDocument/didClose", { textDocument: { uri } });

  ask = (feature, uri, more) =>
    this.connection.sendRequest(`textDocument/${feature}`, { textDocument: { uri }, ...more });

  askAt = (feature, uri, line, character, more) => this.ask(feature, uri, { position: { line, character }, ...more });

  hints = async (uri) => (await this.ask("inlayHint", uri, { range: EVERYWHERE }))?.map(({ label }) => label);

  codes = (uri) => (this.diagnostics.get(uri) ?? []).map(({ code }) => code);

  command = (name, ...given) =>
    this.connection.sendRequest("workspace/executeCommand", {
      command: `frontierLens.server.${name}`,
      arguments: given,
    });

  configure(settings) {
    this.settings = settings;
    return this.connection.sendNotification("workspace/didChangeConfiguration", {
      settings: { frontierLens: settings },
    });
  }

  dispose() {
    this.connection.dispose();
    rmSync(this.folder, { recursive: true, force: true });
  }
}

/** The built server in a process of its own. `stop` gives its exit status. */
export function startServer(command = ["dist/server.cjs", "--stdio"]) {
  const child = spawn(process.execPath, command, { stdio: ["pipe", "pipe", "inherit"] });
  const exited = new Promise((resolve) => child.once("exit", resolve));
  const client = new Client(child.stdout, child.stdin);
  async function stop() {
    if (child.exitCode === null && child.signalCode === null) {
      await client.connection.sendRequest("shutdown");
      await client.connection.sendNotification("exit");
    }
    await exited;
    client.dispose();
    return exited;
  }
  return { client, child, exited, stop };
}

/** Simulated monthly returns of assets A0, A1, … that share one factor. */
export function simulatedReturns(assets, months, seed = 1) {
  let state = seed;
  const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const names = Array.from({ length: assets }, (_, i) => `A${i}`);
  const rows = Array.from({ length: months }, (_, t) => {
    const market = 0.04 * normal();
    const returns = names.map((_, i) => 0.004 + (0.006 * i) / assets + market + 0.05 * normal());
    return [
      `${1980 + Math.floor(t / 12)}-${String((t % 12) + 1).padStart(2, "0")}`,
      ...returns.map((r) => r.toFixed(5)),
    ];
  });
  return `${[["date", ...names], ...rows].join("\n")}\n`;
}
