import * as Plot from "@observablehq/plot";
import type { Report } from "../../../server/src/contract/protocol.js";
import type { ByAsset } from "../../../server/src/contract/results.js";
import type { Child } from "../parts/dom.js";
import { chart } from "../parts/figure.js";
import { brief, percent, percentTick, shorten } from "../parts/format.js";
import { ASSET_COLORS, GREY, type Key } from "../parts/palette.js";
import { axis, LAMBDA_LABEL, plot, tooltip, zeroLine } from "../parts/plot.js";
import { numbers, tabulate, words } from "../parts/table.js";
import { bySetting, isHeld, lookUp, settingOf, settingText } from "../reading.js";
import type { Selection } from "../selection.js";
import type { View } from "../view.js";

export interface Layer {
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

/** Colours go to the largest assets of the whole report, so that an asset has the same one in every plot. */
function assetKeys(report: Report | null): Key[] {
  const lists = [
    ...(report?.optimize?.methods.map(({ points }) => points) ?? []),
    ...(report?.backtest?.methods.map(({ rebalances }) => rebalances) ?? []),
  ];
  return ranked(lists.map((list) => list.map(({ weights }) => weights)))
    .slice(0, ASSET_COLORS.length)
    .map((name, i) => ({ name, shape: "box", color: ASSET_COLORS[i] }));
}

/** Stacks each portfolio up and down from zero. The assets without a colour are gathered. */
export function stack(view: View, portfolios: readonly ByAsset[]): { legend: Key[]; layers: Layer[] } {
  const held = ranked([portfolios]);
  const legend = assetKeys(view.shown.report).filter(({ name }) => held.includes(name));
  const gathered = held.filter((asset) => !legend.some(({ name }) => name === asset));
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
    tooltip(layers, middle, ({ at, key, weight }) => [`${shorten(key.name, 60)} ${percent(weight)}`, name(at)]),
  ];
}

export function composition(view: View, { method }: Selection): Child {
  const points = bySetting(method.points);
  if (points.length < 2) return null;
  const stacked = stack(
    view,
    points.map(({ weights }) => weights),
  );
  const byLambda = points[0].lambda !== null;
  const tick = (at: number) => (byLambda ? brief : percentTick)(settingOf(points[at]) ?? 0);
  const short = stacked.layers.some(({ weight }) => weight < 0);
  return chart(view, {
    id: "composition",
    title: `The mix along the frontier: ${shorten(method.name, 40)}`,
    about: `Each column is one portfolio.${short ? " Short sales are below zero." : ""}`,
    legend: stacked.legend,
    draw(size) {
      const step = Math.ceil((points.length * 34) / (size.width - 70));
      const ticks = [...points.keys()].filter((at) => at % step === 0);
      return plot(size, {
        x: {
          ...axis(byLambda ? LAMBDA_LABEL : "Target return (% a year)", tick),
          ticks,
          grid: false,
          nice: false,
          inset: 4,
        },
        y: { ...axis("Weight"), nice: short },
        marks: layerMarks(
          stacked,
          (at) => [at - 0.44, at + 0.44],
          (at) => settingText(points[at]),
        ),
      });
    },
    table: () =>
      tabulate(Object.keys(points[0].weights), [
        words("Asset", (asset) => asset),
        ...points.map((point) => numbers(settingText(point), (asset: string) => point.weights[asset], percent)),
      ]),
  });
}
