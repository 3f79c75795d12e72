// A broker's positions as shares of the data's series, and cash in the account's currency.
import { amount } from "../contract/format.js";
import { listOf } from "../contract/wording.js";
import { countOf } from "../data/grid.js";
import { codesOf, mayBeOneCurrency, wholeCurrency } from "../data/parse/currencies.js";
import type { Money, Position, Positions } from "../data/positions/model.js";
import { type Finding, finding } from "../findings/finding.js";
import { checkpoint } from "../numerics/checkpoint.js";
import type { History } from "../studies/history.js";
import type { Weights } from "../studies/plan.js";
import { FILE_AT, type Matched, matchPositions, perhapsCash, sameByPrice } from "./position-names.js";
import { nameOf } from "./symbols.js";

/** What one account holds. A cost is that of the whole position, and NaN where some of it is not known. */
interface InAccount {
  shares: Weights;
  costs: Weights;
  cash: number;
}

export interface Owned {
  accounts: InAccount[];
  statedPrices: Weights;
  /** The name of the holding for each symbol and description in the file. */
  aliases: Map<string, string>;
  /** The currency of each amount that is used, by what it is the price or the value of. */
  marks: Map<string, string>;
  /** The mark of the account's currency. */
  currency?: string;
  /** Something in the file does not add up, and a finding says what. */
  isInDoubt: boolean;
}

/** A position with the data's price of a share, and its worth and cost in the account's currency. */
type Valued = Matched & { price?: number; worth?: number; cost?: number; isInPence?: boolean };

/** A price in the data that differs from the broker's by more than this factor is of another day, or another thing. */
export const NEAR = 1.05;
const MOST_MISFITS = 3;

export const factorBetween = (a: number, b: number): number => Math.max(Math.abs(a / b), Math.abs(b / a));

export function addTo(amounts: Weights, name: string, amount: number): void {
  amounts.set(name, (amounts.get(name) ?? 0) + amount);
}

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

const isUnmarked = ({ value, isValuedByPrice }: Position) => isValuedByPrice && value?.currency === undefined;
const agrees = ({ position: { quantity }, price, worth }: Valued, scale = 1, within = NEAR) =>
  quantity && price && worth ? factorBetween((scale * worth) / quantity, price) <= within : false;

/** A plain table gives each price as its market quotes it. The data's price shows whether that is in pence, or abroad. */
function valued(matched: Matched, currency: string | undefined, history: History): Valued {
  const { position, series } = matched;
  const [worth, cost] = [position.value, position.cost].map((money) => money && inAccount(money, currency, history));
  const one = { ...matched, worth, cost, price: history.latestPrices.get(series ?? "")?.value };
  const { account, latestRates } = history.currencies;
  // With no price beside it, nothing tells whether a cost is in the currency that the data was converted from.
  if (!position.value && !position.cost?.currency && latestRates.size > 0) return { ...one, cost: undefined };
  if (!isUnmarked(position) || worth === undefined || agrees(one)) return one;
  const isInPence = account === "GBP" && agrees(one, 0.01, 2);
  const scale = isInPence ? 0.01 : ([...latestRates.values()].find((rate) => agrees(one, rate)) ?? 1);
  const isCostAlike = cost !== undefined && !position.cost?.currency && !(isInPence && factorBetween(cost, worth) > 10);
  return { ...one, isInPence, worth: scale * worth, cost: isCostAlike ? scale * cost : cost };
}

/** A column that is only headed Cost is of one share if that is the nearer reading for most positions. */
function withWholeCosts(all: Valued[]): Valued[] {
  const open = all.filter(({ position }) => position.cost?.mayBeOfOneShare && Math.abs(position.quantity ?? 1) > 1);
  const isOfOne = ({ position: { quantity = 1 }, cost = NaN, price = NaN, worth = quantity * price }: Valued) =>
    factorBetween(cost * quantity, worth) < factorBetween(cost, worth);
  if (2 * countOf(open, isOfOne) <= open.length) return all;
  return all.map((one) => {
    const { cost, quantity = 1 } = one.position;
    return cost?.mayBeOfOneShare ? { ...one, cost: one.cost && one.cost * Math.abs(quantity) } : one;
  });
}

/** The rows whose value is in doubt. The data's price can confirm a value that the file's own price does not. */
function doubtsOf(all: Valued[]): Finding[] {
  const misfits = all.flatMap((one) => (one.position.misfit && !agrees(one) ? one.position.misfit : []));
  const unpriced = all.filter(({ position, price }) => !position.isCash && isUnmarked(position) && price === undefined);
  if (unpriced.length === 0 || !all.some(({ isInPence }) => isInPence)) return misfits.slice(0, MOST_MISFITS);
  const names = listOf(
    unpriced.map(({ position }) => nameOf(position)),
    4,
  );
  const message = `Some of the file's prices are in pence, and nothing tells whether those of ${names} are. Head the column Price (p) if all are, or add a column of values. Until then there are no orders.`;
  return [finding("price-mismatch", FILE_AT, message)];
}

