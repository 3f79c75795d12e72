// holdings.noSell for the rules that have no objective to weigh it against.
import { sum, type Vector } from "../numerics/dense.js";
import { type Mandate, regionOf } from "./constraints/mandate.js";

export const withoutFloors = (mandate: Mandate): Mandate => ({
  ...mandate,
  constraints: mandate.constraints.filter(({ isHeld }) => !isHeld),
});

/** The nearest weights, in squared distance, that sell nothing: all others give up the same amount, as far as they can. */
export function aboveFloors(wanted: Vector, mandate: Mandate): Vector {
  const { lower } = regionOf(withoutFloors(mandate));
  const floors = wanted.map((weight, i) => (mandate.fixed.has(i) ? weight : Math.min(weight, Math.max(lower[i], 0))));
  for (const limit of mandate.constraints)
    if (limit.isHeld && limit.kind === "min") for (const i of limit.assets) floors[i] = limit.limit;
  if (floors.every((floor, i) => floor <= wanted[i])) return wanted;
  const less = (cut: number) => wanted.map((weight, i) => Math.max(floors[i], weight - cut));
  let [short, enough] = [0, Math.max(...wanted.map((weight, i) => weight - floors[i]))];
  for (let step = 0; step < 60; step++) {
    const cut = (short + enough) / 2;
    if (sum(less(cut)) > sum(wanted)) short = cut;
    else enough = cut;
  }
  return less(enough);
}
