// The methods on one window, ready to be fitted.
import type { Account } from "../../account/account.js";
import type { Window, WindowData } from "../../estimators/window.js";
import { orRefusal, Refusal } from "../../findings/finding.js";
import { type BootstrapSettings, localBootstrap } from "../../rules/bootstrap/jobs.js";
import type { Mandate } from "../../rules/constraints/mandate.js";
import { withMembers } from "../../rules/registry.js";
import type { Problem, Purpose } from "../../rules/rule.js";
import { requireWithin } from "../limits.js";
import type { MandatePlan, MethodPlan } from "../plan.js";
import { mandateOf } from "./constraints.js";
import { specOf } from "./spec.js";

const latest = new WeakMap<MandatePlan, { assets: string[]; held?: Account; mandate: Mandate }>();

/** The same object for the methods and the folds of a window, so that they share what is worked out from it. */
function sharedMandate(plan: MandatePlan, data: WindowData, held: Account | undefined): Mandate {
  const { assets } = data;
  let known = latest.get(plan);
  if (known?.assets !== assets || known.held !== held)
    latest.set(plan, (known = { assets, held, mandate: mandateOf(plan, data, held) }));
  return known.mandate;
}

/** For each method its problem, or why it cannot be fitted on this window. Resamples are drawn when asked for. */
export function problemsOn(
  window: Window,
  methods: MethodPlan[],
  held: Account | undefined,
  settings: BootstrapSettings,
  purpose: Purpose = "one-of-many",
): (Problem | Refusal)[] {
  const { data } = window;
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
      const mandate = sharedMandate(method.mandate, data, held);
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
  held: Account | undefined,
  settings: BootstrapSettings,
  purpose?: Purpose,
): Problem {
  const [problem] = problemsOn(window, [method], held, settings, purpose);
  if (problem instanceof Refusal) throw problem;
  return problem;
}
