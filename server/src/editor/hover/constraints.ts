// Hovers on constraints, cash and the prior.
import { fixed, percentage } from "../../contract/format.js";
import type { ConstraintReport, MethodResult, OptimizeResult } from "../../contract/results.js";
import { CASH } from "../../contract/wording.js";
import { chosenPoint, lookUp } from "../../present/comparison.js";
import { limitSentences } from "../../present/limits.js";
import { pointName, termsOf } from "../../present/phrases.js";
import { holdingOf } from "../../present/weights.js";
import { type Block, table } from "../prose.js";
import { positionsProse } from "./methods.js";

export const constraintProse = (report: ConstraintReport, method: MethodResult): Block[] => [
  { heading: `${report.text}, for ${pointName(method, chosenPoint(method))}` },
  ...limitSentences(report, method),
];

export function cashProse(result: OptimizeResult): Block[] {
  const [main] = result.methods;
  const { weights } = chosenPoint(main);
  const { weight, text } = holdingOf(weights, CASH);
  const { tangency } = main;
  return [
    lookUp(weights, CASH) !== undefined &&
      `${main.name} ${weight < 0 ? "borrows" : "holds"} ${text.replace("-", "")} of the capital${weight < 0 ? "" : " in cash"}.`,
    tangency &&
      `The tangency portfolio has the best textbook ${termsOf(result).ratio}, ${fixed(tangency.fitted.informationRatio)}, of those without cash. Mixing it with cash gives the capital market line.`,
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
