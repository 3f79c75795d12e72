import * as Plot from "@observablehq/plot";
import type { OptimizeResult } from "../../../server/src/contract/results.js";
import { capitalized, listOf } from "../../../server/src/contract/wording.js";
import { figure, tabulate } from "../../../server/src/present/cells.js";
import {
  type Curve,
  type Place,
  type Scene,
  sceneOf,
  type Spot,
  TEXTBOOK,
} from "../../../server/src/present/frontier.js";
import { checkbox, type Child } from "../parts/dom.js";
import { chart, legendOf } from "../parts/figure.js";
import { along, distance, type Pixel, placeLabels } from "../parts/labels.js";
import { GREY, INK, type Key, type Look, MUTED, PAPER } from "../parts/palette.js";
import { axis, MARGINS, paddedRange, plot, type Size, stroked, tooltip } from "../parts/plot.js";
import { LINE_HEIGHT, shown, widest, wrapName } from "../parts/text.js";
import { colorOf, methodChoice, type Selection, settingChoice } from "../selection.js";
import type { View } from "../view.js";

type Domains = Record<"x" | "y", [number, number]>;

const PLACE = { x: (spot: Place) => spot.risk, y: (spot: Place) => spot.mean };
const NAMED_ASSETS = 12;
/** Leverage at a small λ can stretch a curve a hundredfold. It is cut at this multiple of the named points' risk. */
const REACH = 2;
/** Room around the points, in pixels, for the ring and the names. */
const INSET = 10;
const LABEL_WIDTH = 130;
/** Points that are nearer than this many pixels look like one, and share a label. */
const SAME_PLACE = 4;
/** Each method beyond this many makes the plot larger, to leave room for its name. */
const FEW_METHODS = 5;

const LOOKS: Record<Curve["kind"], Look | undefined> = {
  expected: undefined,
  textbook: { color: GREY, dash: "4 3" },
  "market-line": { color: GREY, opacity: 0.45 },
  "without-cash": { color: GREY, dash: "1 3" },
};

const keyOf = (result: OptimizeResult, { owner }: Scene, { name, kind }: Curve): Key => ({
  name,
  shape: "line",
  ...(LOOKS[kind] ?? { color: colorOf(result, owner) }),
});

const spotColor = (result: OptimizeResult, { portfolio, role }: Spot) =>
  portfolio || role === "current" ? colorOf(result, portfolio?.method) : GREY;

const everySpot = ({ spots, otherwise, curves, assets }: Scene): Spot[] => [
  ...spots,
  ...(otherwise ? [otherwise] : []),
  ...curves.flatMap((curve) => curve.spots),
  ...assets,
];

/** The spots that the axes are fitted to. */
function inSight(scene: Scene): Spot[] {
  const named = [...scene.spots, ...scene.assets].filter(({ label }) => label !== undefined);
  const reach = REACH * Math.max(0, ...named.map(PLACE.x)) || Infinity;
  return everySpot(scene).filter(({ risk }) => risk <= reach);
}

/** Goes between the plot's figures and its pixels. */
function scales({ width, height }: Size, { x, y }: Domains) {
  const [left, top] = [MARGINS.marginLeft + INSET, MARGINS.marginTop + INSET];
  const [across, down] = [width - MARGINS.marginRight - INSET - left, height - MARGINS.marginBottom - INSET - top];
  const [perRisk, perMean] = [across / (x[1] - x[0]), down / (y[1] - y[0])];
  return {
    frame: { x: left + across / 2 + 6, y: top + down / 2, width: across + 2 * INSET + 12, height: down + 2 * INSET },
    pixelOf: ({ risk, mean }: Place) => ({ x: left + (risk - x[0]) * perRisk, y: top + (y[1] - mean) * perMean }),
    placeOf: (pixel: Pixel) => ({ risk: x[0] + (pixel.x - left) / perRisk, mean: y[1] - (pixel.y - top) / perMean }),
  };
}

