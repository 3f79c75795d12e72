import * as Plot from "@observablehq/plot";
import type { Figures, MethodResult, Point } from "../../../server/src/contract/results.js";
import { type Child, h } from "../parts/dom.js";
import { chart } from "../parts/figure.js";
import { brief, decimal, orDash, percent, shorten } from "../parts/format.js";
import { BAND_WIDTH, GREY, INK, type Key, lineLook, MUTED, PAPER } from "../parts/palette.js";
import { axis, FONT_SIZE, MARGINS, paddedRange, plot, type Size, stroked, textWidth, tooltip } from "../parts/plot.js";
import { numbers, tabulate, words } from "../parts/table.js";
import { BASIS, bySetting, chosenPoint, holdingsOf, pointName, settingText, termsOf } from "../reading.js";
import { type Selection, settingChoice } from "../selection.js";
import type { View } from "../view.js";

interface Spot extends Pick<Figures, "mean" | "volatility"> {
  name: string;
  kind: string;
  informationRatio?: number | null;
  portfolio?: { method: MethodResult; point: Point };
}

type Range = [number, number];

const PROMISED: Key = { name: "Plug-in promises", shape: "line", color: GREY, dash: "4 3" };
const DELIVERED: Key = { name: "Plug-in delivers (bootstrap)", shape: "band", color: GREY, opacity: 0.4 };
const MOST_LABELS = 15;
/** Among more dots than this, a name could belong to any of them. */
const CROWD = 60;

export const RISK_AND_RETURN = {
  x: (spot: { volatility: number }) => spot.volatility,
  y: (spot: { mean: number }) => spot.mean,
};

function spotsOf({ result, method: selected, point: current }: Selection) {
  // Returns over the benchmark and the portfolio's own returns cannot share axes.
  const comparable = (method: MethodResult) => termsOf(result, method).mean === termsOf(result, selected).mean;
  const curves = result.methods.flatMap((method, index) => {
    if (!comparable(method)) return [];
    const spots = bySetting(method.points).map((point): Spot => {
      const kind = BASIS[point.estimated.basis];
      return { ...point.estimated, name: pointName(method, point), kind, portfolio: { method, point } };
    });
    return [{ method, look: lineLook(index), spots }];
  });
  const plugIn = (side: "fitted" | "estimated", { name }: Key, kind: string): Spot[] =>
    (selected.frontier ?? []).flatMap((step) => {
      const figures = step[side];
      return figures ? [{ ...figures, name: `${name}, ${settingText(step)}`, kind }] : [];
    });
  const { mean, covariance } = selected.moments;
  const assets = holdingsOf(result.assets, current.weights).map(({ asset }): Spot => {
    return {
      name: asset,
      kind: "asset",
      mean: mean[asset],
      volatility: Math.sqrt(Math.max(0, covariance[asset][asset])),
    };
  });
  const promised = plugIn("fitted", PROMISED, BASIS.fitted);
  return { curves, assets, promised, delivered: plugIn("estimated", DELIVERED, BASIS.bootstrap) };
}

/** Whether the assets lie so far out that the curves would shrink to a smudge beside them. */
function dwarfs(assets: readonly Spot[], curves: readonly Spot[]): boolean {
  const span = (spots: readonly Spot[]) => {
    const [low, high] = paddedRange(spots.map(RISK_AND_RETURN.x));
    return high - low;
  };
  return curves.length > 1 && span(curves) < 0.2 * span([...curves, ...assets]);
}

/** The largest holdings' names, less those that would cover another name or leave the plot. */
function labelled(assets: readonly Spot[], { width, height }: Size, x: Range, y: Range): Spot[] {
  if (assets.length > CROWD) return [];
  const across = (width - MARGINS.marginLeft - MARGINS.marginRight) / (x[1] - x[0]);
  const up = (height - MARGINS.marginTop - MARGINS.marginBottom) / (y[1] - y[0]);
  const boxes: { spot: Spot; left: number; right: number; middle: number }[] = [];
  for (const spot of assets.slice(0, MOST_LABELS)) {
    const half = textWidth(shorten(spot.name, 12)) / 2 + 2;
    const [centre, middle] = [(spot.volatility - x[0]) * across, spot.mean * up];
    const [left, right] = [centre - half, centre + half];
    const covers = boxes.some(
      (box) => left < box.right && box.left < right && Math.abs(box.middle - middle) < FONT_SIZE + 2,
    );
    if (!covers && left > 0 && right < width - MARGINS.marginLeft) boxes.push({ spot, left, right, middle });
  }
  return boxes.map(({ spot }) => spot);
}

