// Is this column an asset? Each test names one other thing that a column may hold, and judges by its header where that
// has a known word, and by its values otherwise, so that it holds in any language.
import { isoDate } from "../calendar.js";
import { countOf, fold, groupBy, median } from "../grid.js";
import { isExchangeRate, isTraded, pasteable, quoted, type Reading } from "../model.js";
import { DAY_FIRST, isBareNumber, readDate } from "../parse/dates.js";
import { fieldOf, isOfKind, mayBeTicker, splitHeader, statesMultiple } from "../parse/fields.js";
import { spansPeriods } from "../parse/header-units.js";
import {
  changesSign,
  correlation,
  isProduct,
  knownNumbersIn,
  logChanges,
  numbersIn,
  persistence,
  usualMove,
} from "./column-behaviour.js";
import { type Column, fewOf, hasNumbers } from "./column.js";
import { isCalledDeflator, isCalledReal, plainPriceOf } from "./real-prices.js";
import { isCount, namesOf } from "./skipped-columns.js";

interface Context {
  role: Reading["role"];
  byHeader: Map<string, Column>;
  /** The columns of numbers, where they are few enough to be compared with each other. */
  few: Column[];
  /** The size of the values in one of the smaller columns. */
  usualSize: number;
  /** The day of each sampled row. Empty for rows without dates. */
  days: number[];
}

/** "sure" leaves the column out with a notice, "likely" leaves it out with a warning, and "perhaps" only warns. */
type Verdict = { holds: string; certainty: "sure" | "likely" | "perhaps" } | undefined;
type Test = (column: Column, context: Context) => Verdict;

/** No share or fund costs this much, except in a very small currency. */
const HIGHEST_PRICE = 2e6;
const ROWS_TO_JUDGE_BY = 24;
const SIZES = "volumes or sizes";

const sure = (holds: string): Verdict => ({ holds, certainty: "sure" });
const sizeOf = (column: Column) => median(knownNumbersIn(column).map(Math.abs));
/** BTC-KRW, 005930.KS or ^MERV. */
export const isSymbol = (header: string) => /^\^?[A-Z\d]{1,7}([-./=][A-Z]{1,4})?$/.test(header);

/** The field that a header names, and the column of the asset that it is a field of, as AAPL for "AAPL Volume". */
function fieldIn({ header }: Column, { byHeader }: Context) {
  const part = fieldOf(header) ? undefined : splitHeader(header);
  return { field: part?.field ?? header, isPart: part !== undefined, asset: part && byHeader.get(part.name) };
}

const time: Test = (column, { days }) => {
  const numbers = numbersIn(column);
  const rows = [...days.keys()].filter((i) => !Number.isNaN(numbers[i] + days[i]));
  const follows = (fits: (value: number, day: number, text: string) => boolean) =>
    rows.every((i) => fits(numbers[i], days[i], column.cells[i]));
  const isYear = follows((value, day) => Math.abs(value - (1970 + day / 365.2425)) < 1.01);
  const isPart = (from: number) => follows((value, day) => value === Number(isoDate(day).slice(from, from + 2)));
  const isDate = follows(
    (_, day, text) => isBareNumber(text) && Math.abs((readDate(text, DAY_FIRST)?.time ?? NaN) - day) <= 31,
  );
  const isTime = isYear || isDate || (rows.length >= 12 && (isPart(5) || isPart(8)));
  return rows.length >= 3 && isTime ? sure("the date in another form") : undefined;
};

const longerReturns: Test = ({ header }) =>
  spansPeriods(header) ? sure("returns over more than one period") : undefined;

const namedSize: Test = (column, context) => {
  const { field, isPart, asset } = fieldIn(column, context);
  if ((mayBeTicker(column.header) && column.header !== "AUM") || changesSign(column)) return undefined;
  // "Low Vol" and "Small Market Cap" may be portfolios.
  const isSize = isCount(column) || (fieldOf(field)?.word !== "vol" && (!isPart || asset !== undefined));
  if (isOfKind(field, "volume", "shares", "cap", "size") && isSize) return sure(SIZES);
  return statesMultiple(column.header) ? { holds: SIZES, certainty: "likely" } : undefined;
};

