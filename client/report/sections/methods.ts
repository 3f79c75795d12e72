import type { MethodResult, OptimizeResult, Point } from "../../../server/src/contract/results.js";
import { sentences } from "../../../server/src/contract/wording.js";
import { impliedReturnsSection, viewsSection } from "../../../server/src/present/beliefs.js";
import { section, tabulate } from "../../../server/src/present/cells.js";
import { chosenPoint, expectedIn, isFixedMix, rewardAt } from "../../../server/src/present/comparison.js";
import { comparisonSection, inSampleSection, settingsSection } from "../../../server/src/present/methods.js";
import { IN_SAMPLE, ruleText, termsOf } from "../../../server/src/present/phrases.js";
import { positionsOf, weightCell } from "../../../server/src/present/weights.js";
import { type Child, grid, h } from "../parts/dom.js";
import { tableFigure } from "../parts/figure.js";
import { fold } from "../parts/fold.js";
import { GREY } from "../parts/palette.js";
import { shown } from "../parts/text.js";
import { type Selection, withSelection } from "../selection.js";
import type { View } from "../view.js";
import { composition } from "./composition.js";
import { againstLambda, type Curve, curveKey } from "./curves.js";

function lambdaCharts(view: View, { result, method: selected }: Selection): Child {
  if (selected.levelMeasure) return null;
  const { ratio } = termsOf(result, selected);
  const curve = (method: MethodResult, value: (point: Point) => number | null | undefined): Curve => ({
    key: curveKey(method.name, result.methods.indexOf(method)),
    steps: method.points
      .filter(({ target }) => target === undefined)
      .map((point) => ({ lambda: point.lambda, value: value(point) ?? null, chosen: point === chosenPoint(method) })),
  });
  const { name: estimate } = IN_SAMPLE[chosenPoint(selected).estimated.basis];
  const inSample: Curve = {
    ...curve(selected, (point) => point.estimated.informationRatio),
    key: { name: `${selected.name}, ${estimate}`, shape: "line", color: GREY, dash: "4 3" },
  };
  // A rule without a λ holds one portfolio, which is scored at each λ of the selected method.
  const rewards = (method: MethodResult): Curve => {
    const rewardOf = (point: Point, lambda: number | null) => {
      const moments = expectedIn(result, selected, point, method);
      return moments && lambda !== null ? rewardAt(lambda, moments) : null;
    };
    const own = curve(method, (point) => rewardOf(point, point.lambda));
    const chosen = chosenPoint(method);
    if (chosen.lambda !== null) return own;
    return { ...own, steps: selected.points.map(({ lambda }) => ({ lambda, value: rewardOf(chosen, lambda) })) };
  };
  const isByHistory = result.basis !== "assumptions";
  return [
    againstLambda(view, {
      id: "ratio-by-lambda",
      title: `Expected ${ratio} at each λ`,
      sentences: [isByHistory && "Each method takes the λ with its best in-sample ratio."],
      label: ratio,
      unit: "ratio",
      curves: [
        ...result.methods.map((method) => curve(method, (point) => point.expected?.informationRatio)),
        ...(isByHistory && inSample.steps.length > 1 ? [inSample] : []),
      ],
      whyLeftOut: "for want of an expected ratio at a λ",
    }),
    againstLambda(view, {
      id: "reward-by-lambda",
      title: "Expected reward at each λ",
      sentences: ["Rewards can be compared only at the same λ."],
      label: "reward",
      unit: "finePercent",
      curves: result.methods.map(rewards),
      whyLeftOut: "for want of figures in these terms",
    }),
  ];
}

function tangency(view: View, { result, method }: Selection): Child {
  if (!method.tangency) return null;
  const { mean, volatility, informationRatio } = method.tangency.fitted;
  const terms = termsOf(result, method);
  const table = tabulate(positionsOf(method.tangency), [
    ["asset", ({ asset }) => asset],
    ["weight", weightCell],
  ]);
  const figures = `${terms.mean} is ${shown(mean, "percent")}, its ${terms.risk} ${shown(volatility, "percent")}, and its ${terms.ratio} ${shown(informationRatio, "ratio")}`;
  const about = `The capital market line mixes it with cash. Its ${IN_SAMPLE.fitted.name} ${figures}.`;
  return tableFigure(view, section("tangency", "The tangency portfolio", table, about));
}

function description(method: MethodResult): Child {
  const { name, window, moments } = method;
  const text = sentences(
    ruleText(method),
    moments.shrinkage !== undefined &&
      `Its covariances are pulled ${shown(moments.shrinkage, "percent")} of the way toward a simple pattern.`,
    window && `It learns from ${window.from} to ${window.to}.`,
  );
  return h("li", {}, h("strong", {}, `${name}: `), text);
}

export function methodsSection(view: View, result: OptimizeResult): Child {
  const { methods } = result;
  const rules = methods.filter((method) => !isFixedMix(method));
  const closer = (selection: Selection) => [
    tableFigure(view, settingsSection(result, selection.method), { id: "each-setting" }),
    grid(lambdaCharts(view, selection), composition(view, selection), tangency(view, selection)),
  ];
  return [
    tableFigure(view, comparisonSection(result), { whole: true }),
    tableFigure(view, viewsSection(result)),
    tableFigure(view, impliedReturnsSection(result)),
    rules.length > 0 &&
      fold(view, { id: "descriptions", summary: "What each method does", isPrinted: true }, () =>
        h("ul", { class: "methods" }, rules.map(description)),
      ),
    result.basis !== "assumptions" &&
      fold(view, { id: "in-sample-fold", summary: "In sample: the bootstrap's and the textbook's figures" }, () =>
        tableFigure(view, inSampleSection(result), { whole: true }),
      ),
    methods.some((method) => method.points.length > 1 || method.tangency) &&
      fold(view, { id: "along-frontier", summary: "Figures and weights along the frontier" }, () =>
        withSelection(view, result, closer, ["method"]),
      ),
  ];
}
