// What each command, and each button of the report, does.
import { commands, Disposable, type ExtensionContext, Position, Selection, type Uri, window } from "vscode";
import type { Choice } from "../../server/src/contract/protocol.js";
import type { Action, PageRequest } from "../report/messages.js";
import { Downloads } from "./downloads.js";
import { exportCsv, exportFile, exportHtml } from "./exports.js";
import { strategyFromData, strategyFromTickers } from "./new-strategy.js";
import { mayReadData, reporting } from "./notify.js";
import type { Panel } from "./panel.js";
import { copyOfSample, offerDownload } from "./samples.js";
import type { Server } from "./server.js";
import { activeStrategy, asUri, isStrategy, pickStrategy, sameUri, showStrategy } from "./strategies.js";

type Study = "optimize" | "backtest" | "simulate";

/** The server knows open files only. */
async function ensureOpen(uri: Uri): Promise<void> {
  const visible = window.visibleTextEditors.find(({ document }) => sameUri(document.uri, uri));
  const { document } = visible ?? (await showStrategy(uri));
  if (!isStrategy(document)) throw new Error("That file is not a strategy. Name it *.strategy.yaml.");
}

export function registerCommands(context: ExtensionContext, server: Server, panel: Panel): Disposable {
  const downloads = new Downloads(context);

  async function showReport(uri: Uri): Promise<void> {
    await ensureOpen(uri);
    panel.show(uri);
  }

  const study = (name: Study) => async (uri: Uri) => {
    if (!mayReadData()) return;
    await showReport(uri);
    await server.run(name, uri);
  };

  const onStrategy: Record<Action | "showReport" | "exportCsv" | "refreshPrices", (uri: Uri) => Promise<void>> = {
    optimize: study("optimize"),
    backtest: study("backtest"),
    simulate: study("simulate"),
    showReport,
    cancel: (uri) => server.run("cancel", uri),
    exportCsv: (uri) => exportCsv(server, uri),
    exportHtml: (uri) => exportHtml(server, uri),
    async refreshPrices(uri) {
      if (mayReadData()) await downloads.refresh(uri);
    },
    async addBacktest(uri) {
      if (!mayReadData()) return;
      await ensureOpen(uri);
      await server.run("addBacktest", uri);
    },
  };

  async function begin(uri: Uri | undefined, first: Study = "optimize"): Promise<void> {
    if (!uri) return;
    await showStrategy(uri);
    await onStrategy[first](uri);
  }

  async function openSample(name: unknown): Promise<void> {
    const sample = await copyOfSample(context, name);
    if (!sample) return;
    await begin(sample.uri, sample.study);
    if (sample.download && server.about(sample.uri).status?.errors) void offerDownload(sample);
  }

  const others: Record<string, (argument: unknown) => unknown> = {
    newStrategy: async (data) => mayReadData() && begin(await strategyFromData(server, downloads, asUri(data))),
    newStrategyFromTickers: async (folder) =>
      mayReadData() && begin(await strategyFromTickers(server, downloads, asUri(folder)?.fsPath)),
    setTiingoKey: () => downloads.setKey(),
    openSample,
    restartServer: () => server.restart(),
  };

  const withStrategy = (act: (uri: Uri) => Promise<void>) => async (argument: unknown) => {
    const uri = asUri(argument) ?? activeStrategy() ?? panel.strategy ?? (await pickStrategy());
    if (uri) await act(uri);
  };
  const register = (name: string, act: (argument: unknown) => unknown) =>
    commands.registerCommand(`frontierLens.${name}`, (argument: unknown) => reporting(() => act(argument)));
  return Disposable.from(
    ...Object.entries(onStrategy).map(([name, act]) => register(name, withStrategy(act))),
    ...Object.entries(others).map(([name, act]) => register(name, act)),
  );
}

export async function answerPage(server: Server, uri: Uri, request: PageRequest): Promise<void> {
  switch (request.type) {
    case "run":
      return commands.executeCommand(`frontierLens.${request.action}`, uri);
    case "save":
      return exportFile(server, uri, request);
    case "writeChoice": {
      const { method, lambda, level, target } = request;
      // The editor takes the keyboard, so that Undo takes the edit back.
      await showStrategy(uri);
      return server.run("writeChoice", uri, { method, lambda, level, target } satisfies Choice);
    }
    case "useMethod":
      await showStrategy(uri);
      return server.run("useMethod", uri, request.method);
    case "reveal": {
      const editor = await showStrategy(uri);
      const place = editor.document.validatePosition(new Position(request.line - 1, request.column - 1));
      editor.selection = new Selection(place, place);
      return editor.revealRange(editor.selection);
    }
  }
}
