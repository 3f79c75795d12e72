import type { Finding } from "../../findings/finding.js";
import { accepts, childSlot, formFor, isCollection, ROOT_SLOT, type Slot } from "./schema.js";
import { isBlank, type MapNode, type Node, type ScalarNode } from "./tree.js";
import { backslashFault } from "./yaml-faults.js";

const MEANT_ESCAPES = /\\(?:[\\"/\r\n]|u[\da-f]{4}|x[\da-f]{2})/gi;

function scalarValue(text: string, node: ScalarNode, slot: Slot | undefined, findings: Finding[]): unknown {
  const forms = slot?.forms ?? [];
  if (isBlank(node)) {
    if (forms.length !== 1 || !isCollection(forms[0])) return null;
    return accepts(forms[0], "object") ? {} : [];
  }
  if (forms.some((form) => form.role === "path")) {
    const escaped =
      node.style === "double" &&
      text
        .slice(...node.span)
        .replace(MEANT_ESCAPES, "")
        .includes("\\");
    if (escaped) findings.push(backslashFault(text, node.span));
    return node.text.replaceAll("\\", "/");
  }
  const scalars = forms.filter((form) => !isCollection(form));
  const wantsText = scalars.length > 0 && scalars.every((form) => form.type === "string");
  return wantsText ? node.text : node.value;
}

/** Enough of a map to tell which form is meant. */
const sketch = ({ entries }: MapNode) =>
  Object.fromEntries(
    entries.slice(0, 20).map(({ key, value }) => [key.text, value.kind === "scalar" ? value.value : {}]),
  );

/** The tree as plain values. A scalar stays as it was typed wherever the schema wants only text. */
export function valuesOf(text: string, root: Node, findings: Finding[]): unknown {
  function convert(node: Node, slot: Slot | undefined): unknown {
    if (node.kind === "scalar") return scalarValue(text, node, slot, findings);
    const form = slot && formFor(slot, node.kind === "list" ? [] : sketch(node));
    if (node.kind === "list") return node.items.map((item, i) => convert(item, form && childSlot(form, i)));
    // fromEntries makes __proto__ an ordinary key.
    return Object.fromEntries(
      node.entries.map(({ key, value }) => [key.text, convert(value, form && childSlot(form, key.text))]),
    );
  }
  return convert(root, ROOT_SLOT);
}
