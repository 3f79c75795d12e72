import * as Plot from "@observablehq/plot";
import { brief } from "../../../server/src/contract/format.js";
import type { Report } from "../../../server/src/contract/protocol.js";
import type { ByAsset } from "../../../server/src/contract/results.js";
import { capitalized, percent } from "../../../server/src/contract/wording.js";
import { type Column, tabulate } from "../../../server/src/present/cells.js";
import { lookUp } from "../../../server/src/present/comparison.js";
import { bySetting, measureName, settingOf, settingText } from "../../../server/src/present/phrases.js";
import { holdingOf, isHeld, weightCell } from "../../../server/src/present/weights.js";
import type { Child } from "../parts/dom.js";
import { chart } from "../parts/figure.js";
import { ASSET_COLORS, GREY, type Key } from "../parts/palette.js";
import { axis, LAMBDA_LABEL, plot, tooltip, zeroLine } from "../parts/plot.js";
import { shown } from "../parts/text.js";
import type { Selection } from "../selection.js";
import type { View } from "../view.js";

interface Layer {
  /** The portfolio's position in the list. */
  at: number;
  key: Key;
  weight: number;
  low: number;
  high: number;
}

/** The assets that are held in any of the portfolios, the largest in total first. */
function ranked(lists: readonly (readonly ByAsset[])[]): string[] {
  const sizes = new Map<string, number>();
  for (const list of lists) {
    for (const [asset, weight] of list.flatMap((weights) => Object.entries(weights))) {
      if (isHeld({ weight })) sizes.set(asset, (sizes.get(asset) ?? 0) + Math.abs(weight) / list.length);
    }
  }
  return [...sizes].sort((a, b) => b[1] - a[1]).map(([asset]) => asset);
}

/** The largest assets of the whole report, which keep their colours from one plot to the next. */
function largestInReport(report: Report | null): string[] {
  const lists = [
    ...(report?.optimize?.methods.map(({ points }) => points) ?? []),
    ...(report?.backtest?.methods.map(({ rebalances }) => rebalances) ?? []),
  ];
  return ranked(lists.map((list) => list.map(({ weights }) => weights))).slice(0, ASSET_COLORS.length);
}

/** Stacks each portfolio up and down from zero. The largest assets have a colour each, and the rest are gathered. */
export function stack(view: View, portfolios: readonly ByAsset[]): { legend: Key[]; layers: Layer[] } {
  const held = ranked([portfolios]);
  const [named, gathered] = [held.slice(0, ASSET_COLORS.length), held.slice(ASSET_COLORS.length)];
  const usual = largestInReport(view.shown.report);
  const spare = ASSET_COLORS.filter((_, k) => !named.includes(usual[k]));
  const legend = named.map((name): Key => ({
    name,
    shape: "box",
    color: ASSET_COLORS[usual.indexOf(name)] ?? spare.shift(),
  }));
  const others: Key = { name: `${gathered.length} more`, shape: "box", color: GREY, opacity: 0.45 };

  const layers = portfolios.flatMap((weights, at) => {
    const parts = legend.map((key) => ({ key, weight: lookUp(weights, key.name) ?? 0 }));
    for (const side of [Math.max, Math.min]) {
      const weight = gathered.reduce((total, asset) => total + side(0, lookUp(weights, asset) ?? 0), 0);
      parts.push({ key: others, weight });
    }
    let [bottom, top] = [0, 0];
    return parts.filter(isHeld).map(({ key, weight }) => {
      const low = weight > 0 ? (top += weight) - weight : (bottom += weight);
      return { at, key, weight, low, high: low + Math.abs(weight) };
    });
  });
  return { legend: gathered.length > 0 ? [...legend, others] : legend, layers };
}

/** Portfolio `at` spans from `edges(at)[0]` to `edges(at)[1]`. Each colour is one path, however many portfolios. */
export function layerMarks(
  { legend, layers }: ReturnType<typeof stack>,
  edges: (at: number) => [number, number],
  name: (at: number) => string,
): Plot.Markish[] {
  const middle = {
    x: ({ at }: Layer) => (edges(at)[0] + edges(at)[1]) / 2,
    y: ({ low, high }: Layer) => (low + high) / 2,
  };
  const corners = ({ at, low, high }: Layer) => [...edges(at), NaN].map((x) => ({ x, low, high }));
  return [
    legend.map((key) =>
      Plot.areaY(layers.filter((layer) => layer.key === key).flatMap(corners), {
        x: "x",
        y1: "low",
        y2: "high",
        fill: key.color,
        fillOpacity: key.opacity,
      }),
    ),
    zeroLine("x"),
    tooltip(layers, middle, ({ at, key, weight }) => [`${key.name} ${shown(weight, "percent")}`, name(at)]),
  ];
}

export function composition(view: View, { method }: Selection): Child {
  const points = bySetting(method.points);
  if (points.length < 2) return null;
  const stacked = stack(
    view,
    points.map(({ weights }) => weights),
  );
  const isByLambda = points[0].level === undefined && points[0].target === undefined;
  const asked = method.levelMeasure ? `${capitalized(measureName(method.levelMeasure))} asked for` : "Target return";
  const tick = (at: number) => (isByLambda ? brief : percent)(settingOf(points[at]) ?? 0);
  const short = stacked.layers.some(({ weight }) => weight < 0);
  return chart(view, {
    id: "composition",
    title: `The mix along the frontier: ${method.name}`,
    sentences: ["Each column is one portfolio.", short && "Short sales are below zero."],
    legend: stacked.legend,
    draw(size) {
      const step = Math.ceil((points.length * 34) / (size.width - 70));
      const ticks = [...points.keys()].filter((at) => at % step === 0);
      return plot(size, {
        x: {
          ...axis(isByLambda ? LAMBDA_LABEL : asked, tick),
          ticks,
          grid: false,
          nice: false,
          inset: 4,
        },
        y: { ...axis("Weight"), nice: short },
        marks: layerMarks(
          stacked,
          (at) => [at - 0.44, at + 0.44],
          (at) => settingText(points[at], method),
        ),
      });
    },
    table: () =>
      tabulate(Object.keys(points[0].weights), [
        ["asset", (asset) => asset],
        ...points.map((point): Column<string> => [
          settingText(point, method),
          (asset) => weightCell(holdingOf(point.weights, asset)),
        ]),
      ]),
  });
}
