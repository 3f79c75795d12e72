import { equalWeights } from "../../numerics/weighted-moments.js";
import type { Rule } from "../rule.js";

export const equalWeight: Rule = {
  traits: { ignoresReturns: true },
  fit: ({ targets: [target] }, { data }) => [{ target, weights: equalWeights(data.assets.length) }],
};
