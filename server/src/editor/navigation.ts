// Definitions, references, renaming and the outline.
import { count } from "../contract/wording.js";
import type { FilePlace } from "../findings/finding.js";
import { parseGlob } from "../jobs/globs.js";
import { quoteName } from "../strategy/expression.js";
import { isWellFormed, type StrategyDocument } from "../strategy/syntax/document.js";
import {
  childrenOf,
  isBlank,
  type Located,
  type Node,
  type ScalarNode,
  type Span,
  standing,
} from "../strategy/syntax/tree.js";
import type { Analysis, Declined } from "./analysis.js";
import { isInFlow } from "./edits/layout.js";
import { type Change, changesWithin, stringText } from "./edits/scalars.js";
import { oneLine } from "./figures.js";
import {
  definitionsOf,
  groupOf,
  isWrittenHere,
  type Mention,
  mentionAt,
  mentionsOf,
  pathsOf,
  siteAt,
  touches,
} from "./sites.js";

/** A place in the strategy, or in a file; a file's path may be relative to the strategy. */
export type Target = { span: Span } | FilePlace;

/** The paths that name one file each. */
export const linksOf = (document: StrategyDocument): { span: Span; file: string }[] =>
  pathsOf(document)
    .filter(({ site, file }) => isWrittenHere(site) && !parseGlob(file))
    .map(({ site, file }) => ({ span: standing(site.node), file }));

export function definitionAt({ document, catalog }: Analysis, offset: number): Target | undefined {
  const mention = mentionAt(document, offset);
  if (mention) {
    const entry = groupOf(document, mention) ?? definitionsOf(document, "asset").find((a) => a.name === mention.name);
    return entry ? { span: entry.span } : catalog?.series.find(({ name }) => name === mention.name)?.definedAt;
  }
  const node = siteAt(document, offset)?.site.node;
  if (node?.alias && touches(node.alias, offset)) return { span: node.span };
  const link = linksOf(document).find(({ span }) => touches(span, offset));
  return link && { file: link.file, line: 1 };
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
  return { reason: "Only a group can be renamed. An asset takes its name from the data." };
}

/** Keys that a map by asset or group reads as settings. */
const RESERVED = ["default", "lags", "regressors", "variance"];

export function renameGroup({ document, catalog }: Analysis, offset: number, typed: string): Change[] | Declined {
  const target = renameTarget(document, offset);
  if ("reason" in target) return target;
  const name = typed.trim();
  if (name === target.name) return [];
  if (name === "" || name !== oneLine(name)) return { reason: "A group needs a name, on one line." };
  if (RESERVED.includes(name)) return { reason: `"${name}" is a key of the format. Choose another name.` };
  if ([...mentionsOf(document), ...(catalog?.series ?? [])].some((other) => other.name === name)) {
    return { reason: `"${name}" is already the name of a group or a series. Choose another.` };
  }
  const byScalar = new Map<ScalarNode, Mention[]>();
  for (const mention of referencesAt(document, offset)) {
    byScalar.set(mention.scalar, [...(byScalar.get(mention.scalar) ?? []), mention]);
  }
  return [...byScalar].flatMap(([scalar, mentions]) => {
    const inside = mentions.flatMap(({ within }) => (within ? [{ span: within, text: quoteName(name) }] : []));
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
  return value?.kind === "scalar" ? value.text : "settings";
}

function outlineBelow(parent: Located): OutlineEntry[] {
  return childrenOf(parent).flatMap((child) => {
    const { key, node } = child;
    const name = oneLine(key?.text ?? itemName(node) ?? "").trim();
    if (name === "" || !isWrittenHere(child)) return [];
    const nameSpan = key?.span ?? standing(node);
    const size = node.kind === "list" ? count(node.items.length, "item") : "";
    const detail = key && node.kind === "scalar" ? oneLine(node.text).slice(0, 80) : size;
    const span: Span = [nameSpan[0], Math.max(nameSpan[1], isBlank(node) ? 0 : standing(node)[1])];
    return [{ name, detail, kind: node.kind, span, nameSpan, children: node.alias ? [] : outlineBelow(child) }];
  });
}

export const outlineOf = ({ root }: StrategyDocument): OutlineEntry[] => outlineBelow({ path: [], node: root });
