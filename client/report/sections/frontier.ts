import * as Plot from "@observablehq/plot";
import { listOf, sentences } from "../../../server/src/contract/wording.js";
import { type Place, type Scene, sceneOf, type Spot } from "../frontier-scene.js";
import { checkbox, type Child } from "../parts/dom.js";
import { chart } from "../parts/figure.js";
import { brief, percent, shorten } from "../parts/format.js";
import { along, type Pixel, placeLabels } from "../parts/labels.js";
import { GREY, INK, MUTED, PAPER } from "../parts/palette.js";
import { axis, FONT_SIZE, MARGINS, paddedRange, plot, type Size, stroked, textWidth, tooltip } from "../parts/plot.js";
import { numbers, tabulate, words } from "../parts/table.js";
import { type Selection, settingChoice } from "../selection.js";
import type { View } from "../view.js";

type Domains = Record<"x" | "y", [number, number]>;

const PLACE = { x: (spot: Place) => spot.risk, y: (spot: Place) => spot.mean };
const NAMED_ASSETS = 12;
/** Leverage at a small λ can stretch a curve a hundredfold. It is cut at this multiple of the named points' risk. */
const REACH = 2;
/** Room around the points, in pixels, for the ring and the names. */
const INSET = 10;

const everySpot = ({ spots, promise, curves, assets }: Scene): Spot[] => [
  ...spots,
  ...(promise ? [promise] : []),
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

function labelMarks(scene: Scene, { frame, pixelOf, placeOf }: ReturnType<typeof scales>): Plot.Markish[] {
  const named = [...scene.spots, ...scene.assets.slice(0, NAMED_ASSETS)].filter(({ label }) => label !== undefined);
  const text = (spot: Spot) => shorten(spot.label ?? "", 18);
  const boxes = named.map((spot) => ({ ...pixelOf(spot), width: textWidth(text(spot)) + 4, height: FONT_SIZE + 3 }));
  const dots = [...named, ...(scene.promise ? [scene.promise] : [])].map(pixelOf);
  const promised = scene.promise ? [scene.promise, ...scene.spots.slice(0, 1)] : [];
  const lines = [promised, ...scene.curves.map(({ spots }) => spots)].flatMap((spots) => along(spots.map(pixelOf)));
  return placeLabels(boxes, dots, lines, frame).map((place, i) => {
    if (!place) return null;
    const spot = named[i];
    const fill = spot.color === GREY ? MUTED : INK;
    return [
      place.joinAt && Plot.line([spot, placeOf(place.joinAt)], { ...PLACE, stroke: spot.color, strokeWidth: 0.75 }),
      Plot.text([placeOf(place)], { ...PLACE, text: () => text(spot), fill, stroke: PAPER, strokeWidth: 3 }),
    ];
  });
}

function draw(view: View, scene: Scene, size: Size) {
  const seen = inSight(scene);
  const [left, right] = paddedRange(seen.map(PLACE.x));
  const [low, high] = paddedRange(seen.map(PLACE.y));
  // Zero is worth showing where it costs little room.
  const domains: Domains = { x: [Math.max(0, left), right], y: [low > 0 && low < high / 3 ? 0 : low, high] };
  const scale = scales(size, domains);
  const withRole = (...roles: Spot["role"][]) => seen.filter(({ role }) => roles.includes(role));
  const [selected] = withRole("selected");
  const color = (spot: Spot) => spot.color;
  // A portfolio can be clicked, so it wins the pointer over anything within a few pixels of it.
  const clickable = seen.filter(({ portfolio }) => portfolio).map(scale.pixelOf);
  const isClear = ({ x, y }: Pixel) => clickable.every((other) => Math.hypot(x - other.x, y - other.y) > 8);
  const drawn = plot(size, {
    x: { ...axis(scene.riskName), domain: domains.x, nice: false, inset: INSET, tickSpacing: 64 },
    y: { ...axis(scene.meanName), domain: domains.y, nice: false, inset: INSET, tickSpacing: 40 },
    color: { type: "identity" },
    marks: [
      Plot.dot(scene.assets, { ...PLACE, r: 2, fill: GREY, fillOpacity: 0.7 }),
      scene.curves.toReversed().map(({ key, spots }) => Plot.line(spots, { ...PLACE, ...stroked(key), clip: true })),
      selected && scene.promise && Plot.line([scene.promise, selected], { ...PLACE, stroke: GREY, strokeWidth: 0.75 }),
      labelMarks(scene, scale),
      Plot.dot(withRole("step"), { ...PLACE, r: 2.5, fill: color }),
      Plot.dot(withRole("landmark"), { ...PLACE, r: 3.5, fill: PAPER, stroke: GREY }),
      Plot.dot(withRole("rival", "selected").toReversed(), {
        ...PLACE,
        r: 4.5,
        fill: color,
        stroke: PAPER,
        strokeWidth: 1,
      }),
      Plot.dot(withRole("current"), { ...PLACE, r: 5, symbol: "diamond2", fill: INK }),
      Plot.dot(withRole("selected"), { ...PLACE, r: 7, stroke: INK, strokeWidth: 1.5 }),
      tooltip(
        seen.filter((spot) => spot.label ?? spot.portfolio ?? isClear(scale.pixelOf(spot))),
        PLACE,
        (spot) => [
          shorten(spot.name, 60),
          `${scene.meanName} ${percent(spot.mean)}`,
          `${scene.riskName} ${percent(spot.risk)}`,
          `(${spot.basis})`,
        ],
      ),
    ],
  });
  drawn.addEventListener("click", () => {
    const picked: Spot["portfolio"] = drawn.value?.portfolio;
    if (picked) view.choose({ method: picked.method.name, ...settingChoice(picked.method, picked.point) });
  });
  return drawn;
}

function frontierChart(view: View, whole: Scene): Child {
  const hasCurve = whole.curves.length > 0;
  // Without a curve, only the assets give the portfolios a scale.
  const withAssets = Boolean(view.choices["frontier-assets"] ?? !hasCurve);
  const scene = withAssets ? whole : { ...whole, assets: [] };
  const spots = everySpot(scene);
  const basis = scene.spots.at(0)?.basis ?? "in sample";
  const toggle = () => view.choose({ "frontier-assets": !withAssets });
  return chart(view, {
    id: "frontier",
    title: `${hasCurve ? "The frontier" : "Risk and return"}${basis === "in sample" ? ", in sample" : ""}`,
    about: [
      sentences(
        basis === "expected" &&
          (withAssets ? "Hollow points and assets are in sample." : "Hollow points are in sample."),
        inSight(scene).length < spots.length && "The riskiest end is cut off.",
        scene.absent.length > 0 &&
          `Not on these axes: ${listOf(
            scene.absent.map((name) => shorten(name)),
            3,
          )}.`,
      ),
      " ",
      whole.assets.length > 0 && checkbox("frontier-assets", "Show assets", withAssets, toggle),
    ],
    legend: scene.curves.map(({ key }) => key),
    height: 262,
    draw: (size) => draw(view, scene, size),
    table: () =>
      tabulate(spots, [
        words("Point", (spot) => spot.name),
        words("Basis", (spot) => spot.basis),
        numbers(scene.meanName, PLACE.y, percent),
        numbers(scene.riskName, PLACE.x, percent),
        numbers("Effective risk aversion", (spot) => spot.portfolio?.point.effectiveLambda, brief),
      ]),
  });
}

export const frontier = (view: View, selection: Selection): Child =>
  view.following(["frontier-assets"], () => frontierChart(view, sceneOf(selection)));
