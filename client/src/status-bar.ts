import { Disposable, StatusBarAlignment, ThemeColor, window, workspace } from "vscode";
import { count, sentences } from "../../server/src/contract/wording.js";
import { SHOW_REPORT_COMMAND, type Status } from "../../server/src/contract/protocol.js";
import { DOING } from "../report/messages.js";
import { MANAGE_TRUST } from "./notify.js";
import type { Panel } from "./panel.js";
import type { Server } from "./server.js";
import { activeStrategy } from "./strategies.js";

interface Look {
  icon: string;
  text: string;
  tooltip: string;
  command: string;
  alarm?: boolean;
}

function lookOf(status: Status | null, hasFailed: boolean): Look {
  const look = (icon: string, text: string, tooltip: string, command: string) => ({ icon, text, tooltip, command });
  if (hasFailed) {
    const tooltip = "The language server has stopped. Click to restart it.";
    return { ...look("warning", "Frontier Lens stopped", tooltip, "frontierLens.restartServer"), alarm: true };
  }
  if (!workspace.isTrusted) {
    return look("shield", "Not trusted", "No data is read until you trust this workspace.", MANAGE_TRUST);
  }
  if (status?.running) {
    const share = status.progress === null ? "" : ` ${Math.floor(100 * status.progress)}%`;
    return look("sync~spin", DOING[status.running] + share, "Click to cancel.", "frontierLens.cancel");
  }
  if (status?.errors) {
    return look(
      "error",
      count(status.errors, "error"),
      "Click to see the problems.",
      "workbench.actions.view.problems",
    );
  }
  if (!status?.summary) return look("play", "Optimize", "Click to compute the portfolio.", "frontierLens.optimize");
  if (!status.stale)
    return look(
      "graph-line",
      status.summary,
      sentences(status.verdict, "Click to open the report."),
      SHOW_REPORT_COMMAND,
    );
  const tooltip = "The file or its data has changed. Click to compute again.";
  return look("history", `${status.summary} (out of date)`, tooltip, "frontierLens.optimize");
}

/** The state of the strategy in front, whether its file or its report has the focus. */
export function statusBar(server: Server, panel: Panel): Disposable {
  const item = window.createStatusBarItem("status", StatusBarAlignment.Left, 0);
  item.name = "Frontier Lens";

  function refresh(): void {
    const uri = activeStrategy() ?? (panel.isActive ? panel.strategy : undefined);
    if (!uri) return item.hide();
    const { icon, text, tooltip, command, alarm } = lookOf(server.about(uri).status, server.hasFailed);
    item.text = `$(${icon}) ${text.replaceAll("$(", "\\$(")}`;
    item.tooltip = `Frontier Lens. ${tooltip}`;
    item.accessibilityInformation = { label: `Frontier Lens: ${text}. ${tooltip}`, role: "button" };
    item.backgroundColor = alarm ? new ThemeColor("statusBarItem.warningBackground") : undefined;
    // A command with arguments gets a temporary name, which the next refresh would withdraw under a click.
    item.command = command;
    item.show();
  }

  refresh();
  const events = [
    server.onDidChange,
    server.onDidChangeState,
    panel.onDidChange,
    window.onDidChangeActiveTextEditor,
    // A change of language closes and opens the document.
    workspace.onDidOpenTextDocument,
  ];
  return Disposable.from(item, ...events.map((event) => event(refresh)));
}
