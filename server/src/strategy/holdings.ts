// holdings.
import { CASH, listOf, nearest, percent } from "../contract/wording.js";
import { groupBy } from "../data/grid.js";
import { isCurrencyCode } from "../data/parse/currencies.js";
import type { Positions } from "../data/positions/model.js";
import { type Finding, finding, type Place, refuse } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import { sum } from "../numerics/dense.js";
import type { History } from "../studies/history.js";
import { bundle } from "../studies/orders/bundle.js";
import { type Weights } from "../studies/plan.js";
import type { HoldingsPlan, Jump, OrderSettings, SharesPlan } from "../studies/trades/plan.js";
import { accountsOf, jumpsSinceLastPeriod, taxRateOf } from "./accounts.js";
import { areMixed, assumedCurrencies, type Marks, marksOf, mixedCurrencies } from "./currencies.js";
import { keyAt, type Names, unknownName } from "./names.js";
import { FILE_AT } from "./position-names.js";
import { addTo, comparePrices, factorBetween, NEAR, nothingOwned, type Owned, ownedIn } from "./positions.js";
import { spelling } from "./symbols.js";
import { weightsFrom } from "./tables.js";

type Written = NonNullable<Strategy["holdings"]>;

/** Prices this far apart are in pounds and in pence, or of different things. */
const OTHER_UNITS = 30;
const LEFT_OUT = "The holdings cannot be valued, so there are no orders, and the weights take no account of them.";

/** The series that a written name stands for. One that the data lacks may be a real holding, or nearly a series. */
function seriesNamed(name: string, place: Place, { universe }: Strategy, names: Names, findings: Finding[]): string {
  if (names.series.has(name)) return name;
  if (Object.hasOwn(universe?.groups ?? {}, name))
    refuse("unknown-name", place, `${name} is a group, and a single asset is needed here.`);
  const alike = [...names.series].filter((series) => spelling(series) === spelling(name));
  if (alike.length === 1) return alike[0];
  if (nearest(name, names.assets))
    findings.push({ ...unknownName(name, place, "asset", names.assets), severity: "warning" });
  return name;
}

function writtenWeights(written: NonNullable<Written["weights"]>, hasCash: boolean, findings: Finding[]): Weights {
  const at = ["holdings", "weights"];
  const weights = weightsFrom(written, at, () => undefined);
  const total = sum([...weights.values()]);
  if (total > 1 + 1e-6) {
    const message = `These weights add up to ${percent(total, 4)}. What is over 100% is taken as borrowed, and is paid back.`;
    findings.push(finding("weights-sum", at, message));
  }
  // Cash is whatever the positions leave.
  if (hasCash) weights.delete(CASH);
  return weights;
}

/** How far the prices can be trusted: for orders, only for the value of what is held, or not even for that. */
function checkUnits(
  strategy: Strategy,
  owned: Owned,
  held: string[],
  names: Names,
  history: History,
  findings: Finding[],
) {
  const { currency, marks, statedPrices, accounts } = owned;
  const used = [...new Set([...names.candidates, ...held.filter((name) => names.series.has(name))])];
  const isConfirmed = (name: string) =>
    factorBetween(statedPrices.get(name) ?? NaN, history.latestPrices.get(name)?.value ?? NaN) <= NEAR;
  const assumed = assumedCurrencies(strategy, history, used, {
    currency,
    confirmed: new Set(used.filter(isConfirmed)),
  });
  const marksAmong = (some: string[]): Marks => {
    const among = new Set(some);
    const unknown = [...assumed.unknown].filter(([name]) => among.has(name));
    return new Map([...marksOf(history, some, currency), ...marks, ...unknown]);
  };
  const [ofHeld, all] = [marksAmong(held.filter((name) => names.series.has(name))), marksAmong(used)];
  if (areMixed(all)) {
    const hasCash = Boolean(strategy.holdings?.cash) || accounts.some(({ cash }) => cash !== 0);
    const isValued = !areMixed(ofHeld) && (currency !== undefined || !hasCash || held.length === 0);
    findings.push(mixedCurrencies(all, ["holdings"], isValued ? "So there are no orders." : LEFT_OUT));
    return isValued ? "value" : "nothing";
  }
  findings.push(...assumed.findings);
  const ratio = comparePrices(owned, history, findings);
  if (factorBetween(ratio, 1) < OTHER_UNITS) return "orders";
  const inPounds = history.currencies.account === "GBP" ? "" : "set data.currency to GBP, and ";
  const remedy =
    ratio > 1
      ? `If the data is in pence, ${inPounds}set currency: GBp on its source.`
      : `If the file is in pence, ${inPounds}head its columns Price (p) and Value (p).`;
  findings.push(finding("price-mismatch", ["holdings"], `${LEFT_OUT} ${remedy}`));
  return "nothing";
}

