// The places in a strategy, each with what the schema says it is, and the names that they mention.
import { type Token, tokenize } from "../strategy/expression.js";
import type { StrategyDocument } from "../strategy/syntax/document.js";
import {
  childSlot,
  type Form,
  formFor,
  keyRole,
  keysOf,
  ROOT_SLOT,
  type Slot,
  valueAt,
} from "../strategy/syntax/schema.js";
import {
  childrenOf,
  isBlank,
  type Located,
  type ScalarNode,
  sourceOffsets,
  type Span,
  spanWithin,
  standing,
} from "../strategy/syntax/tree.js";
import { pathIs, perDocument } from "./analysis.js";

export interface Site extends Located {
  slot: Slot;
  form?: Form;
  /** What kind of name the key is, in a map by name. */
  keyRole?: string;
}

export const touches = ([start, end]: Span, offset: number): boolean => start <= offset && offset <= end;

export const isExpression = (role: string | undefined): boolean => role === "linearConstraint" || role === "view";

/** Parents come before their children. Unknown keys and the cells of matrices are left out. */
export const sitesOf = perDocument((document) => {
  const sites: Site[] = [];
  function visit(located: Located, slot: Slot, value: unknown, role?: string): void {
    const form = formFor(slot, value);
    sites.push({ ...located, slot, form, keyRole: role });
    if (!form || form.role === "matrix") return;
    for (const child of childrenOf(located)) {
      const step = child.path[child.path.length - 1];
      const inner = childSlot(form, step);
      const isName = child.key && !keysOf(form).includes(child.key.text);
      if (inner) visit(child, inner, valueAt(value, [step]), isName ? keyRole(form) : undefined);
    }
  }
  visit({ path: [], node: document.root }, ROOT_SLOT, document.value);
  return sites;
});

/** False for what is only reached through an alias or a merge: its text stands elsewhere. */
export const isWrittenHere = ({ borrowed, node }: Located): boolean => !borrowed || borrowed === node.alias;

/** The key or the scalar at an offset. */
export function siteAt(document: StrategyDocument, offset: number): { site: Site; span: Span } | undefined {
  for (const site of sitesOf(document)) {
    if (!isWrittenHere(site)) continue;
    if (site.key && touches(site.key.span, offset)) return { site, span: site.key.span };
    const isLeaf = site.node.alias || (site.node.kind === "scalar" && !isBlank(site.node));
    if (isLeaf && touches(standing(site.node), offset)) return { site, span: standing(site.node) };
  }
  return undefined;
}

export interface Mention {
  name: string;
  span: Span;
  site: Site;
  /** The key or value that holds the name. */
  scalar: ScalarNode;
  /** Where in the scalar's string, for a name inside an expression. */
  within?: Span;
  qualifier?: string;
  /** "either" may be a group or an attribute. */
  kind: "series" | "either" | "attribute" | "group-definition" | "asset-definition";
}

/** By the name of the schema's definition. */
const KINDS: Record<string, Mention["kind"] | undefined> = {
  seriesName: "series",
  assetName: "series",
  regressorName: "series",
  assetOrGroupName: "either",
};

/** The word that says what a name is, as `sector` does in sector(Energy), given the tokens before the name. */
export function qualifierOf(before: Token[]): string | undefined {
  const [word, bracket] = [before.at(-2), before.at(-1)];
  return word?.kind === "name" && bracket?.text === "(" && word.text !== "active" ? word.text : undefined;
}

const kindOf = (qualifier = "group"): Mention["kind"] =>
  qualifier === "group" ? "either" : qualifier === "asset" ? "series" : "attribute";

function mentionsWithin(text: string, site: Site, scalar: ScalarNode): Mention[] {
  const offsets = sourceOffsets(text, scalar);
  return tokenize(scalar.text).flatMap(({ kind: token, text: name, span: within }, i, all): Mention[] => {
    if (token !== "name" || all.at(i + 1)?.text === "(") return [];
    const qualifier = qualifierOf(all.slice(Math.max(0, i - 2), i));
    return [
      {
        name,
        span: [offsets[within[0]], offsets[within[1]]],
        site,
        scalar,
        within,
        qualifier,
        kind: kindOf(qualifier),
      },
    ];
  });
}

function mentionsAt(text: string, site: Site): Mention[] {
  const { key, node, path, form } = site;
  function whole(scalar: ScalarNode, kind: Mention["kind"]): Mention[] {
    // Any other word before a bracket may be part of a series' name, as in Gold(USD).
    const qualified = kind === "either" && /^(asset|group)\((.+)\)$/.exec(scalar.text);
    if (!qualified) return [{ name: scalar.text, span: scalar.span, site, scalar, kind }];
    const [, qualifier, name] = qualified;
    const within: Span = [qualifier.length + 1, scalar.text.length - 1];
    return [{ name, span: spanWithin(text, scalar, within), site, scalar, within, qualifier, kind: kindOf(qualifier) }];
  }
  if (key && pathIs(path, "universe", "groups", "*")) return whole(key, "group-definition");
  const [ofKey, ofValue] = [site.keyRole, form?.role].map((role) => KINDS[role ?? ""]);
  if (key && ofKey) return whole(key, ofKey);
  if (node.kind !== "scalar" || isBlank(node)) return [];
  if (pathIs(path, "assumptions", "assets", "*")) return whole(node, "asset-definition");
  if (ofValue) return whole(node, ofValue);
  return isExpression(form?.role) ? mentionsWithin(text, site, node) : [];
}

/** Each written name once, however many aliases lead to it. */
export const mentionsOf = perDocument((document) => {
  const byStart = new Map<number, Mention>();
  for (const mention of sitesOf(document).flatMap((site) => mentionsAt(document.text, site))) {
    if (!byStart.has(mention.span[0])) byStart.set(mention.span[0], mention);
  }
  return [...byStart.values()];
});

export const mentionAt = (document: StrategyDocument, offset: number): Mention | undefined =>
  mentionsOf(document).find(({ span }) => touches(span, offset));

export const definitionsOf = (document: StrategyDocument, kind: "group" | "asset"): Mention[] =>
  mentionsOf(document).filter((mention) => mention.kind === `${kind}-definition`);

/** The entry under universe.groups that a mention refers to, if it is of a group. */
export function groupOf(document: StrategyDocument, { name, kind }: Mention): Mention | undefined {
  if (kind !== "either" && kind !== "group-definition") return undefined;
  return definitionsOf(document, "group").find((group) => group.name === name);
}

/** The data files' paths and globs, with forward slashes. */
export const pathsOf = (document: StrategyDocument): { site: Site; file: string }[] =>
  sitesOf(document)
    .filter(({ form }) => form?.role === "path")
    .map((site) => ({ site, file: String(valueAt(document.value, site.path)) }))
    .filter(({ file }) => file !== "");
