// What the results were computed from, so that a reader can check them or run them again.
import type { Report } from "../../../server/src/contract/protocol.js";
import { count } from "../../../server/src/contract/wording.js";
import { assetsSection, leftOutSection } from "../../../server/src/present/assets.js";
import { section, tabulate } from "../../../server/src/present/cells.js";
import { type Child, h } from "../parts/dom.js";
import { tableFigure } from "../parts/figure.js";
import { fold } from "../parts/fold.js";
import { withSelection } from "../selection.js";
import type { View } from "../view.js";
import { correlations } from "./correlations.js";
import { noticeList } from "./notices.js";
import { allPositions } from "./weights.js";

function sources(
  view: View,
  title: string,
  { date, version, seed, text, files }: NonNullable<Report["provenance"]>,
): Child {
  const lines = text.trimEnd().split(/\r?\n/);
  const table = tabulate(files, [
    ["file", ({ name }) => name],
    ["SHA-256", ({ sha256 }) => sha256],
  ]);
  return [
    h("p", {}, `Computed on ${date} by Frontier Lens ${version}, with the seed ${seed}.`),
    tableFigure(view, section("files", "Data files", table)),
    h("h3", {}, title),
    h(
      "ol",
      { class: "source" },
      lines.map((line) => h("li", {}, h("span", {}, line || " "))),
    ),
  ];
}

export function appendixSection(view: View, { title, diagnostics, optimize, provenance }: Report): Child {
  const printed = (id: string, summary: string, render: () => Child) =>
    fold(view, { id, summary, isPrinted: true }, render);
  const parts = [
    view.isPrinting && noticeList(view, diagnostics, "warning", "info"),
    provenance && printed("sources", "The strategy, its files and the seed", () => sources(view, title, provenance)),
    optimize && [
      view.isPrinting && withSelection(view, optimize, (selection) => allPositions(view, selection)),
      optimize.leftOut.length > 0 &&
        printed("left-out-fold", `${count(optimize.leftOut.length, "asset")} left out`, () =>
          tableFigure(view, leftOutSection(optimize)),
        ),
      printed("inputs", "Each asset’s mean and volatility", () => tableFigure(view, assetsSection(optimize))),
      optimize.assets.length > 1 &&
        fold(view, { id: "correlations-fold", summary: "Correlations" }, () => correlations(view, optimize)),
    ],
  ];
  return parts.some(Boolean) && parts;
}
