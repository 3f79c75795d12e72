// What an optimisation means for the account: the trades to the chosen portfolio, and whether they are worth making.
import { cashShare } from "../../account/account.js";
import { SPANS_PER_YEAR } from "../../account/policy.js";
import { LOOSE_CASH, verdictOn } from "../../account/verdict.js";
import type { Trades } from "../../contract/results.js";
import { CASH, count, listOf, percent, sentences } from "../../contract/wording.js";
import { type Finding, finding, orRefusal, Refusal, setFix } from "../../findings/finding.js";
import { standingOf } from "../decide/standing.js";
import { labeller } from "../figures.js";
import type { Prepared } from "../optimize/prepare.js";
import { type MandatePlan, type MethodPlan, type Plan } from "../plan.js";
import type { Score } from "../score.js";
import { isAllCash } from "../window/constraints.js";
import { currentOf, type Holdings, type Proposal } from "./current.js";
import type { Held } from "./holdings.js";
import { orderLimits } from "./limits.js";
import { tradesTo } from "./orders.js";

function timeToPay({ policy: { every }, rebalance, periodsPerYear }: MandatePlan): string {
  if (typeof every === "string") return `a ${every}`;
  const years = rebalance / periodsPerYear;
  const [size, unit] =
    years >= 1
      ? [years, "year"]
      : years >= 1 / 12
        ? [12 * years, "month"]
        : periodsPerYear === 52
          ? [rebalance, "week"]
          : [rebalance, "day"];
  return count(Number(size.toFixed(1)), unit);
}

/** The shorter the time, the less is traded, and nothing else in the file shows that. */
function costNotice({ method: { mandate } }: Prepared, cashBefore: number, cashAfter: number): Finding[] {
  if (!mandate.costs) return [];
  const isLeftIdle = mandate.cash.includes(CASH) && cashAfter > LOOSE_CASH && Math.abs(cashAfter - cashBefore) < 1e-6;
  const isShort = mandate.rebalance / mandate.periodsPerYear < 1 / 13;
  const message = sentences(
    `A trade must pay for its cost within ${timeToPay(mandate)}, the time until the next one.`,
    isLeftIdle && `That leaves ${percent(cashAfter, 0)} of the account in cash.`,
    mandate.policy.every === undefined
      ? "A longer time trades more: set it with rebalance.every."
      : "With a longer rebalance.every, more trades would pay.",
  );
  const spans = (["quarter", "year"] as const).filter(
    (span) => mandate.periodsPerYear / SPANS_PER_YEAR[span] > mandate.rebalance,
  );
  const fixes = spans.map((span) => setFix(`Trade once a ${span}`, ["rebalance", "every"], span));
  const severity = isLeftIdle || isShort ? "warning" : "info";
  return [finding("cost-every-period", { path: ["costs"], part: "key" }, message, { fixes, severity })];
}

/** The accuracy of a level, as a factor. Holdings whose risk is further from it than this do not meet it. */
const NEAR_LEVEL = 1.2;

/** The level, as written, if the holdings miss it and the proposal comes nearer. */
function missedLevel(
  { level, targets, mandate }: MethodPlan,
  held: Score | undefined,
  proposed: Score | undefined,
): string[] {
  const asked = targets[0].level;
  if (!level || asked === undefined || !held || !proposed) return [];
  const [before, after] = [held, proposed].map(({ forecast }) => {
    const { variance } = level.measure === "volatility" ? forecast.own : forecast.excess;
    return Math.abs(Math.log(Math.sqrt(mandate.periodsPerYear * variance) / asked));
  });
  return before > Math.log(NEAR_LEVEL) + after ? [`${level.at[level.at.length - 1]}: ${percent(asked)}`] : [];
}

function firstPurchaseNotice(mandate: MandatePlan, held: Held): Finding[] {
  const limit = isAllCash(held, mandate) && mandate.constraints.find(({ kind }) => kind === "maxTurnover");
  const message =
    "The account is all but wholly cash, so these trades are its first purchase, which the limit on turnover leaves out.";
  return limit ? [finding("unused-setting", limit.at, message, { severity: "info" })] : [];
}

export function accountResult(
  plan: Plan,
  prepared: Prepared,
  proposal: Proposal,
  held: Held,
  findings: Finding[],
): Partial<Holdings> & { trades: Trades } {
  const { method, problem, selection } = prepared;
  const { mandate } = method;
  const standing = standingOf(problem, mandate, held, proposal.weights);
  const { cash, excessCash, drift, isInsideBand } = standing;
  const chosen = new Map(Object.entries(labeller(selection)((i) => proposal.weights[i] + 0)));
  const target = isInsideBand
    ? new Map([...held.weights, ...(chosen.has(CASH) ? [[CASH, cash] as const] : [])])
    : chosen;
  const trades = tradesTo(target, held, mandate, orderLimits(problem, target), findings);
  findings.push(...costNotice(prepared, cash, cashShare(chosen, mandate)), ...firstPurchaseNotice(mandate, held));

  const holdings = orRefusal(() => currentOf(plan, prepared, held, proposal));
  if (holdings instanceof Refusal) {
    findings.push(finding("current-not-scored", ["holdings"], `The holdings have no figures. ${holdings.message}`));
    return { trades };
  }
  const broken = [...standing.broken, ...(isInsideBand ? [] : missedLevel(method, holdings.score, proposal.score))];
  const gain = holdings.current.gainIfViewsHold ?? holdings.current.gain;
  const { turnover, cost, money } = trades;
  const costAndTax = cost + (money?.tax ? Math.max(0, money.tax) / money.value : 0);
  const verdict = verdictOn({ turnover, isInsideBand, breaksLimit: broken.length > 0, excessCash, gain, costAndTax });
  if (verdict.reason === "breaks-limit" && gain && gain.difference - costAndTax <= gain.margin) {
    const message = `The holdings break ${listOf(broken.map((text) => `“${text}”`))}, which is the reason to trade.`;
    findings.push(finding("holdings-past-limit", ["holdings"], message));
  }
  const isAsGood = verdict.verdict && verdict.verdict === "hold";
  return { ...holdings, trades, current: { ...holdings.current, ...verdict, isAsGood, broken, cash, drift } };
}
