import { CancellationError, commands, window, workspace } from "vscode";

/** Notifications turn `[text](command:…)` into a link, and messages quote users' names. */
export const inert = (text: string): string => text.replaceAll("](", "]\u200B(").replace(/\p{Cc}/gu, " ");

/** Runs what a user asked for, and tells them if it fails. */
export async function reporting(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (error instanceof CancellationError) return;
    void window.showErrorMessage(inert(error instanceof Error ? error.message : String(error)));
  }
}

export const MANAGE_TRUST = "workbench.trust.manage";

/** False, with an offer to change that, in a workspace that is not trusted. */
export function mayReadData(): boolean {
  if (workspace.isTrusted) return true;
  void window
    .showWarningMessage(
      "Frontier Lens reads no data, and downloads none, in a workspace that is not trusted.",
      "Manage Workspace Trust",
    )
    .then((choice) => choice && commands.executeCommand(MANAGE_TRUST));
  return false;
}
