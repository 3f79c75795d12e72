// (2.6): the average of the resamples' plug-in weights.
import { refuse } from "../findings/finding.js";
import { times } from "../numerics/dense.js";
import { scaleOf } from "../solver/active-set.js";
import { weightsAt } from "../solver/path.js";
import { plugIn, unreachable, warnIfInefficient } from "./plug-in.js";
import type { Aim, Rule } from "./rule.js";
import type { Resamples } from "./resampling.js";
import type { Problem, Situation } from "./situation.js";

/** Kept paths serve any λ. Past this many (resamples × assets²) they take too much memory. */
const MOST_KEPT = 1e7;
/** The share of plain distance in the nearest portfolio, for directions that the covariance does not see. */
const PLAIN_DISTANCE = 1e-4;

export const canKeepAllPaths = ({ assets, bootstrap }: Problem): boolean =>
  bootstrap.samples * Math.max(assets.length, 15) ** 2 <= MOST_KEPT;

function averageWeights(situation: Situation, aim: Aim, { paths, sums, curves }: Resamples) {
  const position = () =>
    plugIn.aims(situation, undefined).findIndex(({ lambda, target }) => lambda === aim.lambda && target === aim.target);
  const total = sums.length > 0 ? sums[position()] : new Float64Array(situation.problem.assets.length);
  if (sums.length === 0)
    for (const path of paths) weightsAt(path, aim.setting).forEach((weight, i) => (total[i] += weight));
  return total.map((weight) => weight / curves.length);
}

export const michaud: Rule = {
  basis: "fitted",
  needsResamples: true,
  honoursConstraints: true,
  knownSettings: plugIn.knownSettings,
  aims: plugIn.aims,

  resampling(situation) {
    const job = plugIn.resampling(situation);
    const { problem } = situation;
    const sumAt = plugIn.aims(situation, undefined).map(({ setting }) => setting);
    return job && (canKeepAllPaths(problem) ? { ...job, keep: problem.bootstrap.samples } : { ...job, sumAt });
  },

  portfolio(situation, aim, resamples) {
    if (!resamples) throw new Error("This rule needs resamples.");
    if (resamples.unbounded > 0 && aim.target === undefined) {
      refuse(
        "no-maximum",
        [],
        `On ${resamples.unbounded} of the resamples the reward has no maximum, so their weights cannot be averaged. Set constraints.min or maxGross, or use more periods or a Ledoit–Wolf covariance.`,
      );
    }
    warnIfInefficient(situation, aim);
    const average = averageWeights(situation, aim, resamples);
    // The average can break a limit that is not on the path. Then take the portfolio that tracks it best.
    const moments = situation.estimator.moments();
    const [m, scale] = [average.length, scaleOf(moments)];
    const covariance = moments.covariance.map((value, k) => value / scale + (k % (m + 1) === 0 ? PLAIN_DISTANCE : 0));
    const goal = { objective: { mean: times(covariance, average), covariance, secondMoment: false }, theta: 1 };
    const { weights, search } = situation.finish(goal, average, { ...situation.problem.mandate, costs: undefined });
    return {
      weights,
      search: search && { ...search, gap: search.gap * scale },
      outOfReach: unreachable(situation, aim),
    };
  },
};
