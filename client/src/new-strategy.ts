import { stat, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { ProgressLocation, Uri, window, workspace } from "vscode";
import type { Server } from "./server.js";
import { filesInWorkspace, sameUri } from "./strategies.js";

const EXTENSIONS = ["csv", "tsv", "txt", "xlsx", "xls", "parquet", "json", "jsonl", "gz", "zip"];
const ENDINGS = new RegExp(`(\\.(${EXTENSIONS.join("|")}))+$`, "i");
const TITLE = "New strategy from data";

async function browse(folder: boolean): Promise<Uri | undefined> {
  const filters = folder ? undefined : { "Prices, returns or positions": EXTENSIONS, "All files": ["*"] };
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
    { title: TITLE, placeHolder: "Choose a file of prices or returns, or your broker's positions" },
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

/** Writes a working strategy beside a data file or a folder of them. */
export async function newStrategy(server: Server, given: Uri | undefined): Promise<Uri | undefined> {
  const data = given ?? (await pickData());
  if (!data) return undefined;
  if (data.scheme !== "file") throw new Error("Choose data on the machine that holds the workspace.");
  const isFolder = (await stat(data.fsPath)).isDirectory();
  // Beside a workspace's own folder, the strategy would be out of sight.
  const isRoot = workspace.workspaceFolders?.some(({ uri }) => sameUri(uri, data));
  const folder = isRoot ? data.fsPath : dirname(data.fsPath);
  const name = basename(data.fsPath);
  const text = await window.withProgress({ location: ProgressLocation.Window, title: "Reading the data" }, () =>
    server.starter(data, Uri.file(folder)),
  );
  // A broker may name its export after the account, and a strategy's name is the title of its reports.
  const isPositions = /^holdings:\n.*/m.exec(text)?.[0].includes(name);
  const stem = isFolder ? name : isPositions ? "" : name.replace(ENDINGS, "");
  return createNew(folder, stem || "portfolio", text);
}
