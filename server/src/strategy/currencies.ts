// Whether the series that a strategy uses are all in one currency.
import { listOf } from "../contract/wording.js";
import { groupBy } from "../data/grid.js";
import { mayBeOneCurrency } from "../data/parse/currencies.js";
import { type Finding, finding, type KeyPath } from "../findings/finding.js";
import type { History } from "../studies/history.js";

/** The mark of a currency, by what is in it. */
export type Marks = Map<string, string>;

export function marksOf({ currencies }: History, names: Iterable<string>, account = currencies.account): Marks {
  const marks: Marks = new Map(account === undefined ? [] : [["the account", account]]);
  for (const name of names) {
    const mark = currencies.ofSeries.get(name);
    if (mark !== undefined) marks.set(name, mark);
  }
  return marks;
}

export const areMixed = (marks: Marks): boolean => !mayBeOneCurrency([...new Set(marks.values())]);

export function mixedCurrencies(marks: Marks, at: KeyPath, consequence: string): Finding {
  const groups = [...groupBy(marks.keys(), (name) => marks.get(name))].map(
    ([mark, names]) => `${listOf(names, 4)} in ${mark}`,
  );
  const message = `There are several currencies, and nothing converts them: ${groups.join("; ")}. ${consequence} Set data.currency, the currency of each source, and data.exchangeRates.`;
  return finding("mixed-currencies", at, message);
}
