// The life of one connection: its settings, its engine and its open strategies.
import { DidChangeConfigurationNotification, TextDocuments, type Connection } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { URI } from "vscode-uri";
import type { Engine } from "../jobs/requests.js";
import { valueAt } from "../strategy/syntax/schema.js";
import { capabilitiesFor, clientOf, settingsOf, type Client } from "./client.js";
import { serveCommands } from "./commands.js";
import { serveFeatures } from "./features.js";
import { homeOf, isStrategy, rootOf } from "./locations.js";
import { OpenStrategy, type Host } from "./open-strategy.js";

type StartEngine = (options: { threads: number }) => Engine;

const SECTION = "frontierLens";

/** Clients spell one URI in several ways, such as c%3A and C:. */
const keyOf = (uri: string) => URI.parse(uri).toString();

class Server implements Host {
  private readonly strategies = new Map<string, OpenStrategy>();
  private current = Promise.resolve(settingsOf(undefined));
  private started?: { engine: Engine; threads: number };
  private readonly refreshing = new Set<string>();
  private stopped = false;

  constructor(
    readonly connection: Connection,
    readonly client: Client,
    private readonly root: string,
    private readonly startEngine: StartEngine,
  ) {}

  readonly settings = () => this.current;

  readonly lookup = (uri: unknown) => (typeof uri === "string" ? this.strategies.get(keyOf(uri)) : undefined);

  /** No thread starts until there is data to read. */
  readonly engine = async (): Promise<Engine> => {
    const { threads } = await this.current;
    if (this.stopped) throw new Error("The server is shutting down.");
    return (this.started ??= { engine: this.startEngine({ threads }), threads }).engine;
  };

  readonly fault = (error: unknown): void => {
    if (!this.stopped) this.connection.console.error(error instanceof Error ? String(error.stack) : String(error));
  };

  /** One request covers every document, so those that come together are sent once. */
  readonly refresh = (what: "hints" | "lenses"): void => {
    const { client, connection, refreshing } = this;
    if (!(what === "hints" ? client.refreshHints : client.refreshLenses) || refreshing.has(what)) return;
    refreshing.add(what);
    setImmediate(() => {
      refreshing.delete(what);
      if (this.stopped) return;
      connection.sendRequest(`workspace/${what === "hints" ? "inlayHint" : "codeLens"}/refresh`).catch(this.fault);
    });
  };

  /** A client is asked for its settings if it can be; another one sends them along. */
  async configure(pushed?: unknown): Promise<void> {
    const sent = valueAt(pushed, [SECTION]);
    const asked = this.client.configuration ? this.connection.workspace.getConfiguration(SECTION) : undefined;
    const before = this.current;
    this.current = Promise.resolve(asked).then(
      (section: unknown) => settingsOf(section ?? sent),
      () => settingsOf(sent),
    );
    const [old, settings] = await Promise.all([before, this.current]);
    if (old.inlayHints !== settings.inlayHints) this.refresh("hints");
    const replaced = this.started?.threads === settings.threads ? undefined : this.started;
    if (replaced) this.started = undefined;
    for (const { session } of this.strategies.values()) {
      if (replaced) session.restart();
      if (settings.runOnSave && !old.runOnSave) session.saved();
    }
    await replaced?.engine.dispose();
  }

  open(text: TextDocument): void {
    if (this.stopped || !isStrategy(text)) return;
    this.lookup(text.uri)?.stop();
    const strategy = new OpenStrategy(text, homeOf(text.uri, this.root), this);
    this.strategies.set(keyOf(text.uri), strategy);
    strategy.session.opened();
  }

  close({ uri }: TextDocument): void {
    this.lookup(uri)?.stop();
    if (this.strategies.delete(keyOf(uri))) this.connection.sendDiagnostics({ uri, diagnostics: [] }).catch(this.fault);
  }

  async shutdown(): Promise<void> {
    this.stopped = true;
    for (const strategy of this.strategies.values()) strategy.stop();
    this.strategies.clear();
    await this.started?.engine.dispose();
  }
}

export function serve(connection: Connection, startEngine: StartEngine): void {
  const documents = new TextDocuments(TextDocument);
  connection.onInitialize((params) => {
    const client = clientOf(params);
    const server = new Server(connection, client, rootOf(params), startEngine);
    const { lookup, fault } = server;
    documents.onDidOpen(({ document }) => server.open(document));
    documents.onDidChangeContent(({ document }) => lookup(document.uri)?.session.edited(document.getText()));
    documents.onDidSave(({ document }) => lookup(document.uri)?.session.saved());
    documents.onDidClose(({ document }) => server.close(document));
    connection.onInitialized(() => {
      server.configure().catch(fault);
      if (!client.watchesConfiguration) return;
      connection.client.register(DidChangeConfigurationNotification.type, { section: SECTION }).catch(fault);
    });
    connection.onDidChangeConfiguration(({ settings }) => void server.configure(settings).catch(fault));
    connection.onShutdown(() => server.shutdown());
    serveFeatures(connection, server, lookup);
    serveCommands(server, lookup);
    return { capabilities: capabilitiesFor(client), serverInfo: { name: "Frontier Lens" } };
  });
  documents.listen(connection);
  connection.listen();
}
