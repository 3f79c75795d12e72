// The exchange rates that the sources under data.exchangeRates give.
import { listOf } from "../../contract/wording.js";
import { type Finding, finding, type KeyPath, refuse, setFix } from "../../findings/finding.js";
import { isKnown } from "../../studies/window/periods.js";
import { quoted, type Series, seriesOf, type Source } from "../model.js";
import { currencyCode, isCurrencyCode } from "../parse/currencies.js";
import { currencyAlone, isUpsideDown, pairNamed, pairWithBase } from "../parse/currency-pairs.js";

/** One unit of `from` costs `series` in `to`, or its inverse. */
export interface Rate {
  from: string;
  to: string;
  series: Series;
  isInverse: boolean;
}

export function checkedCode(written: string, at: KeyPath): string {
  const code = currencyCode(written);
  if (isCurrencyCode(code)) return code;
  return refuse(
    "unknown-currency",
    at,
    `${written} is no currency. Write its code, such as USD or EUR, or GBp for pence.`,
  );
}

function refuseUnnamed(source: Source, account: string | undefined): never {
  const all = seriesOf(source).map(({ name }) => name);
  const names = listOf(all.map(quoted), 4);
  const codes = all.flatMap((name) => currencyAlone(name)?.code ?? []);
  if (codes.length === 0 || source.settings.base !== undefined) {
    const message = `No series here (${names}) names two currencies. Head a column like EURUSD, for the dollars that one euro costs, or set name on the source.`;
    refuse("no-exchange-rate", source.at, message);
  }
  const bases = [...new Set([account ?? "EUR", "EUR", "USD"])].filter((base) => !codes.includes(base));
  const message = `The series here (${names}) name one currency each. Set base to the other: with base EUR, as in the ECB's file, the column USD is dollars for one euro.`;
  const fixes = bases.map((base) => setFix(`Set base: ${base}`, [...source.at, "base"], base));
  return refuse("no-exchange-rate", source.at, message, { fixes });
}

/** Each rate in both directions. */
export function ratesIn(source: Source, account: string | undefined, findings: Finding[]): Rate[] {
  const { at, settings, tables } = source;
  if (tables.some(({ labels }) => labels))
    refuse("no-exchange-rate", at, `${settings.file} has no dates. Add a column of dates.`);
  const base = settings.base === undefined ? undefined : checkedCode(settings.base, [...at, "base"]);
  const rates = seriesOf(source).flatMap((written): Rate[] => {
    const pair = pairNamed(written.name) ?? (base && pairWithBase(written.name, base));
    if (!pair) return [];
    const { from, to, amount = 1 } = pair;
    const series = { ...written, values: written.values.map((rate) => (rate > 0 ? rate / amount : NaN)) };
    return [
      { from, to, series, isInverse: false },
      { from: to, to: from, series, isInverse: true },
    ];
  });
  if (rates.length === 0) refuseUnnamed(source, account);
  const latest = ({ series }: Rate) => series.values.findLast(isKnown) ?? NaN;
  const odd = rates.find((rate) => !rate.isInverse && isUpsideDown(rate, latest(rate)));
  if (odd) {
    const { from, to, series } = odd;
    const message = `${quoted(series.name)} is read as 1 ${from} = ${latest(odd)} ${to}, which looks upside down. If it is the price of one ${to}, head it ${to}${from}, and likewise the other columns.`;
    findings.push(finding("no-exchange-rate", at, message, { severity: "warning" }));
  }
  return rates;
}
