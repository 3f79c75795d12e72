import { type ExtensionContext, type TextDocument, workspace } from "vscode";
import { answerPage, registerCommands } from "./commands.js";
import { reporting } from "./notify.js";
import { Panel } from "./panel.js";
import { Server } from "./server.js";
import { statusBar } from "./status-bar.js";
import { isStrategy } from "./strategies.js";

let stopServer: (() => Promise<void>) | undefined;

export function activate(context: ExtensionContext): void {
  const server = new Server(context);
  const panel = new Panel(context.extensionUri, server, (uri, request) => answerPage(server, uri, request));
  const serve = (document: TextDocument) => {
    if (isStrategy(document) && !server.hasFailed) void reporting(() => server.start());
  };
  stopServer = () => server.stop();
  context.subscriptions.push(
    panel,
    statusBar(server, panel),
    registerCommands(context, server, panel),
    workspace.onDidOpenTextDocument(serve),
    // The server is told about trust when it starts.
    workspace.onDidGrantWorkspaceTrust(async () => {
      await server.stop();
      workspace.textDocuments.forEach(serve);
    }),
  );
  workspace.textDocuments.forEach(serve);
}

export const deactivate = (): Promise<void> | undefined => stopServer?.();
