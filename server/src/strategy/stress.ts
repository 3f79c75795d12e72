// stress.
import { daysOf, periodRange } from "../data/periods.js";
import { attempt, type Finding, finding, type KeyPath, refuse } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import type { History } from "../studies/history.js";
import type { StressPlan } from "../studies/plan.js";
import { keyAt, type Names } from "./names.js";
import { figuresFrom } from "./tables.js";

type Scenario = Exclude<NonNullable<Strategy["stress"]>[string], string>;

/** A span may start or end on a holiday, or inside a week. */
const DAYS_OF_GRACE = 7;

function spanOf(name: string, { from, to }: Scenario, at: KeyPath, { periods }: History, findings: Finding[]) {
  if (from === undefined || to === undefined)
    refuse("missing-key", keyAt(...at), "A span needs both from and to. Or write one period, such as 2008.");
  const [start, end] = periodRange(periods, from, to, at);
  const [asked, has] = [
    [from, to],
    [periods[0], periods[periods.length - 1]],
  ].map(([first, last]) => [daysOf(first)?.[0] ?? NaN, daysOf(last)?.[1] ?? NaN]);
  if (has[0] - asked[0] > DAYS_OF_GRACE || asked[1] - has[1] > DAYS_OF_GRACE) {
    const message = `The returns cover only ${periods[start]} to ${periods[end - 1]} of ${name}, so its figures are of that part. Add history, or widen data.from and data.to.`;
    findings.push(finding("stress-partly-covered", keyAt(...at), message));
  }
  return { from: start, to: end };
}

export function resolveStress(
  { stress = {} }: Strategy,
  names: Names,
  history: History | undefined,
  findings: Finding[],
): StressPlan[] {
  const resolve = (name: string, written: string | Scenario): StressPlan => {
    const at = ["stress", name];
    const scenario = typeof written === "object" ? written : { from: String(written), to: String(written) };
    const { shocks, from, to } = scenario;
    if (shocks && (from ?? to) !== undefined)
      refuse(
        "incompatible-settings",
        keyAt(...at, "shocks"),
        "A scenario is either a span of history or shocks. Make two of them.",
      );
    if (shocks)
      return { name, at, shocks: figuresFrom(shocks, [...at, "shocks"], names, { suspectFrom: 1.000001, least: -1 }) };
    if (!history)
      refuse(
        "missing-setting",
        at,
        "A span of history needs data. Add that, or write shocks, such as { shocks: { Stocks: -30% } }.",
      );
    return { name, at, ...spanOf(name, scenario, at, history, findings) };
  };
  return Object.entries(stress).flatMap(([name, written]) => attempt(findings, () => resolve(name, written)) ?? []);
}
