import type { Diagnostic } from "../../../server/src/contract/results.js";
import { count, listOf } from "../../../server/src/contract/wording.js";
import { button, type Child, h, note } from "../parts/dom.js";
import { fold } from "../parts/fold.js";
import type { View } from "../view.js";

type Severity = Diagnostic["severity"];

const LABELS = { error: "Error", warning: "Warning", info: "Note" };

/** A conflict is marked on each of its lines, and needs saying only once. */
function byMessage(all: readonly Diagnostic[], severity: Severity): [string, Diagnostic[]][] {
  const found = new Map<string, Diagnostic[]>();
  for (const diagnostic of all.filter((each) => each.severity === severity)) {
    found.set(diagnostic.message, [...(found.get(diagnostic.message) ?? []), diagnostic]);
  }
  return [...found];
}

export function noticeList(view: View, all: readonly Diagnostic[], ...severities: Severity[]): Child {
  const place = ({ line, column }: Diagnostic, id: string) =>
    view.host.inEditor
      ? button(id, `Line\u00A0${line}`, () => view.host.request({ type: "reveal", line, column }), { class: "link" })
      : `(line\u00A0${line})`;
  const items = severities.flatMap((severity) =>
    byMessage(all, severity).map(([message, marks], i) => {
      const places = marks.map((mark, j) => [j > 0 ? ", " : " ", place(mark, `${severity}-${i}-${j}`)]);
      return h("li", { class: severity }, h("strong", {}, `${LABELS[severity]}: `), message, places);
    }),
  );
  return items.length > 0 && h("ul", { class: "notices" }, items);
}

/** Warnings and notes as one line, which shows the start of the first warning. */
export function foldedNotices(view: View, all: readonly Diagnostic[]): Child {
  const [warnings, notes] = [byMessage(all, "warning"), byMessage(all, "info")];
  const counts = [count(warnings.length, "warning"), count(notes.length, "note")].filter(
    (text) => !text.startsWith("0"),
  );
  if (counts.length === 0) return null;
  const tally = h("span", { class: warnings.length > 0 && "flag" }, listOf(counts));
  if (view.isPrinting) return note(tally, ": see the appendix.");
  const summary = [tally, warnings.length > 0 && h("span", { class: "excerpt" }, `: ${warnings[0][0]}`)];
  return fold(view, { id: "notices", summary }, () => noticeList(view, all, "warning", "info"));
}
