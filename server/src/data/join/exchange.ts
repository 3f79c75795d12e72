// Converts series into the account's currency.
//
// With xₜ the price of the foreign currency when period t ends, a price pₜ becomes pₜxₜ, and a return rₜ that runs from
// the end of period s becomes (1 + rₜ)·xₜ/xₛ − 1.
import { count, listOf } from "../../contract/wording.js";
import { type Finding, finding, refuse, setFix } from "../../findings/finding.js";
import type { Currencies, LatestPrice } from "../../studies/history.js";
import { isCoarser, periodStart } from "../calendar.js";
import { groupBy } from "../grid.js";
import { type DataSettings, type Series, seriesOf, type Source } from "../model.js";
import { codesOf, wholeCurrency } from "../parse/currencies.js";
import { latestValues } from "./align.js";
import { latestPrice } from "./latest-prices.js";
import type { PeriodIndex } from "./period-index.js";
import { checkedCode, type Rate, ratesIn } from "./rates.js";

/** A unit of some currency is worth `scale` times the product of the rates. */
interface Conversion {
  scale: number;
  rates: Rate[];
}

const RATES_AT = ["data", "exchangeRates"];
const UNSTATED = "an unstated currency";

/** Directly, or else through a third currency. */
function conversionOf(foreign: string, account: string, rates: Rate[]): Conversion | undefined {
  const [from, to] = [wholeCurrency(foreign), wholeCurrency(account)];
  const between = (a: string, b: string) => rates.filter((rate) => rate.from === a && rate.to === b);
  const crossed = rates.flatMap((first) =>
    first.from === from.code ? between(first.to, to.code).map((second) => [first, second]) : [],
  );
  const [route] = from.code === to.code ? [[]] : [...between(from.code, to.code).map((rate) => [rate]), ...crossed];
  return route && { scale: from.scale / to.scale, rates: route };
}

const applied = (value: number, { isInverse }: Rate, rate: number) => (isInverse ? value / rate : value * rate);

/** The series of a strategy in other currencies than its account's, and the rates that convert them. */
export class Exchange {
  private readonly account?: string;
  private readonly rates: Rate[];
  private readonly conversions = new Map<string, Conversion>();
  private readonly ofCaps = new Map<string, Conversion>();
  /** The currency of each series, as far as it is known, after any conversion. */
  private readonly marks = new Map<string, string>();
  /** For each conversion, its rate at the end of the period before the first, and then of each period. */
  private readonly aligned = new Map<Conversion, Float64Array>();

  constructor(
    sources: Source[],
    rateSources: Source[],
    { currency }: Pick<DataSettings, "currency">,
    private readonly index: PeriodIndex,
    private readonly findings: Finding[],
  ) {
    const account = (this.account = currency === undefined ? undefined : checkedCode(currency, ["data", "currency"]));
    this.rates = rateSources.flatMap((source) => ratesIn(source, account, findings));
    if (!account && rateSources.length > 0) {
      const fixes = [...new Set(this.rates.map(({ to }) => to))]
        .slice(0, 4)
        .map((code) => setFix(`Set currency: ${code}`, ["data", "currency"], code));
      refuse("missing-setting", RATES_AT, "Say which currency to convert into: set data.currency.", { fixes });
    }
    const priced = sources.filter(({ role }) => role !== "predictors");
    const hasCaps = sources.some(({ role }) => role === "marketCaps");
    const isAnyStated = priced.some(({ settings }) => settings.currency !== undefined);
    for (const source of priced) {
      const { currency: written } = source.settings;
      const stated = written === undefined ? undefined : checkedCode(written, [...source.at, "currency"]);
      for (const [mark, members] of groupBy(seriesOf(source), (series) => stated ?? series.currency)) {
        const conversion = account && mark ? this.plan(source, members, mark, account) : undefined;
        const after = conversion ? account : (mark ?? (isAnyStated && !account ? UNSTATED : undefined));
        const areCaps = source.role === "marketCaps";
        for (const { name, caps } of members) {
          if (conversion && !areCaps) this.conversions.set(name, conversion);
          if (conversion && (areCaps || (caps && !hasCaps))) this.ofCaps.set(name, conversion);
          if (after && !areCaps) this.marks.set(name, after);
        }
      }
    }
    if (rateSources.length > 0 && this.aligned.size === 0) {
      const message = `The exchange rates convert no series, as all are taken to be in ${account}. Set currency on each source that is not.`;
      findings.push(finding("setting-unused", RATES_AT, message, { severity: "info" }));
    }
  }

