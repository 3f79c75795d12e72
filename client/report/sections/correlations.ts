import * as Plot from "@observablehq/plot";
import type { OptimizeResult } from "../../../server/src/contract/results.js";
import { correlation, correlationTable } from "../../../server/src/present/assets.js";
import { chosenPoint, lookUp } from "../../../server/src/present/comparison.js";
import { tableCsv } from "../../../server/src/present/csv.js";
import { termsOf } from "../../../server/src/present/phrases.js";
import { holdingsOf } from "../../../server/src/present/weights.js";
import type { Child } from "../parts/dom.js";
import { chart } from "../parts/figure.js";
import { type Key, NEGATIVE, POSITIVE } from "../parts/palette.js";
import { nameAxis, plot, ROW_HEIGHT, tooltip } from "../parts/plot.js";
import { shown, widest } from "../parts/text.js";
import type { View } from "../view.js";

const MOST_CORRELATED = 25;
const CELL_WIDTH = 60;
const SHADE = 0.85;
const SCALE = [-1, -0.5, 0.5, 1].map((r): Key => {
  return { name: shown(r, "ratio"), shape: "box", color: r < 0 ? NEGATIVE : POSITIVE, opacity: SHADE * Math.abs(r) };
});

export function correlations(view: View, result: OptimizeResult): Child {
  const [method] = result.methods;
  const assets = result.assets.filter((asset) => lookUp(method.moments.covariance, asset));
  if (assets.length < 2) return null;
  const largest = holdingsOf(assets, chosenPoint(method).weights)
    .filter(({ asset }) => assets.includes(asset))
    .slice(0, MOST_CORRELATED)
    .map(({ asset }) => asset);
  const names = assets.filter((asset) => largest.includes(asset));
  const cells = names.flatMap((a, y) =>
    names.flatMap((b, x) => {
      const r = correlation(result, a, b);
      return r === null ? [] : [{ a, b, x, y, r }];
    }),
  );
  type Cell = (typeof cells)[number];
  const place = { x: (cell: Cell) => cell.x, y: (cell: Cell) => cell.y };
  const { against } = termsOf(result, method);

  return chart(view, {
    id: "correlations",
    title: `Correlations of returns${against === null ? "" : ` over ${against}`}`,
    sentences: [
      "Assets that move together do little to spread risk.",
      names.length < assets.length && `These are the ${names.length} largest positions; the CSV has every asset.`,
    ],
    legend: SCALE,
    height: (names.length + 1) * ROW_HEIGHT,
    draw({ width }) {
      // Names that are too wide for a column are numbered, as in a printed table.
      const isNumbered = widest(names) + 6 > Math.min(CELL_WIDTH, (0.7 * width) / names.length);
      const rows = nameAxis(isNumbered ? names.map((name, k) => `${name} ${k + 1}.`) : names, 0.35 * width);
      const cellWidth = Math.min(CELL_WIDTH, (width - rows.margin) / names.length);
      const step = Math.ceil(16 / cellWidth);
      const fill = (cell: Cell) => (cell.r < 0 ? NEGATIVE : POSITIVE);
      const digits = (cell: Cell) => (cell.x === cell.y ? "" : shown(cell.r, "ratio").replace("0.", "."));
      const band = { ...rows.scale, padding: 0.04, round: false };
      return plot(
        { width, height: names.length * rows.rowHeight + ROW_HEIGHT },
        {
          marginTop: ROW_HEIGHT,
          marginLeft: rows.margin,
          marginBottom: 0,
          marginRight: width - rows.margin - cellWidth * names.length,
          x: {
            ...band,
            axis: "top",
            ...(isNumbered && { tickFormat: (k: number) => (k % step ? "" : String(k + 1)) }),
          },
          y: band,
          opacity: { type: "identity" },
          marks: [
            Plot.cell(cells, { ...place, fill, fillOpacity: (cell: Cell) => SHADE * Math.abs(cell.r) }),
            cellWidth >= 27 ? Plot.text(cells, { ...place, text: digits, fontSize: 10 }) : null,
            tooltip(cells, place, ({ a, b, r }) => [a, b, `Correlation ${shown(r, "ratio")}`]),
          ],
        },
      );
    },
    table: () => correlationTable(result, names),
    csv: () => tableCsv(correlationTable(result, assets)),
  });
}
