// Text pasted from a web page has spaces that look plain, but that YAML takes for letters.
import { finding, type Finding } from "../../findings/finding.js";
import type { Span } from "./tree.js";
import { at, textFix } from "./yaml-faults.js";

const ODD = "\\u00a0\\u2000-\\u200b\\u202f\\u205f\\u2060\\u3000";
/** Quoted text and comments are matched so that they are passed over. */
const RUNS = new RegExp(`(?<=^|[ ,[{])(?:"[^"\\n]*"|'[^'\\n]*')|(?<=^| )#.*|([ ${ODD}]+)`, "gm");
const HAS_ODD = new RegExp(`[${ODD}]`);
const INVISIBLE = /[\u200b\u2060]/g;

/** The odd spaces that stand where YAML or an expression needs a plain one, and not inside a name. */
function oddSpaces(text: string): Span[] {
  return [...text.matchAll(RUNS)].flatMap(({ 1: run, index }): Span[] => {
    if (!run || !HAS_ODD.test(run)) return [];
    const end = index + run.length;
    const isInName = /[\p{L}\p{N}]/u.test(text[index - 1] ?? "") && /[\p{L}\p{N}]/u.test(text[end] ?? "");
    return isInName ? [] : [[index, end]];
  });
}

/** The text with plain spaces, and the finding that explains them. Undefined if it has no odd ones. */
export function withPlainSpaces(text: string): { mended: string; fault: Finding } | undefined {
  const spans = HAS_ODD.test(text) ? oddSpaces(text) : [];
  if (spans.length === 0) return undefined;
  const changes = spans.map((span): [Span, string] => [
    span,
    " ".repeat(text.slice(...span).replace(INVISIBLE, "").length),
  ]);
  const mended = changes.map(([[from], plain], i) => text.slice(spans[i - 1]?.[1] ?? 0, from) + plain).join("");
  const [odd] = HAS_ODD.exec(text.slice(...spans[0])) ?? [""];
  const kind = /[\u00a0\u202f]/.test(odd)
    ? "a no-break space"
    : odd.match(INVISIBLE)
      ? "a space of no width"
      : "a typographic space";
  const code = odd.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
  const message = `This is ${kind} (U+${code}), as in text pasted from a web page. YAML needs a plain space.`;
  return {
    mended: mended + text.slice(spans[spans.length - 1][1]),
    fault: finding("yaml-syntax", at(spans[0]), message, { fixes: [textFix("Use plain spaces", changes)] }),
  };
}
