import { childrenOf, standing, type Located, type Span } from "../../strategy/syntax/tree.js";
import { lineEnd, lineStart } from "../../strategy/syntax/yaml-faults.js";
import { replaceValue } from "./insert.js";
import { afterColon, commentsIn, indentAt, isInFlow, lineBreakOf } from "./layout.js";
import type { Change } from "./scalars.js";

/** From the key, or an item's anchor, to the end of the value. */
function extentOf(text: string, { key, node }: Located): Span {
  const [start, end] = standing(node);
  if (key) return [key.span[0], Math.max(end, afterColon(text, key))];
  return [start - (/&[^\s,]+ +$/.exec(text.slice(lineStart(text, start), start))?.[0].length ?? 0), end];
}

/** Takes a span out, and leaves the comments that were in it. */
function cut(text: string, span: Span): Change {
  const indent = indentAt(text, span[0]);
  const comments = commentsIn(text, span).map((comment) => ` ${comment}${lineBreakOf(text)}${indent}`);
  return { span, text: comments.join("") };
}

function cutLines(text: string, [start, end]: Span): Change {
  const [from, to] = [Math.max(lineStart(text, start), Number(text.startsWith("\uFEFF"))), lineEnd(text, end)];
  const lineBreak = /^\r?\n?/.exec(text.slice(to, to + 2))?.[0] ?? "";
  const comments = commentsIn(text, [from, to]).map((comment) => indentAt(text, start) + comment + lineBreakOf(text));
  return { span: [from, to + lineBreak.length], text: comments.join("") };
}

export function removeValue(text: string, located: Located): Change[] {
  const { parent, key, path } = located;
  if (!parent) return [];
  const siblings = childrenOf(parent).filter(({ borrowed, node }) => !borrowed || borrowed === node.alias);
  const index = siblings.findIndex((sibling) => sibling.path.at(-1) === path.at(-1));
  if (index < 0) return [];
  const [start, end] = extentOf(text, located);
  const before = text.slice(lineStart(text, start), start);
  const next = siblings.at(index + 1);
  if (childrenOf(parent).length === 1 && parent.parent) return replaceValue(text, parent, key ? "{}" : "[]");
  if (isInFlow(located)) {
    const fillsLine = before.trim() === "" && /^\s*,?\s*(#.*)?$/.test(text.slice(end, lineEnd(text, end)));
    if (fillsLine) return [cutLines(text, [start, end])];
    if (next) return [cut(text, [start, extentOf(text, next)[0]])];
    return [cut(text, [index > 0 ? extentOf(text, siblings[index - 1])[1] : start, end])];
  }
  if (!key) {
    const dash = /-(?:\s+(?:#.*|&\S+))*\s*$/.exec(text.slice(parent.node.span[0], start))?.index ?? 0;
    return [cutLines(text, [parent.node.span[0] + dash, end])];
  }
  // The first key of a list's item shares its line with the dash.
  return [next && before.trim() !== "" ? cut(text, [start, extentOf(text, next)[0]]) : cutLines(text, [start, end])];
}