  /** Converts in place. `deferred` marks the periods that a later return reaches back over. */
  convertReturns(returns: Map<string, Float64Array>, deferred: Map<string, Uint8Array>, firstDay = -Infinity): void {
    const lost = new Map<string, number[]>();
    for (const [name, values] of returns) {
      const rates = this.alignedFor(name, false);
      if (!rates || this.conversions.get(name)?.rates.length === 0) continue;
      const periods: number[] = [];
      for (let t = 0, start = 0; t < values.length; t++) {
        const converted = ((1 + values[t]) * rates[t + 1]) / rates[start] - 1;
        if (Number.isNaN(converted) && !Number.isNaN(values[t]) && this.index.lastDays[t] >= firstDay) periods.push(t);
        values[t] = converted;
        if (deferred.get(name)?.[t] !== 1) start = t + 1;
      }
      if (periods.length > 0) lost.set(name, periods);
    }
    if (lost.size === 0) return;
    const [periods] = lost.values();
    const span = [periods[0], periods[periods.length - 1]].map((t) => this.index.labels[t]);
    const message = `For lack of an exchange rate, ${listOf([...lost.keys()])} ${lost.size > 1 ? "have" : "has"} no return in some periods: ${count(periods.length, "period")} from ${span[0]} to ${span[1]}. Add rates for those dates, and for the one before.`;
    this.findings.push(finding("exchange-rate-gaps", RATES_AT, message));
  }

  /** Prices or market caps, for the periods from `first` on. */
  convertLevels(levels: Map<string, Float64Array>, first: number, areCaps = false): Map<string, Float64Array> {
    return new Map(
      [...levels].map(([name, values]) => {
        const rates = this.alignedFor(name, areCaps);
        return [name, rates ? values.map((value, t) => value * rates[first + t + 1]) : values];
      }),
    );
  }

  /** At the latest rate up to `lastDay`. The price is no fresher than that rate. */
  convertLatest(name: string, price: LatestPrice, lastDay: number): LatestPrice | undefined {
    return this.atLatestRates(price, this.conversions.get(name), lastDay);
  }

  currencies(lastDay: number): Currencies {
    const { account, rates, marks } = this;
    const unit = { value: 1, date: "", from: Infinity, until: Infinity };
    const latestRates = [...new Set(rates.map(({ from }) => from))].flatMap((code) => {
      const conversion = account && conversionOf(code, account, rates);
      const worth = conversion && this.atLatestRates(unit, conversion, lastDay);
      return worth ? [[code, worth.value] as const] : [];
    });
    return { account, ofSeries: marks, latestRates: new Map(latestRates) };
  }

  private atLatestRates(price: LatestPrice, conversion: Conversion | undefined, lastDay: number) {
    let converted = { ...price, value: price.value * (conversion?.scale ?? 1) };
    for (const rate of conversion?.rates ?? []) {
      const latest = latestPrice(rate.series, rate.series.values, this.index, lastDay);
      if (!latest) return undefined;
      const value = applied(converted.value, rate, latest.value);
      converted = { ...(latest.until < converted.from ? latest : converted), value };
    }
    return converted;
  }

  /** A stated currency must be converted. One that only a sign shows is converted where the sign leaves no doubt. */
  private plan(source: Source, members: Series[], mark: string, account: string): Conversion | undefined {
    if (codesOf(mark).includes(account)) return undefined;
    const possible = codesOf(mark).flatMap((code) => conversionOf(code, account, this.rates) ?? []);
    const isStated = source.settings.currency !== undefined;
    if (isStated && possible.length === 0) {
      const [from, to] = [mark, account].map((code) => wholeCurrency(code).code);
      const message = `No exchange rate converts ${from} into ${to}. Add a series ${from}${to} or ${to}${from} under data.exchangeRates.`;
      refuse("no-exchange-rate", [...source.at, "currency"], message);
    }
    if (possible.length !== 1) return undefined;
    if (!isStated) {
      const message = `The file shows ${listOf(members.map(({ name }) => name))} in ${mark}, which is converted into ${account}. If that is wrong, set currency on the source.`;
      this.findings.push(finding("currency-converted", source.at, message));
    }
    this.aligned.set(possible[0], this.onPeriods(possible[0], source));
    return possible[0];
  }

  private onPeriods({ scale, rates }: Conversion, source: Source): Float64Array {
    const { frequency, firstDays, lastDays, labels, isDated } = this.index;
    const before = { first: periodStart(firstDays[0], frequency, -1), last: firstDays[0] - 1 };
    const longer = {
      ...this.index,
      labels: ["", ...labels],
      firstDays: [before.first, ...firstDays],
      lastDays: [before.last, ...lastDays],
    };
    return rates.reduce(
      (worth, rate) => {
        const { name, frequency: own } = rate.series;
        if (!isDated) refuse("no-exchange-rate", source.at, "Rows without dates cannot be converted. Add their dates.");
        if (own && isCoarser(own, frequency)) {
          const message = `${name} is ${own}, so it cannot convert ${frequency} returns. Use ${frequency} rates, or longer periods.`;
          refuse("no-exchange-rate", RATES_AT, message, {
            fixes: [setFix(`Set frequency: ${own}`, ["data", "frequency"], own)],
          });
        }
        const values = latestValues(rate.series, longer);
        return worth.map((value, t) => applied(value, rate, values[t]));
      },
      new Float64Array(labels.length + 1).fill(scale),
    );
  }

  private alignedFor(name: string, isCap: boolean): Float64Array | undefined {
    const conversion = (isCap ? this.ofCaps : this.conversions).get(name);
    return conversion && this.aligned.get(conversion);
  }
}
