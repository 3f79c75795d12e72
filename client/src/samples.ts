// The user's own copy of a sample.
import { cp, readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { env, type ExtensionContext, Uri, window, workspace } from "vscode";
import type { Status } from "../../server/src/contract/protocol.js";
import { inert } from "./notify.js";

const ENDING = ".strategy.yaml";
const FIRST = "first-portfolio";
/** The copies get a folder of their own, so that none of them reads a user's file that has the name of its data. */
const FOLDER = "frontier-lens-samples";

export interface Sample {
  uri: Uri;
  /** A sample of the paper opens on the study that it reproduces. */
  study: Status["studies"][number];
  /** Which data to fetch and from where, in the words of the sample's own comment. */
  download?: string;
}

async function describe(folder: string, file: string) {
  const text = await readFile(join(folder, file), "utf8");
  const label = file.slice(0, -ENDING.length).replaceAll("\\", "/");
  const reproduces = /^simulation:/m.test(text) ? "simulate" : "backtest";
  const download = /^# Download .*(\r?\n# .*)*/m
    .exec(text)?.[0]
    .replace(/\s*^# /gm, " ")
    .trim();
  return {
    file,
    label,
    description: /^name: *["']?(.*?)["']?$/m.exec(text)?.[1],
    detail: download && "Needs data that you download.",
    study: label.startsWith("paper/") ? reproduces : "optimize",
    download,
  } as const;
}

async function samplesIn(folder: string) {
  const files = (await readdir(folder, { recursive: true })).filter((file) => file.endsWith(ENDING));
  const samples = await Promise.all(files.map((file) => describe(folder, file)));
  const rank = ({ label }: { label: string }) => (label === FIRST ? 0 : label.split("/").length);
  return samples.sort((a, b) => rank(a) - rank(b) || a.label.localeCompare(b.label));
}

async function pickFolder(): Promise<string | undefined> {
  const title = "Where should the samples go?";
  const open = (workspace.workspaceFolders ?? [])
    .filter(({ uri }) => uri.scheme === "file")
    .map(({ name, uri }) => ({ label: name, description: join(uri.fsPath, FOLDER), uri }));
  const elsewhere = { label: "$(folder) Another folder…", alwaysShow: true, uri: undefined };
  const picked = open.length > 0 ? await window.showQuickPick([...open, elsewhere], { title }) : elsewhere;
  if (!picked) return undefined;
  const dialog = { title, canSelectFiles: false, canSelectFolders: true, openLabel: "Copy the samples here" };
  const parent = picked.uri ?? (await window.showOpenDialog(dialog))?.[0];
  return parent && join(parent.fsPath, FOLDER);
}

/**
 * Copies the samples to a folder that the user picks, and replaces no file. The walkthrough names its sample, which
 * then opens without a question, from the extension's own storage.
 */
export async function copyOfSample(context: ExtensionContext, name: unknown): Promise<Sample | undefined> {
  const shipped = context.asAbsolutePath("samples");
  const samples = await samplesIn(shipped);
  const named = samples.find(({ label }) => label === name);
  const sample = named ?? (await window.showQuickPick(samples, { title: "Open a sample", matchOnDescription: true }));
  if (!sample) return undefined;
  const stored = join(context.globalStorageUri.fsPath, `samples-${context.extension.packageJSON.version}`);
  const copies = named && !named.download ? stored : await pickFolder();
  if (copies === undefined) return undefined;
  await cp(shipped, copies, { recursive: true, force: false }).catch((error: NodeJS.ErrnoException) => {
    throw new Error(`Cannot write to ${copies} (${error.code}). Choose a folder that is writable.`, { cause: error });
  });
  return { uri: Uri.file(join(copies, sample.file)), study: sample.study, download: sample.download };
}

export async function offerDownload({ uri, download = "" }: Sample): Promise<void> {
  const page = /https:\/\/\S+[^\s.,]/.exec(download)?.[0];
  const message = `${download} The sample is in ${Uri.joinPath(uri, "..").fsPath}, and runs once the data is there.`;
  const choice = await window.showInformationMessage(inert(message), ...(page ? ["Open the download page"] : []));
  if (page && choice) await env.openExternal(Uri.parse(page));
}
