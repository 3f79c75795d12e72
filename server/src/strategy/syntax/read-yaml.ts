import { Composer, isAlias, isMap, isPair, isScalar, isSeq, Lexer, Parser } from "yaml";
import type { Alias, CST, Document, ParsedNode, Scalar, YAMLMap } from "yaml";
import { attempt, finding, refuse, type Finding } from "../../findings/finding.js";
import { count } from "../../contract/wording.js";
import { SYNTAX_LIMITS } from "./limits.js";
import { isBlank, standing, type Entry, type Node, type ScalarNode, type Span } from "./tree.js";
import { at, explainYamlFault, quoteFix } from "./yaml-faults.js";

const STYLES = {
  PLAIN: "plain",
  QUOTE_SINGLE: "single",
  QUOTE_DOUBLE: "double",
  BLOCK_FOLDED: "block",
  BLOCK_LITERAL: "block",
} as const;

const plain = (text: string, span: Span): ScalarNode => ({ kind: "scalar", style: "plain", text, value: null, span });
const blankAt = (offset: number) => plain("", [offset, offset]);

function tooLarge(offset: number, what: string): never {
  refuse("strategy-too-large", at([offset, offset + 1]), what);
}

const tooDeep = (offset: number) =>
  tooLarge(offset, `This is nested more than ${SYNTAX_LIMITS.depth} levels deep. Look for unclosed brackets.`);

const tooMany = (offset: number) =>
  tooLarge(offset, `A strategy may hold ${count(SYNTAX_LIMITS.values, "value")}, with its aliases written out.`);

/** A value, its mark, a comma and a space. */
const LEXEMES_PER_VALUE = 4;

/** Stops at a limit while lexing, before the cost of the rest is paid. */
function* tokensOf(text: string): Generator<CST.Token> {
  const parser = new Parser();
  let [separators, lexemes] = [0, 0];
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    if (parser.stack.length > SYNTAX_LIMITS.depth + 2) tooDeep(parser.offset - 1);
    if (/^([,:?\]}-]$|["'&!]|---$|\.\.\.$)/.test(lexeme)) separators += 1;
    if (separators > SYNTAX_LIMITS.values || ++lexemes > LEXEMES_PER_VALUE * SYNTAX_LIMITS.values) {
      tooMany(parser.offset - 1);
    }
  }
  yield* parser.end();
}

class TreeBuilder {
  private readonly anchors = new Map<string, { node: Node; values: number }>();
  private values = 0;
  private aliases = 0;

  constructor(
    private readonly text: string,
    private readonly findings: Finding[],
  ) {}

  build(source: ParsedNode | null, fallback: number): Node {
    if (!source) return blankAt(fallback);
    if (isAlias(source)) return this.resolve(source);
    const before = this.values;
    this.count(1, source.range[0]);
    const node = isScalar(source) ? this.scalar(source) : isMap(source) ? this.map(source) : this.list(source);
    if (source.anchor) this.anchors.set(source.anchor, { node, values: this.values - before });
    return node;
  }

  private count(values: number, offset: number): void {
    this.values += values;
    if (this.values > SYNTAX_LIMITS.values) tooMany(offset);
  }

  private resolve({ source, range }: Alias.Parsed): Node {
    const span: Span = [range[0], range[1]];
    if (++this.aliases > SYNTAX_LIMITS.aliases) {
      tooLarge(span[0], `A strategy may use ${SYNTAX_LIMITS.aliases} aliases. Write some of them out.`);
    }
    const anchor = this.anchors.get(source);
    if (anchor) {
      this.count(anchor.values, span[0]);
      return { ...anchor.node, alias: span };
    }
    const message = `A leading * refers to an anchor, and there is no complete &${source} above. If this is a glob or a name, put it in quotes.`;
    this.findings.push(finding("yaml-syntax", at(span), message, { fixes: [quoteFix(this.text, span)] }));
    return plain(`*${source}`, span);
  }

  private scalar({ range: [start, end], type, source, value }: Scalar.Parsed): ScalarNode {
    const span: Span = [start, start + this.text.slice(start, end).trimEnd().length];
    if (this.text.slice(start, end).includes("\uFFFD")) {
      const message =
        "A letter here could not be read, as the file is not UTF-8. Save it as UTF-8, and check the name.";
      this.findings.push(finding("wrong-encoding", at(span), message));
    }
    return { kind: "scalar", style: STYLES[type ?? "PLAIN"], text: source, value, span };
  }

