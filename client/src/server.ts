import { EventEmitter, type ExtensionContext, Uri, window, workspace } from "vscode";
import { ExecuteCommandRequest, LanguageClient, State, TransportKind } from "vscode-languageclient/node";
import {
  EXPORT,
  type Export,
  type InitializationOptions,
  REPORT,
  type Report,
  SERVER_COMMANDS,
  STARTER,
  type StarterAnswer,
  type StarterChoices,
  STATUS,
  type Status,
} from "../../server/src/contract/protocol.js";
import { isStrategy, STRATEGIES } from "./strategies.js";

interface Known {
  report: Report | null;
  status: Status | null;
}

const NOTHING: Known = { report: null, status: null };
const NAME = "Frontier Lens";

class Client extends LanguageClient {
  /** A request for hints or lenses that a stop overtakes would be shown as "Starting server failed". */
  override handleFailedRequest<T>(...details: Parameters<LanguageClient["handleFailedRequest"]>): T {
    const [, , , defaultValue] = details;
    return (this.isRunning() ? super.handleFailedRequest(...details) : defaultValue) as T;
  }
}

/** The language server, and the last thing that it said about each open strategy. */
export class Server {
  private readonly changed = new EventEmitter<{ uri: Uri; part: keyof Known }>();
  private readonly stateChanged = new EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  readonly onDidChangeState = this.stateChanged.event;

  private readonly known = new Map<string, Known>();
  private readonly log = window.createOutputChannel(NAME, { log: true });
  private client?: LanguageClient;
  private lastChange: Promise<unknown> = Promise.resolve();

  constructor(private readonly context: ExtensionContext) {
    context.subscriptions.push(
      this.changed,
      this.stateChanged,
      workspace.onDidCloseTextDocument(({ uri }) => this.forget(uri.toString())),
    );
  }

  /** It crashed too often to be restarted unasked, or never started. */
  get hasFailed(): boolean {
    return this.client?.state === State.Stopped || this.client?.state === State.StartFailed;
  }

  about(uri: Uri): Known {
    return this.known.get(uri.toString()) ?? NOTHING;
  }

  /** No process runs until there is a strategy to serve. */
  start(): Promise<LanguageClient> {
    return this.inTurn(async () => {
      if (this.hasFailed) this.client = undefined;
      const client = (this.client ??= this.connect());
      await client.start();
      return client;
    });
  }

  stop(): Promise<void> {
    return this.inTurn(async () => {
      const { client } = this;
      this.client = undefined;
      // A server that does not answer is killed by the language client, which then rejects.
      await client?.dispose().catch((error: unknown) => this.log.warn(`The server did not stop cleanly: ${error}`));
    });
  }

  async restart(): Promise<void> {
    await Promise.all([this.stop(), this.start()]);
  }

  async run(command: keyof typeof SERVER_COMMANDS, uri: Uri, ...more: unknown[]): Promise<void> {
    const client = await this.start();
    const params = { command: SERVER_COMMANDS[command], arguments: [uri.toString(), ...more] };
    await client.sendRequest(ExecuteCommandRequest.type, params).catch((error: unknown) => {
      // A restart ends what was running, and that is no fault.
      if (client === this.client) throw error;
    });
  }

  async starter(data: Uri, folder: Uri, options: StarterChoices): Promise<StarterAnswer> {
    const client = await this.start();
    return client.sendRequest(STARTER, { dataUri: data.toString(), folderUri: folder.toString(), options });
  }

  async export(file: Export): Promise<void> {
    const { error } = await (await this.start()).sendRequest<{ error?: string }>(EXPORT, file);
    if (error) throw new Error(error);
  }

  /** A client cannot be stopped while it starts, and its successor cannot start while it holds the commands. */
  private inTurn<T>(change: () => Promise<T>): Promise<T> {
    const done = this.lastChange.then(change, change);
    this.lastChange = done;
    return done;
  }

  private connect(): LanguageClient {
    const run = { module: this.context.asAbsolutePath("dist/server.cjs"), transport: TransportKind.stdio };
    const client = new Client("frontierLens", NAME, run, {
      documentSelector: STRATEGIES,
      outputChannel: this.log,
      initializationOptions: (): InitializationOptions => ({ trusted: workspace.isTrusted, reportPanel: true }),
      synchronize: { configurationSection: "frontierLens" },
    });
    client.onNotification(STATUS, (status: Status) => this.learn(status.uri, "status", status));
    client.onNotification(REPORT, ({ uri, report }: { uri: string; report: Report | null }) =>
      this.learn(uri, "report", report),
    );
    client.onDidChangeState(({ newState }) => {
      if (newState !== State.Running) for (const key of [...this.known.keys()]) this.forget(key);
      this.stateChanged.fire();
    });
    return client;
  }

  private learn<Part extends keyof Known>(written: string, part: Part, value: Known[Part]): void {
    const uri = Uri.parse(written);
    const key = uri.toString();
    // A word on a file that has closed meanwhile would never be corrected.
    if (!workspace.textDocuments.some((open) => open.uri.toString() === key && isStrategy(open))) return;
    this.known.set(key, { ...this.about(uri), [part]: value });
    this.changed.fire({ uri, part });
  }

  private forget(key: string): void {
    if (this.known.delete(key)) this.changed.fire({ uri: Uri.parse(key), part: "status" });
  }
}
