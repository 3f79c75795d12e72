import { stat, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { CancellationError, ProgressLocation, Uri, window, workspace } from "vscode";
import type { DownloadOffer, StarterAnswer, StarterChoices } from "../../server/src/contract/protocol.js";
import type { Downloads } from "./downloads.js";
import { inert } from "./notify.js";
import { pickFolder, pickTickers } from "./pick-tickers.js";
import type { Server } from "./server.js";
import { filesInWorkspace, sameUri } from "./strategies.js";

const EXTENSIONS = ["csv", "tsv", "txt", "xlsx", "xls", "parquet", "json", "jsonl", "gz", "zip"];
const ENDINGS = new RegExp(`(\\.(${EXTENSIONS.join("|")}))+$`, "i");
const PLAIN_NAME = "portfolio";
const TITLE = "New strategy from data";

async function browse(folder: boolean): Promise<Uri | undefined> {
  const filters = folder ? undefined : { "Prices, returns, forecasts or positions": EXTENSIONS, "All files": ["*"] };
  return (
    await window.showOpenDialog({ title: TITLE, canSelectFiles: !folder, canSelectFolders: folder, filters })
  )?.[0];
}

async function pickData(): Promise<Uri | undefined> {
  const spellings = EXTENSIONS.flatMap((extension) => [extension, extension.toUpperCase()]);
  const files = await filesInWorkspace(`**/*.{${spellings.join(",")}}`);
  const inFront = ({ uri }: { uri: Uri }) => Number(sameUri(uri, window.activeTextEditor?.document.uri));
  const picked = await window.showQuickPick(
    [
      ...files.sort((a, b) => inFront(b) - inFront(a)),
      { label: "$(file) Another file…", alwaysShow: true, folder: false },
      { label: "$(folder) A folder with one file for each asset…", alwaysShow: true, folder: true },
    ],
    { title: TITLE, placeHolder: "Choose a file of prices, returns or forecasts, or your broker's positions" },
  );
  return picked && ("uri" in picked ? picked.uri : browse(picked.folder));
}

/** The file system refuses a name that is taken, so no file is replaced even if one appears meanwhile. */
async function createNew(folder: string, stem: string, text: string): Promise<Uri> {
  for (let attempt = 1; ; attempt++) {
    const path = join(folder, `${stem}${attempt === 1 ? "" : `-${attempt}`}.strategy.yaml`);
    try {
      await writeFile(path, text, { flag: "wx" });
      return Uri.file(path);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EEXIST") continue;
      throw new Error(`Cannot write ${path} (${code}). Move the data to a folder that is writable.`, { cause: error });
    }
  }
}

const starter = (server: Server, data: Uri, folder: string, choices: StarterChoices = {}) =>
  window.withProgress({ location: ProgressLocation.Window, title: "Reading the data" }, () =>
    server.starter(data, Uri.file(folder), choices),
  );

function textOf({ text, error }: StarterAnswer): string {
  if (text === undefined) throw new Error(error);
  return text;
}

/** Downloads prices into a folder, and writes a working strategy for them. */
export async function strategyFromTickers(
  server: Server,
  downloads: Downloads,
  given: string | undefined,
  offer?: DownloadOffer,
): Promise<Uri | undefined> {
  const folder = given ?? (await pickFolder());
  if (folder === undefined) return undefined;
  for (let typed = offer?.tickers.join(" ") ?? ""; ;) {
    const choice = await pickTickers(typed, offer);
    if (!choice) return undefined;
    const first = await downloads.firstPrices(choice, folder).catch(async (error: Error) => {
      if (error instanceof CancellationError) throw error;
      // One slip in a long list should not cost the list.
      if (!(await window.showErrorMessage(inert(error.message), "Change the tickers"))) throw new CancellationError();
    });
    typed = choice.tickers;
    if (!first) continue;
    const choices = { data: first.data, positions: offer?.positions };
    return createNew(folder, PLAIN_NAME, textOf(await starter(server, Uri.file(first.files[0].path), folder, choices)));
  }
}

/** Writes a working strategy beside a data file or a folder of them. */
export async function strategyFromData(
  server: Server,
  downloads: Downloads,
  given: Uri | undefined,
): Promise<Uri | undefined> {
  const data = given ?? (await pickData());
  if (!data) return undefined;
  if (data.scheme !== "file") throw new Error("Choose data on the machine that holds the workspace.");
  const isFolder = (await stat(data.fsPath)).isDirectory();
  // Beside a workspace's own folder, the strategy would be out of sight.
  const isRoot = workspace.workspaceFolders?.some(({ uri }) => sameUri(uri, data));
  const folder = isRoot ? data.fsPath : dirname(data.fsPath);
  const name = basename(data.fsPath);
  let answer = await starter(server, data, folder);
  if (answer.offer) return strategyFromTickers(server, downloads, folder, answer.offer);
  if (answer.sheets) {
    const sheets = answer.sheets.map(({ name, description }) => ({ label: name, description }));
    const picked = await window.showQuickPick(sheets, {
      title: TITLE,
      placeHolder: "Which sheet? The likeliest is first",
    });
    if (!picked) return undefined;
    answer = await starter(server, data, folder, { sheet: picked.label });
  }
  const text = textOf(answer);
  // A broker may name its export after the account, and a strategy's name is the title of its reports.
  const isPositions = /^holdings:\n.*/m.exec(text)?.[0].includes(name);
  const stem = isFolder ? name : isPositions ? "" : name.replace(ENDINGS, "");
  return createNew(folder, stem || PLAIN_NAME, text);
}
