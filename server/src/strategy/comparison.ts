// comparison = sum (sense sum)+     sum = product (± product)*     product = factor ((* | /) factor)*
// factor = number | name | qualifier ( name ) | active ( sum ) | ± factor | ( sum )
import { type Fix, type KeyPath, refuse } from "../findings/finding.js";
import { quoteName, type Token, tokenize } from "./expression.js";
import { parseFraction } from "./fraction.js";

export type Sense = "<=" | ">=" | "=";

/** Σ terms, compared with a constant. */
export interface Comparison {
  /** A qualifier says which of a name's meanings it has. An active term is taken less the benchmark's. */
  terms: { name: string; qualifier?: string; isActive?: true; coefficient: number; span: Token["span"] }[];
  sense: Sense;
  constant: number;
  /** Its own part of the text. */
  text: string;
  /** Both sides have names. */
  isDifference: boolean;
  /** Where the constant is one number; and where that is without % or bp. */
  number?: Token;
  bare?: Token;
  /** The side that the terms are compared with, unless a chain shares it with another comparison. */
  side?: { span: Token["span"]; text: string; isLoneNumber: boolean };
}

interface Sum {
  terms: Comparison["terms"];
  constant: number;
  number?: Token;
}

export const VIEW_FORM = "A view states one expected return with =, such as AAPL - MSFT = 2%.";

const DEEPEST = 50;
const LONGEST_UNQUOTED = 8;
const SENSES = new Map<string, Sense>(
  Object.entries({
    "<=": "<=",
    "=<": "<=",
    "≤": "<=",
    ">=": ">=",
    "=>": ">=",
    "≥": ">=",
    "=": "=",
    "==": "=",
  } as const),
);
const FLIPPED = { "<=": ">=", ">=": "<=", "=": "=" } as const;

const scaled = ({ terms, constant }: Sum, by: number): Sum => ({
  terms: terms.map((term) => ({ ...term, coefficient: term.coefficient * by })),
  constant: constant * by,
});

class Parser {
  private readonly tokens: Token[];
  private position = 0;

  constructor(
    private readonly text: string,
    private readonly path: KeyPath,
    private readonly isName: (name: string) => boolean,
    private readonly isView: boolean,
  ) {
    this.tokens = tokenize(text);
  }

  comparisons(): Comparison[] {
    const found: Comparison[] = [];
    for (let left = this.sum(0), start = this.tokens[0].span[0]; found.length === 0 || this.peek();) {
      const leftEnd = this.tokens[this.position - 1].span[1];
      const sense = this.sense();
      const rightStart = this.peek()?.span[0] ?? 0;
      const right = this.sum(0);
      const text = this.text.slice(start, this.peek()?.span[0]).trim();
      const isTurned = left.terms.length === 0;
      const [named, other] = isTurned ? [right, left] : [left, right];
      if (named.terms.length === 0)
        this.fail(
          [0, this.text.length],
          "This compares two numbers. Name an asset or a group, in quotes if it looks like a number.",
        );
      const terms = [...named.terms, ...scaled(other, -1).terms];
      const constant = other.constant - named.constant;
      if (!(Math.abs(constant) <= 1e15 && terms.every(({ coefficient }) => Math.abs(coefficient) <= 1e9))) {
        this.fail([0, this.text.length], "A number here is too large. Weights are fractions, such as 0.4 or 40%.");
      }
      const { number } = other;
      const span: Token["span"] = isTurned ? [start, leftEnd] : [rightStart, this.tokens[this.position - 1].span[1]];
      const isShared = isTurned ? found.length > 0 : this.peek() !== undefined;
      const isLoneNumber = number !== undefined && named.constant === 0;
      found.push({
        ...{ terms, sense: isTurned ? FLIPPED[sense] : sense, constant, text, isDifference: other.terms.length > 0 },
        ...{ number, bare: number && !/[%ps]$/.test(number.text) ? number : undefined },
        side: isShared ? undefined : { span, text: this.text.slice(...span), isLoneNumber },
      });
      [left, start] = [right, rightStart];
    }
    return found;
  }

  private sense(): Sense {
    const token = this.peek();
    const sense = token?.kind === "operator" ? SENSES.get(token.text) : undefined;
    if (sense) {
      this.position++;
      return sense;
    }
    if (token && this.isNext("<", ">")) {
      if (this.isView) this.fail(token.span, VIEW_FORM);
      this.fail(token.span, `A limit includes its own value. Write ${token.text}=.`, `${token.text}=`);
    }
    const isMissingOperator = token?.kind === "name" || token?.kind === "number";
    return this.unexpected(isMissingOperator ? "+, -, * or a comparison" : "a comparison: <=, >= or =");
  }

  private sum(depth: number): Sum {
    const total = this.product(depth);
    while (this.isNext("+", "-", "−")) {
      const sign = this.tokens[this.position++].text === "+" ? 1 : -1;
      const next = scaled(this.product(depth), sign);
      total.terms.push(...next.terms);
      total.constant += next.constant;
      total.number = undefined;
    }
    return total;
  }

  private product(depth: number): Sum {
    let left = this.factor(depth);
    while (this.isNext("*", "×", "/")) {
      const { text, span } = this.tokens[this.position++];
      const right = this.factor(depth);
      if (right.terms.length > 0 && (text === "/" || left.terms.length > 0)) {
        this.fail(span, "Names can only be added, and multiplied by numbers. For a ratio write A <= 2 * B.");
      }
      if (text === "/" && right.constant === 0) this.fail(span, "This divides by zero.");
      left =
        right.terms.length > 0
          ? scaled(right, left.constant)
          : scaled(left, text === "/" ? 1 / right.constant : right.constant);
    }
    return left;
  }

