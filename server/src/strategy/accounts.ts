// What the orders need to know beyond the holdings: the accounts, their tax, and the prices that cannot be trusted.
import { listOf } from "../contract/wording.js";
import { fold } from "../data/grid.js";
import { daysOf } from "../data/periods.js";
import type { AccountName } from "../data/positions/model.js";
import { soundsSheltered } from "../data/positions/words.js";
import { type Finding, finding } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import { sum } from "../numerics/dense.js";
import type { History } from "../studies/history.js";
import type { Weights } from "../studies/plan.js";
import type { BrokerAccount, Jump } from "../studies/trades/plan.js";
import { lastKnown } from "../studies/window/periods.js";
import { fraction } from "./fraction.js";
import { unknownName } from "./names.js";
import { addTo, factorBetween, NEAR, type Owned } from "./positions.js";

type Written = NonNullable<Strategy["holdings"]>;

const TAX_AT = ["holdings", "tax"];
const UNNAMED: AccountName = { label: "the account", aliases: [], ending: "" };
/** A split of three for two moves a price by half, and few periods do. */
const JUMP = 1.45;

export const taxRateOf = ({ tax }: Written): number | undefined =>
  tax && fraction(tax.rate, [...TAX_AT, "rate"], { suspectFrom: 1, least: 0, most: 1 });

/** Without holdings.tax, an account's name only decides where to sell first. */
function taxedAmong(names: AccountName[], { tax }: Written, findings: Finding[]): boolean[] {
  const isSheltered = names.map(({ label }) => soundsSheltered(label));
  if (!tax) return isSheltered.map((one) => !one);
  const labels = names.map(({ label }) => label);
  if (!tax.accounts) {
    const sheltered = labels.filter((_, k) => isSheltered[k]);
    const message = `The tax counts every account, ${listOf(sheltered, 4)} too. List the taxed ones under tax.accounts.`;
    if (sheltered.length > 0) findings.push(finding("positions-read", TAX_AT, message));
    return names.map(() => true);
  }
  const taxed = tax.accounts.flatMap((written, position) => {
    const digits = written.replace(/\D/g, "");
    const ways: ((name: AccountName) => boolean)[] = [
      ({ label, aliases }) => [label, ...aliases].some((one) => fold(one) === fold(written)),
      ({ ending }) => ending !== "" && digits.endsWith(ending),
    ];
    const found = ways.map((way) => names.filter(way)).find(({ length }) => length > 0);
    if (!found)
      findings.push(unknownName(written.replace(/\d{5,}/g, "…"), [...TAX_AT, "accounts", position], "account", labels));
    return found ?? [];
  });
  const all = new Set(taxed);
  return names.map((name) => all.has(name));
}

/**
 * The file's accounts, the taxed ones first. What is `written` beside the file joins the first, but a withdrawal that
 * is more than it holds goes on to the next.
 */
export function accountsOf(
  owned: Owned,
  names: AccountName[] = [UNNAMED],
  written: Weights,
  holdings: Written,
  history: History | undefined,
  findings: Finding[],
): BrokerAccount[] {
  const taxed = taxedAmong(names, holdings, findings);
  const ordered = owned.accounts
    .map((held, k) => ({ ...held, name: names[k].label, isTaxed: taxed[k] }))
    .sort((a, b) => Number(b.isTaxed) - Number(a.isTaxed));
  for (const [name, shares] of written) {
    addTo(ordered[0].shares, name, shares);
    addTo(ordered[0].costs, name, NaN);
  }
  const priceOf = (name: string) => history?.latestPrices.get(name)?.value ?? owned.statedPrices.get(name) ?? 0;
  const joins = new Set(written.size > 0 ? [ordered[0].name] : []);
  let cash = holdings.cash ?? 0;
  const accounts = ordered.map(({ costs, ...account }, k): BrokerAccount => {
    const shares = new Map([...account.shares].filter(([, number]) => Math.abs(number) >= 1e-12));
    const worth = account.cash + sum([...shares].map(([name, number]) => number * priceOf(name)));
    const added = k === ordered.length - 1 ? cash : Math.max(cash, Math.min(0, -worth));
    cash -= added;
    if (added !== 0) joins.add(account.name);
    const basis = [...shares].map(([name, number]) => [name, (costs.get(name) ?? NaN) / number] as const);
    return { ...account, shares, cash: account.cash + added, basis: new Map(basis.filter(([, cost]) => cost > 0)) };
  });
  const message = `What is written beside the file is booked to ${listOf([...joins])}. For another account, put it in the file.`;
  if (accounts.length > 1 && joins.size > 0)
    findings.push(finding("positions-read", ["holdings", holdings.cash ? "cash" : "shares"], message));
  return accounts;
}

/** The checks on the data stop at the last whole period, and the latest price may lie beyond it. */
export function jumpsSinceLastPeriod({ data }: Strategy, history: History, stated: Weights): Map<string, Jump> {
  const marks = new Map(Object.entries(data?.realJumps ?? {}));
  const jumps = [...history.latestPrices].flatMap(([name, { value, date, from: day }]) => {
    const before = lastKnown(history.prices.get(name), history.periods.length - 1)?.value;
    const isConfirmed = factorBetween(stated.get(name) ?? NaN, value) <= NEAR;
    if (!before || factorBetween(before, value) < JUMP || isConfirmed) return [];
    const isMarked = marks.get(name)?.some((period) => {
      const [first, last] = daysOf(String(period)) ?? [NaN, NaN];
      return day >= first && day <= last;
    });
    return isMarked ? [] : [[name, { before, value, date }] as const];
  });
  return new Map(jumps);
}
