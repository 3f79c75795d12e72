// What the library is called with. JavaScript can pass anything, so every part is checked.
import { resolve } from "node:path";
import type { DataTable } from "../data/memory.js";
import { ROLES } from "../data/model.js";
import { finding, type KeyPath, Refusal, refuse } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import { sourceFile, type StrategyText } from "../jobs/outcome.js";
import { checkStrategy } from "../strategy/syntax/check.js";

/** Accepts a value that is written `as const`, as well as one that is not. */
type DeepReadonly<T> = { readonly [Key in keyof T]: DeepReadonly<T[Key]> };

/** The path of a strategy file, or a strategy in memory. */
export type Input =
  | string
  | {
      /** The keys of a strategy file, as an object. */
      strategy: DeepReadonly<Strategy>;
      /** Arrays in place of the files that `strategy.data` would name. */
      data?: DataTable;
      /** Where the strategy's paths start from. Default: the working folder. */
      folder?: string;
    };

export interface Options {
  /** On abort the promise rejects with the signal's reason. Bad input never rejects: it gives diagnostics. */
  signal?: AbortSignal;
  /** The most worker threads. Results do not depend on it. Default: 0, which is one for each core, up to 16. */
  threads?: number;
  /** Called at most ten times a second, and so not at all in a short run. */
  onProgress?: (done: number, total: number) => void;
  /** False leaves out the bootstrap's in-sample figures, which can take longer than all the rest. Default: true. */
  inSample?: boolean;
}

/** What diagnostics give as the file of a strategy in memory. */
export const IN_MEMORY = "strategy";

function demand(holds: unknown, message: string, at: KeyPath = []): asserts holds {
  if (!holds) refuse("invalid-value", at, message);
}

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;

/** A Map would pass for an object with nothing in it. */
const hasEntries = (value: unknown) =>
  isObject(value) && !("get" in value && "size" in value && Symbol.iterator in value);

function checkTable(table: DataTable): void {
  const example = "{ dates: [...], returns: { Stocks: [...] } }";
  demand(hasEntries(table) && !Array.isArray(table), `Give data as an object, such as ${example}.`, ["data"]);
  demand(table.dates == null || Array.isArray(table.dates), "Give data.dates as an array of text.", ["data", "dates"]);
  for (const role of ROLES) {
    const columns = table[role] ?? {};
    demand(hasEntries(columns), `Give data.${role} as an object with an array for each series.`, ["data", role]);
    for (const [name, values] of Object.entries(columns)) {
      const isArray = isObject(values) && Number.isInteger(values.length) && values.length >= 0;
      demand(isArray, `Give ${JSON.stringify(name)} as an array of numbers.`, ["data", role, name]);
    }
  }
}

function sourceOf(input: Input): StrategyText {
  if (typeof input === "string") return sourceFile(input);
  demand(
    isObject(input) && "strategy" in input,
    "Give the path of a strategy file, or an object such as { strategy: { lambda: 5 }, data }.",
  );
  const { strategy, data: table, folder = "." } = input;
  demand(typeof folder === "string", "Give folder as the path of a folder.");
  if (table) checkTable(table);
  if (table && ROLES.some((role) => strategy?.data?.[role] != null))
    refuse("incompatible-settings", ["data"], "Give the data as arrays or as files, not both.");
  const faults = checkStrategy(strategy);
  if (faults.length > 0) throw new Refusal(...faults);
  return { file: IN_MEMORY, folder: resolve(folder), table, text: JSON.stringify(strategy, null, 2) };
}

function optionsOf(options: Options) {
  demand(isObject(options), "Give the options as an object, such as { threads: 2 }.");
  const { signal, threads = 0, onProgress, inSample = true } = options;
  demand(Number.isInteger(threads) && threads >= 0, "Give threads as a whole number; 0 is one for each core.");
  demand(onProgress == null || typeof onProgress === "function", "Give onProgress as a function.");
  demand(signal == null || typeof signal.throwIfAborted === "function", "Give signal as an AbortSignal.");
  demand(typeof inSample === "boolean", "Give inSample as true or false.");
  return { signal, threads, onProgress, skipsInSample: !inSample };
}

export function readArguments(input: Input, options?: Options) {
  try {
    return { source: sourceOf(input), ...optionsOf(options ?? {}) };
  } catch (error) {
    if (error instanceof Refusal) return error;
    // A getter has thrown, or an object holds itself.
    const cause = error instanceof Error ? ` (${error.message.split("\n")[0]})` : "";
    return new Refusal(
      finding("invalid-value", [], `The input cannot be read${cause}. Give plain objects and arrays.`),
    );
  }
}
