// Faults of YAML itself, in the words of someone who is not a programmer.
import type { ErrorCode, YAMLError } from "yaml";
import { finding, type Finding, type Fix, type Place } from "../../findings/finding.js";
import { homesOf } from "./schema.js";
import type { Span } from "./tree.js";

export const at = (offsets: Span): Place => ({ path: [], offsets });

/** A span at the empty path counts from the start of the text. */
export const textFix = (title: string, changes: [Span, string][]): Fix => ({
  title,
  edits: changes.map(([span, text]) => ({ op: "replace-span", path: [], span, text })),
});

export const singleQuoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;

export const quoteFix = (text: string, span: Span): Fix =>
  textFix("Put it in quotes", [[span, singleQuoted(text.slice(...span))]]);

export function backslashFault(text: string, span: Span): Finding {
  const mended = text
    .slice(...span)
    .replace(/(?<=^")\\\\(?!\\)|\\\\?/g, (found, i) => (i === 1 && found.length > 1 ? "//" : "/"));
  const message = `Inside double quotes a backslash starts an escape, such as \\n for a new line. Write ${mended.length > 200 ? "forward slashes" : mended}.`;
  return finding("backslash-in-quotes", at(span), message, {
    fixes: [textFix("Use forward slashes", [[span, mended]])],
  });
}

export const lineStart = (text: string, offset: number): number =>
  offset === 0 ? 0 : Math.max(text.lastIndexOf("\n", offset - 1), text.lastIndexOf("\r", offset - 1)) + 1;

export function lineEnd(text: string, offset: number): number {
  const lineBreak = /[\r\n]/g;
  lineBreak.lastIndex = offset;
  return lineBreak.exec(text)?.index ?? text.length;
}

/** Slips that show on the line itself, and that YAML either takes for text or reports somewhere else. */
export function slipOnLine(text: string, offset: number): Finding | undefined {
  const start = lineStart(text, offset);
  const line = text.slice(start, lineEnd(text, offset));
  const fault = (from: number, to: number, message: string, fix: Fix) =>
    finding("yaml-syntax", at([start + from, start + to]), message, { fixes: [fix] });

  const indent = /^[ \t\u00a0]*/.exec(line)?.[0] ?? "";
  if (/[^ ]/.test(indent)) {
    const changes = [...text.matchAll(/^ *[\t\u00a0][ \t\u00a0]*/gm)].map(({ 0: found, index }): [Span, string] => [
      [index, index + found.length],
      found.replaceAll("\t", "  ").replaceAll("\u00a0", " "),
    ]);
    const message = `YAML is indented with plain spaces, not ${indent.includes("\t") ? "tabs" : "no-break spaces"}.`;
    return fault(0, indent.length, message, textFix("Indent with spaces", changes));
  }
  const joined = /^(\uFEFF? *(?:- +)?)(\w+)(:(?=[^ \t])\u00a0?| *= *)/.exec(line);
  if (joined && homesOf(joined[2]).length > 0) {
    const [whole, before, key] = joined;
    const fix = textFix(`Write "${key}: "`, [[[start + before.length + key.length, start + whole.length], ": "]]);
    return fault(before.length, whole.length, `A colon and a space must follow "${key}".`, fix);
  }
  if (/^ *-[^\s\d.-]/.test(line)) {
    const after = start + indent.length + 1;
    const fix = textFix("Add the space", [[[after, after], " "]]);
    return fault(indent.length, indent.length + 1, "A space must follow the dash that starts an item of a list.", fix);
  }
  return undefined;
}

const INDENTATION = "The indentation is off here. Keys of one section start in the same column.";

const WORDING: Partial<Record<ErrorCode, string>> = {
  BAD_INDENT: INDENTATION,
  BLOCK_AS_IMPLICIT_KEY:
    "One line holds two keys, or the next line is indented too far. If the colon is part of the text, put the text in quotes.",
  MULTILINE_IMPLICIT_KEY: "This needs a colon and a space after it, or the next line is indented wrongly.",
  TAG_RESOLVE_FAILED: "A leading ! starts a YAML tag, which a strategy has no use for. Put the text in quotes.",
};

/** A value that YAML trips over and that quotes would save, such as `- "A B" <= 5%` or `name: Plan: 2`. */
function unquotedValue(text: string, { code, pos }: YAMLError): Span | undefined {
  const start = lineStart(text, pos[0]);
  const line = text.slice(start, Math.min(lineEnd(text, pos[0]), start + 1000));
  const [, before, value] = /^( *(?:- +)?(?:[\w-]+: +)?)(.*?)\s*(?: #.*)?$/.exec(line) ?? [];
  if (!before?.trim() || !value) return undefined;
  const tripped = /^("[^"]*"|'[^']*') *[^\s:,\]}]|^[@%`!]/.test(value);
  const twoColons = code === "BLOCK_AS_IMPLICIT_KEY" && /\bname: +$/.test(before) && value.includes(": ");
  return tripped || twoColons ? [start + before.length, start + before.length + value.length] : undefined;
}

/** Where the bracket or quote that is still open at `offset` was opened. */
function unclosed(text: string, offset: number): number | undefined {
  const open: number[] = [];
  const marks = /(?<=^|\s)#.*|(?<=^|[\s,[{])(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\n]|'')*'|["'])|[[\]{}]/gm;
  for (const { 0: mark, index } of text.slice(0, offset).matchAll(marks)) {
    if (mark === '"' || mark === "'") return index;
    if (mark === "[" || mark === "{") open.push(index);
    else if (mark === "]" || mark === "}") open.pop();
  }
  return open.pop();
}

/** The fix is offered where the value plainly ends with its line: the next one is not indented further. */
function notClosed(text: string, opened: number): Finding {
  const closer = { "[": "]", "{": "}" }[text[opened]] ?? text[opened];
  const message = `This ${text[opened]} is not closed. Add ${closer}, and indent any lines in between.`;
  const stop = lineEnd(text, opened);
  const indent = text.slice(lineStart(text, opened), opened + 1).search(/\S/);
  const nextIndent = /^( *)[^\s#]/m.exec(text.slice(stop))?.[1].length ?? 0;
  const end = opened + text.slice(opened, stop).replace(/\s#.*/, "").trimEnd().length;
  const fix = textFix(`Add ${closer}`, [[[end, end], text.startsWith("{ ", opened) ? " }" : closer]]);
  return finding("yaml-syntax", at([opened, opened + 1]), message, nextIndent > indent ? {} : { fixes: [fix] });
}

/** The first fault in the text. */
export function explainYamlFault(text: string, faults: YAMLError[]): Finding {
  const fences = [...text.matchAll(/(?<=^\uFEFF?)```.*\r?\n?/gm)].map(({ 0: line, index }): Span => [
    index,
    index + line.length,
  ]);
  if (fences.length > 0) {
    const fix = textFix(
      "Remove the ``` lines",
      fences.map((span) => [span, ""]),
    );
    const message = "A line of ``` is Markdown, not YAML. Remove it.";
    return finding("yaml-syntax", at([fences[0][0], fences[0][0] + 3]), message, { fixes: [fix] });
  }
  const fault = faults.reduce((first, next) => (next.pos[0] < first.pos[0] ? next : first));
  const from = Math.min(fault.pos[0], Math.max(0, text.trimEnd().length - 1));
  if (fault.code === "BAD_DQ_ESCAPE") {
    const close = text.indexOf('"', from);
    const end = lineEnd(text, from);
    return backslashFault(text, [text.lastIndexOf('"', from), close < 0 || close > end ? end : close + 1]);
  }
  const opened = /must .*end with a|Missing closing/.test(fault.message) ? unclosed(text, fault.pos[0]) : undefined;
  if (opened !== undefined) return notClosed(text, opened);
  const slip = slipOnLine(text, from);
  if (slip) return slip;
  const value = unquotedValue(text, fault);
  if (value) {
    const message = `YAML needs the whole of this text in quotes: ${singleQuoted(text.slice(...value))}.`;
    return finding("yaml-syntax", at(value), message, { fixes: [quoteFix(text, value)] });
  }
  const overIndented = fault.code === "BLOCK_AS_IMPLICIT_KEY" && !/:(\s|$)/.test(text.slice(from, lineEnd(text, from)));
  const shown = overIndented ? text.slice(lineEnd(text, from)).search(/\S/) + lineEnd(text, from) : from;
  const message = overIndented
    ? (slipOnLine(text, shown)?.message ?? INDENTATION)
    : fault.message.startsWith("Implicit map keys")
      ? WORDING.MULTILINE_IMPLICIT_KEY
      : WORDING[fault.code];
  const span: Span = [shown, Math.max(shown + 1, lineEnd(text, shown))];
  return finding("yaml-syntax", at(span), message ?? `This is not valid YAML: ${fault.message}.`);
}