  private list(source: ParsedNode): Node {
    const [start, end] = source.range;
    const items = isSeq<ParsedNode>(source) ? source.items.filter((item) => !isPair(item)) : [];
    const built = items.map((item) => this.build(item, start));
    const flow = isSeq(source) && source.flow === true;
    const last = built.at(-1);
    return { kind: "list", flow, items: built, span: [start, flow || !last ? end : standing(last)[1]] };
  }

  private map(source: YAMLMap.Parsed): Node {
    const own = new Map<string, Entry>();
    const merged: Entry[] = [];
    let end = source.range[0];
    for (const pair of source.items) {
      const written = this.build(pair.key, end);
      const value = this.build(pair.value, standing(written)[1]);
      end = standing(value)[1];
      if (written.kind !== "scalar" || isBlank(written)) {
        this.findings.push(finding("yaml-syntax", at(standing(written)), "A key must be one name, then a colon."));
        continue;
      }
      const key = { ...written, span: standing(written) };
      if (key.style === "plain" && key.text === "<<") this.merge(value, merged);
      else if (own.has(key.text)) this.duplicate(key);
      else own.set(key.text, { key, value });
    }
    for (const entry of merged) if (!own.has(entry.key.text)) own.set(entry.key.text, entry);
    const flow = source.flow === true;
    return { kind: "map", flow, entries: [...own.values()], span: [source.range[0], flow ? source.range[1] : end] };
  }

  private merge(value: Node, into: Entry[]): void {
    for (const part of value.kind === "list" ? value.items : [value]) {
      const merged = value.alias ?? part.alias;
      if (part.kind === "map") for (const entry of part.entries) into.push({ ...entry, merged });
      else this.findings.push(finding("yaml-syntax", at(standing(part)), "<< takes the alias of a map, as in *base."));
    }
  }

  private duplicate(key: ScalarNode): void {
    const message = `"${key.text}" is written twice here, so one of its values would be lost. Keep one, or join them.`;
    this.findings.push(finding("duplicate-key", at(key.span), message));
  }
}

function isEmpty({ contents }: Document.Parsed): boolean {
  return !contents || (isScalar(contents) && contents.range[0] === contents.range[1]);
}

function read(text: string, findings: Finding[]): Node {
  if (text.length > SYNTAX_LIMITS.characters) {
    tooLarge(0, `A strategy may have ${count(SYNTAX_LIMITS.characters, "character")}. Put long tables in data files.`);
  }
  if (text.includes("\0")) {
    refuse("wrong-encoding", at([0, 1]), "This is not UTF-8 text: it may be UTF-16 or a workbook. Save it as UTF-8.");
  }
  // The parser does not take a lone carriage return for a line break.
  const source = text.replace(/\r(?!\n)/g, "\n");
  const composer = new Composer({ schema: "core", merge: false, resolveKnownTags: false, uniqueKeys: false });
  const documents: Document.Parsed[] = [];
  for (const document of composer.compose(tokensOf(source), true, source.length)) {
    if (!isEmpty(document) || document.errors.length > 0) documents.push(document);
    if (documents.length > 1) break;
  }
  const [first, second] = documents;
  if (!first) return blankAt(0);
  const faults = [...first.errors, ...first.warnings.filter(({ code }) => code === "TAG_RESOLVE_FAILED")];
  const own: Finding[] = [];
  const root = new TreeBuilder(source, own).build(first.contents, 0);
  // What follows a fault is mostly its echo.
  if (faults.length > 0) findings.push(explainYamlFault(source, faults));
  else findings.push(...own.slice(0, SYNTAX_LIMITS.findings));
  if (second && faults.length === 0) {
    const message = "A second YAML document starts here. Keep one strategy in each file.";
    findings.push(finding("several-documents", at([second.range[0], second.range[0] + 3]), message));
  }
  return root;
}

/** Any text gives a tree; what is wrong with it goes into `findings`. */
export function readYaml(text: string, findings: Finding[]): Node {
  // The library makes an Error of each fault, and their stack traces would take seconds in a file of nonsense.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return attempt(findings, () => read(text, findings)) ?? blankAt(0);
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}
