// Definitions, references, renaming and the outline.
import { count } from "../contract/wording.js";
import type { TableCatalog } from "../data/facts/catalog.js";
import type { FilePlace } from "../findings/finding.js";
import { parseGlob } from "../jobs/globs.js";
import { quoteName } from "../strategy/expression.js";
import { isWellFormed, type StrategyDocument } from "../strategy/syntax/document.js";
import {
  childrenOf,
  isBlank,
  type Located,
  type Node,
  nodeAt,
  type ScalarNode,
  type Span,
  standing,
} from "../strategy/syntax/tree.js";
import { type Analysis, type Declined, pathIs } from "./analysis.js";
import { isInFlow } from "./edits/layout.js";
import { type Change, changesWithin, stringText } from "./edits/scalars.js";
import { oneLine } from "./figures.js";
import {
  definitionsOf,
  groupOf,
  isExpression,
  isWrittenHere,
  type Mention,
  mentionAt,
  mentionsOf,
  pathsOf,
  siteAt,
  touches,
} from "./sites.js";
import { attributeNamed, attributesOf, columnAt } from "./tables.js";

/** A place in the strategy, or in a file; a file's path may be relative to the strategy. */
export type Target = { span: Span } | FilePlace;

/** The paths that name one file each. */
export const linksOf = (document: StrategyDocument): { span: Span; file: string }[] =>
  pathsOf(document)
    .filter(({ site, file }) => isWrittenHere(site) && !parseGlob(file))
    .map(({ site, file }) => ({ span: standing(site.node), file }));

/** A workbook has no lines to go to. */
const placeIn = ({ file }: TableCatalog, { definedAt }: { definedAt?: FilePlace }): FilePlace =>
  definedAt ?? { file, line: 1 };

/** An asset is defined by its column in the data, and by its row in each table. */
function definitionsOfName(analysis: Analysis, mention: Mention): Target[] {
  const { document, catalog, tables = [] } = analysis;
  const isIt = ({ name }: { name: string }) => name === mention.name;
  const group = groupOf(document, mention);
  if (group) return [{ span: group.span }];
  const [attributes, column] = [attributesOf(analysis), attributeNamed(analysis, mention.name, mention.qualifier)];
  const header = attributes && column ? [placeIn(attributes, column)] : [];
  if (mention.kind === "attribute") return header;
  const assumed = definitionsOf(document, "asset").find(isIt);
  const series = assumed ? { span: assumed.span } : catalog?.series.find(isIt)?.definedAt;
  const rows = tables.flatMap((table) => table.rows.filter(isIt).map((row) => ({ table, row })));
  const places = [series, ...rows.map(({ row }) => row.definedAt)].filter((place) => place !== undefined);
  if (places.length > 0) return places;
  if (rows.length > 0) return [placeIn(rows[0].table, rows[0].row)];
  return mention.kind === "either" ? header : [];
}

export function definitionsAt(analysis: Analysis, offset: number): Target[] {
  const { document } = analysis;
  const mention = mentionAt(document, offset);
  if (mention) return definitionsOfName(analysis, mention);
  const { node, path = [] } = siteAt(document, offset)?.site ?? {};
  if (node?.alias && touches(node.alias, offset)) return [{ span: node.span }];
  const named = columnAt(analysis, path);
  if (named) return [placeIn(named.table, named.column)];
  const isRanking = pathIs(path, "universe", "select", "by") && node?.kind === "scalar";
  const signal = isRanking ? nodeAt(document.root, ["signals", node.text])?.key : undefined;
  if (signal) return [{ span: signal.span }];
  return linksOf(document).flatMap(({ span, file }) => (touches(span, offset) ? [{ file, line: 1 }] : []));
}

/** Every mention of the asset, series or group at an offset. */
export function referencesAt(document: StrategyDocument, offset: number): Mention[] {
  const mention = mentionAt(document, offset);
  if (!mention) return [];
  const group = groupOf(document, mention);
  return mentionsOf(document).filter((other) => other.name === mention.name && groupOf(document, other) === group);
}