  private factor(depth: number): Sum {
    const token = this.joinedName() ?? this.peek();
    if (token && depth > DEEPEST)
      this.fail(token.span, `This is nested more than ${DEEPEST} deep. Write it as a plain sum.`);
    if (token?.kind === "name" || token?.kind === "number") {
      this.position++;
      if (token.kind === "name" && this.isNext("(")) return this.bracketed(token, depth);
      if (token.kind === "name" || this.isTicker(token))
        return { terms: [{ name: token.text, coefficient: 1, span: token.span }], constant: 0 };
      return { terms: [], constant: parseFraction(token.text), number: token };
    }
    if (!token || !this.isNext("+", "-", "−", "(")) return this.unexpected("a name or a number");
    this.position++;
    if (token.text !== "(") {
      const inner = this.factor(depth + 1);
      return { ...scaled(inner, token.text === "+" ? 1 : -1), number: inner.number };
    }
    const inner = this.sum(depth + 1);
    if (!this.isNext(")")) this.unexpected("a closing bracket");
    this.position++;
    return inner;
  }

  /** active(…), or a name with its qualifier. */
  private bracketed({ text: qualifier, span: [start] }: Token, depth: number): Sum {
    if (qualifier === "active") {
      const { terms, constant } = this.factor(depth + 1);
      const span: Token["span"] = [start, this.tokens[this.position - 1].span[1]];
      if (this.isView)
        this.fail(
          span,
          "A view is about returns, and active is a difference of weights. Subtract an asset or a group.",
        );
      if (constant !== 0 || terms.length === 0 || terms.some(({ isActive }) => isActive))
        this.fail(span, "Inside active(…) goes an asset, a group, a column, or a sum of them.");
      return { terms: terms.map((term) => ({ ...term, isActive: true })), constant };
    }
    const first = ++this.position;
    while (this.peek() && !this.isNext(")")) this.position++;
    const [inner, close] = [this.tokens.slice(first, this.position), this.peek()];
    if (!close || inner.length === 0) return this.unexpected(close ? "a name" : "a closing bracket");
    this.position++;
    const name = inner.length === 1 ? inner[0].text : this.text.slice(inner[0].span[0], close.span[0]).trim();
    return { terms: [{ name, qualifier, coefficient: 1, span: [start, close.span[1]] }], constant: 0 };
  }

  /** 7203 is an asset if the data has one so named. A short number could as well be a number, so that is an error. */
  private isTicker({ text, span }: Token): boolean {
    const isFactor = this.isNext("*", "×") || /^[*×/]$/.test(this.tokens[this.position - 2]?.text ?? "");
    if (!this.isName(text)) return false;
    if (text.length > 2) return true;
    if (!isFactor)
      this.fail(
        span,
        `${text} is both a number and a name. Write "${text}" for the name, or ${Number(text) * 100}% for the number.`,
        quoteName(text),
      );
    return false;
  }

  /** Mkt-RF without its quotes is taken as the name, unless it could as well be a difference. */
  private joinedName(): Token | undefined {
    const { tokens, position } = this;
    for (let last = Math.min(position + LONGEST_UNQUOTED, tokens.length) - 1; last > position; last--) {
      const span: Token["span"] = [tokens[position].span[0], tokens[last].span[1]];
      const text = this.text.slice(...span);
      if (!this.isName(text)) continue;
      const parts = tokens.slice(position, last + 1);
      if (
        parts.some(({ kind }) => kind === "operator") &&
        parts.every((part) => part.kind !== "name" || this.isName(part.text))
      ) {
        this.fail(
          span,
          `${text} could be one name or several. Write ${quoteName(text)} for the one, or put spaces around the operator.`,
          quoteName(text),
        );
      }
      this.position = last;
      return { kind: "name", text, span };
    }
    return undefined;
  }

  private peek(): Token | undefined {
    return this.tokens[this.position];
  }

  private isNext(...operators: string[]): boolean {
    const token = this.peek();
    return token?.kind === "operator" && operators.includes(token.text);
  }

  private unexpected(wanted: string): never {
    const token = this.peek();
    if (!token)
      this.fail([Math.max(0, this.text.length - 1), this.text.length], `This ends too soon. Expected ${wanted}.`);
    const isOpenQuote = token.kind === "invalid" && /^["']/.test(token.text);
    const hint =
      token.text === ","
        ? " Write decimals with a point, and each entry on its own line."
        : token.kind === "operator"
          ? ""
          : " A name with spaces or signs goes in quotes.";
    return this.fail(
      token.span,
      isOpenQuote ? "This quote is never closed." : `Expected ${wanted}, not ${token.text}.${hint}`,
    );
  }

  private fail(span: Token["span"], message: string, replacement?: string): never {
    const { path } = this;
    return refuse("expression-syntax", { path, span }, message, {
      fixes: replacement ? [spanFix(path, span, replacement)] : [],
    });
  }
}

export const spanFix = (path: KeyPath, span: Token["span"], text: string): Fix => ({
  title: `Write ${text}`,
  edits: [{ op: "replace-span", path, span, text }],
});

/** A chain such as 10% <= tech <= 40% gives two. */
export const parseComparisons = (
  text: string,
  path: KeyPath,
  isName: (name: string) => boolean,
  isView = false,
): Comparison[] => new Parser(text, path, isName, isView).comparisons();
