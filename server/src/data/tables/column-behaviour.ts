// What the values of columns say, where their headers could mean two things.
import { isKnown } from "../../studies/window/periods.js";
import { countOf, median } from "../grid.js";
import { fieldOf, isOfKind, isStyleWord, mayBeTicker, mentionsTotalReturn } from "../parse/fields.js";
import { readNumber } from "../parse/numbers.js";
import type { Column } from "./column.js";

type Sampled = Pick<Column, "header" | "cells">;

/** These three are logarithms of the ratio of two prices. A bar is one period's range from low to high. */
const WIDEST_BAR = 0.4;
const HARMLESS_DRIFT = 0.005;
const ROUNDING = 0.001;

const parsed = new WeakMap<string[], number[]>();

/** The file's decimal mark is not known yet, so each column takes the one that reads more of it. */
export function numbersIn({ cells }: Sampled): number[] {
  let numbers = parsed.get(cells);
  if (!numbers) {
    const point = cells.map((cell) => readNumber(cell, "."));
    const isRead = cells.every((cell, i) => cell === "" || !Number.isNaN(point[i]));
    const comma = isRead ? point : cells.map((cell) => readNumber(cell, ","));
    parsed.set(cells, (numbers = countOf(comma, Number.isNaN) < countOf(point, Number.isNaN) ? comma : point));
  }
  return numbers;
}

/** The logarithm of each value over the one before, and NaN where there is none. */
export const logChanges = (column: Sampled): number[] =>
  numbersIn(column).map((value, i, all) => Math.log(value / all[i - 1]));

export const usualMove = (column: Sampled): number => median(logChanges(column).filter(Number.isFinite).map(Math.abs));

/** Over the rows in which both have a number. */
export function correlation(a: number[], b: number[]): number {
  const rows = [...a.keys()].filter((i) => Number.isFinite(a[i] + b[i]));
  const [x, y] = [a, b].map((all) => {
    const mean = rows.reduce((sum, i) => sum + all[i], 0) / rows.length;
    return rows.map((i) => all[i] - mean);
  });
  const dot = (one: number[], other: number[]) => one.reduce((sum, value, i) => sum + value * other[i], 0);
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
}

/** The correlation of each number with the next. Returns have next to none. */
export const persistence = (numbers: number[]): number => correlation(numbers, numbers.slice(1));

/** Whether a × b is in proportion to c in nine rows of ten, to within `tolerance`, while a and b both vary. */
export function isProduct(a: Sampled, b: Sampled, c: Sampled, tolerance: number): boolean {
  const [x, y, z] = [a, b, c].map(numbersIn);
  const ratios = x.map((value, i) => Math.abs((value * y[i]) / z[i])).filter((ratio) => ratio > 0 && ratio < Infinity);
  const usual = median(ratios);
  const varies = (numbers: number[]) => {
    const sizes = numbers.map(Math.abs).filter((size) => size > 0);
    const middle = median(sizes);
    return 4 * countOf(sizes, (size) => Math.abs(size / middle - 1) > 2 * tolerance) >= sizes.length;
  };
  const misfits = countOf(ratios, (ratio) => Math.abs(ratio / usual - 1) > tolerance);
  return ratios.length >= 5 && misfits <= ratios.length / 10 && varies(x) && varies(y);
}

export const knownNumbersIn = (column: Sampled): number[] => numbersIn(column).filter(isKnown);

/** Returns keep changing their sign. Prices, volumes and yields do not. */
export function changesSign(column: Sampled): boolean {
  let [signs, changes, last] = [0, 0, 0];
  for (const value of numbersIn(column)) {
    if (!value) continue;
    signs++;
    if (value * last < 0) changes++;
    last = Math.sign(value);
  }
  return changes > 0.15 * signs;
}

/** Two prices of one asset stay near each other, while two assets drift apart even from a common start. */
export function stayClose(a: Sampled, b: Sampled): boolean {
  const others = numbersIn(b);
  const gaps = numbersIn(a)
    .map((value, i) => Math.log(value / others[i]))
    .filter(Number.isFinite);
  if (gaps.length < 2) return true;
  const drift = (rows: number) => median(gaps.slice(rows).map((gap, i) => Math.abs(gap - gaps[i])));
  return median(gaps.map(Math.abs)) < WIDEST_BAR && drift(gaps.length >> 1) <= 2.5 * drift(1) + HARMLESS_DRIFT;
}

/** Whether `b` rises and falls with `a`, as an adjusted price does with the plain one. */
export function movesWith(a: Sampled, b: Sampled): boolean {
  const [own, others] = [a, b].map(logChanges);
  const rows = [...own.keys()].filter((i) => Number.isFinite(own[i] + others[i]));
  return median(rows.map((i) => Math.abs(own[i] - others[i]))) <= 0.5 * median(rows.map((i) => Math.abs(own[i])));
}

/** Whether two columns give the same returns, but for rounding. */
export function areProportional(a: Sampled, b: Sampled): boolean {
  const others = numbersIn(b);
  const ratios = numbersIn(a)
    .map((value, i) => value / others[i])
    .filter(Number.isFinite);
  return ratios.every((ratio) => Math.abs(ratio / ratios[0] - 1) < ROUNDING);
}

const isQuote = ({ header }: Sampled) =>
  isOfKind(header, "close", "price", "value", "quote") && !/^(yield|rate)$/.test(fieldOf(header)?.word ?? "");

/** Whether columns whose headers are words for fields hold different assets after all, as Low, Mid and High may. */
export function areDifferentAssets(columns: Sampled[]): boolean {
  const isSure = ({ header }: Sampled) =>
    isOfKind(header, "adjusted", "close", "price") && !isStyleWord(header) && !mayBeTicker(header);
  if (columns.some(isSure)) return false;
  const levels = columns.filter((column) => isQuote(column) || isStyleWord(column.header));
  const returns = columns.filter(({ header }) => isOfKind(header, "return"));
  // If these were one asset's price and return, only the return would change its sign.
  if (returns.some(changesSign)) return levels.some(changesSign);
  const [first, ...rest] = columns.filter(isQuote);
  // "Total Return" also names funds, whose prices go their own way.
  const isFund = (column: Sampled) => mentionsTotalReturn(column.header) && !movesWith(first, column);
  return (
    countOf(levels, changesSign) > 1 ||
    rest.some((other) => !stayClose(first, other)) ||
    (first !== undefined && returns.some(isFund))
  );
}

/** Whether the ends of headers that start alike are fields. Words such as Value and Mid need their values' support. */
export const areOwnFields = (columns: Sampled[]): boolean =>
  !areDifferentAssets(columns) && (columns.some(({ header }) => !isStyleWord(header)) || countOf(columns, isQuote) > 1);
