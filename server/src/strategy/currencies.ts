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
  const message = `There are several currencies, and nothing converts them: ${groups.join("; ")}. ${consequence} The account needs data.currency, each source its own currency, and a foreign one data.exchangeRates.`;
  return finding("mixed-currencies", at, message);
}

/**
 * The series among `names` whose currency nothing states, where the account's is not dollars. American tickers among
 * them are `unknown` if the account's own currency is stated elsewhere: on a source, or by the broker alone.
 * `confirmed` are those that have the broker's price.
 */
export function assumedCurrencies(
  { data = {} }: Strategy,
  { currencies: { account, ofSeries } }: History,
  names: string[],
  { currency, confirmed }: { currency?: string; confirmed: Set<string> },
) {
  const unstated = names.filter((name) => !ofSeries.has(name) && !confirmed.has(name));
  const stated = listSources(data).flatMap(({ settings }) => settings.currency ?? []);
  const whole = (code: string) => wholeCurrency(currencyCode(code)).code;
  const open =
    currency === undefined || mayBeDollars(currency) ? [] : unstated.filter((one) => !currencyOfListing(one));
  const statesOwn = stated.some((code) => whole(code) === whole(currency ?? ""));
  const isSuspect = account === undefined ? confirmed.size === 0 : statesOwn;
  const assumed = stated.length > 0 ? open.filter((name) => statesOwn || BARE_TICKER.test(name)) : [];
  const inLondon = unstated.filter((name) => currencyOfListing(name) === "GBP" && !name.endsWith("-GBP"));
  const messages = [
    assumed.length > 0 &&
      `The prices of ${listOf(assumed, 4)} are taken to be in ${currency}, since their source states no currency. Set currency on it, as on the others.`,
    inLondon.length > 0 &&
      currency !== "GBp" &&
      `London quotes most shares in pence, and the prices of ${listOf(inLondon, 4)} are taken to be in the same unit as the cash. Set data.currency, and currency: GBp or GBP on their source.`,
  ];
  return {
    unknown: new Map(open.filter((name) => isSuspect && BARE_TICKER.test(name)).map((name) => [name, UNSTATED])),
    findings: messages.flatMap((message) => (message ? finding("currency-assumed", ["holdings"], message) : [])),
  };
}
