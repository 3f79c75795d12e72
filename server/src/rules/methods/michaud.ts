// (2.6): the average of the resamples' plug-in weights.
import { refuse } from "../../findings/finding.js";
import type { Vector } from "../../numerics/dense.js";
import { type Setting, weightsAt } from "../../solver/path.js";
import { withBestFound } from "../best-ratio.js";
import type { Resamples } from "../bootstrap/resamples.js";
import { frontierOf } from "../frontier.js";
import type { Rule } from "../rule.js";
import { unreachable } from "../targets.js";
import { inefficiency, plugIn, seeksReward, settingFor } from "./plug-in.js";

function averageWeights({ paths, sums, curves }: Resamples, setting: Setting, m: number): Vector {
  const summed = sums.find((sum) => sum.setting.value === setting.value);
  const total = summed?.weights ?? new Float64Array(m);
  if (!summed) for (const path of paths) weightsAt(path, setting).forEach((weight, i) => (total[i] += weight));
  return total.map((weight) => weight / curves.length);
}

export const michaud: Rule = {
  traits: { ...plugIn.traits, needsResamples: true, averagesResamples: true, skipsBootstrap: true },
  path: plugIn.path,
  fit(spec, window, context) {
    const frontier = frontierOf({ spec, window, context });
    const usesLambda = seeksReward(spec);
    if (usesLambda) frontier.requireMaximum();
    const resamples = context.bootstrap.resamples({ spec, window, context });
    if (resamples && spec.targets[0].level !== undefined && resamples.paths.length < resamples.curves.length) {
      const message =
        "For a level, michaud must keep every resample's portfolios, and these are too many. Use fewer resamples or assets, or give it a λ.";
      refuse("limit-exceeded", [], message);
    }
    if (!resamples) throw new Error("This rule needs resamples.");
    if (resamples.unbounded > 0 && usesLambda) {
      const message = `On ${resamples.unbounded} of the resamples the reward has no maximum, so their weights cannot be averaged. Set constraints.min or maxGross, or use more periods or a Ledoit–Wolf covariance.`;
      refuse("no-maximum", [], message);
    }
    return spec.targets.map((asked) => {
      const target = withBestFound(frontier, asked);
      const { setting = settingFor(target, context.mandate) } = target;
      context.findings.push(...inefficiency(frontier, target));
      // The average can break a limit that is not on the path.
      const portfolio = frontier.nearestAllowed(averageWeights(resamples, setting, context.mandate.size));
      return { ...portfolio, target: { ...target, setting }, outOfReach: unreachable(frontier, target) };
    });
  },
};
