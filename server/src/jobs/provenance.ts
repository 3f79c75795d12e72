// What a result was computed from, so that its reader can compute it again.
import { basename, relative } from "node:path";
import { version } from "../../../package.json";
import type { Provenance } from "../contract/protocol.js";
import type { Output } from "../contract/results.js";
import type { KeyPath } from "../findings/finding.js";
import type { StrategyDocument } from "../strategy/syntax/document.js";
import { ROOT_SLOT, valueAt } from "../strategy/syntax/schema.js";
import type { Response } from "./requests.js";

const DEFAULT_SEED = Number(valueAt(ROOT_SLOT.schema, ["properties", "bootstrap", "properties", "seed", "default"]));
const COMPACT_DATE = /^20\d\d(0[1-9]|1[0-2])([0-2]\d|3[01])$/;

/** The day on the user's own calendar. */
export function today(): string {
  const now = new Date();
  return new Date(now.getTime() - 60_000 * now.getTimezoneOffset()).toISOString().slice(0, 10);
}

export function provenanceOf(
  { text, strategy, rangeOf }: StrategyDocument,
  folder: string,
  hashes: Response["hashes"] = new Map(),
): Provenance {
  const firstOffset = (places: KeyPath[]) => Math.min(...places.map((path) => rangeOf({ path })[0]));
  const used = [...hashes]
    .map(([path, read]) => ({ path, ...read, offset: firstOffset(read.places) }))
    .sort((a, b) => a.offset - b.offset);
  const files = used.map(({ path, sha256 }) => ({ name: relative(folder, path).replaceAll("\\", "/"), sha256 }));
  // Some brokers name a download after the account.
  const numbers = used
    .filter(({ places }) => places.some(([section]) => section === "holdings"))
    .flatMap(({ path }) => basename(path).match(/\d{5,}/g) ?? [])
    .filter((digits) => !COMPACT_DATE.test(digits));
  const accountNumbers = numbers.length > 0 ? numbers : undefined;
  return { accountNumbers, date: today(), version, seed: strategy?.bootstrap?.seed ?? DEFAULT_SEED, text, files };
}

export const withoutAccountNumbers = (text: string, { accountNumbers = [] }: Partial<Provenance> = {}): string =>
  accountNumbers.reduce((rest, number) => rest.replaceAll(number, "…"), text);

/** The part that every result carries. It has no date, so that the same inputs give the same output. */
export const resultProvenance = (provenance: Provenance): Output["provenance"] => ({
  version: provenance.version,
  seed: provenance.seed,
  inputs: provenance.files.map(({ name, sha256 }) => ({ file: withoutAccountNumbers(name, provenance), sha256 })),
});
