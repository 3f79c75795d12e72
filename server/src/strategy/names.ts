// The names that a strategy may use, and what is said of one that it may not.
import type { TableAccess, TableSource } from "../data/facts/sheets.js";
import { type Edit, type Finding, finding, type KeyPath, type Place, Refusal } from "../findings/finding.js";
import { listOf, nearest } from "../contract/wording.js";
import { quoteName } from "./expression.js";

/** A name as a value, as a map's key, or inside an expression. */
export type NamePlace = KeyPath | Place;

export const keyAt = (...path: KeyPath): Place => ({ path, part: "key" });

export function unknownName(name: string, at: NamePlace, what: string, known: Iterable<string>, remedy = ""): Finding {
  const { path, part, span } = "path" in at ? at : ({ path: at } as Place);
  const candidates = [...known];
  const near = nearest(name, candidates);
  const edit = (to: string): Edit =>
    span
      ? { op: "replace-span", path, span, text: quoteName(to) }
      : part === "key"
        ? { op: "rename-key", path, to }
        : { op: "set", path, value: to };
  const advice = near ? `Did you mean ${near}?` : remedy || `The names are ${listOf(candidates, 15)}.`;
  return finding("unknown-name", at, `There is no ${what} named ${name}. ${advice}`, {
    fixes: near ? [{ title: `Change to ${near}`, edits: [edit(near)] }] : [],
  });
}

/** The way to the tables that a strategy names. */
export interface Tables extends TableAccess {
  /** universe.attributes. */
  attributes?: TableSource;
}

export class Names {
  readonly assets: Set<string>;
  readonly groups = new Map<string, string[]>();

  constructor(
    readonly candidates: string[],
    /** Every series of returns, or every asset of the assumptions. */
    readonly series: Set<string>,
    readonly predictors: Set<string>,
    readonly tables: Tables,
  ) {
    this.assets = new Set(candidates);
  }

  /** The same strategy with other series, and with these to choose from. */
  over(series: Iterable<string>, candidates: string[] = []): Names {
    return new Names(candidates, new Set(series), this.predictors, this.tables);
  }

  readonly isKnown = (name: string): boolean => this.series.has(name) || this.groups.has(name);

  requireSeries(name: string, at: NamePlace): string {
    if (this.series.has(name)) return name;
    if (!this.predictors.has(name)) throw new Refusal(unknownName(name, at, "series", this.series));
    const message = `${name} is a predictor, which serves only as a regressor. List its file under data.returns, with units: annual-percent if it is a yield.`;
    throw new Refusal(finding("unknown-name", at, message));
  }

  requireAsset(name: string, at: NamePlace, orGroup = false): string {
    if (this.assets.has(name)) return name;
    const instead = this.groups.has(name)
      ? "is a group, and a single asset is needed here. A limit on a group goes under constraints.linear"
      : this.series.has(name) && "is not in the universe. Add it to universe.assets, or remove it here";
    if (instead) throw new Refusal(finding("unknown-name", at, `${name} ${instead}.`));
    const known = orGroup ? [...this.groups.keys(), ...this.assets] : this.assets;
    throw new Refusal(unknownName(name, at, orGroup ? "asset or group" : "asset", known));
  }

  /** An asset, or a group's assets. */
  members(name: string, at: NamePlace): string[] {
    return this.groups.get(name) ?? [this.requireAsset(name, at, true)];
  }

  /** A map by asset or group as a map by asset. An asset's own entry goes before its group's. */
  byAsset<T>(entries: [string, T][], at: KeyPath, isSame: (a: T, b: T) => boolean): Map<string, T> {
    const own = new Map(entries.filter(([name]) => !this.groups.has(name)));
    const result = new Map<string, T>();
    for (const [name, value] of entries) {
      for (const asset of this.members(name, keyAt(...at, name))) {
        const [earlier, chosen] = [result.get(asset), own.get(asset) ?? value];
        if (earlier !== undefined && !isSame(earlier, chosen)) {
          const message = `${asset} is in ${name} and in an earlier group with another setting. Give ${asset} an entry of its own.`;
          throw new Refusal(finding("incompatible-settings", keyAt(...at, name), message));
        }
        result.set(asset, chosen);
      }
    }
    return result;
  }
}
