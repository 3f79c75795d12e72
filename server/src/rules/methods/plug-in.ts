// Markowitz's optimum for the estimates, taken as true: at each λ, at target means, or at the least variance.
import type { Finding } from "../../findings/finding.js";
import type { Vector } from "../../numerics/dense.js";
import { MEAN, type Setting, weightsAt } from "../../solver/path.js";
import { withBestFound } from "../best-ratio.js";
import type { PathJob } from "../bootstrap/resamples.js";
import { forcedCostOf, type Mandate } from "../constraints/mandate.js";
import { type Frontier, frontierOf } from "../frontier.js";
import { weightsAtAll } from "../path-points.js";
import type { Portfolio, Rule, Spec, Target } from "../rule.js";
import { atTarget, inefficientTarget, unreachable } from "../targets.js";

export function inefficiency(frontier: Frontier, target: Target): Finding[] {
  if (target.mean === undefined) return [];
  const safest = frontier.path(false).up.segments[MEAN] - forcedCostOf(frontier.mandate);
  return inefficientTarget(frontier, target, safest, "variance");
}

/** With neither a λ nor a mean, the point of least variance. */
export function settingFor({ lambda, mean, setting }: Target, mandate: Mandate): Setting {
  if (mean !== undefined) return { by: "mean", value: mean + forcedCostOf(mandate) };
  return setting ?? { by: "tolerance", value: lambda === null ? 0 : 1 / (2 * lambda) };
}

/** The portfolios at some settings of the path of Σ. */
export function markowitz(frontier: Frontier, asked: Target[]): Portfolio[] {
  const targets = asked.map((target) => ({ ...target, setting: settingFor(target, frontier.mandate) }));
  const settings = targets.map(({ setting }) => setting);
  // The search for a level comes back many times, so it traces the whole path once.
  const onPath =
    asked[0].level === undefined
      ? weightsAtAll(frontier, settings)
      : settings.map((setting) => weightsAt(frontier.path(false), setting));
  return targets.map((target, k) => withinLimits(frontier, target, onPath[k]));
}

function withinLimits(frontier: Frontier, target: Target & { setting: Setting }, near: Vector): Portfolio {
  const objective = { ...frontier.estimator.moments(), secondMoment: false };
  const { value } = target.setting;
  if (target.mean === undefined)
    return { ...frontier.withinMandate({ objective, theta: value }, near), target, tolerance: value };

  const portfolio = frontier.withinMandate({ objective, theta: 0 }, near, atTarget(frontier, target.mean));
  return { ...portfolio, target, outOfReach: unreachable(frontier, target) };
}

export const seeksReward = ({ targets: [{ lambda, isBest }] }: Spec): boolean => lambda !== null || isBest === true;

/** A level that is yet to be met can lie anywhere. */
const WHOLE_PATH = [0, Infinity].map((value): Setting => ({ by: "tolerance", value }));

export const plugIn = {
  traits: { usesLambda: true, takesTarget: true, honoursConstraints: true },
  fit(spec, window, context) {
    const frontier = frontierOf({ spec, window, context });
    if (seeksReward(spec)) frontier.requireMaximum();
    context.findings.push(...spec.targets.flatMap((target) => inefficiency(frontier, target)));
    return markowitz(
      frontier,
      spec.targets.map((target) => withBestFound(frontier, target)),
    );
  },
  path: {
    // Without costs the path of V holds the same portfolios, and NPEB traces it too.
    job: (problem): PathJob => ({ secondMoment: !frontierOf(problem).region().costs, scoring: "bootstrap" }),
    settings: (problem) =>
      problem.spec.targets.flatMap((target) =>
        target.level === undefined || target.setting
          ? settingFor(withBestFound(frontierOf(problem), target), problem.context.mandate)
          : WHOLE_PATH,
      ),
  },
} satisfies Rule;

export const minVariance: Rule = { ...plugIn, traits: { honoursConstraints: true } };
