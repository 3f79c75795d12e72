import type { MethodResult, OptimizeResult, Point, Scored } from "../../../server/src/contract/results.js";
import { sentences } from "../../../server/src/contract/wording.js";
import { type Child, grid, h } from "../parts/dom.js";
import { tableFigure } from "../parts/figure.js";
import { fold } from "../parts/fold.js";
import { brief, decimal, finePercent, percent, percentTick, shorten } from "../parts/format.js";
import { lineLook } from "../parts/palette.js";
import { numbers, tabulate, words } from "../parts/table.js";
import {
  chosenPoint,
  comparedPoint,
  expectedIn,
  flatteredText,
  holdingsOf,
  inSentence,
  isHeld,
  pointName,
  rewardAt,
  ruleText,
  settingText,
  termsOf,
} from "../reading.js";
import { type Selection, withSelection } from "../selection.js";
import type { View } from "../view.js";
import { composition } from "./composition.js";
import { againstLambda, type Curve } from "./curves.js";
import { views } from "./inputs.js";

interface Row extends Scored, Partial<Pick<Point, "estimated" | "estimatedBeforeLimits" | "whyNoExpected">> {
  name: string;
  method: MethodResult;
}

function comparison(view: View, result: OptimizeResult): Child {
  const { methods, current, window } = result;
  const [main] = methods;
  const { lambda } = chosenPoint(main);
  const rows = methods.map((method): Row => {
    const point = comparedPoint(result, method);
    const name =
      point.lambda === lambda && point.target === undefined ? shorten(method.name, 40) : pointName(method, point);
    return { ...point, name, method };
  });
  if (current) rows.push({ ...current, name: "Your holdings now", method: main });
  const [terms, excess] = [termsOf(result, main), termsOf(result)];
  const overBenchmark = (row: Row) => (termsOf(result, row.method).isActive ? row.expected : null);
  const reward = (row: Row) => {
    const figures = expectedIn(result, main, row, row.method);
    return figures && lambda !== null ? rewardAt(lambda, figures) : null;
  };
  // The bootstrap leaves out some limits, and its estimate is then of other weights than these.
  const inSample = (row: Row) => ((!row.estimatedBeforeLimits && row.estimated) || row.fitted).informationRatio;
  return tableFigure(view, {
    id: "comparison",
    title: `Expected figures${lambda === null ? "" : `, at ${settingText({ lambda })}`}`,
    about: sentences(
      lambda !== null && `Reward is the ${inSentence(terms.mean)} less λ times its variance.`,
      window && "The in-sample ratio is scored on the history that chose the weights, so it is usually too high.",
      methods.some((method) => method.window) &&
        "A variant with its own window is scored on other periods, which alone can move its figures.",
      window && flatteredText(methods.length),
      ...rows.map((row) => row.whyNoExpected && `${row.name}: ${row.whyNoExpected}`),
    ),
    whole: true,
    table: tabulate(rows, [
      words("Method", (row) => row.name),
      numbers("Return", (row) => row.own?.mean, percent),
      numbers("Volatility", (row) => row.own?.volatility, percent),
      numbers(excess.mean, (row) => overBenchmark(row)?.mean, percent),
      numbers(excess.risk, (row) => overBenchmark(row)?.volatility, percent),
      numbers("Reward", reward, percent),
      numbers(terms.ratio, (row) => row.expected?.informationRatio, decimal),
      numbers("±\u00A095%", (row) => row.expected?.margin || null, decimal),
      numbers("Ratio in sample", (row) => window && inSample(row), decimal),
    ]),
  });
}

function lambdaCharts(view: View, { result, method: selected }: Selection): Child {
  const terms = termsOf(result, selected);
  const curves = (value: (point: Point) => number | null | undefined, methods: MethodResult[]): Curve[] =>
    methods
      .filter((method) => chosenPoint(method).target === undefined)
      .map((method) => ({
        key: { ...lineLook(result.methods.indexOf(method)), name: method.name, shape: "line" },
        steps: method.points.map((point) => ({
          lambda: point.lambda,
          value: value(point) ?? null,
          chosen: point === chosenPoint(method),
        })),
      }));
  const [inSample] = curves((point) => result.window && point.estimated.informationRatio, [selected]);
  const promised = inSample && {
    ...inSample,
    key: { ...inSample.key, dash: "4 3", name: `${shorten(selected.name)}, in sample` },
  };
  return [
    againstLambda(view, {
      id: "ratio-by-lambda",
      title: `Expected ${inSentence(terms.ratio)} at each λ`,
      about: "Each method takes the λ with its best in-sample ratio.",
      label: terms.ratio,
      tick: brief,
      format: decimal,
      curves: [...curves((point) => point.expected?.informationRatio, result.methods), ...(promised ? [promised] : [])],
    }),
    againstLambda(view, {
      id: "reward-by-lambda",
      title: "Expected reward at each λ",
      about: "Rewards can be compared only at the same λ.",
      label: "Reward",
      tick: percentTick,
      format: finePercent,
      curves: curves(
        (point) => point.expected?.reward,
        result.methods.filter((method) => termsOf(result, method).mean === terms.mean),
      ),
    }),
  ];
}

function tangency(view: View, { result, method }: Selection): Child {
  if (!method.tangency) return null;
  const { weights, fitted } = method.tangency;
  const terms = termsOf(result, method);
  const figures = `${inSentence(terms.mean)} is ${percent(fitted.mean)}, with a volatility of ${percent(fitted.volatility)}`;
  return tableFigure(view, {
    id: "tangency",
    title: "The tangency portfolio",
    about: `The capital market line mixes it with cash. ${result.window ? "In sample its" : "Its"} ${figures}.`,
    table: tabulate(holdingsOf(result.assets, weights).filter(isHeld), [
      words("Asset", (row) => row.asset),
      numbers("Weight", (row) => row.weight, { show: (row) => percent(row.shown) }),
    ]),
  });
}

function description(method: MethodResult): Child {
  const { name, window, moments } = method;
  const text = sentences(
    ruleText(method),
    moments.shrinkage !== undefined &&
      `Its covariances are pulled ${percent(moments.shrinkage)} of the way toward a simple pattern.`,
    window && `It learns from ${window.from} to ${window.to}.`,
  );
  return h("li", {}, h("strong", {}, `${shorten(name, 40)}: `), text);
}

export function methodsSection(view: View, result: OptimizeResult): Child {
  const { methods } = result;
  const closer = (selection: Selection) =>
    grid(lambdaCharts(view, selection), composition(view, selection), tangency(view, selection));
  return [
    comparison(view, result),
    views(view, result),
    fold(view, { id: "descriptions", summary: "What each method does", isPrinted: true }, () =>
      h("ul", { class: "methods" }, methods.map(description)),
    ),
    methods.some((method) => method.points.length > 1 || method.tangency) &&
      fold(view, { id: "along-frontier", summary: "Figures and weights along the frontier" }, () =>
        withSelection(view, result, closer, ["method"]),
      ),
  ];
}