/** The names beside the points, and the portfolios for whose names there is no room. */
function labelsOf(result: OptimizeResult, scene: Scene, { frame, pixelOf, placeOf }: ReturnType<typeof scales>) {
  const named = [...scene.spots, ...scene.assets.slice(0, NAMED_ASSETS)].filter(({ label }) => label !== undefined);
  const groups: Spot[][] = [];
  for (const spot of named) {
    const group = groups.find(([first]) => distance(pixelOf(first), pixelOf(spot)) < SAME_PLACE);
    if (group) group.push(spot);
    else groups.push([spot]);
  }
  const texts = groups.map((group) =>
    group.flatMap(({ label = "" }, k) => wrapName(k < group.length - 1 ? `${label},` : label, LABEL_WIDTH)),
  );
  const dots = [...groups.map(([first]) => first), ...(scene.otherwise ? [scene.otherwise] : [])];
  const boxes = groups.map(([first], i) => ({
    ...pixelOf(first),
    width: widest(texts[i]) + 4,
    height: texts[i].length * LINE_HEIGHT + 2,
    others: dots.filter((dot) => dot !== first).map(pixelOf),
  }));
  const link = scene.otherwise ? [scene.otherwise, ...scene.spots.slice(0, 1)] : [];
  const lines = [link, ...scene.curves.map(({ spots }) => spots)].flatMap((spots) => along(spots.map(pixelOf)));
  const places = placeLabels(boxes, lines, frame);
  const marks = places.map((place, i) => {
    const [spot] = groups[i];
    const stroke = spotColor(result, spot);
    const look = { fill: stroke === GREY ? MUTED : INK, stroke: PAPER, strokeWidth: 3, lineHeight: 1.1 };
    return [
      place?.joinAt && Plot.line([spot, placeOf(place.joinAt)], { ...PLACE, stroke, strokeWidth: 1 }),
      place && Plot.text([placeOf(place)], { ...PLACE, ...look, text: () => texts[i].join("\n") }),
    ];
  });
  const unnamed = groups.flatMap((group, i) => (places[i] ? [] : group.filter(({ role }) => role !== "asset")));
  return { marks, unnamed };
}

function draw(view: View, result: OptimizeResult, scene: Scene, size: Size): Child {
  const seen = inSight(scene);
  const [left, right] = paddedRange(seen.map(PLACE.x));
  const [low, high] = paddedRange(seen.map(PLACE.y));
  // Zero is worth showing where it costs little room.
  const domains: Domains = { x: [Math.max(0, left), right], y: [low > 0 && low < high / 3 ? 0 : low, high] };
  const scale = scales(size, domains);
  const withRole = (...roles: Spot["role"][]) => seen.filter(({ role }) => roles.includes(role));
  const [selected] = withRole("selected");
  const fill = (spot: Spot) => spotColor(result, spot);
  const labels = labelsOf(result, scene, scale);
  // A portfolio can be clicked, so it wins the pointer over anything within a few pixels of it.
  const clickable = seen.filter(({ portfolio }) => portfolio).map(scale.pixelOf);
  const isClear = (pixel: Pixel) => clickable.every((other) => distance(pixel, other) > 8);
  const [meanName, riskName] = [scene.meanName, scene.riskName].map(capitalized);
  const drawn = plot(size, {
    x: { ...axis(riskName), domain: domains.x, nice: false, inset: INSET, tickSpacing: 64 },
    y: { ...axis(meanName), domain: domains.y, nice: false, inset: INSET, tickSpacing: 40 },
    color: { type: "identity" },
    marks: [
      Plot.dot(scene.assets, { ...PLACE, r: 2, fill: GREY, fillOpacity: 0.7 }),
      scene.curves
        .toReversed()
        .map((curve) => Plot.line(curve.spots, { ...PLACE, ...stroked(keyOf(result, scene, curve)), clip: true })),
      selected &&
        scene.otherwise &&
        Plot.line([scene.otherwise, selected], { ...PLACE, stroke: GREY, strokeWidth: 0.75 }),
      labels.marks,
      Plot.dot(withRole("step"), { ...PLACE, r: 2.5, fill }),
      Plot.dot(withRole("landmark"), { ...PLACE, r: 3.5, fill: PAPER, stroke: GREY }),
      Plot.dot(withRole("rival", "selected").toReversed(), { ...PLACE, r: 4.5, fill, stroke: PAPER, strokeWidth: 1 }),
      Plot.dot(withRole("current"), { ...PLACE, r: 5, symbol: "diamond2", fill: INK }),
      Plot.dot(withRole("selected"), { ...PLACE, r: 7, stroke: INK, strokeWidth: 1.5 }),
      tooltip(
        seen.filter((spot) => spot.label ?? spot.portfolio ?? isClear(scale.pixelOf(spot))),
        PLACE,
        ({ name, mean, risk, basis }) => [
          name,
          `${meanName} ${shown(mean, "percent")}`,
          `${riskName} ${shown(risk, "percent")}`,
          `(${basis})`,
        ],
      ),
    ],
  });
  drawn.addEventListener("click", () => {
    const picked: Spot["portfolio"] = drawn.value?.portfolio;
    if (!picked) return;
    const { method, point } = picked;
    view.choose({ ...methodChoice(result, result.methods.indexOf(method)), ...settingChoice(result, method, point) });
  });
  const shapeOf = ({ role }: Spot) => (role === "current" ? "diamond" : role === "landmark" ? "ring" : "dot");
  return [
    drawn,
    legendOf(labels.unnamed.map((spot) => ({ name: spot.name, shape: shapeOf(spot), color: fill(spot) }))),
  ];
}

