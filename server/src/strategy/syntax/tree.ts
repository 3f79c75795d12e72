// The strategy's text as a tree that knows where everything is written. Aliases and merge keys are resolved.
import type { KeyPath, Place } from "../../findings/finding.js";

export type Span = [start: number, end: number];

interface Written {
  span: Span;
  /** Where the alias stands, if the node is reached through one. `span` is then at the anchor. */
  alias?: Span;
}

export interface ScalarNode extends Written {
  kind: "scalar";
  style: "plain" | "single" | "double" | "block";
  /** The scalar as a string, before YAML gives it a type. */
  text: string;
  value: unknown;
}

export interface Entry {
  key: ScalarNode;
  value: Node;
  /** Where the merge key's value stands, if the entry came by one. */
  merged?: Span;
}

export interface MapNode extends Written {
  kind: "map";
  flow: boolean;
  entries: Entry[];
}

export interface ListNode extends Written {
  kind: "list";
  flow: boolean;
  items: Node[];
}

export type Node = ScalarNode | MapNode | ListNode;

/** A node with the way to it. */
export interface Located {
  path: KeyPath;
  node: Node;
  key?: ScalarNode;
  parent?: Located;
  /** The first alias or merge on the way here. */
  borrowed?: Span;
}

export const isBlank = (node: Node): boolean => node.kind === "scalar" && node.style === "plain" && node.text === "";

/** Where a node stands in its parent: at its alias, if it has one. */
export const standing = (node: Node): Span => node.alias ?? node.span;

function descend(parent: Located, step: string | number, node: Node, entry?: Entry): Located {
  const borrowed = parent.borrowed ?? entry?.merged ?? node.alias;
  return { path: [...parent.path, step], node, key: entry?.key, parent, borrowed };
}

export function childrenOf(parent: Located): Located[] {
  const { node } = parent;
  if (node.kind === "map") return node.entries.map((entry) => descend(parent, entry.key.text, entry.value, entry));
  return node.kind === "list" ? node.items.map((item, i) => descend(parent, i, item)) : [];
}

function childOf(parent: Located, step: string | number): Located | undefined {
  const { node } = parent;
  if (node.kind === "list") {
    return typeof step === "number" && step in node.items ? descend(parent, step, node.items[step]) : undefined;
  }
  // One source or target may be written without the list around it.
  if (step === 0 && !isBlank(node)) return { ...parent, path: [...parent.path, step] };
  const entry = node.kind === "map" ? node.entries.find(({ key }) => key.text === String(step)) : undefined;
  return entry && descend(parent, step, entry.value, entry);
}

/** The node at `path`, or its nearest written parent. */
export function nearestWritten(root: Node, path: KeyPath): Located {
  let found: Located = { path: [], node: root };
  for (const step of path) {
    const child = childOf(found, step);
    if (!child) break;
    found = child;
  }
  return found;
}

export function nodeAt(root: Node, path: KeyPath): Located | undefined {
  const found = nearestWritten(root, path);
  return found.path.length === path.length ? found : undefined;
}

const ESCAPE = /\\(?:x[\da-f]{2}|u[\da-f]{4}|[^\r\n])/iy;

/** For each position in a scalar's string, and its end, the offset in the source. Quotes and folds shift them. */
export function sourceOffsets(source: string, { span: [start, end], style, text }: ScalarNode): number[] {
  const quoted = style === "single" || style === "double";
  let at = style === "block" ? source.indexOf("\n", start) + 1 || end : start + Number(quoted);
  const offsets: number[] = [];
  for (const character of text.split("")) {
    const blank = /\s/.test(character);
    while (at < end && !blank && /\s/.test(source[at])) at += 1;
    offsets.push(Math.min(at, end));
    ESCAPE.lastIndex = at;
    if (style === "double" && ESCAPE.test(source)) at = ESCAPE.lastIndex;
    else at += style === "single" && character === "'" ? 2 : 1;
  }
  return [...offsets, Math.min(at, end)];
}

export function spanWithin(source: string, node: ScalarNode, [from, to]: readonly [number, number]): Span {
  const offsets = sourceOffsets(source, node);
  const offset = (position: number) => offsets[Math.max(0, Math.min(position, offsets.length - 1))];
  return [offset(from), offset(to)];
}

export function rangeIn(source: string, root: Node, place: Place): Span {
  if (place.offsets) return [...place.offsets];
  const { node, key, path, parent, borrowed } = nearestWritten(root, place.path);
  const exact = path.length === place.path.length;
  if (borrowed && (place.part !== "key" || !key || borrowed !== node.alias)) return borrowed;
  if (key && (isBlank(node) || (exact && place.part === "key"))) return key.span;
  if (node.kind === "scalar") {
    if (!exact || !place.span) return node.span;
    const [from, to] = spanWithin(source, node, place.span);
    // What is missing at the end of an expression is shown on its last character.
    return from < to ? [from, to] : [Math.max(node.span[0], from - 1), Math.max(from, node.span[0] + 1)];
  }
  if (exact && place.part === "value") return node.span;
  if (key) return key.span;
  return !parent && node.kind === "map" && node.entries.length > 0 ? node.entries[0].key.span : node.span;
}
