// What a command is given.
import type { Study } from "../jobs/requests.js";

/** The studies that have a command of their own. */
export type Shown = Exclude<Study, "validate">;

/** The command was given in a way that cannot work: exit status 2. */
export class WrongUsage extends Error {}

export const EXPORTS = ["csv", "trades", "weights", "html"] as const;

export type Export = (typeof EXPORTS)[number];

export type Flags = { json?: boolean; all?: boolean; threads?: number } & Partial<Record<Export, string>>;
