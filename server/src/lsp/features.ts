// The requests that the editor's functions answer. None of them waits for the engine.
import { CodeActionKind, CompletionTriggerKind, LSPErrorCodes, ResponseError } from "vscode-languageserver";
import type { Connection, Position, TextDocumentIdentifier } from "vscode-languageserver";
import { downloadLenses, lensesOf, quickFixes } from "../editor/actions.js";
import { completionsAt } from "../editor/completion/complete.js";
import { hintsOf } from "../editor/hints/hints.js";
import { hoverAt } from "../editor/hover/hover.js";
import { definitionsAt, linksOf, outlineOf, referencesAt, renameGroup, renameTarget } from "../editor/navigation.js";
import { touches } from "../editor/sites.js";
import { markup } from "./convert.js";
import { folderLister } from "./locations.js";
import type { Host, OpenStrategy } from "./open-strategy.js";

export type Lookup = (uri: unknown) => OpenStrategy | undefined;

export const declined = (reason: string) => new ResponseError<void>(LSPErrorCodes.RequestFailed, reason);

export function serveFeatures(connection: Connection, host: Pick<Host, "client" | "settings">, lookup: Lookup): void {
  const { client } = host;
  /** A document that is not a strategy gets null. */
  const about =
    <Params extends { textDocument: TextDocumentIdentifier; position?: Position }, Result>(
      answer: (strategy: OpenStrategy, offset: number, params: Params) => Result | undefined,
    ) =>
    (params: Params) => {
      const strategy = lookup(params.textDocument.uri);
      const offset = strategy && params.position ? strategy.convert.text.offsetAt(params.position) : 0;
      return (strategy && answer(strategy, offset, params)) ?? null;
    };

  connection.onHover(
    about(({ session, convert }, offset) => {
      const hover = hoverAt(session.analysis, offset);
      return hover && { contents: markup(hover.blocks, client.markdownHovers), range: convert.range(hover.span) };
    }),
  );

  connection.languages.inlayHint.on(
    about(async ({ session, convert }, _, { range }) => {
      if (!(await host.settings()).inlayHints) return [];
      const visible = convert.span(range);
      return hintsOf(session.analysis)
        .filter(({ offset }) => touches(visible, offset))
        .map((hint) => convert.hint(hint));
    }),
  );

  connection.onCompletion(
    about(async ({ session, convert }, offset, { context }) => {
      const { analysis, dataFolder } = session;
      // A space opens the list only where something must follow it.
      const isSpace =
        context?.triggerKind === CompletionTriggerKind.TriggerCharacter && context.triggerCharacter === " ";
      if (isSpace && !/[:,{+*-]/.test(analysis.document.text[offset - 2] ?? "")) return [];
      const items = await completionsAt(analysis, offset, folderLister(dataFolder));
      if (session.document !== analysis.document)
        return new ResponseError<void>(LSPErrorCodes.ContentModified, "The text changed.");
      return items.map((item, position) => convert.completion(item, position));
    }),
  );

  connection.onCodeAction(
    about(({ session: { document, findings }, convert }, _, { range, context: { only } }) => {
      if (only && !only.some((kind) => kind === CodeActionKind.QuickFix || kind === CodeActionKind.Empty)) return [];
      return quickFixes(document, findings, convert.span(range)).map((fix) => convert.action(document, fix));
    }),
  );

  connection.onCodeLens(
    about(({ session, convert }) => {
      if (session.dataFolder === undefined) return [];
      return lensesOf(session.analysis, session.runs.running?.study ?? null)
        .filter(({ action }) => action !== "addBacktest" || client.applyEdit)
        .concat(client.reportPanel && session.home.file ? downloadLenses(session.document, session.findings) : [])
        .map((lens) => convert.lens(lens));
    }),
  );

  connection.onDefinition(
    about(({ session, convert }, offset) => {
      const places = definitionsAt(session.analysis, offset).flatMap(
        (target) => ("span" in target ? convert.location(target.span) : convert.fileLocation(target)) ?? [],
      );
      return places.length > 1 ? places : places.at(0);
    }),
  );

  connection.onReferences(
    about(({ session, convert }, offset, { context }) =>
      referencesAt(session.document, offset)
        .filter(({ kind }) => context.includeDeclaration || !kind.endsWith("definition"))
        .map(({ span }) => convert.location(span)),
    ),
  );

  connection.onDocumentHighlight(
    about(({ session, convert }, offset) =>
      referencesAt(session.document, offset).map(({ span }) => ({ range: convert.range(span) })),
    ),
  );

  connection.onPrepareRename(
    about(({ session, convert }, offset) => {
      const target = renameTarget(session.document, offset);
      return "reason" in target
        ? declined(target.reason)
        : { range: convert.range(target.span), placeholder: target.name };
    }),
  );

  connection.onRenameRequest(
    about(({ session, convert }, offset, { newName }) => {
      const changes = renameGroup(session.analysis, offset, newName);
      return "reason" in changes ? declined(changes.reason) : convert.edit(changes);
    }),
  );

  connection.onDocumentSymbol(
    about(({ session, convert }) => {
      const outline = outlineOf(session.document);
      return client.nestedSymbols ? convert.symbols(outline) : convert.flatSymbols(outline);
    }),
  );

  connection.onDocumentLinks(
    about(({ session, convert }) =>
      linksOf(session.document).flatMap(({ span, file }) => {
        const target = convert.fileLocation({ file, line: 1 })?.uri;
        return target ? [{ range: convert.range(span), target }] : [];
      }),
    ),
  );
}
