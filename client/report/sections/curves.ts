import * as Plot from "@observablehq/plot";
import { brief } from "../../../server/src/contract/format.js";
import { capitalized, listOf } from "../../../server/src/contract/wording.js";
import { figure, tabulate, type Unit } from "../../../server/src/present/cells.js";
import { settingText } from "../../../server/src/present/phrases.js";
import type { Child } from "../parts/dom.js";
import { type Captioned, chart } from "../parts/figure.js";
import { dashAt, INK, type Key, methodColor } from "../parts/palette.js";
import { axis, LAMBDA_LABEL, lambdaAxis, paddedRange, plot, stroked, tooltip } from "../parts/plot.js";
import { shown } from "../parts/text.js";
import type { View } from "../view.js";

interface Step {
  /** Null for a rule without λ, which is drawn as a level line. */
  lambda: number | null;
  value: number | null;
  margin?: number | null;
  chosen?: boolean;
}

export interface Curve {
  key: Key;
  steps: Step[];
}

interface Spec extends Captioned {
  label: string;
  unit: Unit;
  /** One for every method. Those without a figure are named as left out. */
  curves: Curve[];
  whyLeftOut: string;
}

/** Methods often agree, so each later one is dashed, and drawn over those before it. */
export const curveKey = (name: string, position: number): Key => ({
  name,
  shape: "line",
  color: methodColor(position),
  dash: dashAt(position),
});

/** A line that is wider than the others goes under them, and shows on both sides of one that follows it. */
export const widestFirst = <T extends { key: Key }>(lines: readonly T[]): T[] =>
  lines.toSorted((a, b) => (b.key.width ?? 0) - (a.key.width ?? 0));

/** A figure against λ, for each method. It needs two values of λ. */
export function againstLambda(view: View, spec: Spec): Child {
  const all = spec.curves.map(({ key, steps }) => ({
    key,
    steps: steps
      .filter(({ value }) => value !== null)
      .map((step) => ({ ...step, name: key.name }))
      .sort((a, b) => (a.lambda ?? 0) - (b.lambda ?? 0)),
  }));
  const curves = all.filter(({ steps }) => steps.length > 0);
  const leftOut = all.filter(({ steps }) => steps.length === 0).map(({ key }) => key.name);
  const rows = curves.flatMap(({ steps }) => steps);
  const placed = rows.filter(({ lambda }) => lambda !== null);
  const lambdas = rows.flatMap(({ lambda }) => lambda ?? []);
  if (new Set(lambdas).size < 2) return null;

  const place = { x: (step: Step) => step.lambda, y: (step: Step) => step.value };
  const edge = (side: number) => (step: Step) => (step.margin == null ? NaN : (step.value ?? 0) + side * step.margin);
  const extremes = rows.flatMap((step) => [step.value ?? NaN, edge(-1)(step), edge(1)(step)]).filter(Number.isFinite);
  const chosen = placed.filter((step) => step.chosen);
  const ring: Key = { name: "Chosen", shape: "ring", color: INK };
  const bandOf = ({ key, steps }: Curve) =>
    steps.some(({ margin }) => margin)
      ? Plot.areaY(steps, { x: place.x, y1: edge(-1), y2: edge(1), fill: key.color, fillOpacity: 0.12 })
      : null;
  const lineOf = ({ key, steps }: Curve) =>
    steps[0].lambda === null
      ? Plot.ruleY(steps, { y: place.y, ...stroked(key) })
      : [Plot.line(steps, { ...place, ...stroked(key) }), Plot.dot(steps, { ...place, r: 2.5, fill: key.color })];

  return chart(view, {
    ...spec,
    sentences: [...(spec.sentences ?? []), leftOut.length > 0 && `Not shown, ${spec.whyLeftOut}: ${listOf(leftOut)}.`],
    legend: [...curves.map(({ key }) => key), ...(chosen.length > 0 ? [ring] : [])],
    draw: (size) =>
      plot(size, {
        x: lambdaAxis(LAMBDA_LABEL, lambdas, size.width),
        y: {
          ...axis(capitalized(spec.label), spec.unit === "ratio" ? brief : undefined),
          domain: paddedRange(extremes),
          nice: false,
        },
        marks: [
          curves.map(bandOf),
          widestFirst(curves).map(lineOf),
          Plot.dot(chosen, { ...place, r: 6, stroke: INK, strokeWidth: 1.5 }),
          tooltip(placed, place, (row) => [
            row.name,
            `${settingText(row)}: ${shown(row.value, spec.unit, row.margin)}`,
          ]),
        ],
      }),
    table: () =>
      tabulate(rows, [
        ["method", ({ name }) => name],
        ["λ", ({ lambda }) => figure(lambda ?? undefined, "number")],
        [spec.label, ({ value, margin }) => figure(value, spec.unit, margin)],
      ]),
  });
}
