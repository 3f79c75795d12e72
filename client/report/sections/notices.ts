import { count } from "../../../server/src/contract/wording.js";
import type { Diagnostic } from "../../../server/src/contract/results.js";
import { button, type Child, h } from "../parts/dom.js";
import type { View } from "../view.js";

const LABELS = { error: "Error", warning: "Warning", info: "Note" };

/** How many show before the rest are folded away. */
const UNFOLDED = { error: 10, warning: 6, info: 2 };

export function notices(view: View, all: readonly Diagnostic[], severity: Diagnostic["severity"]): Child {
  // A conflict is marked on each of its lines, and needs saying only once.
  const byMessage = new Map<string, Diagnostic[]>();
  for (const diagnostic of all.filter((each) => each.severity === severity)) {
    byMessage.set(diagnostic.message, [...(byMessage.get(diagnostic.message) ?? []), diagnostic]);
  }
  const place = ({ line, column }: Diagnostic, id: string) =>
    view.host.inEditor
      ? button(id, `Line\u00A0${line}`, () => view.host.request({ type: "reveal", line, column }), { class: "link" })
      : `(line\u00A0${line})`;
  const items = [...byMessage].map(([message, marks], i) => {
    const places = marks.map((mark, j) => [j > 0 ? ", " : " ", place(mark, `${severity}-${i}-${j}`)]);
    return h("li", { class: severity }, h("strong", {}, `${LABELS[severity]}: `), message, places);
  });
  if (items.length === 0) return null;
  // A file may be printed, where nothing can be unfolded.
  const rest = view.host.inEditor ? items.splice(UNFOLDED[severity]) : [];
  const list = (some: Child) => h("ul", { class: "notices" }, some);
  const more = count(rest.length, `more ${LABELS[severity].toLowerCase()}`);
  return [list(items), rest.length > 0 && h("details", {}, h("summary", {}, more), list(rest))];
}
