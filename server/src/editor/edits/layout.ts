// How the file is laid out, so that an edit can follow suit.
import { CST, Lexer } from "yaml";
import type { Located, Node, ScalarNode, Span } from "../../strategy/syntax/tree.js";
import { lineStart } from "../../strategy/syntax/yaml-faults.js";

export const lineBreakOf = (text: string): string => /\r\n?|\n/.exec(text)?.[0] ?? "\n";

/** As many spaces as the offset is far into its line. A byte-order mark takes no room. */
export const indentAt = (text: string, offset: number): string =>
  " ".repeat(text.slice(lineStart(text, offset), offset).replace("\uFEFF", "").length);

/** One level of indentation. */
export const indentStep = (text: string): string => /^\w+:[ \t]*(?:#.*)?[\r\n]+( +)[^\s#]/m.exec(text)?.[1] ?? "  ";

export const isBlock = (node: Node): boolean => node.kind !== "scalar" && !node.flow && !node.alias;

export const isInFlow = ({ parent }: Located): boolean => parent?.node.kind !== "scalar" && parent?.node.flow === true;

/** The offset after a key's colon, or after the key if it has none. */
export function afterColon(text: string, key: ScalarNode): number {
  const colon = /[ \t]*:/y;
  colon.lastIndex = key.span[1];
  return colon.test(text) ? colon.lastIndex : key.span[1];
}

/** The comments that start within a span. */
export function commentsIn(text: string, [start, end]: Span): string[] {
  if (!text.slice(start, end).includes("#")) return [];
  const comments: string[] = [];
  let offset = 0;
  let isScalar = false;
  for (const lexeme of new Lexer().lex(text.replace(/\r(?!\n)/g, "\n"))) {
    if (offset >= end) break;
    if (offset >= start && !isScalar && lexeme.startsWith("#")) comments.push(lexeme.trimEnd());
    isScalar = lexeme === CST.SCALAR;
    if (!isScalar && lexeme !== CST.DOCUMENT && lexeme !== CST.FLOW_END) offset += lexeme.length;
  }
  return comments;
}
