import { randomBytes } from "node:crypto";
import { posix } from "node:path";
import {
  type Disposable,
  EventEmitter,
  type FileRenameEvent,
  Uri,
  ViewColumn,
  type Webview,
  type WebviewPanel,
  window,
  workspace,
} from "vscode";
import { type PageRequest, parseFromPage, type ToPage } from "../report/messages.js";
import { reporting } from "./notify.js";
import type { Server } from "./server.js";
import { activeStrategy, sameUri } from "./strategies.js";

const VIEW_TYPE = "frontierLens.report";

function pageHtml(webview: Webview, dist: Uri): string {
  const nonce = randomBytes(16).toString("base64");
  const link = (name: string) => webview.asWebviewUri(Uri.joinPath(dist, name)).toString();
  const policy = `default-src 'none'; script-src 'nonce-${nonce}'; style-src ${webview.cspSource}; base-uri 'none'; form-action 'none'`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="stylesheet" href="${link("report.css")}">
</head>
<body><script nonce="${nonce}" src="${link("report.js")}"></script></body>
</html>`;
}

function keptUri(state: unknown): Uri | undefined {
  const uri = typeof state === "object" && state !== null && "uri" in state && state.uri;
  return typeof uri === "string" && /^(file|untitled):/.test(uri) ? Uri.parse(uri) : undefined;
}

/** The one report panel. It shows the strategy that was last in the editor. */
export class Panel {
  private readonly changed = new EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly subscriptions: Disposable[];
  private shown?: { panel: WebviewPanel; uri: Uri };

  constructor(
    private readonly home: Uri,
    private readonly server: Server,
    private readonly answer: (uri: Uri, request: PageRequest) => Promise<unknown>,
  ) {
    this.subscriptions = [
      this.changed,
      server.onDidChange(({ uri, part }) => sameUri(uri, this.strategy) && this.send(part)),
      window.onDidChangeActiveTextEditor(() => this.follow(activeStrategy())),
      workspace.onDidRenameFiles((event) => this.followRename(event)),
      workspace.onDidGrantWorkspaceTrust(() => this.send("report")),
      window.registerWebviewPanelSerializer(VIEW_TYPE, {
        deserializeWebviewPanel: async (panel, state: unknown) => {
          const uri = activeStrategy() ?? keptUri(state);
          if (uri && !this.shown) this.adopt(panel, uri);
          else panel.dispose();
        },
      }),
    ];
  }

  get strategy(): Uri | undefined {
    return this.shown?.uri;
  }

  get isActive(): boolean {
    return this.shown?.panel.active ?? false;
  }

  /** Beside the editor, which keeps the keyboard. */
  show(uri: Uri): void {
    if (this.shown) {
      const { panel } = this.shown;
      const covers = panel.viewColumn === window.activeTextEditor?.viewColumn;
      this.follow(uri);
      if (!panel.visible) panel.reveal(covers ? ViewColumn.Beside : undefined, true);
    } else {
      const place = { viewColumn: ViewColumn.Beside, preserveFocus: true };
      this.adopt(window.createWebviewPanel(VIEW_TYPE, "Report", place, { enableFindWidget: true }), uri);
    }
  }

  dispose(): void {
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  private adopt(panel: WebviewPanel, uri: Uri): void {
    const dist = Uri.joinPath(this.home, "dist");
    panel.iconPath = Uri.joinPath(this.home, "media", "strategy.svg");
    panel.webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [dist] };
    panel.webview.onDidReceiveMessage((message: unknown) => reporting(() => this.receive(message)));
    panel.onDidChangeViewState(() => this.changed.fire());
    panel.onDidDispose(() => {
      this.shown = undefined;
      this.changed.fire();
    });
    panel.webview.html = pageHtml(panel.webview, dist);
    this.point(panel, uri);
  }

  private point(panel: WebviewPanel, uri: Uri): void {
    this.shown = { panel, uri };
    panel.title = `Report: ${posix.basename(uri.path).replace(/\.strategy\.ya?ml$/, "")}`;
    this.send("report");
    this.changed.fire();
  }

  private follow(uri: Uri | undefined): void {
    if (this.shown && uri && !sameUri(uri, this.shown.uri)) this.point(this.shown.panel, uri);
  }

  private followRename({ files }: FileRenameEvent): void {
    const path = this.strategy?.path ?? "";
    const moved = files.find(({ oldUri }) => path === oldUri.path || path.startsWith(`${oldUri.path}/`));
    if (moved) this.follow(moved.newUri.with({ path: moved.newUri.path + path.slice(moved.oldUri.path.length) }));
  }

  /** A hidden page has been thrown away. It says `ready` when it is back, and then gets everything. */
  private send(part: "report" | "status"): void {
    if (!this.shown?.panel.visible) return;
    const uri = this.shown.uri.toString();
    const { report, status } = this.server.about(this.shown.uri);
    const message: ToPage =
      part === "report"
        ? { type: part, uri, report, status, trusted: workspace.isTrusted }
        : { type: part, uri, status };
    void this.shown.panel.webview.postMessage(message);
  }

  private async receive(raw: unknown): Promise<void> {
    const message = parseFromPage(raw);
    const uri = this.strategy;
    if (!message || !uri) return;
    if (message.type === "ready") {
      this.send("report");
      // After a reload the file may not be open, and the server follows open files only.
      if (uri.scheme === "file")
        await workspace.openTextDocument(uri).then(undefined, () => this.shown?.panel.dispose());
    } else if (message.uri === uri.toString()) {
      await this.answer(uri, message);
    }
  }
}
