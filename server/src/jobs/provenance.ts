// What a result was computed from, so that a reader of its report can compute it again.
import { basename, relative } from "node:path";
import { version } from "../../../package.json";
import type { Provenance } from "../contract/protocol.js";
import type { StrategyDocument } from "../strategy/syntax/document.js";
import { ROOT_SLOT, valueAt } from "../strategy/syntax/schema.js";
import type { Response } from "./requests.js";

const DEFAULT_SEED = Number(valueAt(ROOT_SLOT.schema, ["properties", "bootstrap", "properties", "seed", "default"]));

/** The day on the user's own calendar. */
function today(): string {
  const now = new Date();
  return new Date(now.getTime() - 60_000 * now.getTimezoneOffset()).toISOString().slice(0, 10);
}

export function provenanceOf(
  { text, strategy }: StrategyDocument,
  folder: string,
  hashes: Response["hashes"] = new Map(),
): Provenance {
  const files = [...hashes].map(([path, sha256]) => ({ name: relative(folder, path).replaceAll("\\", "/"), sha256 }));
  // Some brokers name a download after the account.
  const accountNumbers = basename(strategy?.holdings?.file ?? "").match(/\d{5,}/g) ?? undefined;
  return { accountNumbers, date: today(), version, seed: strategy?.bootstrap?.seed ?? DEFAULT_SEED, text, files };
}