function frontierChart(view: View, selection: Selection): Child {
  const { result, method, point } = selection;
  const { curves, promised, delivered, assets: allAssets } = spotsOf(selection);
  const terms = termsOf(result, method);
  const portfolios = curves.flatMap(({ spots }) => spots);
  const withAssets = Boolean(view.choices["frontier-assets"] ?? !dwarfs(allAssets, [...portfolios, ...promised]));
  const assets = withAssets ? allAssets : [];
  const everything = [...portfolios, ...promised, ...delivered, ...assets];

  // Leverage at a small λ can stretch a curve a hundredfold, and would crush the rest into a corner.
  const anchors = [...allAssets, point.estimated, ...curves.map((curve) => chosenPoint(curve.method).estimated)];
  const reach = 1.6 * Math.max(...anchors.map(({ volatility }) => volatility));
  const inSight = everything.filter(({ volatility }) => volatility <= reach);
  const [left, right] = paddedRange(inSight.map(RISK_AND_RETURN.x));
  const x: Range = [Math.max(0, left), right];
  const y = paddedRange(inSight.map(RISK_AND_RETURN.y));
  const lines = (spot: Spot) => [
    shorten(spot.name, 60),
    `${terms.mean} ${percent(spot.mean)}`,
    `${terms.risk} ${percent(spot.volatility)}`,
    spot.informationRatio != null && `Information ratio ${orDash(spot.informationRatio, decimal)}`,
    spot.kind !== "asset" && `(${spot.kind})`,
  ];

  function draw(size: Size) {
    const clipped = { ...RISK_AND_RETURN, clip: true };
    const name = (spot: Spot) => shorten(spot.name, 12);
    const drawn = plot(size, {
      x: { ...axis(`Estimated ${terms.risk.toLowerCase()} σ (% a year)`), domain: x, nice: false },
      y: { ...axis(`${terms.mean} μ, estimated (% a year)`), domain: y, nice: false },
      marks: [
        Plot.dot(assets, { ...RISK_AND_RETURN, r: assets.length > CROWD ? 1.5 : 2.5, fill: GREY, fillOpacity: 0.8 }),
        Plot.text(labelled(assets, size, x, y), { ...RISK_AND_RETURN, text: name, dy: 10, fill: MUTED, stroke: PAPER }),
        Plot.line(promised, { ...clipped, ...stroked(PROMISED) }),
        Plot.line(delivered, { ...clipped, stroke: GREY, strokeOpacity: DELIVERED.opacity, strokeWidth: BAND_WIDTH }),
        curves
          .toReversed()
          .map(({ look, spots }) => [
            Plot.line(spots, { ...clipped, ...stroked(look) }),
            Plot.dot(spots, { ...clipped, fill: look.color, r: spots.length > 1 ? 3 : 4.5 }),
          ]),
        Plot.dot([point.estimated], { ...RISK_AND_RETURN, r: 7, stroke: INK, strokeWidth: 2 }),
        tooltip(
          inSight.filter((spot) => spot.portfolio ?? !isNear(spot, portfolios, x, y)),
          RISK_AND_RETURN,
          lines,
        ),
      ],
    });
    drawn.addEventListener("click", () => {
      const picked: Spot["portfolio"] = drawn.value?.portfolio;
      if (picked) view.choose({ method: picked.method.name, ...settingChoice(picked.method, picked.point) });
    });
    return drawn;
  }

  const legend: Key[] = [
    ...curves.map(({ method, look, spots }): Key => ({
      ...look,
      name: method.name,
      shape: spots.length > 1 ? "line" : "dot",
    })),
    ...(promised.length > 0 ? [PROMISED] : []),
    ...(delivered.length > 0 ? [DELIVERED] : []),
    { name: "Selected", shape: "ring", color: INK },
  ];
  const about = [
    "Up is more return, and left is less risk. Click a coloured point to see its weights.",
    delivered.length > 0 &&
      "Taking estimates for the truth (“plug-in”) promises the dashed curve, and delivers the grey band.",
    promised.length > 0 &&
      delivered.length === 0 &&
      "Taking estimates for the truth (“plug-in”) promises the dashed curve.",
    inSight.length < everything.length && "Riskier points lie beyond the edge; the table has them.",
    curves.length < result.methods.length &&
      `Methods measured by ${terms.against === null ? "return over the benchmark" : "their whole return"} show when you select one.`,
  ];
  const toggle = () => view.choose({ "frontier-assets": !withAssets });
  const checkbox = h("input", { id: "frontier-assets", type: "checkbox", checked: withAssets, change: toggle });
  return chart(view, {
    id: "frontier",
    title: "Risk and return",
    about: about.filter(Boolean).join(" "),
    legend,
    height: 300,
    draw,
    below: h("label", { class: "note toggle" }, checkbox, " Show the assets (grey dots)"),
    table: () =>
      tabulate(everything, [
        words("Point", (spot) => spot.name),
        words("Kind", (spot) => spot.kind),
        numbers(terms.mean, RISK_AND_RETURN.y, percent),
        numbers(terms.risk, RISK_AND_RETURN.x, percent),
        numbers("Information ratio", (spot) => spot.informationRatio, decimal),
        numbers("Effective risk aversion", (spot) => spot.portfolio?.point.effectiveLambda, brief),
      ]),
  });
}

/** A portfolio can be clicked, so it wins the pointer over anything within a few pixels of it. */
function isNear(spot: Spot, portfolios: readonly Spot[], x: Range, y: Range): boolean {
  return portfolios.some(
    ({ mean, volatility }) =>
      Math.hypot((spot.volatility - volatility) / (x[1] - x[0]), (spot.mean - mean) / (y[1] - y[0])) < 0.025,
  );
}

export const frontier = (view: View, selection: Selection): Child =>
  view.following(["frontier-assets"], () => frontierChart(view, selection));