/** A kept position needs no order, so one without a price need not stop the rest. */
function dropUnpriced(holdings: SharesPlan, kept: string[], history: History, findings: Finding[]): void {
  const { shares, places, statedPrices, orders } = holdings;
  const unpriced = kept.filter((name) => !history.latestPrices.has(name) && !statedPrices.has(name));
  if (unpriced.length === 0) return;
  const [is, has, it, its] = unpriced.length > 1 ? ["are", "have", "them", "their"] : ["is", "has", "it", "its"];
  const message = `${listOf(unpriced)} ${is} kept, but ${has} no price, so the account's value, the weights and all figures leave ${it} out. Add ${its} prices under data.prices.`;
  findings.push(finding("holding-without-history", places.get(unpriced[0]) ?? ["holdings"], message));
  for (const name of unpriced) for (const map of [shares, places]) map.delete(name);
  for (const { shares: own } of orders.accounts) for (const name of own.keys()) if (!shares.has(name)) own.delete(name);
}

function checkKeys(written: Written, hasData: boolean, findings: Finding[]): void {
  const { shares, weights, cash, file } = written;
  const [besideWeights] = Object.entries({ shares, cash, file }).filter(([, value]) => value !== undefined);
  if (weights && besideWeights) {
    const message = "Give the holdings either as shares and cash, or as weights. What weights leave of 100% is cash.";
    refuse("incompatible-settings", keyAt("holdings", besideWeights[0]), message);
  }
  if (!weights && !besideWeights)
    refuse("missing-setting", keyAt("holdings"), "Say what is held: give a file, shares and cash, or weights.");
  if (file && !hasData)
    refuse(
      "missing-setting",
      FILE_AT,
      "A file of positions needs data. With assumptions, give the holdings as weights.",
    );
  const unused = (keys: (keyof Written)[], reason: string) => {
    for (const key of keys.filter((one) => written[one]))
      findings.push(finding("setting-unused", keyAt("holdings", key), `This has no effect: ${reason}.`));
  };
  if (!file) unused(["columns", "names"], "it is about a broker's file, and holdings.file names none");
  if (!file) unused(["tax"], "the cost basis comes from a broker's file, and holdings.file names none");
  if (weights) unused(["fractional", "minOrder"], "holdings in weights give trades in weights, and no orders");
}

/** The names that holdings.`key` lists, as the series or the holdings among `known` that they stand for. */
function listedUnder(
  key: "keep" | "noSell" | "fractional",
  written: Written,
  known: string[],
  owned: Owned,
  findings: Finding[],
) {
  const list = written[key];
  if (!Array.isArray(list)) return [];
  const [all, bySpelling] = [new Set(known), groupBy(known, spelling)];
  return list.flatMap((name, position) => {
    const found = [name, owned.aliases.get(name), ...(bySpelling.get(spelling(name)) ?? [])].find(
      (one) => one !== undefined && all.has(one),
    );
    const [what, remedy] =
      key === "keep" ? ["holding", `Only what is held can be kept: ${listOf(known) || "nothing"}.`] : ["asset"];
    if (!found) findings.push(unknownName(name, ["holdings", key, position], what, known, remedy));
    return found ?? [];
  });
}

