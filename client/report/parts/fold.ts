import type { View } from "../view.js";
import { type Child, h } from "./dom.js";

interface Fold {
  id: string;
  summary: Child;
  /** It belongs on paper even if the reader has not opened it. */
  isPrinted?: boolean;
}

/** One line that opens. What it holds is drawn only then, so it costs nothing until it is asked for. */
export function fold(view: View, { id, summary, isPrinted }: Fold, render: () => Child): Child {
  const isOpen = () => view.choices[id] === true;
  if (view.isPrinting) return (isPrinted || isOpen()) && view.following([], render);
  const toggle = () => {
    if (details.open !== isOpen()) view.choose({ [id]: details.open });
  };
  const content = view.following([id], () => isOpen() && render());
  const details: HTMLDetailsElement = h("details", { open: isOpen(), toggle }, h("summary", { id }, summary), content);
  return details;
}
