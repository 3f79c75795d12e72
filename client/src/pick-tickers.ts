// The questions before the first download of a new strategy. Each gives undefined if the user backs out.
import { window, workspace } from "vscode";
import type { DownloadOffer, TickerChoice } from "../../server/src/contract/protocol.js";
import { listOf } from "../../server/src/contract/wording.js";
import { inert } from "./notify.js";

const TITLE = "New strategy from tickers";
const PROVIDERS = [
  { label: "Yahoo Finance", description: "no key; unofficial, and for personal use", provider: "yahoo" },
  { label: "Tiingo", description: "with your own key; American and Chinese listings", provider: "tiingo" },
] as const;

function promptFor(offer: DownloadOffer | undefined): string {
  if (!offer) return "Two or more, such as VTI VXUS BND. Outside America, add the exchange: VOD.L, SAP.DE.";
  const lacking = offer.others.length > 0 ? ` Add a ticker, such as VOD.L, for any of ${listOf(offer.others, 8)}.` : "";
  return inert(`These positions have no histories here. Download them?${lacking}`);
}

export async function pickTickers(typed: string, offer?: DownloadOffer): Promise<TickerChoice | undefined> {
  const tickers = await window.showInputBox({
    title: TITLE,
    prompt: promptFor(offer),
    value: typed,
    ignoreFocusOut: true,
  });
  if (!tickers?.trim()) return undefined;
  const picked = await window.showQuickPick(PROVIDERS, { title: TITLE, placeHolder: "Download the prices from" });
  return picked && { tickers, provider: picked.provider, currency: offer?.currency };
}

export async function pickFolder(): Promise<string | undefined> {
  const open = (workspace.workspaceFolders ?? []).filter(({ uri }) => uri.scheme === "file");
  if (open.length === 1) return open[0].uri.fsPath;
  if (open.length > 1)
    return (await window.showWorkspaceFolderPick({ placeHolder: "Where should it go?" }))?.uri.fsPath;
  const dialog = { title: TITLE, canSelectFiles: false, canSelectFolders: true, openLabel: "Put the strategy here" };
  return (await window.showOpenDialog(dialog))?.[0].fsPath;
}
