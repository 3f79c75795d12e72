// The methods on one window, ready to be fitted.
import type { Window } from "../../estimators/window.js";
import { orRefusal, Refusal } from "../../findings/finding.js";
import { remembered } from "../../numerics/once.js";
import { type BootstrapSettings, localBootstrap } from "../../rules/bootstrap/jobs.js";
import type { Mandate } from "../../rules/constraints/mandate.js";
import { withMembers } from "../../rules/registry.js";
import type { Problem, Purpose } from "../../rules/rule.js";
import { requireWithin } from "../limits.js";
import type { MandatePlan, MethodPlan, Weights } from "../plan.js";
import { mandateOf } from "./constraints.js";
import { specOf } from "./spec.js";

/** For each method its problem, or why it cannot be fitted on this window. Resamples are drawn when asked for. */
export function problemsOn(
  window: Window,
  methods: MethodPlan[],
  held: Weights | undefined,
  settings: BootstrapSettings,
  purpose: Purpose = "one-of-many",
): (Problem | Refusal)[] {
  const { data } = window;
  const mandates = new Map<MandatePlan, Mandate>();
  const sharing: Problem[] = [];
  const bootstrap = localBootstrap(settings, sharing);
  return methods.map((method) =>
    orRefusal(() => {
      requireWithin(
        "resampledAssets",
        settings.samples * data.assets.length,
        "Resamples × assets",
        ["bootstrap", "samples"],
        "Use fewer resamples.",
      );
      const mandate = remembered(mandates, method.mandate, () => mandateOf(method.mandate, data.assets, held));
      const problem = {
        spec: specOf(method, data),
        window,
        context: { mandate, bootstrap, findings: [], purpose },
      };
      sharing.push(...withMembers(problem.spec).map((spec) => ({ ...problem, spec })));
      return problem;
    }),
  );
}

/** One method's problem. Refuses if it cannot be fitted on the window. */
export function problemOn(
  window: Window,
  method: MethodPlan,
  held: Weights | undefined,
  settings: BootstrapSettings,
  purpose?: Purpose,
): Problem {
  const [problem] = problemsOn(window, [method], held, settings, purpose);
  if (problem instanceof Refusal) throw problem;
  return problem;
}
