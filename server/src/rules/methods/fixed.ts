// A mix that the user wrote. Holdings that are kept stay as they are, and the mix takes the rest.
import { sum, type Vector } from "../../numerics/dense.js";
import type { Mandate } from "../constraints/mandate.js";
import type { Rule } from "../rule.js";

function besideFixed(mix: Vector, { fixed }: Mandate): Vector {
  const free = sum(mix.filter((_, i) => !fixed.has(i)));
  const scale = Math.abs(free) < 1e-9 ? 1 : (1 - sum([...fixed.values()])) / free;
  return mix.map((weight, i) => fixed.get(i) ?? (Math.abs(scale - 1) < 1e-12 ? weight : scale * weight));
}

export const fixed: Rule = {
  traits: { ignoresReturns: true, isWritten: true },
  fit({ targets: [target], mix }, _, { mandate }) {
    if (!mix) throw new Error("A fixed mix needs its weights.");
    return [{ target, weights: besideFixed(mix, mandate) }];
  },
};
