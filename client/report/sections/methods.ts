import type { BacktestResult, MethodResult, OptimizeResult } from "../../../server/src/contract/results.js";
import { type Child, grid, h } from "../parts/dom.js";
import { tableFigure } from "../parts/figure.js";
import { brief, decimal, finePercent, percent, percentTick, shorten, withMargin } from "../parts/format.js";
import { lineLook } from "../parts/palette.js";
import { numbers, tabulate, words } from "../parts/table.js";
import { BASIS, chosenPoint, expectedOf, pointName, ruleText, termsOf } from "../reading.js";
import { selectionOf } from "../selection.js";
import type { View } from "../view.js";
import { againstLambda, type Curve } from "./curves.js";

function comparison(view: View, result: OptimizeResult, backtest?: BacktestResult): Child {
  const estimated = (method: MethodResult) => expectedOf(chosenPoint(method));
  const realized = (method: MethodResult) => backtest?.methods.find(({ name }) => name === method.name)?.realized;
  const realizedText = (method: MethodResult) =>
    withMargin(realized(method)?.informationRatio ?? null, realized(method)?.margin ?? null);
  const terms = termsOf(result, result.methods[0]);
  const mixed = result.methods.some((method) => termsOf(result, method).mean !== terms.mean);
  const bases = new Set(result.methods.map((method) => estimated(method).basis));
  const oneBasis = bases.size === 1 && BASIS[estimated(result.methods[0]).basis];
  return tableFigure(view, {
    id: "comparison",
    title: "Each method’s chosen portfolio",
    about: [
      oneBasis
        ? `Figures marked “est.” are ${oneBasis}s.`
        : "Estimates of different kinds are not alike: fitted ones flatter most.",
      " The ratio is the information ratio.",
      backtest && " The realised ratio is the backtest’s, with its 95% margin.",
    ],
    whole: true,
    table: tabulate(result.methods, [
      words("Method", (method) => pointName(method, chosenPoint(method))),
      words("Measures", (method) => (mixed ? termsOf(result, method).mean : undefined)),
      numbers(`${mixed ? "Mean" : terms.mean}, est.`, (method) => estimated(method).mean, percent),
      numbers(`${mixed ? "Risk" : terms.risk}, est.`, (method) => estimated(method).volatility, percent),
      numbers("Ratio, est.", (method) => estimated(method).informationRatio, decimal),
      numbers("Ratio, realised", (method) => realized(method)?.informationRatio, { show: realizedText }),
      words("Kind", (method) => (oneBasis ? undefined : estimated(method).basis)),
    ]),
  });
}

function lambdaCharts(view: View, result: OptimizeResult, backtest?: BacktestResult): Child {
  const selected = selectionOf(view, result).method;
  const terms = termsOf(result, selected);
  const curves = (figure: "reward" | "informationRatio", wanted: (method: MethodResult) => boolean): Curve[] =>
    result.methods.flatMap((method, index) => {
      if (!wanted(method) || chosenPoint(method).target !== undefined) return [];
      const steps = method.points.map((point) => ({
        lambda: point.lambda,
        value: point.estimated[figure],
        chosen: point === chosenPoint(method),
      }));
      return [{ key: { ...lineLook(index), name: method.name, shape: "line" }, steps }];
    });
  const fixed = backtest?.methods.find(({ name }) => name === selected.name)?.fixed ?? [];
  const realized: Curve = {
    key: {
      ...lineLook(result.methods.indexOf(selected)),
      dash: "6 5",
      shape: "line",
      name: `${shorten(selected.name)}, realised ± 95%`,
    },
    steps: fixed
      .filter(({ lambda }) => lambda !== null)
      .map(({ lambda, realized }) => ({ lambda, value: realized.informationRatio, margin: realized.margin })),
  };
  return [
    againstLambda(view, {
      id: "ratio-by-lambda",
      title: "Information ratio at each λ",
      about: `Each method takes the λ with its best estimated ratio.${realized.steps.length > 0 ? " The dashed line and its band are what the backtest realised; the rest are estimates." : " All are estimates."}`,
      label: "Information ratio (yearly)",
      tick: brief,
      format: decimal,
      curves: [...curves("informationRatio", () => true), realized],
    }),
    againstLambda(view, {
      id: "reward-by-lambda",
      title: "Estimated reward at each λ",
      about: `Reward is the return${terms.against === null ? "" : ` over ${terms.against}`} less λ times its variance. Compare methods at the same λ.`,
      label: "Estimated reward (% a year)",
      tick: percentTick,
      format: finePercent,
      curves: curves("reward", (method) => termsOf(result, method).mean === terms.mean),
    }),
  ];
}

const shrinkageText = ({ moments: { shrinkage } }: MethodResult) =>
  shrinkage !== undefined && ` Its covariances are pulled ${percent(shrinkage)} of the way toward a simple pattern.`;

export function methodsSection(view: View, result: OptimizeResult, backtest?: BacktestResult): Child {
  return [
    h(
      "ul",
      { class: "methods" },
      result.methods.map((method) =>
        h("li", {}, h("strong", {}, shorten(method.name, 40)), ` ${ruleText(method)}.`, shrinkageText(method)),
      ),
    ),
    comparison(view, result, backtest),
    grid(view.following(["method"], () => lambdaCharts(view, result, backtest))),
  ];
}
