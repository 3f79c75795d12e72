// Turns a fix's edits into a change of the text that keeps comments and layout.
import type { Edit, KeyPath } from "../../findings/finding.js";
import { isWellFormed, parseStrategy, type StrategyDocument } from "../../strategy/syntax/document.js";
import { valueAt } from "../../strategy/syntax/schema.js";
import { childrenOf, type Located, nearestWritten, nodeAt } from "../../strategy/syntax/tree.js";
import { sameValue } from "../analysis.js";
import { appendValue, replaceValue, setValue, writtenPath } from "./insert.js";
import { isInFlow } from "./layout.js";
import { removeValue } from "./remove.js";
import { applyChanges, type Change, changesWithin, flowText, stringText } from "./scalars.js";
import { swapAsWritten } from "./swap.js";

const changed = (document: StrategyDocument, changes: Change[]) => parseStrategy(applyChanges(document.text, changes));

/** Writes out the aliases and merges above `path`, so that an edit there changes no other place. */
function unshared(document: StrategyDocument, path: KeyPath, inclusive: boolean): StrategyDocument {
  let shared: Located | undefined;
  for (let at: Located | undefined = nearestWritten(document.root, path); at; at = at.parent) {
    if (at.borrowed && (inclusive || at.path.length < path.length)) shared = at;
  }
  if (!shared) return document;
  const value = valueAt(document.value, shared.path);
  return changed(
    document,
    shared.borrowed === shared.node.alias
      ? replaceValue(document.text, shared, flowText(value, isInFlow(shared)))
      : setValue(document, shared.path, value),
  );
}

/** Values change places as they are written where that is safe, and are written anew where it is not. */
function swapped(document: StrategyDocument, one: KeyPath, other: KeyPath): StrategyDocument | undefined {
  const wanted = structuredClone(document.value);
  const put = (path: KeyPath, value: unknown) =>
    Reflect.set(Object(valueAt(wanted, path.slice(0, -1))), path[path.length - 1], value);
  put(one, valueAt(document.value, other));
  put(other, valueAt(document.value, one));
  const [first, second] = [one, other].map((path) => nodeAt(document.root, path));
  if (!first || !second?.parent) return undefined;
  let current: StrategyDocument | undefined = changed(document, swapAsWritten(document.text, first, second));
  if (isWellFormed(current) && sameValue(current.value, wanted)) return current;
  current = document;
  // An entry beside them may be an alias of either, and must stay what it was.
  for (const path of [one, ...childrenOf(second.parent).map((sibling) => sibling.path)]) {
    const value = valueAt(wanted, path);
    if (current && !sameValue(valueAt(current.value, path), value))
      current = applyEdit(current, { op: "set", path, value });
  }
  return current;
}

function applyEdit(before: StrategyDocument, edit: Edit): StrategyDocument | undefined {
  if (edit.op === "swap") return swapped(before, edit.path, edit.with);
  const path = writtenPath(before.value, edit.path);
  // A misspelt key or name is mended where it is written, for every alias at once.
  const isSpelling = edit.op === "rename-key" || edit.op === "replace-span";
  const document = isSpelling ? before : unshared(before, path, edit.op === "append");
  const { text } = document;
  const found = nodeAt(document.root, path);
  let changes: Change[] = [];
  if (edit.op === "set") changes = setValue(document, path, edit.value);
  else if (edit.op === "append") {
    changes = found ? appendValue(document, path, edit.value) : setValue(document, path, [edit.value]);
  } else if (edit.op === "remove") {
    if (!found) return document;
    const without = changed(document, removeValue(text, found));
    // A list or map that may not be empty goes with its last entry.
    const isEmptied = found.parent && childrenOf(found.parent).length === 1 && document.strategy && !without.strategy;
    return isEmptied ? applyEdit(document, { op: "remove", path: path.slice(0, -1) }) : without;
  } else if (edit.op === "rename-key")
    changes = found?.key ? [{ span: found.key.span, text: stringText(edit.to) }] : [];
  else if (found?.node.kind === "scalar") {
    changes = changesWithin(text, found.node, [{ span: [...edit.span], text: edit.text }], isInFlow(found));
  }
  return changes.length > 0 ? changed(document, changes) : undefined;
}

/** The one change that turns `before` into `after`. It splits neither a surrogate pair nor a CRLF. */
function difference(before: string, after: string): Change {
  const most = Math.min(before.length, after.length);
  const splits = (offset: number) => /^(\r\n|\p{Any})$/u.test(before.slice(Math.max(0, offset - 1), offset + 1));
  let head = 0;
  while (head < most && before[head] === after[head]) head += 1;
  if (head > 0 && head < before.length && splits(head)) head -= 1;
  let tail = 0;
  while (tail < most - head && before.at(-1 - tail) === after.at(-1 - tail)) tail += 1;
  if (tail > 0 && tail < before.length && splits(before.length - tail)) tail -= 1;
  return { span: [head, before.length - tail], text: after.slice(head, after.length - tail) };
}

/** Nothing, if the edits cannot be made without harm to the file. */
export function changesFor(document: StrategyDocument, edits: readonly Edit[]): Change[] | undefined {
  const ofText = edits.flatMap((edit): Change[] =>
    edit.op === "replace-span" && edit.path.length === 0 ? [{ span: [...edit.span], text: edit.text }] : [],
  );
  if (ofText.length > 0) return ofText;
  let current: StrategyDocument | undefined = document;
  for (const edit of edits) {
    if (!isWellFormed(current)) return undefined;
    current = applyEdit(current, edit);
    if (!current) return undefined;
  }
  const isHarmed = !isWellFormed(current) || (document.strategy && !current.strategy);
  return isHarmed ? undefined : [difference(document.text, current.text)];
}
