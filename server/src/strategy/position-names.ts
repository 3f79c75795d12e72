// The series that each of a broker's positions is: by holdings.names, by its spelling, or perhaps by its price.
import { CASH, listOf } from "../contract/wording.js";
import { best, fold } from "../data/grid.js";
import type { Position } from "../data/positions/model.js";
import { type Finding, finding, type Fix, setFix } from "../findings/finding.js";
import { checkpoint } from "../numerics/checkpoint.js";
import type { History } from "../studies/history.js";
import { type Weights } from "../studies/plan.js";
import { keyAt, unknownName } from "./names.js";
import { matcher, nameOf } from "./symbols.js";

export const FILE_AT = ["holdings", "file"];
const NAMES_AT = ["holdings", "names"];
/** Only this many of the largest positions without a series are compared by price. */
const MOST_COMPARED = 100;
const MOST_FIXES = 5;

export interface Matched {
  position: Position;
  series?: string;
  /** More than case and punctuation differs, so the user should see the match. */
  isLoose?: boolean;
  isCash: boolean;
}

const keyOf = ({ position, series }: Matched) => `${position.account} ${series}`;

/** What holdings.names says that a position is. */
function namer(rows: Position[], names: Record<string, string>, { returns }: History, findings: Finding[]) {
  const entries = Object.entries(names);
  const [exact, folded] = [new Map(entries), new Map(entries.map(([name, series]) => [fold(name), series]))];
  const inFile = new Set(
    entries.length > 0 ? rows.flatMap(({ symbol, description }) => [symbol, description].map(fold)) : [],
  );
  for (const [name, series] of entries) {
    if (!returns.has(series) && series !== CASH)
      findings.push(unknownName(series, [...NAMES_AT, name], "series", returns.keys()));
    else if (!inFile.has(fold(name))) {
      const unknown = unknownName(name, keyAt(...NAMES_AT, name), "position", rows.slice(0, 1000).map(nameOf));
      findings.push({ ...unknown, severity: "warning" });
    }
  }
  return ({ symbol, description }: Position) => {
    const written = entries.length > 0 ? [symbol, description].filter(Boolean) : [];
    return [...written.map((one) => exact.get(one)), ...written.map((one) => folded.get(fold(one)))].find(Boolean);
  };
}

export function matchPositions(
  rows: Position[],
  names: Record<string, string>,
  history: History,
  findings: Finding[],
): Matched[] {
  const [named, match] = [namer(rows, names, history, findings), matcher(history.returns.keys())];
  const matches = rows.map((position): Matched => {
    checkpoint();
    const series = named(position);
    if (series === CASH && !history.returns.has(CASH)) return { position, isCash: true };
    if (series !== undefined) return { position, series, isCash: false };
    const found = match(position);
    // A money-market fund is an asset like any other where the data has its returns.
    const isCash = position.isCash && !(found && /^[A-Z]{3}XX$/.test(position.symbol));
    return { position, isCash, ...(!isCash && found) };
  });
  // Beside BAC itself, BAC.PA is a preferred share and not a listing in Paris. Another broker may only spell it so.
  const exact = matches.filter(({ series, isLoose }) => series !== undefined && !isLoose);
  const [taken, takenHere] = [new Set(exact.map(({ series }) => series)), new Set(exact.map(keyOf))];
  const isOther = (one: Matched) => {
    const { value, quantity } = one.position;
    const ratio =
      (value?.amount ?? NaN) / (quantity ?? NaN) / (history.latestPrices.get(one.series ?? "")?.value ?? NaN);
    return takenHere.has(keyOf(one)) || (taken.has(one.series) && !(Math.abs(ratio - 1) < 0.05));
  };
  return matches.map((one) => (one.isLoose && isOther(one) ? { position: one.position, isCash: false } : one));
}

/** Among positions with quantities, a value alone that no series has is often cash under a name that is not known. */
export function perhapsCash(matches: Matched[]): Finding[] {
  const open = matches.filter(({ series, isCash, position }) => !series && !isCash && position.quantity === undefined);
  if (open.length === 0 || matches.every(({ position }) => position.quantity === undefined)) return [];
  const names = [...new Set(open.map(({ position }) => nameOf(position)))];
  const fixes = names.slice(0, MOST_FIXES).map((name) => setFix(`Count ${name} as cash`, [...NAMES_AT, name], CASH));
  const message = `The file gives a value and no quantity for ${listOf(names, 4)}. If that is cash, name it so under holdings.names.`;
  return [finding("positions-read", FILE_AT, message, { fixes })];
}

/** Offers to name the positions without a series that have the price of one, which would be sold and bought back. */
export function sameByPrice(matches: Matched[], stated: Weights, { latestPrices }: History): Finding[] {
  const size = ({ position }: Matched) => Math.abs(position.value?.amount ?? 0);
  const unmatched = matches.filter(({ series, isCash, position }) => !series && !isCash && position.quantity);
  const largest = unmatched.sort((a, b) => size(b) - size(a)).slice(0, MOST_COMPARED);
  // Among more series, more have the same price by chance.
  const tolerance = Math.min(0.02, 0.05 / latestPrices.size);
  const series = [...latestPrices].map(([name, { value }]) => ({ name, value, folded: fold(name) }));
  const held = new Set(matches.map(keyOf));
  const pairs = new Map<string, string>();
  for (const { position } of largest) {
    const price = stated.get(nameOf(position)) ?? NaN;
    const spelt = [position.symbol, position.description].map(fold).filter(({ length }) => length > 1);
    const near = series.flatMap(({ name, value, folded }) => {
      const isAlike = folded.length > 1 && spelt.some((one) => one.startsWith(folded) || folded.startsWith(one));
      const gap = Math.abs(price / value - 1) / (isAlike ? 0.1 : tolerance + 0.005 / value);
      return gap <= 1 && !held.has(`${position.account} ${name}`) ? { name, gap } : [];
    });
    const found = best(near, ({ gap }) => -gap);
    if (found && ![...pairs.values()].includes(found.name)) pairs.set(nameOf(position), found.name);
  }
  if (pairs.size === 0) return [];
  const each = [...pairs].map(([name, to]) => setFix(`Read ${name} as ${to}`, [...NAMES_AT, name], to));
  const all: Fix[] =
    pairs.size > 1
      ? [{ title: "Read each as the series of its price", edits: each.flatMap(({ edits }) => edits) }]
      : [];
  const alike = listOf(
    [...pairs].map(([name, to]) => `${name} has the price of ${to}`),
    5,
  );
  const message = `${alike}. If that is one security under two names, say so under holdings.names, or the orders may sell it and buy it back.`;
  return [finding("same-price", FILE_AT, message, { fixes: [...all, ...each.slice(0, MOST_FIXES)] })];
}
