// Whether the series that a strategy uses are all in one currency.
import { listOf } from "../contract/wording.js";
import { groupBy } from "../data/grid.js";
import { codesOf, currencyCode, mayBeOneCurrency, wholeCurrency } from "../data/parse/currencies.js";
import { listSources } from "../data/sources.js";
import { type Finding, finding, type KeyPath } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import type { History } from "../studies/history.js";
import { currencyOfListing } from "./symbols.js";

/** The mark of a currency, by what is in it. */
export type Marks = Map<string, string>;

const UNSTATED = "an unstated currency";
/** Vendors give American tickers no ending. */
const BARE_TICKER = /^[A-Z]{1,5}([.-][A-C])?$/;
const mayBeDollars = (mark: string) => codesOf(mark).includes("USD");

/** A series that shows no currency passes for the others' only where it is likely to be in it. */
export function marksOf({ currencies }: History, names: Iterable<string>, account = currencies.account): Marks {
  const marks: Marks = new Map(account === undefined ? [] : [["the account", account]]);
  const unmarked: string[] = [];
  let [hasEndings, hasSigns] = [false, false];
  for (const name of names) {
    const shown = currencies.ofSeries.get(name);
    const listed = shown === undefined ? currencyOfListing(name) : undefined;
    // An ending does not tell pounds from pence.
    const mark = shown ?? (account && listed === wholeCurrency(account).code ? account : listed);
    if (mark === undefined) unmarked.push(name);
    else marks.set(name, mark);
    hasEndings ||= listed !== undefined && listed !== "USD";
    hasSigns ||= shown !== undefined && currencies.account === undefined && !mayBeDollars(shown);
  }
  for (const name of unmarked) if (hasSigns || (hasEndings && BARE_TICKER.test(name))) marks.set(name, UNSTATED);
  return marks;
}

export const areMixed = (marks: Marks): boolean => !mayBeOneCurrency([...new Set(marks.values())]);

export function mixedCurrencies(marks: Marks, at: KeyPath, consequence: string): Finding {
  const groups = [...groupBy(marks.keys(), (name) => marks.get(name))].map(
    ([mark, names]) => `${listOf(names, 4)} in ${mark}`,
  );
  const message = `There are several currencies, and nothing converts them: ${groups.join("; ")}. ${consequence} Each source needs its currency, and one that is not data.currency needs data.exchangeRates.`;
  return finding("mixed-currencies", at, message);
}

/**
 * What is taken for granted of the series among `names` whose currency nothing states. Where a source states the
 * account's own currency and another with American tickers does not, those are `unknown`.
 */
export function assumedCurrencies(
  { data = {} }: Strategy,
  { currencies }: History,
  names: string[],
  isPriced: (name: string) => boolean,
) {
  const { account, ofSeries } = currencies;
  const unstated = names.filter((name) => !ofSeries.has(name));
  const stated = listSources(data).flatMap(({ settings }) => settings.currency ?? []);
  const whole = (code: string) => wholeCurrency(currencyCode(code)).code;
  const statesOwn = account !== undefined && stated.some((code) => whole(code) === whole(account));
  const isOpen = account !== undefined && account !== "USD" && stated.length > 0;
  const open = isOpen
    ? unstated.filter((name) => !currencyOfListing(name) && (statesOwn || BARE_TICKER.test(name)))
    : [];
  const unknown = statesOwn ? open.filter((name) => BARE_TICKER.test(name)) : [];
  const assumed = open.filter((name) => !isPriced(name));
  const inLondon = unstated.filter(
    (name) => account !== "GBp" && currencyOfListing(name) === "GBP" && !name.endsWith("-GBP") && !isPriced(name),
  );
  const messages = [
    assumed.length > 0 &&
      `The prices of ${listOf(assumed, 4)} are taken to be in ${account}, since their source states no currency. Set currency on it, as on the others.`,
    inLondon.length > 0 &&
      `London quotes most shares in pence, and the prices of ${listOf(inLondon, 4)} are taken to be in the same unit as the cash. Set data.currency, and currency: GBp or GBP on their source.`,
  ];
  return {
    unknown: new Map(unknown.map((name) => [name, UNSTATED])),
    findings: messages.flatMap((message) => (message ? finding("currency-assumed", ["holdings"], message) : [])),
  };
}
