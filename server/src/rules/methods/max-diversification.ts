// The portfolio whose volatility is furthest below the weighted sum of its assets' volatilities.
import { attempt, refuse } from "../../findings/finding.js";
import type { Minimiser } from "../../solver/minimiser.js";
import { mostDiversified, RISKLESS_RATIO } from "../../solver/most-diversified.js";
import { refuseRiskless, sharedCovariance, withLeastCash } from "../allocation.js";
import { isRiskLimit } from "../constraints/mandate.js";
import { meets } from "../constraints/program.js";
import { type Frontier, frontierOf } from "../frontier.js";
import type { Portfolio, Rule } from "../rule.js";

const NO_MAXIMUM =
  "The diversification ratio has no maximum: ever larger long and short positions do at least as well. Set constraints.min or maxGross.";

/** Cash leaves the ratio as it is. So it is held only as far as a limit asks for it, and is not borrowed otherwise. */
function mostInvested(frontier: Frontier, minimiser: Minimiser, riskless: number[]): Omit<Portfolio, "target"> {
  const { mandate, risks } = frontier;
  const { fixed } = withLeastCash(mandate, riskless) ?? mandate;
  if (fixed.size === mandate.fixed.size) return frontier.optimum(minimiser);
  const constraints = mandate.constraints.filter(({ kind }) => !isRiskLimit(kind));
  const invested = attempt([], () => frontier.optimum(minimiser, { ...mandate, constraints, fixed }));
  if (invested && meets(invested.weights, mandate, risks)) return invested;
  const floorOf = (low: number, i: number) => Math.max(low, Math.min(fixed.get(i) ?? -Infinity, 0));
  return frontier.optimum({
    ...minimiser,
    solve: (region, ...rest) => minimiser.solve({ ...region, lower: region.lower.map(floorOf) }, ...rest),
  });
}

export const maxDiversification: Rule = {
  traits: { honoursConstraints: true, skipsBootstrap: true, objective: "total" },
  gapInWords: (_, gap) => `${gap.toPrecision(2)} in the diversification ratio`,
  fit(spec, window, context) {
    const frontier = frontierOf({ spec, window, context });
    frontier.feasible();
    const covariance = sharedCovariance(spec, window);
    const minimiser = mostDiversified(covariance, context.mandate.size, () => refuse("no-maximum", [], NO_MAXIMUM));
    const portfolio = mostInvested(frontier, minimiser, window.data.riskless);
    if (minimiser.lossOf(portfolio.weights, frontier.region()) <= -RISKLESS_RATIO) refuseRiskless(spec);
    return [{ ...portfolio, target: spec.targets[0] }];
  },
};
