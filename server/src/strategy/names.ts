// The names that a strategy may use, and what is said of one that it may not.
import type { TableAccess, TableSource } from "../data/facts/sheets.js";
import { type Edit, type Finding, finding, type KeyPath, type Place, Refusal } from "../findings/finding.js";
import { isNumber } from "../data/parse/numbers.js";
import { listOf, nearest } from "../contract/wording.js";
import type { Attributes } from "./attributes.js";
import { quoteName } from "./expression.js";

/** A name as a value, as a map's key, or inside an expression. */
export type NamePlace = KeyPath | Place;

export const keyAt = (...path: KeyPath): Place => ({ path, part: "key" });

const placeOf = (at: NamePlace): Place => ("path" in at ? at : { path: at });

function respelling(at: NamePlace, to: string, inExpression: string): Edit {
  const { path, part, span } = placeOf(at);
  if (span) return { op: "replace-span", path, span, text: inExpression };
  return part === "key" ? { op: "rename-key", path, to } : { op: "set", path, value: to };
}

export function unknownName(name: string, at: NamePlace, what: string, known: Iterable<string>, remedy = ""): Finding {
  const candidates = [...known];
  const near = nearest(name, candidates);
  const advice = near ? `Did you mean ${near}?` : remedy || `The names are ${listOf(candidates, 15)}.`;
  return finding("unknown-name", at, `There is no ${what} named ${name}. ${advice}`, {
    fixes: near ? [{ title: `Change to ${near}`, edits: [respelling(at, near, quoteName(near))] }] : [],
  });
}

/** The way to the tables that a strategy names. */
export interface Tables extends TableAccess {
  /** universe.attributes. */
  attributes?: TableSource;
  hasBacktest: boolean;
  /** The attributes that are read as portfolios, and so are no exposures. */
  portfolioColumns: Set<string>;
}

/** One thing that a name can stand for. `qualifier(name)` stands for it alone. */
export interface Meaning {
  kind: "asset" | "group" | "column";
  qualifier: string;
  /** The column of universe.attributes that it comes from. */
  header?: string;
  /** With those outside the universe, which a benchmark may hold. */
  members: string[];
}

const QUALIFIERS = ["asset", "group", "column"];

const inWords = ({ kind, header }: Meaning) =>
  kind === "asset" ? "an asset" : kind === "column" ? "a column" : header ? `a value of ${header}` : "a group";

export class Names {
  readonly assets: Set<string>;
  /** universe.groups, with the members that can be held; and with all of them. */
  readonly groups = new Map<string, string[]>();
  readonly wholeGroups = new Map<string, string[]>();
  attributes?: Attributes;
  hasBenchmark = false;
  /** Where the benchmark has weights: the assets that it names. */
  inBenchmark?: string[];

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

  /** An attribute that looks like a number needs quotes, so that a table cannot change what a number means. */
  readonly isKnown = (name: string): boolean =>
    this.series.has(name) ||
    this.groups.has(name) ||
    ((this.meanings(name).length > 0 || this.attributes?.textColumns.has(name) === true) && !isNumber(name));

  isGroup(name: string): boolean {
    return this.meanings(name).some(({ kind }) => kind === "group");
  }

  requireSeries(name: string, at: NamePlace): string {
    if (this.series.has(name)) return name;
    if (!this.predictors.has(name)) throw new Refusal(unknownName(name, at, "series", this.series));
    const message = `${name} is a predictor, which serves only as a regressor. List its file under data.returns, with units: annual-percent if it is a yield.`;
    throw new Refusal(finding("unknown-name", at, message));
  }

  requireAsset(name: string, at: NamePlace): string {
    if (this.assets.has(name)) return name;
    const [other] = this.meanings(name);
    if (!other) throw new Refusal(this.unknown(name, at, "asset", this.assets));
    const message = `${name} is a ${other.kind}, and a single asset is needed here. A limit on a ${other.kind} goes under constraints.linear.`;
    throw new Refusal(finding("unknown-name", at, message));
  }

  /** An asset, or a group's assets. Outside an expression, the name may itself be written as sector(Energy). */
  members(name: string, at: NamePlace, qualifier?: string): string[] {
    const { kind, members } = this.writtenMeaning(name, at, qualifier);
    if (kind !== "column") return members.filter((asset) => this.assets.has(asset));
    throw new Refusal(
      finding("unknown-name", at, `${name} is a column of numbers, and an asset or a group is needed here.`),
    );
  }