const unnamedSize: Test = (column, { usualSize, few }) => {
  // A coin or a listing in a small currency can be this large. Other capitals may be short for a size, as PL is.
  if ((isSymbol(column.header) && /BTC|ETH|\W/.test(column.header)) || changesSign(column)) return undefined;
  const isHuge = sizeOf(column) > Math.max(HIGHEST_PRICE, 1000 * usualSize);
  // A volume leaps from row to row and falls back, where a price wanders.
  const leaps = () =>
    knownNumbersIn(column).length >= ROWS_TO_JUDGE_BY &&
    usualMove(column) > 0.15 &&
    persistence(logChanges(column)) < -0.3 &&
    few.some((other) => usualMove(other) < usualMove(column) / 4);
  return isHuge || (isCount(column) && leaps()) ? { holds: SIZES, certainty: "likely" } : undefined;
};

/** Whether `column` is each row's change in `price`, as an amount, a fraction or a percentage. */
function isChangeIn(price: Column, column: Column): boolean {
  const [levels, changes] = [price, column].map(numbersIn);
  const rows = [...levels.keys()].filter((i) => Math.abs(changes[i]) > 0 && levels[i] > 0);
  const fits = (step: number, scale: (before: number) => number) =>
    countOf(rows, (i) => Math.abs((levels[i] - levels[i + step]) / scale(levels[i + step]) / changes[i] - 1) < 0.05);
  const scales = [() => 1, (before: number) => before, (before: number) => before / 100];
  return rows.length >= 8 && [-1, 1].some((step) => scales.some((scale) => fits(step, scale) > 0.7 * rows.length));
}

const priceChange: Test = (column, context) => {
  const { field, asset } = fieldIn(column, context);
  if (context.role !== "prices" || !changesSign(column)) return undefined;
  const isNamed = asset && isOfKind(field, "return", "other") && !changesSign(asset);
  const isChange = isNamed || context.few.some((price) => isChangeIn(price, column));
  return isChange ? sure("the changes of prices beside them") : undefined;
};

const priceOfReturns: Test = (column, context) => {
  const isItsReturn = (other: Column) => {
    const { field, asset } = fieldIn(other, context);
    return asset === column && isOfKind(field, "return") && changesSign(other);
  };
  const named = () => [...context.byHeader.values()].filter(({ header }) => header.includes(column.header));
  const isPrice = context.role === "returns" && !changesSign(column) && named().some(isItsReturn);
  return isPrice ? sure("the prices of returns beside them") : undefined;
};

const payout: Test = (column, { role }) => {
  const isNamed = /^(dividend[eo]?s?|distributions?|ausschuttung|分配金|分红|분배금)/.test(fold(column.header));
  const isRare = 2 * countOf(numbersIn(column), (value) => value > 0) < column.cells.length;
  const isZero = knownNumbersIn(column).includes(0);
  return role === "prices" && isNamed && isRare && isZero ? sure("payouts") : undefined;
};

/** A fact sheet's third row, after the fund and its index. */
const difference: Test = (column, { few, byHeader }) => {
  if (byHeader.has(/^% ?(?:do |of )?(.+)/.exec(column.header)?.[1] ?? "\n")) return sure("a comparison of two others");
  if (!/^(\+\/-|diff|excess|relative|active|alpha|(out|over|sur)perf|[ée]cart)/i.test(column.header)) return undefined;
  const own = numbersIn(column);
  const isGap = (a: number[], b: number[]) =>
    countOf([...own.keys()], (i) => Math.abs(a[i] - b[i] - own[i]) <= 0.1 * sizeOf(column)) >
    0.9 * knownNumbersIn(column).length;
  const others = few.filter((other) => other !== column).map(numbersIn);
  return others.some((a) => others.some((b) => isGap(a, b))) ? sure("a comparison of two others") : undefined;
};

const inflation: Test = (column, { few, role }) => {
  if (role !== "prices") return undefined;
  const holds = "consumer prices, or prices with inflation taken out";
  if (!isSymbol(column.header) && plainPriceOf(column, few))
    return { holds, certainty: isCalledReal(column) ? "sure" : "likely" };
  const isDeflator = isCalledDeflator(column) && few.some((other) => plainPriceOf(other, few));
  return isDeflator ? sure(holds) : undefined;
};

