import { cp, readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { type ExtensionContext, Uri, window } from "vscode";

const ENDING = ".strategy.yaml";
const FIRST = "first-portfolio";

async function samplesIn(folder: string) {
  const files = (await readdir(folder, { recursive: true })).filter((file) => file.endsWith(ENDING));
  const samples = await Promise.all(
    files.map(async (file) => ({
      file,
      label: file.slice(0, -ENDING.length).replaceAll("\\", "/"),
      description: /^name: *["']?(.*?)["']?$/m.exec(await readFile(join(folder, file), "utf8"))?.[1],
    })),
  );
  const rank = ({ label }: { label: string }) => (label === FIRST ? 0 : label.split("/").length);
  return samples.sort((a, b) => rank(a) - rank(b) || a.label.localeCompare(b.label));
}

/** The user's own copy of a sample. It lives in the extension's storage, and earlier edits to it are kept. */
export async function copyOfSample(context: ExtensionContext, name: unknown): Promise<Uri | undefined> {
  const shipped = context.asAbsolutePath("samples");
  const samples = await samplesIn(shipped);
  const sample =
    samples.find(({ label }) => label === name) ??
    (await window.showQuickPick(samples, { title: "Open a sample", matchOnDescription: true }));
  if (!sample) return undefined;
  const copies = join(context.globalStorageUri.fsPath, `samples-${context.extension.packageJSON.version}`);
  await cp(shipped, copies, { recursive: true, force: false });
  return Uri.file(join(copies, sample.file));
}
