import * as Plot from "@observablehq/plot";
import type { Child } from "../parts/dom.js";
import { chart } from "../parts/figure.js";
import { brief, type Format, shorten, withMargin } from "../parts/format.js";
import { INK, type Key } from "../parts/palette.js";
import { axis, LAMBDA_LABEL, lambdaAxis, paddedRange, plot, stroked, tooltip } from "../parts/plot.js";
import { numbers, tabulate, words } from "../parts/table.js";
import { settingText } from "../reading.js";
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

interface Spec {
  id: string;
  title: string;
  about: string;
  label: string;
  tick: Format;
  format: Format;
  curves: Curve[];
}

/** A figure against λ, for each method. It needs two values of λ. */
export function againstLambda(view: View, spec: Spec): Child {
  const curves = spec.curves
    .map(({ key, steps }) => ({
      key,
      steps: steps
        .filter(({ value }) => value !== null)
        .map((step) => ({ ...step, name: key.name }))
        .sort((a, b) => (a.lambda ?? 0) - (b.lambda ?? 0)),
    }))
    .filter(({ steps }) => steps.length > 0);
  const rows = curves.flatMap(({ steps }) => steps);
  const placed = rows.filter(({ lambda }) => lambda !== null);
  const lambdas = rows.flatMap(({ lambda }) => lambda ?? []);
  if (new Set(lambdas).size < 2) return null;

  const place = { x: (step: Step) => step.lambda, y: (step: Step) => step.value };
  const edge = (side: number) => (step: Step) => (step.margin == null ? NaN : (step.value ?? 0) + side * step.margin);
  const extremes = rows.flatMap((step) => [step.value ?? NaN, edge(-1)(step), edge(1)(step)]).filter(Number.isFinite);
  const chosen = placed.filter((step) => step.chosen);
  const ring: Key = { name: "Chosen", shape: "ring", color: INK };
  const marksOf = ({ key, steps }: Curve) =>
    steps[0].lambda === null
      ? Plot.ruleY(steps, { y: place.y, ...stroked(key) })
      : [
          steps.some(({ margin }) => margin != null) &&
            Plot.areaY(steps, { x: place.x, y1: edge(-1), y2: edge(1), fill: key.color, fillOpacity: 0.13 }),
          Plot.line(steps, { ...place, ...stroked(key) }),
          Plot.dot(steps, { ...place, r: 2.5, fill: key.color }),
        ].map((mark) => mark || null);

  return chart(view, {
    ...spec,
    legend: [...curves.map(({ key }) => key), ...(chosen.length > 0 ? [ring] : [])],
    draw: (size) =>
      plot(size, {
        x: lambdaAxis(LAMBDA_LABEL, lambdas, size.width),
        y: { ...axis(spec.label, spec.tick), domain: paddedRange(extremes), nice: false },
        marks: [
          curves.toReversed().map(marksOf),
          Plot.dot(chosen, { ...place, r: 6, stroke: INK, strokeWidth: 1.5 }),
          tooltip(placed, place, (row) => [
            shorten(row.name, 60),
            `${settingText(row)}: ${withMargin(row.value, row.margin ?? null, spec.format)}`,
          ]),
        ],
      }),
    table: () =>
      tabulate(rows, [
        words("Method", (row) => row.name),
        numbers("Risk aversion", place.x, brief),
        numbers(spec.label, place.y, spec.format),
        numbers("95% margin", (row) => row.margin, spec.format),
      ]),
  });
}
