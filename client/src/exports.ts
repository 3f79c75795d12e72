import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { Uri, window, workspace } from "vscode";
import type { Report } from "../../server/src/contract/protocol.js";
import { sentences } from "../../server/src/contract/wording.js";
import * as tables from "../../server/src/present/csv.js";
import { inert } from "./notify.js";
import type { Server } from "./server.js";

interface Offer {
  name: string;
  format: "csv" | "svg" | "html";
  text?: string;
}

const RUNS = { optimize: "optimization", backtest: "backtest", simulate: "simulation" };

/** A file cannot show that its figures were out of date or provisional, so such figures are not exported. */
function finalResults(server: Server, strategy: Uri) {
  const { report, status } = server.about(strategy);
  if (!report || !(report.optimize ?? report.backtest ?? report.simulate)) {
    throw new Error("There are no results to export yet. Run “Optimize portfolio” first.");
  }
  if (!status || status.stale) throw new Error("The results are out of date. Run “Optimize portfolio”, then export.");
  if (report.optimize?.provisional) throw new Error("The results are provisional. Export when the run has finished.");
  return { report, status };
}

/** The page holds every study, so none may be under way. */
function wholeResults(server: Server, strategy: Uri) {
  const results = finalResults(server, strategy);
  const { running } = results.status;
  if (running) throw new Error(`The ${RUNS[running]} is still running. Export when it has finished, or cancel it.`);
  return results;
}

/** The server notices a change only when it next looks, so the files themselves are compared. */
async function isDataUnchanged(strategy: Uri, { provenance }: Report): Promise<boolean> {
  if (strategy.scheme !== "file") return true;
  for (const { name, sha256 } of provenance?.files ?? []) {
    const bytes = await readFile(resolve(dirname(strategy.fsPath), name)).catch(() => "");
    if (createHash("sha256").update(bytes).digest("hex") !== sha256) return false;
  }
  return true;
}

function suggestedPlace(strategy: Uri, { name, format }: Offer): Uri {
  const saved = strategy.scheme === "file";
  const folder = saved ? dirname(strategy.fsPath) : (workspace.workspaceFolders?.[0]?.uri.fsPath ?? homedir());
  const stem = saved ? basename(strategy.fsPath).replace(/(\.strategy)?\.ya?ml$/, "") : "strategy";
  return Uri.file(join(folder, `${stem}-${name}.${format}`));
}

/** `shown` is the report that the user asked to export from. An offer without a text is the whole page. */
export async function exportFile(
  server: Server,
  strategy: Uri,
  file: Offer,
  shown = finalResults(server, strategy).report,
): Promise<void> {
  const target = await window.showSaveDialog({
    title: "Export",
    defaultUri: suggestedPlace(strategy, file),
    filters: { [file.format.toUpperCase()]: [file.format] },
  });
  if (!target) return;
  if (target.scheme !== "file") throw new Error("Choose a folder on the machine that holds the workspace.");
  const isUnchanged = await isDataUnchanged(strategy, shown);
  if (!isUnchanged || server.about(strategy).report?.provenance?.text !== shown.provenance?.text)
    throw new Error("The strategy or its data has changed, so nothing was exported. Check the results, then export.");
  const isPage = file.text === undefined;
  const { report, status } = (isPage ? wholeResults : finalResults)(server, strategy);
  const own = strategy.scheme === "file" ? [strategy.fsPath] : [];
  await server.export({ path: target.fsPath, content: file.text ?? report, inputs: [...own, ...status.inputs] });
  const lacking = status.studies.filter((study) => isPage && study !== "optimize" && !report[study]);
  const caveat = lacking.map((study) => `It has no ${RUNS[study]}, since that has not been run.`);
  void window.showInformationMessage(inert(sentences(`Exported ${workspace.asRelativePath(target)}.`, ...caveat)));
}

export async function exportHtml(server: Server, strategy: Uri): Promise<void> {
  await exportFile(server, strategy, { name: "report", format: "html" }, wholeResults(server, strategy).report);
}

function tablesOf({ optimize, backtest, simulate }: Report) {
  const offer = <Result>(
    label: string,
    description: string,
    result: Result | undefined,
    csv: (of: Result) => string,
  ) => (result ? [{ label, description, csv: () => csv(result) }] : []);
  return [
    ...offer("Weights", "each method’s chosen portfolio", optimize, tables.weightsCsv),
    ...offer("Trades", "from the holdings to the portfolio", optimize?.trades, (trades) =>
      tables.tradesCsv(trades, optimize?.current),
    ),
    ...offer("Backtest returns", "by period", backtest, tables.backtestReturnsCsv),
    ...offer("Backtest weights", "by rebalance", backtest, tables.backtestWeightsCsv),
    ...offer("Simulation", "each method at each λ", simulate, tables.simulationCsv),
  ];
}

export async function exportCsv(server: Server, strategy: Uri): Promise<void> {
  const { report } = finalResults(server, strategy);
  const offered = tablesOf(report);
  const table = offered.length > 1 ? await window.showQuickPick(offered, { title: "Export which table?" }) : offered[0];
  if (!table) return;
  const name = table.label.toLowerCase().replace(" ", "-");
  await exportFile(server, strategy, { name, format: "csv", text: table.csv() }, report);
}