export const nothingOwned = (history?: History, accounts = 1): Owned => ({
  accounts: Array.from({ length: accounts }, () => ({ shares: new Map(), costs: new Map(), cash: 0 })),
  statedPrices: new Map(),
  aliases: new Map(),
  marks: new Map(),
  currency: history?.currencies.account,
  isInDoubt: false,
});

/** The currency of the price that a position is valued at, as far as the file shows it. */
function markOf(one: Valued, currency: string | undefined, { currencies }: History): string | undefined {
  const { position, price, worth, series = "" } = one;
  const { quantity, quotedIn, value } = position;
  if (price === undefined || !quantity) return worth === undefined ? value?.currency : undefined;
  const isInWholeUnits = quotedIn !== undefined && wholeCurrency(quotedIn).code === currency && agrees(one);
  return currencies.ofSeries.get(series) ?? (isInWholeUnits ? currency : quotedIn);
}

/** `names` is holdings.names. */
export function ownedIn(
  positions: Positions,
  names: Record<string, string>,
  history: History,
  findings: Finding[],
): Owned {
  const { rows, accounts } = positions;
  const currency =
    history.currencies.account ?? positions.currency ?? rows.find(({ value }) => value?.currency)?.value?.currency;
  const owned = { ...nothingOwned(history, accounts.length), currency };
  const matches = matchPositions(rows, names, history, findings);
  const all = withWholeCosts(matches.map((one) => valued(one, currency, history)));
  const [funds, uncounted] = [new Set<string>(), new Set<string>()];
  for (const one of all) {
    checkpoint();
    const { position, series, isCash, price, worth, cost = NaN } = one;
    const { symbol, description, quantity, value } = position;
    const held = owned.accounts[position.account];
    if (isCash) {
      held.cash += worth ?? (value ? 0 : (quantity ?? 0));
      if (value && worth === undefined) owned.marks.set("some of the cash", value.currency ?? "");
      if (/^[A-Z]{5}$/.test(symbol)) funds.add(symbol);
      continue;
    }
    const name = series ?? nameOf(position);
    if (quantity === undefined && price !== undefined) uncounted.add(name);
    // What is given by its value alone has units of one.
    const shares = quantity ?? (worth ?? 1) / (price ?? 1);
    addTo(held.shares, name, shares);
    addTo(held.costs, name, position.isCash ? shares : cost);
    for (const alias of [symbol, description]) owned.aliases.set(alias, name);
    if (worth !== undefined && worth / shares >= 0) owned.statedPrices.set(name, worth / shares);
    const mark = markOf(one, currency, history);
    if (mark) owned.marks.set(name, mark);
  }
  const loose = new Set(
    all.flatMap(({ position, series, isLoose }) => (isLoose ? `${nameOf(position)} as ${series}` : [])),
  );
  const cash = owned.accounts.reduce((total, held) => total + held.cash, 0);
  const notes = [
    accounts.length > 1 &&
      `The accounts ${listOf(accounts.map(({ label }) => label))} make one portfolio, and each has its own orders.`,
    funds.size > 0 && `The cash of ${amount(cash)} includes ${listOf([...funds])}.`,
    loose.size > 0 && `Matched ${listOf([...loose], 30)}.`,
    all.some(({ isInPence }) => isInPence) && "The file's prices are taken as pence.",
  ].filter(Boolean);
  const guess = `The file gives no quantity for ${listOf([...uncounted])}, so it is worked out from the value. Check it before you place an order.`;
  if (uncounted.size > 0) findings.push(finding("positions-read", FILE_AT, guess, { severity: "warning" }));
  if (notes.length > 0) findings.push(finding("positions-read", FILE_AT, notes.join(" ")));
  const doubts = doubtsOf(all);
  findings.push(...doubts, ...perhapsCash(matches), ...sameByPrice(matches, owned.statedPrices, history));
  return { ...owned, isInDoubt: positions.isInDoubt || doubts.length > 0 };
}

/** Warns where the broker's price is not the data's. Returns the data's over the broker's, where they are furthest apart. */
export function comparePrices({ statedPrices }: Owned, { latestPrices }: History, findings: Finding[]): number {
  const apart = [...statedPrices].flatMap(([name, stated]) => {
    const price = latestPrices.get(name);
    if (!price || stated === 0 || factorBetween(price.value, stated) <= NEAR) return [];
    return {
      ratio: price.value / stated,
      text: `${name} (${amount(price.value)} on ${price.date}, against ${amount(stated)})`,
    };
  });
  const named = apart.sort((a, b) => factorBetween(b.ratio, 1) - factorBetween(a.ratio, 1)).map(({ text }) => text);
  const message = `The data's price differs from the broker's for ${listOf(named, 5)}, and the data's is used. Update the prices, and check that each series is the same listing, in the same currency.`;
  if (apart.length > 0) findings.push(finding("price-mismatch", FILE_AT, message));
  return apart.at(0)?.ratio ?? 1;
}
