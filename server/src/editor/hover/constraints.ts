// Hovers on constraints, cash and the prior.
import { chosenPoint, shownWeights } from "../../present/comparison.js";
import { brief, fixed, percentage, signed } from "../../contract/format.js";
import { termsFor } from "../../present/phrases.js";
import type { ConstraintReport, MethodResult, OptimizeResult } from "../../contract/results.js";
import { titleOf } from "../../present/verdicts.js";
import { listOf } from "../../contract/wording.js";
import { CASH } from "../../studies/plan.js";
import { easingOf, expectedValueOf, standingText } from "../constraint-figures.js";
import { type Block, table } from "../prose.js";
import { positionsProse } from "./methods.js";

function shadowPriceText(report: ConstraintReport): string | undefined {
  const { shadowPrice, status } = report;
  if (status === "slack") return "Easing it would change nothing.";
  if (!shadowPrice) return undefined;
  const [easing, step] = easingOf(report);
  const points = (change: number) => signed(brief(100 * step * change, 2));
  const reward = shadowPrice.reward === null ? "" : `reward by ${points(shadowPrice.reward)} and `;
  return `Shadow price: ${easing} changes the in-sample annual ${reward}volatility by ${points(shadowPrice.volatility)} percentage points.`;
}

export function constraintProse(report: ConstraintReport, method: MethodResult): Block[] {
  const { text, assets = [] } = report;
  const expected = expectedValueOf(report, method);
  return [
    { heading: `${text}, for ${titleOf(method.name, chosenPoint(method))}` },
    standingText(report),
    expected !== undefined && `That is in-sample. Expect ${percentage(expected)}.`,
    assets.length > 0 && `At the limit: ${listOf(assets)}.`,
    shadowPriceText(report),
  ];
}

export function cashProse({ methods: [main], benchmark }: OptimizeResult): Block[] {
  const cash = shownWeights(chosenPoint(main)).get(CASH);
  const { tangency } = main;
  return [
    cash !== undefined &&
      `${main.name} ${cash < 0 ? "borrows" : "holds"} ${percentage(Math.abs(cash))} of the capital${cash < 0 ? "" : " in cash"}.`,
    tangency &&
      `The tangency portfolio has the best in-sample ${termsFor(benchmark).ratio}, ${fixed(tangency.fitted.informationRatio)}, of those without cash. Mixing it with cash gives the capital market line.`,
    ...(tangency ? positionsProse(tangency, "tangency portfolio") : []),
  ];
}

export function priorProse({ prior }: OptimizeResult): Block[] {
  if (!prior) return [];
  const rows = Object.entries(prior.mean).map(([asset, mean]) => [
    asset,
    percentage(mean, 2),
    percentage(prior.volatility[asset], 2),
  ]);
  return [
    `Against the data, the prior has a weight of ${percentage(prior.meanWeight)} in the mean and ${percentage(prior.covarianceWeight)} in the covariance.`,
    ...table(["the prior implies", "annual mean", "annual volatility"], rows),
  ];
}
