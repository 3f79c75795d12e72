import { inProportion } from "../allocation.js";
import type { Rule } from "../rule.js";

export const marketCap: Rule = {
  traits: { ignoresReturns: true, needsCaps: true },
  fit({ targets: [target] }, { data: { caps } }, { mandate }) {
    if (!caps) throw new Error("This rule needs market caps.");
    return [{ target, weights: inProportion(caps, mandate) }];
  },
};
