import { amount } from "../../../server/src/contract/format.js";
import { type Action, DOING } from "../messages.js";
import { button, type Child, h } from "../parts/dom.js";
import { STATUS, type View } from "../view.js";

export const actionButton = (view: View, action: Action, label: string, look = "link"): Child =>
  view.host.inEditor &&
  button(`${action}-${look}`, label, () => view.host.request({ type: "run", action }), { class: look });

/** Why the figures on show are not final, if they are not. */
function caution({ shown: { report, status } }: View): string | undefined {
  if (!report || !(report.optimize ?? report.backtest ?? report.simulate)) return undefined;
  const part = report.optimize?.provisional;
  if (!status) return "Not kept up to date: the file is closed, or the server has stopped.";
  if (status.stale && status.errors > 0) return "Out of date: the file now has errors.";
  if (status.stale) return "Out of date: the file or its data has changed.";
  return part && `Provisional: ${amount(part.resamples)} of ${amount(part.of)} resamples.`;
}

/** One line that stays in sight. Its button is rebuilt only when its job changes, so progress cannot steal a click. */
export function statusLine(view: View): Child {
  if (!view.host.inEditor) return null;
  const text = h("span", { role: "status" });
  const progress = h("progress", { "aria-label": "Progress" });
  const buttons = {
    cancel: h("div", {}, actionButton(view, "cancel", "Cancel")),
    update: h("div", {}, actionButton(view, "optimize", "Update")),
    export: h("div", {}, actionButton(view, "exportHtml", "Export")),
  };
  const line = h("div", { class: "status" }, text, progress, Object.values(buttons));

  const refresh = () => {
    const { report, status } = view.shown;
    const answered = Boolean(report?.optimize ?? report?.backtest ?? report?.simulate);
    const warning = caution(view);
    const running = status?.running;
    const words = warning ?? (running ? DOING[running] : answered ? "Up to date." : "");
    if (text.textContent !== words) text.textContent = words;
    text.classList.toggle("flag", warning !== undefined);
    line.classList.toggle("stale", answered && status?.stale !== false);
    if (status?.progress == null) progress.removeAttribute("value");
    else progress.value = status.progress;
    progress.hidden = buttons.cancel.hidden = !running;
    buttons.update.hidden = Boolean(running) || warning === undefined;
    buttons.export.hidden = Boolean(running) || warning !== undefined || !answered;
    return null;
  };
  return [line, view.following([STATUS], refresh)];
}

/** The studies that the reader could still ask for. */
export function offers(view: View): Child {
  const { report, status } = view.shown;
  if (!report || !status || status.running || status.stale) return null;
  const has = (study: "backtest" | "simulate") => status.studies.includes(study);
  const buttons = [
    !report.backtest && has("backtest") && actionButton(view, "backtest", "Run the backtest", "primary"),
    !report.backtest &&
      !has("backtest") &&
      report.optimize?.window &&
      actionButton(view, "addBacktest", "Add a backtest", "primary"),
    !report.simulate && has("simulate") && actionButton(view, "simulate", "Run the simulation", "primary"),
  ];
  return buttons.some(Boolean) && h("div", { class: "controls" }, buttons);
}
