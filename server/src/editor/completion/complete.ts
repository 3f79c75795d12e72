import { isWellFormed, parseStrategy, type StrategyDocument } from "../../strategy/syntax/document.js";
import {
  accepts,
  childSlot,
  formFor,
  isRecord,
  keyRole,
  type Slot,
  slotAt,
  valueAt,
} from "../../strategy/syntax/schema.js";
import type { Analysis } from "../analysis.js";
import { indentStep } from "../edits/layout.js";
import { isExpression, touches } from "../sites.js";
import { keyCandidates, valueCandidates } from "./candidates.js";
import { type Cursor, cursorAt } from "./cursor.js";
import { expressionNames, type ListFolder, pathCompletions, wholeNames } from "./from-data.js";
import { entrySnippets, keyCompletions, starterSnippet, valueCompletions, waysOf } from "./from-schema.js";
import { type Completion, literal } from "./item.js";

/** The file without the word that is being typed, which often keeps the lines around it from being read. */
function withoutWord(document: StrategyDocument, { span: [start, end], isKey }: Cursor): StrategyDocument {
  if (start === end || isKey || isWellFormed(document)) return document;
  return parseStrategy(document.text.slice(0, start) + " ".repeat(end - start) + document.text.slice(end));
}

function keysFor(analysis: Analysis, slot: Slot, cursor: Cursor, typed: string): Completion[] {
  const { document } = analysis;
  const value = valueAt(document.value, cursor.path);
  const others = Object.entries(isRecord(value) ? value : {}).filter(([key]) => key !== typed);
  const written = others.map(([key]) => key);
  const meant = others.length > 0 && formFor(slot, Object.fromEntries(others));
  return (meant ? [meant] : slot.forms.filter((form) => accepts(form, "object"))).flatMap((form) => {
    const names = keyCandidates(analysis, cursor.path, keyRole(form)).filter(({ name }) => !written.includes(name));
    return [
      ...(cursor.style === "plain" ? keyCompletions(form, written, cursor, indentStep(document.text)) : []),
      ...entrySnippets(form, cursor),
      ...wholeNames(names, cursor, cursor.isKey ? "" : ": "),
    ];
  });
}

interface Typing {
  text: string;
  offset: number;
  typed: string;
  listFolder: ListFolder;
}

async function valuesFor(analysis: Analysis, slot: Slot, cursor: Cursor, typing: Typing): Promise<Completion[]> {
  const { text, offset, typed, listFolder } = typing;
  const roles = slot.forms.flatMap(({ role }) => role ?? []);
  const names = valueCandidates(analysis, cursor.path, roles);
  if (roles.some(isExpression)) {
    const hasWeights = valueAt(analysis.document.value, ["benchmark", "weights"]) !== undefined;
    return expressionNames(names, text, offset, cursor, hasWeights && roles.includes("linearConstraint"));
  }
  const list = valueAt(analysis.document.value, cursor.path.slice(0, -1));
  const listed = new Set(Array.isArray(list) ? list.filter((name) => name !== typed) : []);
  return [
    ...wholeNames(
      names.filter(({ name }) => !listed.has(name)),
      cursor,
    ),
    ...(roles.includes("path") ? await pathCompletions(listFolder, text, offset, cursor) : []),
    ...valueCompletions(slot, cursor).filter(({ label }) => !listed.has(label)),
  ];
}

/** Where a name fits only in a list and none is started, each item is offered with the list around it. */
async function firstItems(analysis: Analysis, slot: Slot, cursor: Cursor, typing: Typing): Promise<Completion[]> {
  const forms = slot.forms.filter((form) => !accepts(form, "boolean"));
  const item = forms.length === 1 && cursor.style === "plain" ? childSlot(forms[0], 0) : undefined;
  if (!item || !accepts(forms[0], "array")) return [];
  const inFlow = cursor.expects !== "below";
  const items = await valuesFor(analysis, item, { ...cursor, inFlow, path: [...cursor.path, 0] }, typing);
  const wrapped = (text: string) => (inFlow ? `[${text}]` : `- ${text}`);
  return items
    .filter(({ span }) => span[0] === cursor.span[0] && span[1] === cursor.span[1])
    .map(({ text, snippet = literal(text), ...rest }) => ({
      ...rest,
      text: wrapped(text),
      // The caret stays inside the brackets, for the next item.
      snippet: wrapped(snippet.includes("$0") ? snippet : `${snippet}$0`),
    }));
}

export async function completionsAt(current: Analysis, offset: number, listFolder: ListFolder): Promise<Completion[]> {
  const { text } = current.document;
  const cursor = cursorAt(text, offset);
  if (!cursor) return [];
  const analysis = { ...current, document: withoutWord(current.document, cursor) };
  const slot = slotAt(analysis.document.value, cursor.path) ?? slotAt(undefined, cursor.path);
  if (!slot) return [];
  const typing = { text, offset, listFolder, typed: text.slice(...cursor.span).replace(/^["']|["']$/g, "") };
  const { expects, isKey, path } = cursor;
  const found: Completion[] = [];
  if (expects !== "key" && !isKey) {
    const items = await firstItems(analysis, slot, cursor, typing);
    const takesKeys = expects === "below" && slot.forms.some((form) => accepts(form, "object"));
    const values = takesKeys ? [] : await valuesFor(analysis, slot, cursor, typing);
    const isSection = slot.forms.every((form) => accepts(form, "object") && !waysOf(form));
    found.push(...(isSection && !cursor.inFlow ? [] : values), ...items);
  }
  if (expects !== "value") found.push(...keysFor(analysis, slot, cursor, typing.typed));
  if (path.length === 0 && !isKey && analysis.document.root.kind === "scalar") found.push(starterSnippet(cursor));
  const byLabel = new Map(found.map((item) => [`${item.kind} ${item.label}`, item]));
  return [...byLabel.values()].filter(({ span }) => touches(span, offset));
}
