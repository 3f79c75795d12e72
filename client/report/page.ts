import type { Report } from "../../server/src/contract/protocol.js";
import { count } from "../../server/src/contract/wording.js";
import { chosenPoint } from "../../server/src/present/comparison.js";
import { periodNoun } from "../../server/src/present/phrases.js";
import { isReview } from "../../server/src/present/side-by-side.js";
import { button, type Child, h, note } from "./parts/dom.js";
import { plain } from "./parts/text.js";
import { answerSection } from "./sections/answer.js";
import { appendixSection } from "./sections/appendix.js";
import { backtestSection, isStudyOfSettings } from "./sections/backtest.js";
import { methodsSection } from "./sections/methods.js";
import { mixes, stress } from "./sections/mixes.js";
import { foldedNotices, noticeList } from "./sections/notices.js";
import { riskSection } from "./sections/risk.js";
import { signals } from "./sections/signals.js";
import { simulation } from "./sections/simulation.js";
import { actionButton, offers, statusLine } from "./sections/status.js";
import { mandate, orders } from "./sections/tables.js";
import { wealthSection } from "./sections/wealth.js";
import { withSelection } from "./selection.js";
import { guarded, STATUS, type View } from "./view.js";

function subtitle(view: View, { title, optimize, provenance }: Report, name: string): string {
  const window = optimize?.window;
  const length = window && count(window.periods, periodNoun(optimize));
  const learnt = window && `${length} of data, ${window.from} to ${window.to}`;
  // The panel is always current, and stands beside its file.
  const origin = view.host.inEditor ? [] : [provenance && `Report of ${provenance.date}`, name !== title && title];
  return [...origin, learnt, "figures are yearly"].filter(Boolean).join(" · ");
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

/** A study of methods opens on its own table or figure, and a review on what a board asks for. */
function openingOf({ optimize, backtest, simulate }: Report): string[] {
  if (simulate && !optimize?.window) return ["Simulation"];
  if (optimize && isReview(optimize)) return ["Mixes", "Stress", "Wealth"];
  return [backtest && isStudyOfSettings(backtest) && !optimize?.trades ? "Backtest" : "Portfolio"];
}

function sectionsOf(view: View, report: Report) {
  const { optimize, backtest, simulate } = report;
  if (!(optimize ?? backtest ?? simulate)) return [];
  const hasRisk = optimize?.methods.map(chosenPoint).some((point) => point.tail ?? point.riskContributions);
  const contents: [string, () => Child][] = [
    [
      "Portfolio",
      () => (optimize ?? backtest) && [answerSection(view, report), view.following([STATUS], () => offers(view))],
    ],
    ["Orders", () => optimize && orders(view, optimize)],
    ["Mixes", () => optimize && mixes(view, optimize)],
    ["Stress", () => optimize && stress(view, optimize)],
    ["Wealth", () => optimize && wealthSection(view, optimize)],
    ["Risk", () => optimize && hasRisk && withSelection(view, optimize, (selection) => riskSection(view, selection))],
    ["Mandate", () => optimize && mandate(view, optimize)],
    ["Signals", () => optimize && signals(view, optimize)],
    ["Methods", () => optimize && methodsSection(view, optimize)],
    ["Backtest", () => backtest && backtestSection(view, backtest, optimize)],
    ["Simulation", () => simulate && simulation(view, simulate)],
    ["Appendix", () => appendixSection(view, report)],
  ];
  const opening = openingOf(report);
  return contents
    .sort(([a], [b]) => Number(opening.includes(b)) - Number(opening.includes(a)))
    .map(([name, render]) => ({ name, content: guarded(render) }))
    .filter(({ content }) => content)
    .map(({ name, content }, position) => {
      const id = name.toLowerCase();
      const element = h(
        "section",
        { id, tabindex: -1, "aria-label": name },
        position > 0 && h("h2", {}, name),
        content,
      );
      const go = () => (position > 0 ? goTo(element) : window.scrollTo(0, 0));
      return { element, link: button(`to-${id}`, name, go, { class: "link" }) };
    });
}

export function page(view: View): Child {
  const report = view.shown.report ?? { title: "Frontier Lens", diagnostics: [] };
  const name = (report.optimize ?? report.backtest ?? report.simulate)?.name ?? report.title;
  const sections = sectionsOf(view, report);
  const answered = sections.length > 0;
  document.title = plain(name);

  const links =
    answered &&
    h(
      "nav",
      { "aria-label": "Sections" },
      sections.map(({ link }) => link),
    );
  return [
    h("div", { class: "bar" }, h("div", {}, links, statusLine(view))),
    h(
      "main",
      {},
      h("header", {}, h("h1", {}, name), answered && note(subtitle(view, report, name))),
      noticeList(view, report.diagnostics, "error"),
      foldedNotices(view, report.diagnostics),
      answered ? sections.map(({ element }) => element) : view.following([STATUS], () => nothingYet(view)),
    ),
  ];
}
