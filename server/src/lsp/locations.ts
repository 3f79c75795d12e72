// Which documents are strategies, and where their data is looked for.
import { readdir, readFile, stat } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, isAbsolute, join, resolve } from "node:path";
import type { InitializeParams } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { URI, Utils } from "vscode-uri";
import type { ListFolder } from "../editor/completion/from-data.js";

export const isStrategy = ({ uri, languageId }: TextDocument): boolean =>
  languageId === "frontier-lens" || /\.strategy\.ya?ml$/i.test(URI.parse(uri).path);

export function pathOf(uri: unknown): string | undefined {
  return typeof uri === "string" && /^file:/i.test(uri) ? URI.parse(uri).fsPath : undefined;
}

export const rootOf = ({ workspaceFolders, rootUri }: InitializeParams): string =>
  pathOf(workspaceFolders?.[0]?.uri ?? rootUri) ?? homedir();

/** Where a path in a strategy leads. */
export const dataPath = (folder: string, written: string): string =>
  resolve(folder, written.replace(/^~(?=\/)/, homedir));

export interface Home {
  title: string;
  /** None for a file that was never saved. */
  file?: string;
  /** Where its paths start from. None for a file that is not on this disk, such as an old revision. */
  folder?: string;
}

export function homeOf(written: string, root: string): Home {
  const uri = URI.parse(written);
  const title = Utils.basename(uri);
  if (uri.scheme === "file") return { title, file: uri.fsPath, folder: dirname(uri.fsPath) };
  if (uri.scheme !== "untitled") return { title };
  return { title, folder: isAbsolute(uri.fsPath) ? dirname(uri.fsPath) : root };
}

/** Whether the file holds this text, as it does after the editor has reloaded it. */
export async function isOnDisk(file: string | undefined, text: string): Promise<boolean> {
  const bare = (content: string) => content.replace(/^\uFEFF/, "");
  try {
    const found = file !== undefined && (await stat(file));
    const couldBe = found && found.isFile() && found.size <= Buffer.byteLength(text) + 3;
    return couldBe && bare(await readFile(file, "utf8")) === bare(text);
  } catch {
    return false;
  }
}

const MOST_LISTED = 5000;

export function folderLister(base: string | undefined): ListFolder {
  return async (relative) => {
    if (base === undefined) return [];
    const folder = dataPath(base, relative);
    const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
    return Promise.all(
      entries.slice(0, MOST_LISTED).map(async (entry) => {
        const target = entry.isSymbolicLink() ? await stat(join(folder, entry.name)).catch(() => entry) : entry;
        return { name: entry.name, isFolder: target.isDirectory() };
      }),
    );
  };
}
