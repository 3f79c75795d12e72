// What an optimisation means for the account: the trades from the holdings to the chosen portfolio.
import type { OptimizeResult, Trades } from "../../contract/results.js";
import { listOf } from "../../contract/wording.js";
import { type Finding, finding } from "../../findings/finding.js";
import { brokenBy, constraintStatus } from "../../rules/constraints/program.js";
import { frontierOf } from "../../rules/frontier.js";
import { traitsOf } from "../../rules/registry.js";
import type { Problem } from "../../rules/rule.js";
import type { Contender } from "../optimize/advice.js";
import type { Prepared } from "../optimize/prepare.js";
import type { Plan } from "../plan.js";
import { vectorOf } from "../window/selection.js";
import { type Held, tradesTo } from "./holdings.js";

/** Orders in whole shares miss the weights a little, and so can pass a limit that binds. */
function ordersPastLimits(problem: Problem, { trades, money }: Trades): Finding[] {
  if (!money || !traitsOf(problem.spec).honoursConstraints) return [];
  const { mandate, risks } = frontierOf(problem);
  const final = vectorOf(
    new Map(trades.map(({ asset, finalWeight }) => [asset, finalWeight])),
    problem.window.data.assets,
  );
  const passed = brokenBy(final, mandate, risks).map((constraint) => {
    const { value } = constraintStatus(constraint, final, mandate, risks);
    return `“${constraint.text}” by ${Number((100 * Math.abs(value - constraint.limit)).toPrecision(2))}`;
  });
  const message = `In whole shares, the orders pass ${listOf(passed)} percentage points. Tighten a limit that must hold exactly.`;
  return passed.length > 0 ? [finding("orders-past-limit", ["holdings"], message)] : [];
}

export function accountResult(
  plan: Plan,
  { method, problem }: Prepared,
  { result }: Contender,
  held: Held | undefined,
  findings: Finding[],
): Pick<OptimizeResult, "trades" | "current" | "projection"> {
  const { weights } = result.points[result.chosen];
  const target = new Map(Object.entries(weights).filter(([asset]) => !plan.universe.cash.includes(asset)));
  const trades = held && tradesTo(target, held, method.mandate, findings);
  if (trades) findings.push(...ordersPastLimits(problem, trades));
  return { trades };
}
