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
import { type Analysis, pathIs } from "../analysis.js";
import { indentStep } from "../edits/layout.js";
import { isExpression, touches } from "../sites.js";
import { type Cursor, cursorAt } from "./cursor.js";
import {
  expressionNames,
  factsFor,
  heldNames,
  type ListFolder,
  namesFor,
  pathCompletions,
  wholeNames,
} from "./from-data.js";
import { keyCompletions, starterSnippet, valueCompletions } from "./from-schema.js";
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
    const role = keyRole(form);
    const names = role ? namesFor(analysis, role).filter(({ name }) => !written.includes(name)) : [];
    return [
      ...(cursor.style === "plain" ? keyCompletions(form, written, cursor, indentStep(document.text)) : []),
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
  if (roles.some(isExpression)) return expressionNames(namesFor(analysis, "assetOrGroupName"), text, offset, cursor);
  const list = valueAt(analysis.document.value, cursor.path.slice(0, -1));
  const listed = new Set(Array.isArray(list) ? list.filter((name) => name !== typed) : []);
  const isMember = pathIs(cursor.path, "universe", "groups", "*", "*");
  const isKept = pathIs(cursor.path, "holdings", "keep", "*");
  const names = roles
    .filter((role) => role.endsWith("Name"))
    .flatMap((role) => (isKept ? heldNames(analysis) : namesFor(analysis, isMember ? "assetName" : role)))
    .filter(({ name }) => !listed.has(name));
  return [
    ...wholeNames([...names, ...factsFor(analysis, cursor, roles.includes("period"))], cursor),
    ...(roles.includes("path") ? await pathCompletions(listFolder, text, offset, cursor) : []),
    ...valueCompletions(slot, cursor).filter(({ label }) => !listed.has(label)),
  ];
}

/** Where only a list fits and none is started, each of its items is offered with the list around it. */
async function firstItems(analysis: Analysis, slot: Slot, cursor: Cursor, typing: Typing): Promise<Completion[]> {
  const item = slot.forms.length === 1 && cursor.style === "plain" ? childSlot(slot.forms[0], 0) : undefined;
  if (!item || !accepts(slot.forms[0], "array")) return [];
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
    const isSection = slot.forms.every((form) => accepts(form, "object"));
    found.push(...items.concat(isSection && !cursor.inFlow ? [] : values));
  }
  if (expects !== "value") found.push(...keysFor(analysis, slot, cursor, typing.typed));
  if (path.length === 0 && !isKey && analysis.document.root.kind === "scalar") found.push(starterSnippet(cursor));
  const byLabel = new Map(found.map((item) => [`${item.kind} ${item.label}`, item]));
  return [...byLabel.values()].filter(({ span }) => touches(span, offset));
}
