// Two values change places as they are written, each with its comments.
import { isBlank, type Located, type Span, standing } from "../../strategy/syntax/tree.js";
import { lineEnd, lineStart } from "../../strategy/syntax/yaml-faults.js";
import { afterColon, indentAt, indentStep, isBlock, isInFlow, lineBreakOf } from "./layout.js";
import type { Change } from "./scalars.js";

/** From the key's colon, or the start of an item, to the end of the value's last line. */
function extentOf(text: string, { key, node }: Located): Span {
  const [start, end] = standing(node);
  return [key ? afterColon(text, key) : start, lineEnd(text, end)];
}

/** The lines of a value, without the indentation that they share. */
function linesOf(text: string, located: Located): string[] {
  const [start] = standing(located.node);
  const lead = text.slice(lineStart(text, start), start);
  const shared = new RegExp(`^ {0,${isBlock(located.node) ? lead.length : lead.search(/\S|$/)}}`);
  const written = text.slice(...extentOf(text, located)).trimStart();
  return written.split(/\r\n?|\n/).map((line) => line.replace(shared, ""));
}

function moved(text: string, from: Located, to: Located): Change {
  const span = extentOf(text, to);
  const lines = linesOf(text, from);
  const indent = to.key ? indentAt(text, to.key.span[0]) + indentStep(text) : indentAt(text, span[0]);
  const newLine = lineBreakOf(text) + indent;
  const startsBelow = isBlock(from.node) && !lines[0].startsWith("#");
  const lead = !to.key ? "" : startsBelow ? newLine : " ";
  return { span, text: lead + lines.join(newLine) };
}

/** Anchors and brackets can make the result mean something else, so the caller must check it. */
export function swapAsWritten(text: string, one: Located, other: Located): Change[] {
  const pairs = [
    [one, other],
    [other, one],
  ];
  if ([one, other].some(({ borrowed, node }) => borrowed || isBlank(node))) return [];
  if (!isInFlow(one) && !isInFlow(other)) return pairs.map(([from, to]) => moved(text, from, to));
  if (isBlock(one.node) || isBlock(other.node)) return [];
  return pairs.map(([from, to]) => ({ span: to.node.span, text: text.slice(...from.node.span) }));
}