/** `kept` are those that stay as they are in every window. */
export function resolveHoldings(
  strategy: Strategy,
  names: Names,
  history: History | undefined,
  positions: Positions | undefined,
  findings: Finding[],
): { holdings?: HoldingsPlan; kept: string[] } {
  const { holdings: written } = strategy;
  if (!written) return { kept: [] };
  checkKeys(written, history !== undefined, findings);
  const owned =
    positions && history ? ownedIn(positions, written.names ?? {}, history, findings) : nothingOwned(history);
  const amounts: Weights = new Map();
  for (const { shares } of owned.accounts) for (const [name, number] of shares) addTo(amounts, name, number);
  const places: HoldingsPlan["places"] = new Map([...amounts.keys()].map((name) => [name, FILE_AT]));
  const added: Weights = new Map();
  const given = written.weights
    ? writtenWeights(written.weights, strategy.cash !== undefined, findings)
    : Object.entries(written.shares ?? {}).filter(([, number]) => number !== 0);
  for (const [name, amount] of given) {
    const place = keyAt("holdings", written.weights ? "weights" : "shares", name);
    const series = seriesNamed(name, place, strategy, names, findings);
    for (const map of [amounts, added]) addTo(map, series, amount);
    places.set(series, place);
  }
  for (const [name, amount] of amounts)
    if (Math.abs(amount) < 1e-12 && !added.has(name)) for (const map of [amounts, places]) map.delete(name);

  const held = [...places.keys()];
  const known = [...new Set([...held, ...names.assets])];
  const asked = new Set(listedUnder("keep", written, held, owned, findings));
  const unsold = new Set(written.noSell === true ? held : listedUnder("noSell", written, known, owned, findings));
  const noSell = held.filter((name) => unsold.has(name));
  const keepsOthers = written.others === "keep" || written.noSell === true;
  const kept = held.filter((name) => asked.has(name) || (!names.assets.has(name) && (keepsOthers || unsold.has(name))));
  if (written.weights) return { holdings: { kind: "weights", weights: amounts, places, keepsOthers, noSell }, kept };

  const { currency: mark, statedPrices } = owned;
  const orders: OrderSettings = {
    accounts: accountsOf(owned, positions?.accounts, added, written, history, findings),
    fractional: written.fractional === true || listedUnder("fractional", written, known, owned, findings),
    minOrder: written.minOrder ?? 0,
    taxRate: positions && taxRateOf(written),
    isForToday: strategy.data?.to === undefined,
    jumps: history ? jumpsSinceLastPeriod(strategy, history, statedPrices) : new Map<string, Jump>(),
  };
  const goodFor = history ? checkUnits(strategy, owned, held, names, history, findings) : "orders";
  if (goodFor === "nothing" || owned.isInDoubt) return { kept: [] };
  const shown = names.candidates.map((name) => history?.currencies.ofSeries.get(name));
  const currency = [mark, ...shown].find((one) => one !== undefined && isCurrencyCode(one));
  const cash = sum(orders.accounts.map((account) => account.cash));
  const holdings: SharesPlan = {
    ...{ kind: "shares", shares: amounts, cash, statedPrices, currency, orders },
    ...{ places, keepsOthers, noSell, allowsOrders: goodFor === "orders" },
  };
  if (history) dropUnpriced(holdings, kept, history, findings);
  const isNamed = (name: string) => added.has(name) || asked.has(name) || (written.noSell !== true && unsold.has(name));
  const rest = bundle(
    holdings,
    held.filter((name) => !names.series.has(name) && !isNamed(name)),
  );
  const remaining = (some: string[], hasRest: boolean) => [
    ...some.filter((name) => places.has(name)),
    ...(rest && hasRest ? [rest] : []),
  ];
  return {
    holdings: { ...holdings, noSell: remaining(noSell, written.noSell === true) },
    kept: remaining(kept, keepsOthers),
  };
}
