import { equalWeights } from "../../numerics/weighted-moments.js";
import { inProportion } from "../allocation.js";
import type { Rule } from "../rule.js";

export const equalWeight: Rule = {
  traits: { ignoresReturns: true, isEqualWeight: true },
  fit: ({ targets: [target] }, _, { mandate }) => [
    { target, weights: inProportion(equalWeights(mandate.size), mandate) },
  ],
};
