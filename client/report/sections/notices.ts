import { count } from "../../../server/src/findings/wording.js";
import type { Diagnostic } from "../../../server/src/studies/results.js";
import { button, type Child, h } from "../parts/dom.js";
import type { View } from "../view.js";

const LABELS = { error: "Error", warning: "Warning", info: "Note" };

/** How many show before the rest are folded away. */
const UNFOLDED = { error: 10, warning: 6, info: 2 };

export function notices(view: View, all: readonly Diagnostic[], severity: Diagnostic["severity"]): Child {
  const items = all
    .filter((diagnostic) => diagnostic.severity === severity)
    .map(({ message, line, column }, i) => {
      const reveal = () => view.host.request({ type: "reveal", line, column });
      const place = view.host.inEditor
        ? button(`${severity}-${i}`, `Line\u00A0${line}`, reveal, { class: "link" })
        : `(line\u00A0${line})`;
      return h("li", { class: severity }, h("strong", {}, `${LABELS[severity]}: `), message, " ", place);
    });
  if (items.length === 0) return null;
  // A file may be printed, where nothing can be unfolded.
  const rest = view.host.inEditor ? items.splice(UNFOLDED[severity]) : [];
  const list = (some: Child) => h("ul", { class: "notices" }, some);
  const more = count(rest.length, `more ${LABELS[severity].toLowerCase()}`);
  return [list(items), rest.length > 0 && h("details", {}, h("summary", {}, more), list(rest))];
}
