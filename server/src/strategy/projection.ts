// projection.
import { refuse, setFix } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import type { ProjectionPlan } from "../studies/projection.js";
import { fraction } from "./fraction.js";
import { keyAt } from "./names.js";

export function resolveProjection({ projection, holdings }: Strategy): ProjectionPlan | undefined {
  if (!projection) return undefined;
  const { years, start, contribution = 0, spending = 0, inflation = 0, goal = null } = projection;
  if (start === undefined && (!holdings || holdings.weights)) {
    const message = "Say what the wealth is today: set projection.start, or give the holdings as shares or as a file.";
    refuse("missing-setting", keyAt("projection"), message, {
      fixes: [setFix("Start from 100,000", ["projection", "start"], 100000)],
    });
  }
  if (start === 0 && contribution <= 0)
    refuse("out-of-range", ["projection", "start"], "Nothing is invested. Give a start above 0, or a contribution.");
  const rise = fraction(inflation, ["projection", "inflation"], { suspectFrom: 0.3, least: -0.5, most: 10 });
  const share = fraction(spending, ["projection", "spending"], { suspectFrom: 1, least: 0, most: 1 });
  return { years, start, contribution, spending: share, inflation: rise, goal };
}
