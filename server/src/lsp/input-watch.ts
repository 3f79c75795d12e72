// Notices when a strategy's data changes. It polls, since that alone works in every client, outside the workspace,
// on network drives, and for files and folders that do not exist yet.
import { stat } from "node:fs/promises";
import { pathsOf } from "../editor/sites.js";
import { expandGlobAsync, parseGlob } from "../jobs/globs.js";
import type { StrategyDocument } from "../strategy/syntax/document.js";
import { dataPath } from "./locations.js";

const POLL_MS = 400;
/** Looking takes at most this share of the time, however many files there are. */
const DUTY = 0.05;

/** The paths and globs that a strategy names. They are known before the engine reads them, so no change slips by. */
export const declaredInputs = (document: StrategyDocument, folder: string): string[] =>
  pathsOf(document).map(({ file }) => dataPath(folder, file));

async function fileStamp(file: string): Promise<string | undefined> {
  const found = await stat(file, { bigint: true }).catch(() => undefined);
  // A folder's times change with every save of a file in it.
  return found && (found.isFile() ? `${found.ino} ${found.size} ${found.mtimeNs} ${found.ctimeNs}` : "not a file");
}

async function stampOf(input: string): Promise<string> {
  const literal = await fileStamp(input);
  const glob = literal === undefined ? parseGlob(input) : undefined;
  if (!glob) return literal ?? "";
  const files = await expandGlobAsync(glob).catch(() => undefined);
  if (!files) return "past a limit";
  return (await Promise.all(files.map(async (file) => `${file} ${await fileStamp(file)}`))).join("\n");
}

export class InputWatch {
  private stamps = new Map<string, string>();
  private current: Promise<void> = Promise.resolve();
  private next?: Promise<void>;
  private timer?: NodeJS.Timeout;
  private stopped = false;

  constructor(
    private readonly inputs: () => string[],
    private readonly onChange: () => void,
  ) {}

  /** Compares each input with how it was last seen. Calls that arrive during a look share the next one. */
  look(): Promise<void> {
    return (this.next ??= this.current.then(() => {
      this.next = undefined;
      return (this.current = this.scan());
    }));
  }

  stop(): void {
    this.stopped = true;
    clearTimeout(this.timer);
  }

  private async scan(): Promise<void> {
    clearTimeout(this.timer);
    const started = performance.now();
    const seen = await Promise.all(this.inputs().map(async (input) => [input, await stampOf(input)] as const));
    if (this.stopped) return;
    const hasChanged = seen.some(([input, stamp]) => (this.stamps.get(input) ?? stamp) !== stamp);
    this.stamps = new Map(seen);
    const pause = Math.max(POLL_MS, (performance.now() - started) / DUTY);
    this.timer = setTimeout(() => void this.look(), pause).unref();
    if (hasChanged) this.onChange();
  }
}
