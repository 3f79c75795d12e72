// The words of a constraint or a view.

export interface Token {
  kind: "name" | "number" | "operator" | "invalid";
  /** A quoted name is given without its quotes. */
  text: string;
  span: [number, number];
}

const WORD = String.raw`[\p{L}\p{M}\p{N}_.^&$#@:]`;
const NUMBER = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?(?:\s?(?:%|bps?))?(?!${WORD})`;
const TOKEN = new RegExp(
  String.raw`(?<quoted>"(?:[^"]|"")*"|'(?:[^']|'')*')|(?<number>${NUMBER})|(?<name>${WORD}+)|(?<operator><=|>=|==|=<|=>|[-+*/()=<>≤≥−×])|(?<invalid>["'].*|\S)`,
  "gsu",
);

export function tokenize(text: string): Token[] {
  return Array.from(text.matchAll(TOKEN), ({ 0: found, index, groups = {} }) => {
    const span: [number, number] = [index, index + found.length];
    if (groups.quoted) return { kind: "name", text: found.slice(1, -1).replaceAll(found[0].repeat(2), found[0]), span };
    return {
      kind: groups.number ? "number" : groups.name ? "name" : groups.operator ? "operator" : "invalid",
      text: found,
      span,
    };
  });
}

/** The name as an expression must spell it. */
export function quoteName(name: string): string {
  const [first] = tokenize(name);
  return first?.kind === "name" && first.text === name ? name : `"${name.replaceAll('"', '""')}"`;
}