  /** The one thing that a name stands for. An attribute must have a value for each of the `covered` assets. */
  meaningOf(name: string, at: NamePlace, qualifier?: string, covered: Set<string> = this.assets): Meaning {
    const all = this.meanings(name, qualifier);
    const [meaning] = all;
    if (!meaning)
      throw new Refusal(qualifier === undefined ? this.unknownMember(name, at) : this.unknownIn(qualifier, name, at));
    const key = ({ kind, members }: Meaning) => (kind === "column" ? kind : JSON.stringify(members.toSorted()));
    if (all.some((other) => key(other) !== key(meaning))) {
      const fixes = all.map(({ qualifier }) => {
        const inExpression = `${quoteName(qualifier)}(${quoteName(name)})`;
        const written = placeOf(at).span ? inExpression : `${qualifier}(${name})`;
        return { title: `Write ${written}`, edits: [respelling(at, written, written)], written };
      });
      const message = `${name} is ${listOf(all.map(inWords))}. Say which: ${fixes.map(({ written }) => written).join(" or ")}.`;
      throw new Refusal(
        finding("ambiguous-name", at, message, { fixes: fixes.map(({ title, edits }) => ({ title, edits })) }),
      );
    }
    if (meaning.header) this.attributes?.require(meaning.header, covered, placeOf(at));
    if (meaning.kind === "group" && meaning.header && !meaning.members.some((asset) => this.assets.has(asset))) {
      const message = `No asset in the universe has ${name} as its ${meaning.header}, so that counts as a weight of 0.`;
      this.tables.findings.push(finding("outside-universe", at, message));
    }
    return meaning;
  }

  /** A map by asset or group as a map by asset. An asset's own entry goes before its group's. */
  byAsset<T>(entries: [string, T][], at: KeyPath, isSame: (a: T, b: T) => boolean): Map<string, T> {
    const own = new Map(
      entries.flatMap(([name, value]) => {
        const { kind, members } = this.writtenMeaning(name, keyAt(...at, name));
        return kind === "asset" ? [[members[0], value] as const] : [];
      }),
    );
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

  private meanings(name: string, qualifier?: string): Meaning[] {
    const { attributes } = this;
    const found: Meaning[] = [];
    if (this.assets.has(name)) found.push({ kind: "asset", qualifier: "asset", members: [name] });
    const group = this.wholeGroups.get(name);
    if (group) found.push({ kind: "group", qualifier: "group", members: group });
    if (attributes?.numberColumns.includes(name))
      found.push({ kind: "column", qualifier: "column", header: name, members: [] });
    const headers = qualifier === undefined ? attributes?.textColumns.keys() : attributes?.headers;
    for (const header of headers ?? []) {
      const members = header === (qualifier ?? header) ? attributes?.groupsIn(header).get(name) : undefined;
      if (members) found.push({ kind: "group", qualifier: header, header, members });
    }
    return found.filter((meaning) => meaning.qualifier === (qualifier ?? meaning.qualifier));
  }

  private writtenMeaning(name: string, at: NamePlace, qualifier?: string): Meaning {
    const [, outer, inner] = /^([^(]+)\((.+)\)$/.exec(name) ?? [];
    const isQualifier = QUALIFIERS.includes(outer) || this.attributes?.headers.includes(outer);
    const isQualified = qualifier === undefined && isQualifier && !this.isKnown(name);
    return isQualified ? this.meaningOf(inner, at, outer) : this.meaningOf(name, at, qualifier);
  }

  private unknown(name: string, at: NamePlace, what: string, known: Iterable<string>): Finding {
    if (!this.series.has(name)) return unknownName(name, at, what, known);
    return finding("unknown-name", at, `${name} is not in the universe. Add it to universe.assets, or remove it here.`);
  }

  private unknownMember(name: string, at: NamePlace): Finding {
    const { numberColumns = [], textColumns = new Map<string, Map<string, string[]>>() } = this.attributes ?? {};
    if (textColumns.has(name)) {
      const values = listOf([...(textColumns.get(name)?.keys() ?? [])], 5);
      const message = `${name} is a column of text. Name one of its values (${values}), or limit them all under constraints.each.`;
      return finding("unknown-name", at, message);
    }
    const values = [...textColumns.values()].flatMap((groups) => [...groups.keys()]);
    const what = this.attributes ? "asset, group or column" : "asset or group";
    return this.unknown(name, at, what, [...this.groups.keys(), ...numberColumns, ...values, ...this.assets]);
  }

  private unknownIn(qualifier: string, name: string, at: NamePlace): Finding {
    const { headers = [], numberColumns = [] } = this.attributes ?? {};
    const [what, known] = headers.includes(qualifier)
      ? [`value of ${qualifier}`, this.attributes?.groupsIn(qualifier).keys()]
      : [qualifier, [this.assets, this.groups.keys(), numberColumns][QUALIFIERS.indexOf(qualifier)]];
    // The place takes in the qualifier too, which a fix would write over.
    if (known) return { ...unknownName(name, at, what, known), fixes: [] };
    const remedy = "Before a bracket goes active, asset, group, column, or a text column of universe.attributes.";
    return { ...unknownName(qualifier, at, "column", ["active", ...QUALIFIERS, ...headers], remedy), fixes: [] };
  }
}
