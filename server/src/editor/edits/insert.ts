// The changes that write a value into the text.
import type { KeyPath } from "../../findings/finding.js";
import type { StrategyDocument } from "../../strategy/syntax/document.js";
import { isRecord, keysOf, slotAt, valueAt } from "../../strategy/syntax/schema.js";
import {
  isBlank,
  type ListNode,
  type Located,
  type MapNode,
  nearestWritten,
  nodeAt,
  type Span,
  standing,
} from "../../strategy/syntax/tree.js";
import { lineEnd, lineStart } from "../../strategy/syntax/yaml-faults.js";
import { afterColon, commentsIn, indentAt, indentStep, isBlock, isInFlow, lineBreakOf } from "./layout.js";
import { type Change, flowText, stringText } from "./scalars.js";

const insertion = (offset: number, text: string): Change => ({ span: [offset, offset], text });

const nested = (path: KeyPath, value: unknown): unknown =>
  path.reduceRight((inner, step) => (typeof step === "number" ? [inner] : { [step]: inner }), value);

/** The lines of a block map. Lists stay on one line. */
function blockLines(map: Record<string, unknown>, step: string): string[] {
  return Object.entries(map).flatMap(([key, value]) =>
    isRecord(value) && Object.keys(value).length > 0
      ? [`${stringText(key)}:`, ...blockLines(value, step).map((line) => step + line)]
      : `${stringText(key)}: ${flowText(value, false)}`,
  );
}

/** New lines after the line that `offset` is on, and so after its comment. */
function linesAfter(text: string, offset: number, indent: string, lines: string[]): Change {
  const written = lines.map((line) => lineBreakOf(text) + (line && indent + line));
  return insertion(lineEnd(text, offset), written.join(""));
}

