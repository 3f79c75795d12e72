// holdings.
import { listOf, nearest, percent } from "../contract/wording.js";
import { best } from "../data/grid.js";
import { isCurrencyCode } from "../data/parse/currencies.js";
import type { Positions } from "../data/positions/model.js";
import { type Finding, finding, type Place, refuse } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import { sum } from "../numerics/dense.js";
import type { History } from "../studies/history.js";
import { CASH, type Weights } from "../studies/plan.js";
import type { HoldingsPlan } from "../studies/trades/plan.js";
import { areMixed, marksOf, mixedCurrencies } from "./currencies.js";
import { keyAt, type Names, unknownName } from "./names.js";
import { comparePrices, FILE_AT, nothingOwned, type Owned, ownedIn } from "./positions.js";
import { spelling } from "./symbols.js";
import { weightsFrom } from "./tables.js";

type Written = NonNullable<Strategy["holdings"]>;

/** Prices this far apart are in pounds and in pence, or of different things. */
const OTHER_UNITS = 30;
const DAY_MS = 86_400_000;
const DAYS_OF_GRACE = 3;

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

/** Adds what is written under holdings.`key` to `amounts`, by series. Returns where each is written. */
function addWritten(amounts: Weights, written: Weights, key: string, seriesOf: (name: string, place: Place) => string) {
  const places: HoldingsPlan["places"] = new Map([...amounts.keys()].map((name) => [name, FILE_AT]));
  for (const [name, amount] of written) {
    const place = keyAt("holdings", key, name);
    const series = seriesOf(name, place);
    amounts.set(series, (amounts.get(series) ?? 0) + amount);
    places.set(series, place);
  }
  return places;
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
function checkUnits(owned: Owned, candidates: string[], history: History, findings: Finding[]) {
  const { shares, cash, currency, marks } = owned;
  const ofHeld = new Map([...marksOf(history, shares.keys(), currency), ...marks]);
  const all = new Map([...marksOf(history, candidates, currency), ...ofHeld]);
  const leftOut = "The holdings cannot be valued, so there are no orders, and the weights take no account of them.";
  if (areMixed(all)) {
    const isValued = !areMixed(ofHeld) && (currency !== undefined || cash === 0 || shares.size === 0);
    findings.push(mixedCurrencies(all, ["holdings"], isValued ? "So there are no orders." : leftOut));
    return isValued ? "value" : "nothing";
  }
  if (comparePrices(owned, history, findings) < OTHER_UNITS) return "orders";
  const message = `${leftOut} If the data is in pence, set data.currency to GBP, and currency: GBp on its source.`;
  findings.push(finding("price-mismatch", ["holdings"], message));
  return "nothing";
}

/** A kept position needs no order, so one without a price need not stop the rest. */
function dropUnpriced(holdings: HoldingsPlan, kept: string[], history: History, findings: Finding[]): void {
  for (const name of kept) {
    if (holdings.kind !== "shares" || history.latestPrices.has(name) || holdings.statedPrices.has(name)) continue;
    const message = `${name} is kept, but has no price, so the account's value, the weights and all figures leave it out. Add its prices under data.prices.`;
    findings.push(finding("holding-without-history", holdings.places.get(name) ?? ["holdings"], message));
    holdings.shares.delete(name);
    holdings.places.delete(name);
    holdings.noSell = holdings.noSell.filter((one) => one !== name);
  }
}

/** The only finding that depends on the day of the run. No figure does. */
function oldPrices({ latestPrices }: History, names: string[]): Finding[] {
  const newest = best(
    names.flatMap((name) => latestPrices.get(name) ?? []),
    ({ until }) => until,
  );
  if (!newest || !/^\d{4}-/.test(newest.date) || newest.until + DAYS_OF_GRACE >= Date.now() / DAY_MS) return [];
  const message = `The newest prices are those of ${newest.date}. Update them before you place the orders.`;
  return [finding("stale-price", ["holdings"], message, { severity: "info" })];
}

/** `kept` are those that stay as they are in every window. */
export function resolveHoldings(
  strategy: Strategy,
  names: Names,
  history: History | undefined,
  positions: Positions | undefined,
  findings: Finding[],
): { holdings?: HoldingsPlan; kept: string[] } {
  if (!strategy.holdings) return { kept: [] };
  const { shares, weights, cash, file, keep = [], others, noSell: unsold = false } = strategy.holdings;
  const [besideWeights] = Object.entries({ shares, cash, file }).filter(([, value]) => value !== undefined);
  if (weights && besideWeights) {
    const message = "Give the holdings either as shares and cash, or as weights. What weights leave of 100% is cash.";
    refuse("incompatible-settings", keyAt("holdings", besideWeights[0]), message);
  }
  if (!weights && !besideWeights)
    refuse("missing-setting", keyAt("holdings"), "Say what is held: give a file, shares and cash, or weights.");
  if (positions && !history)
    refuse(
      "missing-setting",
      FILE_AT,
      "A file of positions needs data. With assumptions, give the holdings as weights.",
    );

  const owned = positions && history ? ownedIn(positions, history, findings) : nothingOwned(history);
  owned.cash += cash ?? 0;
  const written = weights
    ? writtenWeights(weights, strategy.cash !== undefined, findings)
    : new Map(Object.entries(shares ?? {}).filter(([, number]) => number !== 0));
  const places = addWritten(owned.shares, written, weights ? "weights" : "shares", (name, place) =>
    seriesNamed(name, place, strategy, names, findings),
  );
  const held = [...places.keys()];
  const among = (known: string[], name: string) =>
    [name, owned.aliases.get(name), ...known.filter((one) => spelling(one) === spelling(name))].find(
      (one) => one !== undefined && known.includes(one),
    );
  const asked = keep.flatMap((name, position) => {
    const found = among(held, name);
    const remedy = `Only what is held can be kept: ${listOf(held) || "nothing"}.`;
    if (!found) findings.push(unknownName(name, ["holdings", "keep", position], "holding", held, remedy));
    return found ?? [];
  });
  const known = [...new Set([...held, ...names.assets])];
  const listed = (Array.isArray(unsold) ? unsold : []).flatMap((name, position) => {
    const found = among(known, name);
    if (!found) findings.push(unknownName(name, ["holdings", "noSell", position], "asset", known));
    return found ?? [];
  });
  const noSell = unsold === true ? held : held.filter((name) => listed.includes(name));
  const keepsOthers = others === "keep" || unsold === true;
  const kept = held.filter(
    (name) => asked.includes(name) || (!names.assets.has(name) && (keepsOthers || noSell.includes(name))),
  );
  if (weights) return { holdings: { kind: "weights", weights: owned.shares, places, keepsOthers, noSell }, kept };

  const goodFor = history ? checkUnits(owned, names.candidates, history, findings) : "orders";
  if (goodFor === "nothing") return { kept: [] };
  const { currency: mark, statedPrices } = owned;
  const currency = [mark, ...(history ? marksOf(history, names.candidates).values() : [])].find(
    (one) => one !== undefined && isCurrencyCode(one),
  );
  const holdings: HoldingsPlan = {
    ...{ kind: "shares", shares: owned.shares, cash: owned.cash, statedPrices, currency },
    ...{ places, keepsOthers, noSell, allowsOrders: goodFor === "orders" },
  };
  if (history) dropUnpriced(holdings, kept, history, findings);
  if (history && strategy.data?.to === undefined) findings.push(...oldPrices(history, names.candidates));
  return { holdings, kept: kept.filter((name) => places.has(name)) };
}
