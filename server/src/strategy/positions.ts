// A broker's positions as shares of the data's series, and cash in the account's currency.
import { amount } from "../contract/format.js";
import { listOf } from "../contract/wording.js";
import { codesOf, mayBeOneCurrency, wholeCurrency } from "../data/parse/currencies.js";
import type { Money, Positions } from "../data/positions/model.js";
import { type Finding, finding } from "../findings/finding.js";
import type { History } from "../studies/history.js";
import type { Weights } from "../studies/plan.js";
import { matcher, nameOf } from "./symbols.js";

export const FILE_AT = ["holdings", "file"];

export interface Owned {
  shares: Weights;
  cash: number;
  statedPrices: Weights;
  /** The name of the holding for each symbol and description in the file. */
  aliases: Map<string, string>;
  /** The currency of each amount that is used, by what it is the price or the value of. */
  marks: Map<string, string>;
  /** The mark of the account's currency. */
  currency?: string;
}

/** A price in the data that differs from the broker's by more than this factor is of another day, or another thing. */
const NEAR = 1.05;

/** Undefined where nothing converts it. */
function inAccount({ amount, currency }: Money, account: string | undefined, history: History): number | undefined {
  if (!currency || !account || mayBeOneCurrency([currency, account])) return amount;
  const to = wholeCurrency(account);
  const worth = codesOf(currency)
    .map(wholeCurrency)
    .flatMap(({ code, scale }) => {
      const rate = code === to.code ? 1 / to.scale : history.currencies.latestRates.get(code);
      return rate === undefined ? [] : amount * scale * rate;
    });
  return worth.length === 1 ? worth[0] : undefined;
}

export const nothingOwned = (history?: History): Owned => ({
  shares: new Map(),
  cash: 0,
  statedPrices: new Map(),
  aliases: new Map(),
  marks: new Map(),
  currency: history?.currencies.account,
});

export function ownedIn({ rows, accounts, currency: stated }: Positions, history: History, findings: Finding[]): Owned {
  const currency = history.currencies.account ?? stated ?? rows.find(({ value }) => value?.currency)?.value?.currency;
  const owned = { ...nothingOwned(history), currency };
  const match = matcher(history.returns.keys());
  const taken = new Set(rows.map(match).flatMap((found) => (found && !found.isLoose ? found.series : [])));
  const [loose, funds, uncounted] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (const position of rows) {
    const { symbol, description, quantity, value, quotedIn, isCash } = position;
    const worth = value && inAccount(value, currency, history);
    const near = match(position);
    // Beside BAC itself, BAC.PA is a preferred share and not a listing in Paris.
    const found = near?.isLoose && taken.has(near.series) ? undefined : near;
    const price = found && history.latestPrices.get(found.series)?.value;
    // A money-market fund is an asset like any other where the data has its returns.
    if (isCash && !(found && /^[A-Z]{3}XX$/.test(symbol))) {
      owned.cash += worth ?? 0;
      if (worth === undefined) owned.marks.set("some of the cash", value?.currency ?? "");
      if (/^[A-Z]{5}$/.test(symbol)) funds.add(symbol);
      continue;
    }
    const name = found?.series ?? nameOf(position);
    if (found?.isLoose) loose.add(`${nameOf(position)} as ${name}`);
    if (quantity === undefined && price !== undefined) uncounted.add(name);
    // What is given by its value alone has units of one.
    const shares = quantity ?? (worth ?? 1) / (price ?? 1);
    owned.shares.set(name, (owned.shares.get(name) ?? 0) + shares);
    for (const alias of [symbol, description]) owned.aliases.set(alias, name);
    if (worth !== undefined && worth / shares >= 0) owned.statedPrices.set(name, worth / shares);
    const ofValue = worth === undefined ? value?.currency : undefined;
    const mark = price === undefined || !quantity ? ofValue : (history.currencies.ofSeries.get(name) ?? quotedIn);
    if (mark) owned.marks.set(name, mark);
  }
  for (const [name, shares] of owned.shares) if (Math.abs(shares) < 1e-12) owned.shares.delete(name);
  const notes = [
    accounts > 1 && `The file's ${accounts} accounts are added together, and the orders are for all of them as one.`,
    funds.size > 0 && `The cash of ${amount(owned.cash)} includes ${listOf([...funds])}.`,
    loose.size > 0 && `Matched ${listOf([...loose], 30)}.`,
  ].filter(Boolean);
  const guess = `The file gives no quantity for ${listOf([...uncounted])}, so it is worked out from the value. Check it before you place an order.`;
  if (uncounted.size > 0) findings.push(finding("positions-read", FILE_AT, guess, { severity: "warning" }));
  if (notes.length > 0) findings.push(finding("positions-read", FILE_AT, notes.join(" ")));
  return owned;
}

/** Warns where the broker's price is not the data's. Returns the largest factor between them. */
export function comparePrices({ statedPrices }: Owned, { latestPrices }: History, findings: Finding[]): number {
  const apart = [...statedPrices].flatMap(([name, stated]) => {
    const price = latestPrices.get(name);
    const factor = price && stated > 0 ? Math.max(price.value / stated, stated / price.value) : 1;
    const text = `${name} (${amount(price?.value ?? 0)} on ${price?.date}, against ${amount(stated)})`;
    return factor > NEAR ? [{ factor, text }] : [];
  });
  const named = apart.sort((a, b) => b.factor - a.factor).map(({ text }) => text);
  const message = `The data's price differs from the broker's for ${listOf(named, 5)}, and the data's is used. Update the prices, and check that each series is the same listing, in the same currency.`;
  if (apart.length > 0) findings.push(finding("price-mismatch", FILE_AT, message));
  return apart.at(0)?.factor ?? 1;
}