/** Writes `written` in place of a value. Its first line keeps its comment, and the others move to the lines below. */
export function replaceValue(text: string, located: Located, written: string): Change[] {
  const { node, key } = located;
  let span: Span = standing(node);
  if (key && (isBlock(node) || (isBlank(node) && !node.alias))) {
    const colon = afterColon(text, key);
    if (isBlank(node)) return [insertion(colon, `${colon === key.span[1] ? ":" : ""} ${written}`)];
    const anchor = /^[ \t]+&\S+/.exec(text.slice(colon, span[0]))?.[0] ?? "";
    span = [colon + anchor.length, span[1]];
    written = ` ${written}`;
  } else if (isBlank(node) && text[span[0] - 1] === "-") written = ` ${written}`;
  const indent = /^ */.exec(text.slice(lineStart(text, span[0]), span[0]))?.[0] ?? "";
  const [firstEnd, lastEnd] = span.map((offset) => lineEnd(text, offset));
  const [first = ""] = commentsIn(text, [span[0], firstEnd]);
  // The comment after a block's last line is about that line alone.
  if (firstEnd < lastEnd && (first || isBlock(node))) {
    const rest = text.slice(span[1], lastEnd).replace(/\s*(#.*)?$/, "");
    [span, written] = [[span[0], lastEnd], `${written}${rest} ${first}`.trimEnd()];
  }
  const below = commentsIn(text, [firstEnd, span[1]]);
  return [{ span, text: written }, linesAfter(text, span[1], indent + indentStep(text), below)];
}

/** Adds an entry or item at the end of `{ }` or `[ ]`. */
function addInFlow(text: string, node: MapNode | ListNode, written: string): Change[] {
  const spans =
    node.kind === "list"
      ? node.items.map(standing)
      : node.entries.filter(({ merged }) => !merged).map(({ key, value }) => [key.span[0], standing(value)[1]]);
  const last = spans.at(-1);
  if (last) {
    const startsLine = text.slice(lineStart(text, last[0]), last[0]).trim() === "";
    const rest = text.slice(last[1], lineEnd(text, last[1]));
    if (!startsLine || !/^\s*,?\s*(#.*)?$/.test(rest)) return [insertion(last[1], `, ${written}`)];
    const hasComma = /^\s*,/.test(rest);
    const line = linesAfter(text, last[1], indentAt(text, last[0]), [hasComma ? `${written},` : written]);
    return hasComma ? [line] : [insertion(last[1], ","), line];
  }
  const inside = text.slice(node.span[0] + 1, node.span[1] - 1);
  if (inside.trim() !== "") return [insertion(node.span[0] + 1, ` ${written},`)];
  return [{ span: node.span, text: node.kind === "map" ? `{ ${written} }` : `[${written}]` }];
}

function addEntry(text: string, node: MapNode, key: string, value: unknown, isTop: boolean): Change[] {
  if (node.flow) return addInFlow(text, node, `${stringText(key)}: ${flowText(value)}`);
  const lines = blockLines({ [key]: value }, indentStep(text));
  const spacesSections = isTop && /\n\r?\n(#.*\r?\n)*\w/.test(text.slice(...node.span));
  const first = node.entries.find(({ merged }) => !merged)?.key.span[0] ?? node.span[0];
  return [linesAfter(text, node.span[1], indentAt(text, first), spacesSections ? ["", ...lines] : lines)];
}

const MODELS: Record<string, Record<string, unknown> | undefined> = {
  ar: { lags: 1 },
  srg: { lags: 1, regressors: ["benchmark"], variance: "garch" },
};

/** The map that says the same as a short form, such as `{ file: a.csv }` for `a.csv`, and can take `key`. */
function longForm(strategy: unknown, path: KeyPath, key: string): Record<string, unknown> {
  const short = valueAt(strategy, path);
  const forms = slotAt(strategy, path)?.forms ?? [];
  const form = forms.find((f) => keysOf(f).includes(key)) ?? forms.find((f) => f.additionalProperties);
  const keys = form ? keysOf(form) : [];
  if (keys.includes("file")) return { file: short };
  if (keys.includes("rule")) return { rule: short };
  if (keys.includes("lags")) return MODELS[String(short)] ?? {};
  return keys.includes("default") ? { default: short } : {};
}

/** The path as it is written: one source or target may stand without the list around it. */
export function writtenPath(strategy: unknown, path: KeyPath): KeyPath {
  const written: (string | number)[] = [];
  for (const step of path) {
    const value = valueAt(strategy, written);
    if (step !== 0 || value == null || Array.isArray(value)) written.push(step);
  }
  return written;
}

export function setValue({ text, root, value: strategy }: StrategyDocument, path: KeyPath, value: unknown): Change[] {
  const found = nearestWritten(root, path);
  const { node, key, parent } = found;
  const isMerged = found.borrowed !== undefined;
  if (isMerged && key && parent?.node.kind === "map" && found.borrowed !== node.alias) {
    return addEntry(text, parent.node, key.text, value, parent.path.length === 0);
  }
  const [step, ...below] = path.slice(found.path.length);
  if (step === undefined) return replaceValue(text, found, flowText(value, isInFlow(found)));
  const inner = nested(below, value);
  if (node.kind === "map") {
    // One model's settings cannot stand beside the models of single assets.
    const isOneModel = !slotAt(strategy, [...found.path, step]) && slotAt(undefined, [...found.path, "default"]);
    if (!isOneModel) return addEntry(text, node, String(step), inner, !parent);
    return replaceValue(text, found, flowText({ default: valueAt(strategy, found.path), [step]: inner }));
  }
  if (typeof step === "number") return appendValue({ text, root, value: strategy }, found.path, inner);
  if (isBlank(node) && !parent) {
    const lines = blockLines({ [step]: inner }, "  ").map((line) => line + lineBreakOf(text));
    return [insertion(text.length, (/(^|[\r\n])$/.test(text) ? "" : lineBreakOf(text)) + lines.join(""))];
  }
  if (isBlank(node) && key && !isInFlow(found)) {
    const indent = indentAt(text, key.span[0]) + indentStep(text);
    return [linesAfter(text, key.span[1], indent, blockLines({ [step]: inner }, indentStep(text)))];
  }
  const isPath = slotAt(strategy, found.path)?.forms.some(({ role }) => role === "path");
  if (step === "file" && isPath) return replaceValue(text, found, flowText(inner, isInFlow(found)));
  const kept = node.kind === "scalar" && !isBlank(node) ? longForm(strategy, found.path, step) : {};
  return replaceValue(text, found, flowText({ ...kept, [step]: inner }));
}

export function appendValue(
  { text, root, value: strategy }: Pick<StrategyDocument, "text" | "root" | "value">,
  path: KeyPath,
  value: unknown,
): Change[] {
  const found = nodeAt(root, path);
  if (!found) return [];
  const { node } = found;
  if (node.kind !== "list") {
    return replaceValue(text, found, flowText(isBlank(node) ? [value] : [valueAt(strategy, path), value]));
  }
  if (node.flow) return addInFlow(text, node, flowText(value));
  return [linesAfter(text, node.span[1], indentAt(text, node.span[0]), [`- ${flowText(value, false)}`])];
}
