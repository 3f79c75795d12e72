import * as Plot from "@observablehq/plot";
import type { OptimizeResult } from "../../../server/src/contract/results.js";
import { csv } from "../../../server/src/present/csv.js";
import { type Child } from "../parts/dom.js";
import { chart, tableFigure } from "../parts/figure.js";
import { decimal, percent, shorten } from "../parts/format.js";
import { type Key, NEGATIVE, POSITIVE } from "../parts/palette.js";
import { nameAxis, plot, ROW_HEIGHT, tooltip } from "../parts/plot.js";
import { numbers, tabulate, words } from "../parts/table.js";
import { chosenPoint, holdingsOf, lookUp, termsOf } from "../reading.js";
import type { View } from "../view.js";

const LABEL_ROOM = 90;
const MOST_CORRELATED = 25;
const SHADE = 0.85;
const SCALE = [-1, -0.5, 0.5, 1].map((r): Key => {
  return { name: decimal(r), shape: "box", color: r < 0 ? NEGATIVE : POSITIVE, opacity: SHADE * Math.abs(r) };
});

export function correlations(view: View, result: OptimizeResult): Child {
  const [method] = result.methods;
  const assets = result.assets.filter((asset) => lookUp(method.moments.covariance, asset));
  if (assets.length < 2) return null;
  const { covariance } = method.moments;
  const correlation = (a: string, b: string): number | null => {
    const scale = Math.sqrt(covariance[a][a] * covariance[b][b]);
    return scale > 1e-14 ? covariance[a][b] / scale : null;
  };
  const largest = holdingsOf(assets, chosenPoint(method).weights)
    .filter(({ asset }) => lookUp(covariance, asset))
    .slice(0, MOST_CORRELATED)
    .map(({ asset }) => asset);
  const shown = assets.filter((asset) => largest.includes(asset));
  const cells = shown.flatMap((a, y) =>
    shown.flatMap((b, x) => {
      const r = correlation(a, b);
      return r === null ? [] : [{ a, b, x, y, r }];
    }),
  );
  type Cell = (typeof cells)[number];
  const place = { x: (cell: Cell) => cell.x, y: (cell: Cell) => cell.y };
  const { against } = termsOf(result, method);
  const names = nameAxis(shown, LABEL_ROOM);

  return chart(view, {
    id: "correlations",
    title: `Correlations of returns${against === null ? "" : ` over ${against}`}`,
    about: [
      "Assets that move together do little to spread risk.",
      shown.length < assets.length && ` These are the ${shown.length} largest positions; the CSV has every asset.`,
    ],
    legend: SCALE,
    height: Math.min(380, shown.length * (ROW_HEIGHT + 6)) + names.margin,
    draw(size) {
      const cellWidth = Math.min(60, (size.width - names.margin) / shown.length);
      const fill = (cell: Cell) => (cell.r < 0 ? NEGATIVE : POSITIVE);
      const digits = (cell: Cell) => (cell.x === cell.y ? "" : decimal(cell.r).replace("0.", "."));
      return plot(size, {
        marginTop: 0,
        marginLeft: names.margin,
        marginBottom: names.margin,
        marginRight: size.width - names.margin - cellWidth * shown.length,
        x: { ...names.scale, tickRotate: -90, padding: 0.04, round: false },
        y: { ...names.scale, padding: 0.04, round: false },
        opacity: { type: "identity" },
        marks: [
          Plot.cell(cells, { ...place, fill, fillOpacity: (cell: Cell) => SHADE * Math.abs(cell.r) }),
          cellWidth >= 27 ? Plot.text(cells, { ...place, text: digits, fontSize: 10 }) : null,
          tooltip(cells, place, ({ a, b, r }) => [shorten(a, 40), shorten(b, 40), `Correlation ${decimal(r)}`]),
        ],
      });
    },
    table: () =>
      tabulate(shown, [
        words("Asset", (asset) => asset),
        ...shown.map((b) => numbers(b, (a: string) => correlation(a, b), decimal)),
      ]),
    csv: () =>
      csv(
        ["Asset", ...assets],
        assets.map((a) => [a, ...assets.map((b) => correlation(a, b))]),
      ),
  });
}

export function assetTable(view: View, result: OptimizeResult): Child {
  const { assets, assetFigures, window, prior, methods } = result;
  const [method] = methods;
  const { against } = termsOf(result, method);
  return tableFigure(view, {
    id: "assets",
    title: "The assets",
    about: [
      window ? "Mean and volatility are each asset’s own, in the data." : "Mean and volatility are as assumed.",
      prior && methods.every((each) => termsOf(result, each).against !== null) && ` The prior mean is over ${against}.`,
      ` The last column is the estimate that ${shorten(method.name, 40)} works from.`,
    ],
    table: tabulate(assets, [
      words("Asset", (asset) => asset),
      numbers("Mean", (asset) => assetFigures[asset].mean, percent),
      numbers("Volatility", (asset) => assetFigures[asset].volatility, percent),
      numbers("Prior mean", (asset) => lookUp(prior?.mean, asset), percent),
      numbers(
        `Estimate${against === null ? "" : ` over ${against}`}`,
        (asset) => lookUp(method.moments.mean, asset),
        percent,
      ),
    ]),
  });
}

export function views(view: View, { methods }: OptimizeResult): Child {
  const rows = methods.find((method) => method.views?.length)?.views;
  if (!rows) return null;
  return tableFigure(view, {
    id: "views",
    title: "Your views",
    about: "Each view pulls the market’s implied return part of the way toward your own.",
    table: tabulate(rows, [
      words("View", (row) => row.text),
      numbers("Market implies", (row) => row.equilibrium, percent),
      numbers("You say", (row) => row.view, percent),
      numbers("Blend used", (row) => row.posterior, percent),
    ]),
  });
}

export function leftOut(view: View, { leftOut: rows }: OptimizeResult): Child {
  if (rows.length === 0) return null;
  const table = tabulate(rows, [words("Asset", (row) => row.asset), words("Why", (row) => row.reason)]);
  return tableFigure(view, { id: "left-out", title: "Left out", table });
}
