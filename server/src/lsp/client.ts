// What the client can do, and what it is told that the server can.
import { CodeActionKind, MarkupKind, PositionEncodingKind, TextDocumentSyncKind } from "vscode-languageserver";
import type { InitializeParams, ServerCapabilities } from "vscode-languageserver";
import { valueAt } from "../strategy/syntax/schema.js";
import { SERVER_COMMANDS, type Settings } from "../contract/protocol.js";

/** Formats are listed in the order of the client's preference. */
const prefersMarkdown = (formats: MarkupKind[] | undefined) => formats?.[0] === MarkupKind.Markdown;

export function clientOf({ capabilities, initializationOptions }: InitializeParams) {
  const { textDocument, workspace, window } = capabilities;
  const reportPanel = valueAt(initializationOptions, ["reportPanel"]) === true;
  return {
    trusted: valueAt(initializationOptions, ["trusted"]) !== false,
    reportPanel,
    progress: window?.workDoneProgress === true && !reportPanel,
    markdownHovers: prefersMarkdown(textDocument?.hover?.contentFormat),
    markdownCompletions: prefersMarkdown(textDocument?.completion?.completionItem?.documentationFormat),
    snippets: textDocument?.completion?.completionItem?.snippetSupport === true,
    relatedInformation: textDocument?.publishDiagnostics?.relatedInformation === true,
    codeActionLiterals: textDocument?.codeAction?.codeActionLiteralSupport !== undefined,
    nestedSymbols: textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport === true,
    prepareRename: textDocument?.rename?.prepareSupport === true,
    versionedEdits: workspace?.workspaceEdit?.documentChanges === true,
    applyEdit: workspace?.applyEdit === true,
    configuration: workspace?.configuration === true,
    watchesConfiguration: workspace?.didChangeConfiguration?.dynamicRegistration === true,
    refreshHints: workspace?.inlayHint?.refreshSupport === true,
    refreshLenses: workspace?.codeLens?.refreshSupport === true,
  };
}

export type Client = ReturnType<typeof clientOf>;

export const capabilitiesFor = (client: Client): ServerCapabilities => ({
  // Every client must support UTF-16, whatever it lists, and JavaScript's offsets count in it.
  positionEncoding: PositionEncodingKind.UTF16,
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: { includeText: false } },
  hoverProvider: true,
  inlayHintProvider: true,
  completionProvider: { triggerCharacters: [" ", "/", "[", "(", '"', "'"] },
  codeLensProvider: { resolveProvider: false },
  codeActionProvider: client.codeActionLiterals && { codeActionKinds: [CodeActionKind.QuickFix] },
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  renameProvider: client.prepareRename ? { prepareProvider: true } : true,
  documentSymbolProvider: true,
  documentLinkProvider: { resolveProvider: false },
  executeCommandProvider: { commands: Object.values(SERVER_COMMANDS) },
});

const MOST_THREADS = 256;

/** A setting that is absent or of the wrong type has its default. */
export function settingsOf(section: unknown): Settings {
  const threads = valueAt(section, ["threads"]);
  return {
    runOnSave: valueAt(section, ["runOnSave"]) !== false,
    inlayHints: valueAt(section, ["inlayHints"]) !== false,
    threads: typeof threads === "number" && threads >= 1 ? Math.min(Math.floor(threads), MOST_THREADS) : 0,
  };
}
