// The init command.
import { statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { stemOf } from "../data/formats/file-names.js";
import { LocalEngine } from "../jobs/engine.js";
import { print } from "./terminal.js";
import { WrongUsage } from "./usage.js";

export async function init(dataPath: string, { output }: { output?: string }): Promise<number> {
  const data = resolve(dataPath);
  const isFolder = statSync(data, { throwIfNoEntry: false })?.isDirectory();
  const stem = isFolder ? basename(data) : stemOf(data).replace(/[*?]/g, "");
  const target = resolve(output ?? join(dirname(data), `${stem || "portfolio"}.strategy.yaml`));
  const shown = relative(".", target);
  const { text, findings } = await new LocalEngine().starter(data, dirname(target));
  print(
    process.stderr,
    findings.map(({ severity, code, message }) => `${dataPath}: ${severity} ${code}: ${message}`),
  );
  if (text === undefined) return 1;
  try {
    writeFileSync(target, text, { flag: "wx" });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new WrongUsage(
      `${shown} ${code === "EEXIST" ? "exists already, and is left as it is" : `cannot be written (${code})`}. Name another file with --output.`,
    );
  }
  print(process.stdout, [`Wrote ${shown}. Next: frontier-lens optimize ${/\s/.test(shown) ? `"${shown}"` : shown}`]);
  return 0;
}
