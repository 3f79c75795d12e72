// What a command is given.
import { existsSync } from "node:fs";
import { isDataFileName } from "../data/formats/file-names.js";
import type { Study } from "../jobs/requests.js";

/** The studies that have a command of their own. */
export type Shown = Exclude<Study, "validate">;

/** The command was given in a way that cannot work: exit status 2. */
export class WrongUsage extends Error {}

export const EXPORTS = ["csv", "trades", "weights", "html"] as const;

export type Export = (typeof EXPORTS)[number];

export type Flags = { json?: boolean; all?: boolean; strict?: boolean; inSample?: boolean; threads?: number } & Partial<
  Record<Export, string>
>;

/** Such a word is never sent to a provider as a ticker, whether or not the file is there. A folder called VTI is no bar to that ticker. */
export const looksLikePath = (word: string): boolean =>
  isDataFileName(word) ||
  /\.ya?ml$|^(\.{0,2}|~|[a-z]:)[\\/]/i.test(word) ||
  (/[a-z\\/]/.test(word) && existsSync(word));