function frontierChart(view: View, result: OptimizeResult, whole: Scene): Child {
  const hasCurve = whole.curves.length > 0;
  // Without a curve, only the assets give the portfolios a scale.
  const withAssets = Boolean(view.choices["frontier-assets"] ?? !hasCurve);
  const scene = withAssets ? whole : { ...whole, assets: [] };
  const { basis, otherwise, absent } = scene;
  const spots = everySpot(scene);
  const toggle = () => view.choose({ "frontier-assets": !withAssets });
  const crowd = Math.min(10, Math.max(0, result.methods.length - FEW_METHODS));
  return chart(view, {
    id: "frontier",
    title: `${hasCurve ? "The frontier" : "Risk and return"}${basis === TEXTBOOK ? ", in sample" : ""}`,
    sentences: [
      scene.owner.belief && basis !== TEXTBOOK && otherwise?.basis === TEXTBOOK && "Solid points are by history.",
      otherwise?.basis === TEXTBOOK
        ? `Hollow points${withAssets ? " and assets" : ""} are the textbook's, in sample.`
        : otherwise && `${otherwise.name} is joined to a hollow point, where it stands ${otherwise.basis}.`,
      inSight(scene).length < spots.length && "The riskiest end is cut off.",
      absent.length > 0 && `Not on these axes: ${listOf(absent)}.`,
    ],
    controls: whole.assets.length > 0 && checkbox("frontier-assets", "Show assets", withAssets, toggle),
    legend: scene.curves.map((curve) => keyOf(result, scene, curve)),
    height: 252 + 17 * crowd,
    width: 280 + 30 * crowd,
    draw: (size) => draw(view, result, scene, size),
    table: () =>
      tabulate(spots, [
        ["point", ({ name }) => name],
        ["basis", (spot) => spot.basis],
        [scene.meanName, ({ mean }) => figure(mean, "percent")],
        [scene.riskName, ({ risk }) => figure(risk, "percent")],
        ["effective λ", ({ portfolio }) => figure(portfolio?.point.effectiveLambda ?? undefined, "number")],
      ]),
  });
}

export const frontier = (view: View, selection: Selection): Child =>
  view.following(["frontier-assets"], () => frontierChart(view, selection.result, sceneOf(selection)));