export function renameTarget(document: StrategyDocument, offset: number): Mention | Declined {
  if (!isWellFormed(document)) return { reason: "Mend the YAML first, or some uses of the name may be missed." };
  const mention = mentionAt(document, offset);
  if (mention && groupOf(document, mention)) return mention;
  return { reason: "Only a group under universe.groups can be renamed. Other names come from the data." };
}

/** Keys that a map by asset or group reads as settings. */
const RESERVED = ["default", "lags", "regressors", "variance", "file", "column", "sheet"];

export function renameGroup(analysis: Analysis, offset: number, typed: string): Change[] | Declined {
  const { document, catalog } = analysis;
  const target = renameTarget(document, offset);
  if ("reason" in target) return target;
  const name = typed.trim();
  if (name === target.name) return [];
  if (name === "" || name !== oneLine(name)) return { reason: "A group needs a name, on one line." };
  if (RESERVED.includes(name)) return { reason: `"${name}" is a key of the format. Choose another name.` };
  if (attributeNamed(analysis, name))
    return { reason: `"${name}" is already a column or a value in the table of attributes. Choose another.` };
  if ([...mentionsOf(document), ...(catalog?.series ?? [])].some((other) => other.name === name)) {
    return { reason: `"${name}" is already the name of a group or a series. Choose another.` };
  }
  const byScalar = new Map<ScalarNode, Mention[]>();
  for (const mention of referencesAt(document, offset)) {
    byScalar.set(mention.scalar, [...(byScalar.get(mention.scalar) ?? []), mention]);
  }
  return [...byScalar].flatMap(([scalar, mentions]) => {
    const written = isExpression(mentions[0].site.form?.role) ? quoteName(name) : name;
    const inside = mentions.flatMap(({ within }) => (within ? [{ span: within, text: written }] : []));
    if (inside.length === 0) return [{ span: scalar.span, text: stringText(name) }];
    return changesWithin(document.text, scalar, inside, isInFlow(mentions[0].site));
  });
}

export interface OutlineEntry {
  name: string;
  detail: string;
  kind: Node["kind"];
  span: Span;
  nameSpan: Span;
  children: OutlineEntry[];
}

/** What an item of a list is called: itself, or the value that tells it from the others. */
function itemName(node: Node): string | undefined {
  if (node.kind === "scalar") return typeof node.value === "number" ? undefined : node.text;
  if (node.kind === "list") return undefined;
  const naming = ["name", "file", "view", "rule", "method"].map((wanted) =>
    node.entries.find(({ key }) => key.text === wanted),
  );
  const value = naming.find(Boolean)?.value;
  return value?.kind === "scalar" ? value.text : node.entries.map(({ key }) => key.text).join(", ") || "settings";
}

/** What stands beside a name: a value, the values of a small map such as a span of history, or a count. */
function detailOf({ key, node }: Located): string {
  if (node.kind === "list") return count(node.items.length, "item");
  if (!key) return "";
  if (node.kind === "scalar") return node.text;
  const pairs = node.entries.flatMap(({ key, value }) => (value.kind === "scalar" ? `${key.text}: ${value.text}` : []));
  return node.flow && pairs.length === node.entries.length ? pairs.join(", ") : "";
}

function outlineBelow(parent: Located): OutlineEntry[] {
  return childrenOf(parent).flatMap((child) => {
    const { key, node } = child;
    const name = oneLine(key?.text ?? itemName(node) ?? "").trim();
    if (name === "" || !isWrittenHere(child)) return [];
    const nameSpan = key?.span ?? standing(node);
    const detail = oneLine(detailOf(child)).slice(0, 80);
    const span: Span = [nameSpan[0], Math.max(nameSpan[1], isBlank(node) ? 0 : standing(node)[1])];
    return [{ name, detail, kind: node.kind, span, nameSpan, children: node.alias ? [] : outlineBelow(child) }];
  });
}

export const outlineOf = ({ root }: StrategyDocument): OutlineEntry[] => outlineBelow({ path: [], node: root });
