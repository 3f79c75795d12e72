// A fund may publish its price twice: plain, and with its payouts reinvested. The two are one asset.
import { countOf, median } from "../grid.js";
import { isExchangeRate, quoted, type Reading } from "../model.js";
import { mentionsAdjustment } from "../parse/fields.js";
import { isSymbol } from "./asset-columns.js";
import { logChanges, numbersIn } from "./column-behaviour.js";
import { type Column, fewOf, hasNumbers } from "./column.js";
import type { Selection } from "./shapes.js";

const FEWEST_ROWS = 12;
/** Vendors adjust prices in single precision. */
const LEAST_ERROR = 1e-5;

/** A column's moves in the order of time, and how far rounding may have put each off. */
function movesOf(column: Column, direction: number) {
  const decimals = Math.max(...column.sample.slice(-20).map((cell) => /[.,](\d*)$/.exec(cell)?.[1].length ?? 0));
  const errors = numbersIn(column).map((value) => Math.max(LEAST_ERROR, (1.1 * 10 ** -decimals) / value));
  return { column, changes: logChanges(column).map((change) => direction * change), errors };
}
type Moves = ReturnType<typeof movesOf>;

/** Whether `whole` moves as `plain` does, but for gains. Two assets also lose on each other, however alike they are. */
function isReinvested(whole: Moves, plain: Moves): boolean {
  const [gains, sizes]: number[][] = [[], []];
  let [losses, rounding] = [0, 0];
  for (const [i, change] of plain.changes.entries()) {
    const [gain, error] = [whole.changes[i] - change, whole.errors[i] + plain.errors[i]];
    if (!Number.isFinite(gain)) continue;
    // One loss may be a reverse split.
    if (gain < -error && ++losses > 1) return false;
    gains.push(gain);
    sizes.push(Math.abs(change));
    rounding = Math.max(rounding, error);
  }
  const falls = countOf(plain.changes, (change) => change < 0);
  const usual = median(sizes);
  if (gains.length < FEWEST_ROWS || falls < 0.15 * gains.length || usual < 2 * rounding) return false;
  const isNamed = mentionsAdjustment(whole.column.header) && !mentionsAdjustment(plain.column.header);
  const total = gains.reduce((a, b) => a + b);
  return median(gains.map(Math.abs)) < usual / 2 && total > (isNamed ? -rounding : Math.max(0.003, 5 * rounding));
}

/** A series for each column of a wide table, and one for each such pair. `days` are those of the sampled rows. */
export function joinReinvested(columns: Column[], days: number[], reading: Reading): Selection[] {
  const selections = new Map(columns.map((value): [Column, Selection] => [value, { name: value.header, value }]));
  if (reading.role !== "prices" || isExchangeRate(reading)) return [...selections.values()];
  const direction = days[0] > days[days.length - 1] ? -1 : 1;
  const all = columns.filter(hasNumbers).map((column) => movesOf(column, direction));
  const reach = fewOf(columns).length || 1;
  for (const [i, plain] of all.entries()) {
    const near = all.slice(Math.max(0, i - reach), i + reach + 1);
    const whole = near.find((other) => other !== plain && selections.has(other.column) && isReinvested(other, plain));
    if (!whole || reading.wanted?.includes(plain.column.header)) continue;
    const { header } = whole.column;
    const isNamed = mentionsAdjustment(header);
    const likeness = `${quoted(plain.column.header)} moves as ${quoted(header)} does, but for payouts or fees`;
    // Two tickers are two things to buy, such as two classes of one fund's shares.
    if (!isNamed && isSymbol(header) && isSymbol(plain.column.header)) {
      const message = `${likeness}. Both are read as assets. If they are one, exclude the first.`;
      reading.remarks.push({ code: "looks-like-one-asset", severity: "info", message });
      continue;
    }
    selections.delete(plain.column);
    selections.set(whole.column, { name: header, value: whole.column, close: plain.column });
    (reading.skipped ??= []).push(plain.column.header);
    const message = `${likeness}, so it is left out, and gives only the price of a share. If it is another asset, list it under universe.assets.`;
    reading.remarks.push({ code: "data-left-out", severity: isNamed ? "info" : "warning", message });
  }
  return [...selections.values()];
}
