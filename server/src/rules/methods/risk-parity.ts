// Long weights with which each asset bears its budget's share of the risk. Without budgets the shares are equal.
import { percent } from "../../contract/wording.js";
import { finding, refuse } from "../../findings/finding.js";
import { normalized, pick, sum, type Vector } from "../../numerics/dense.js";
import { equalWeights } from "../../numerics/weighted-moments.js";
import { riskBudgetWeights, riskBudgetWeightsWithin } from "../../solver/risk-budgets.js";
import type { RiskyAssets } from "../allocation.js";
import { riskAllocation } from "../risk-allocation.js";
import type { Rule, Spec } from "../rule.js";

function budgetsOf({ assets }: RiskyAssets, { budgets }: Spec): Vector {
  if (!budgets) return equalWeights(assets.length);
  const own = pick(budgets, assets);
  if (sum(own) > 0) return normalized(own);
  return refuse("no-risk-to-share", [], "No risky asset of this window has a risk budget. Give one a budget above 0.");
}

const allocate = riskAllocation((risky, spec) => riskBudgetWeights(risky.covariance, budgetsOf(risky, spec)), {
  kinds: ["min", "max", "maxActive", "linear", "each"],
  sharesWithin: (region, risky, spec, free) =>
    riskBudgetWeightsWithin(region, risky.covariance, budgetsOf(risky, spec), free),
});

export const riskParity: Rule = {
  traits: { takesBudgets: true },
  fit(spec, window, context) {
    const unborne = spec.budgets ? 1 - sum(spec.budgets) : 0;
    if (unborne > 1e-9) {
      const message = `${percent(unborne)} of the risk is budgeted to assets that have no risk or cannot be held in this window, so the other budgets are scaled up to 100%.`;
      context.findings.push(finding("outside-universe", [], message));
    }
    return allocate(spec, window, context);
  },
};
