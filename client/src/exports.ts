import { homedir } from "node:os";
import { basename, dirname, join } from "node:path";
import { Uri, window, workspace } from "vscode";
import type { Report } from "../../server/src/contract/protocol.js";
import * as tables from "../../server/src/present/csv.js";
import { inert } from "./notify.js";
import type { Server } from "./server.js";

interface Offer {
  name: string;
  format: "csv" | "svg" | "html";
  text: string | Report;
}

/** A file cannot show that its figures were out of date or provisional, so such figures are not exported. */
function finalResults(server: Server, strategy: Uri) {
  const { report, status } = server.about(strategy);
  if (!report || !(report.optimize ?? report.backtest ?? report.simulate)) {
    throw new Error("There are no results to export yet. Run “Optimize portfolio” first.");
  }
  if (!status || status.stale) throw new Error("The results are out of date. Run “Optimize portfolio”, then export.");
  if (report.optimize?.provisional) throw new Error("The results are provisional. Export when the run has finished.");
  return { report, inputs: status.inputs };
}

function suggestedPlace(strategy: Uri, { name, format }: Offer): Uri {
  const saved = strategy.scheme === "file";
  const folder = saved ? dirname(strategy.fsPath) : (workspace.workspaceFolders?.[0]?.uri.fsPath ?? homedir());
  const stem = saved ? basename(strategy.fsPath).replace(/(\.strategy)?\.ya?ml$/, "") : "strategy";
  return Uri.file(join(folder, `${stem}-${name}.${format}`));
}

export async function exportFile(server: Server, strategy: Uri, file: Offer): Promise<void> {
  const { inputs } = finalResults(server, strategy);
  const target = await window.showSaveDialog({
    title: "Export",
    defaultUri: suggestedPlace(strategy, file),
    filters: { [file.format.toUpperCase()]: [file.format] },
  });
  if (!target) return;
  if (target.scheme !== "file") throw new Error("Choose a folder on the machine that holds the workspace.");
  const own = strategy.scheme === "file" ? [strategy.fsPath] : [];
  await server.export({ path: target.fsPath, content: file.text, inputs: [...own, ...inputs] });
  void window.showInformationMessage(inert(`Exported ${workspace.asRelativePath(target)}.`));
}

export async function exportHtml(server: Server, strategy: Uri): Promise<void> {
  const { report } = finalResults(server, strategy);
  await exportFile(server, strategy, { name: "report", format: "html", text: report });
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
    ...offer("Trades", "from the holdings to the portfolio", optimize?.trades, tables.tradesCsv),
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
  await exportFile(server, strategy, { name, format: "csv", text: table.csv() });
}
