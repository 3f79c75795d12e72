import { count } from "../../server/src/contract/wording.js";
import type { Report } from "../../server/src/contract/protocol.js";
import { answerOf } from "./answer.js";
import { button, type Child, h, note } from "./parts/dom.js";
import { plain } from "./parts/format.js";
import { periodName } from "./reading.js";
import { backtestSection } from "./sections/backtest.js";
import { inputsSection } from "./sections/inputs.js";
import { mandateSection } from "./sections/constraints.js";
import { methodsSection } from "./sections/methods.js";
import { notices } from "./sections/notices.js";
import { portfolioSection } from "./sections/portfolio.js";
import { simulationSection } from "./sections/simulation.js";
import { actionButton, offers, statusLine } from "./sections/status.js";
import { guarded, STATUS, type View } from "./view.js";

function subtitle({ title, optimize }: Report, name: string): string {
  const window = optimize?.window;
  const length = window && count(window.periods, periodName(optimize));
  const learnt = window && `${length} of data, ${window.from} to ${window.to}`;
  return [name !== title && title, learnt, "figures are yearly"].filter(Boolean).join(" · ");
}

function opening(view: View, report: Report): Child {
  const statements = answerOf(report).map(({ question, lead, detail }) =>
    h("div", {}, h("dt", {}, question), h("dd", {}, h("strong", {}, lead), " ", detail.filter(Boolean).join(" "))),
  );
  return [h("dl", { class: "answer" }, statements), view.following([STATUS], () => offers(view))];
}

function nothingYet(view: View): Child {
  const { report, status, trusted } = view.shown;
  if (!trusted) return h("p", {}, "This workspace is not trusted, so no data is read. Trust it to see the portfolio.");
  if (status?.running) return h("p", {}, "Working on it…");
  const failed = report?.diagnostics.some(({ severity }) => severity === "error");
  if (failed) return h("p", {}, "There is no portfolio until the errors above are mended.");
  return h("p", {}, "No results yet. ", actionButton(view, "optimize", "Optimize portfolio", "primary"));
}

function goTo(target: HTMLElement): void {
  target.scrollIntoView();
  target.focus({ preventScroll: true });
}

function sectionsOf(view: View, report: Report) {
  const { optimize, backtest, simulate } = report;
  const contents: [string, Child][] = [
    ["Portfolio", optimize && guarded(() => portfolioSection(view, report, optimize))],
    ["Mandate", optimize && guarded(() => mandateSection(view, optimize))],
    ["Methods", optimize && guarded(() => methodsSection(view, optimize, backtest))],
    ["Backtest", backtest && guarded(() => backtestSection(view, backtest, optimize))],
    ["Simulation", simulate && guarded(() => simulationSection(view, simulate))],
    ["Inputs", optimize && guarded(() => inputsSection(view, optimize))],
  ];
  return contents
    .filter(([, content]) => content)
    .map(([name, content]) => {
      const element = h(
        "section",
        { id: name.toLowerCase(), tabindex: -1, "aria-label": name },
        h("h2", {}, name),
        content,
      );
      return { element, link: button(`to-${element.id}`, name, () => goTo(element), { class: "link" }) };
    });
}

export function page(view: View): Child {
  const report = view.shown.report ?? { title: "Frontier Lens", diagnostics: [] };
  const name = (report.optimize ?? report.backtest ?? report.simulate)?.name ?? report.title;
  const sections = sectionsOf(view, report);
  const answered = sections.length > 0;
  document.title = plain(name);

  const top = button("to-answer", "Answer", () => window.scrollTo(0, 0), { class: "link" });
  const links =
    answered &&
    h(
      "nav",
      { "aria-label": "Sections" },
      top,
      sections.map(({ link }) => link),
    );
  return [
    h("div", { class: "bar" }, h("div", {}, links, statusLine(view))),
    h(
      "main",
      {},
      h("h1", {}, name),
      answered && note(subtitle(report, name)),
      notices(view, report.diagnostics, "error"),
      answered
        ? h("section", { "aria-label": "Answer" }, opening(view, report))
        : view.following([STATUS], () => nothingYet(view)),
      notices(view, report.diagnostics, "warning"),
      notices(view, report.diagnostics, "info"),
      sections.map(({ element }) => element),
    ),
  ];
}
