// The editor's plain values in the protocol's terms.
import { CodeActionKind, CompletionItemKind, DiagnosticSeverity, InsertTextFormat } from "vscode-languageserver";
import { MarkupKind, Range, SymbolKind } from "vscode-languageserver";
import type * as lsp from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { URI } from "vscode-uri";
import { PANEL_COMMANDS, REFRESH_COMMAND, SERVER_COMMANDS, SHOW_REPORT_COMMAND } from "../contract/protocol.js";
import type { Lens, QuickFix } from "../editor/actions.js";
import type { Completion } from "../editor/completion/item.js";
import type { Change } from "../editor/edits/scalars.js";
import { oneLine } from "../editor/figures.js";
import type { Hint } from "../editor/hints/hints.js";
import type { OutlineEntry } from "../editor/navigation.js";
import { type Block, render } from "../editor/prose.js";
import type { FilePlace, Finding } from "../findings/finding.js";
import type { StrategyDocument } from "../strategy/syntax/document.js";
import type { Span } from "../strategy/syntax/tree.js";
import type { Client } from "./client.js";
import { dataPath } from "./locations.js";

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};

/** Only kinds of the protocol's first version, which every client has. */
const COMPLETION_KINDS = {
  key: CompletionItemKind.Property,
  word: CompletionItemKind.Value,
  series: CompletionItemKind.Variable,
  group: CompletionItemKind.Module,
  column: CompletionItemKind.Field,
  file: CompletionItemKind.File,
  folder: CompletionItemKind.Module,
  snippet: CompletionItemKind.Snippet,
};

const SYMBOL_KINDS = { map: SymbolKind.Module, list: SymbolKind.Array, scalar: SymbolKind.Property };

const LENS_COMMANDS = { ...SERVER_COMMANDS, showReport: SERVER_COMMANDS.optimize, refresh: REFRESH_COMMAND };
const PANEL_LENS_COMMANDS = { ...LENS_COMMANDS, ...PANEL_COMMANDS, showReport: SHOW_REPORT_COMMAND };

export const markup = (blocks: Block[], markdown: boolean): lsp.MarkupContent => ({
  kind: markdown ? MarkupKind.Markdown : MarkupKind.PlainText,
  value: render(blocks, markdown),
});

/** Converts for one document and one client. */
export class Converter {
  constructor(
    readonly text: TextDocument,
    private readonly client: Client,
    private readonly folder: string | undefined,
  ) {}

  range([start, end]: Span): Range {
    return { start: this.text.positionAt(start), end: this.text.positionAt(end) };
  }

  span({ start, end }: Range): Span {
    return [this.text.offsetAt(start), this.text.offsetAt(end)];
  }

  location(span: Span): lsp.Location {
    return { uri: this.text.uri, range: this.range(span) };
  }

  fileLocation({ file, line, column = 1 }: FilePlace): lsp.Location | undefined {
    if (this.folder === undefined) return undefined;
    const [row, character] = [Math.max(0, line - 1), Math.max(0, column - 1)];
    return {
      uri: URI.file(dataPath(this.folder, file)).toString(),
      range: Range.create(row, character, row, character),
    };
  }

  diagnostic(document: StrategyDocument, { code, severity, message, at, origin }: Finding): lsp.Diagnostic {
    const location = origin && this.client.relatedInformation && this.fileLocation(origin);
    return {
      range: this.range(document.rangeOf(at)),
      severity: SEVERITIES[severity],
      code,
      source: "Frontier Lens",
      message: message.split("\n").map(oneLine).join("\n"),
      ...(location && { relatedInformation: [{ location, message: "The row in the data file." }] }),
    };
  }

  /** With the document's version where the client can check it, so that an edit never lands on newer text. */
  edit(changes: Change[]): lsp.WorkspaceEdit {
    const { uri, version } = this.text;
    const edits = changes.map(({ span, text }) => ({ range: this.range(span), newText: text }));
    return this.client.versionedEdits
      ? { documentChanges: [{ textDocument: { uri, version }, edits }] }
      : { changes: { [uri]: edits } };
  }

  action(document: StrategyDocument, { title, finding, changes, preferred }: QuickFix): lsp.CodeAction {
    const diagnostics = [this.diagnostic(document, finding)];
    return { title, kind: CodeActionKind.QuickFix, diagnostics, isPreferred: preferred, edit: this.edit(changes) };
  }

  /** An editor's padding is a hair's width, so an arrow keeps a figure from running into the value before it. */
  hint({ offset, label }: Hint): lsp.InlayHint {
    return { position: this.text.positionAt(offset), label: `→ ${label}`, paddingLeft: true };
  }

  lens({ span, title, action }: Lens): lsp.CodeLens {
    const command = (this.client.reportPanel ? PANEL_LENS_COMMANDS : LENS_COMMANDS)[action];
    return { range: this.range([span[0], span[0]]), command: { title, command, arguments: [this.text.uri] } };
  }

  completion(item: Completion, position: number): lsp.CompletionItem {
    const { label, kind, detail, documentation = [], span, text, snippet, filter, continues } = item;
    const { snippets, markdownCompletions, reportPanel } = this.client;
    const isSnippet = snippets && snippet !== undefined;
    return {
      label: oneLine(label),
      kind: kind === "folder" && reportPanel ? CompletionItemKind.Folder : COMPLETION_KINDS[kind],
      detail: detail && oneLine(detail),
      documentation: documentation.some(Boolean) ? markup(documentation, markdownCompletions) : undefined,
      filterText: filter,
      sortText: String(position).padStart(5, "0"),
      insertTextFormat: isSnippet ? InsertTextFormat.Snippet : InsertTextFormat.PlainText,
      textEdit: { range: this.range(span), newText: isSnippet ? snippet : text },
      command: continues && reportPanel ? { title: "Suggest", command: "editor.action.triggerSuggest" } : undefined,
    };
  }

  symbols(entries: OutlineEntry[]): lsp.DocumentSymbol[] {
    return entries.map(({ name, detail, kind, span, nameSpan, children }) => ({
      name,
      detail,
      kind: SYMBOL_KINDS[kind],
      range: this.range(span),
      selectionRange: this.range(nameSpan),
      children: this.symbols(children),
    }));
  }

  flatSymbols(entries: OutlineEntry[], containerName?: string): lsp.SymbolInformation[] {
    return entries.flatMap(({ name, kind, span, children }) => [
      { name, kind: SYMBOL_KINDS[kind], location: this.location(span), containerName },
      ...this.flatSymbols(children, name),
    ]);
  }
}
