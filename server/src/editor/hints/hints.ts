// Where each hint stands, and how much of it fits on its line.
import { childrenOf, type Located, standing } from "../../strategy/syntax/tree.js";
import { lineStart } from "../../strategy/syntax/yaml-faults.js";
import type { Analysis } from "../analysis.js";
import { afterColon } from "../edits/layout.js";
import { stalenessOf } from "../figures.js";
import { isWrittenHere, sitesOf } from "../sites.js";
import { accountHint } from "./account.js";
import { inputHint } from "./inputs.js";
import { methodHint } from "./methods.js";
import { portfolioHints } from "./portfolio.js";
import { fitted, type Wordings } from "./wordings.js";

export interface Hint {
  offset: number;
  label: string;
}

/** After the value; for a block, at the end of its first line. */
function hintOffset(text: string, located: Located): number {
  const { node, key } = located;
  if (node.alias || (node.kind === "scalar" ? node.span[0] < node.span[1] : node.flow)) return standing(node)[1];
  if (key) return afterColon(text, key);
  const [first] = childrenOf(located);
  return first ? hintOffset(text, first) : node.span[1];
}

export function hintsOf({ results, ...rest }: Analysis): Hint[] {
  if (!results) return [];
  const analysis = { ...rest, results };
  const { text } = analysis.document;
  const portfolioHint = portfolioHints(analysis);
  const lines = new Map<number, { offset: number; wordings: Wordings }[]>();
  for (const site of sitesOf(analysis.document).filter(isWrittenHere)) {
    const wordings =
      methodHint(analysis, site) ?? accountHint(analysis, site) ?? inputHint(analysis, site) ?? portfolioHint(site);
    if (!wordings?.[0]) continue;
    const offset = hintOffset(text, site);
    const line = lines.get(lineStart(text, offset)) ?? [];
    line.push({ offset, wordings });
    lines.set(lineStart(text, offset), line);
  }
  return [...lines]
    .flatMap(([start, line]) =>
      fitted(
        line.map(({ wordings }) => wordings),
        stalenessOf(results),
        Math.max(...line.map(({ offset }) => offset)) - start,
      ).map((label, k) => ({ offset: line[k].offset, label })),
    )
    .filter(({ label }) => label)
    .sort((a, b) => a.offset - b.offset);
}