/**
 * A fund's size is its price times its units, so it moves with the price, and further. Another asset may do that too,
 * so there must be a second sign.
 */
const followsAnother: Test = (column, { few }) => {
  const isNamed = isSymbol(column.header) || /index|bench|indice/i.test(column.header) || fieldOf(column.header);
  if (few.length > 4 || isNamed || changesSign(column) || knownNumbersIn(column).length < ROWS_TO_JUDGE_BY) return;
  const own = logChanges(column);
  const isSizeOf = (price: Column) => {
    const changes = logChanges(price);
    const flows = own.map((change, i) => change - changes[i]).filter(Number.isFinite);
    const chance = 1 / Math.sqrt(flows.length);
    if (usualMove(price) < 0.002 || median(flows.map(Math.abs)) < 0.001) return false;
    // Money flows in or out for months on end, while the gap between two assets' returns is new in each period.
    const areSteady = persistence(flows) > Math.max(0.5, 3.5 * chance, persistence(changes) + 0.3);
    const isFarLarger = sizeOf(column) > Math.max(HIGHEST_PRICE / 20, 1000 * sizeOf(price));
    const isBesideField = isOfKind(price.header, "price");
    const isItsPrice = (isFarLarger || isBesideField) && correlation(own, changes) > 2 * chance;
    const hasUnits = few.some((units) => units !== price && units !== column && isProduct(price, units, column, 0.002));
    return (
      (hasUnits && sizeOf(column) > sizeOf(price)) || isItsPrice || (areSteady && usualMove(price) < usualMove(column))
    );
  };
  const price = few.slice(0, few.indexOf(column)).find(isSizeOf);
  return (
    price && { holds: `the size of ${quoted(price.header)}, or another figure made from it`, certainty: "perhaps" }
  );
};

const TESTS = [
  time,
  longerReturns,
  namedSize,
  priceChange,
  priceOfReturns,
  payout,
  difference,
  unnamedSize,
  inflation,
  followsAnother,
];

/** In a table with a column for each asset, leaves out those that are something else, and says so. */
export function assetsAmong(columns: Column[], days: number[], reading: Reading): Column[] {
  if (!isTraded(reading) || isExchangeRate(reading)) return columns;
  const valued = columns.filter(hasNumbers);
  const sizes = Float64Array.from(
    valued.filter((column) => !changesSign(column) || reading.role === "returns"),
    sizeOf,
  ).sort();
  const context = {
    role: reading.role,
    byHeader: new Map(columns.map((column) => [column.header, column])),
    few: fewOf(columns),
    usualSize: sizes[(sizes.length - 1) >> 2],
    days,
  };
  const verdicts = valued.flatMap((column) => {
    if (reading.wanted?.includes(column.header)) return [];
    const verdict = TESTS.reduce<Verdict>((found, test) => found ?? test(column, context), undefined);
    return verdict ? [{ column, ...verdict }] : [];
  });
  const leftOut = new Set(verdicts.filter(({ certainty }) => certainty !== "perhaps").map(({ column }) => column));
  if (leftOut.size === valued.length) return columns;
  reading.skipped = [...leftOut].map(({ header }) => header);
  for (const alike of groupBy(verdicts, ({ holds, certainty }) => holds + certainty).values()) {
    const [{ holds, certainty, column }] = alike;
    const names = namesOf(alike.map((one) => one.column));
    const remedy = `If one is an asset, list the file again with column set to it, as in column: ${pasteable(column.header)}.`;
    const message = {
      sure: `left out ${names}: such columns hold ${holds}. ${remedy}`,
      likely: `left out ${names}: the values behave like ${holds}. ${remedy}`,
      perhaps: `${names} is read as an asset, but behaves like ${holds}. If it is that, remove it; if not, head it with a ticker.`,
    }[certainty];
    reading.remarks.push({ code: "data-left-out", severity: certainty === "sure" ? "info" : "warning", message });
  }
  return columns.filter((column) => !leftOut.has(column));
}
