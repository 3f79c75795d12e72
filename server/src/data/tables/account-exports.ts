// A broker's list of trades or of positions has dates, names and prices too, but is no history of prices.
import { spacingOf } from "../calendar.js";
import { best, countOf, fold, type Grid, spread } from "../grid.js";
import { isTraded, type Reading, refuseFile } from "../model.js";
import { DAY_FIRST, isDate, MONTH_FIRST, readDate } from "../parse/dates.js";
import { idRank, isDateWord, isOfKind, isTickerWord } from "../parse/fields.js";
import { isGap, isNumber } from "../parse/numbers.js";
import { isProduct, knownNumbersIn } from "./column-behaviour.js";
import { headOf, isTextDate } from "./layout.js";

type Sampled = { header: string; cells: string[]; index: number };

const MOST_COLUMNS = 100;
const MOST_MULTIPLIED = 8;
const QUANTITY =
  /^(qty|quantity|(noof|numberof)?(shares|units)(held)?$|filled|position$|anzahl|stuck|stueck|menge|nominal$|bestand|quantit[ea]|cantidad|titulos|quantidade|aantal|antal|ilosc|количество|数量|株数|保有数量|成交数量|수량)/;
const CHARGE =
  /^(comm(ission)?s?$|commission|ibcomm|fees?|order|tradeid|gebuhr|provision|courtage|frais|comision|corretagem|手数料|手续费)/;
const SIDE =
  /^(you)?(buy|sell|bought|sold|bot$|sld$|[bs]$|purchase|sale$|(market|limit)(buy|sell)|(ver)?kauf|achat|vente|compra|vent?da|venta|acquisto|vendita|(aan|ver)?koop|kop$|salj|kupno|sprzedaz|покупка|продажа|.{0,4}[買売买卖]|매[수도])/;

const mostly = ({ cells }: Sampled, test: (cell: string) => boolean) => {
  const filled = cells.filter((cell) => !isGap(cell));
  return filled.length > 0 && 2 * countOf(filled, test) >= filled.length;
};

/** Prices come at regular steps. Trades do not, whichever way their dates are read. */
function areUneven({ cells }: Sampled): boolean {
  return [DAY_FIRST, MONTH_FIRST].every((format) => {
    const spacing = spacingOf(cells.flatMap((cell) => readDate(cell, format)?.time ?? []).sort((a, b) => a - b));
    return !spacing || (spacing.gaps >= 3 && spacing.misfits > 0.3 * spacing.gaps);
  });
}

/** A history sorted by name keeps to each name for many rows. */
const changesName = ({ cells }: Sampled) =>
  3 * countOf([...cells.keys()], (i) => cells[i] !== cells[i - 1]) > cells.length;

function kindOf(columns: Sampled[], grid: Grid): "trades" | "positions" | undefined {
  const isQuantity = ({ header }: Sampled) => QUANTITY.test(fold(header));
  const hasWords = ({ cells }: Sampled) => cells.slice(0, 10).some((cell) => /\p{L}/u.test(cell));
  if (!columns.some((column) => isQuantity(column) || hasWords(column))) return undefined;
  const numeric = columns.filter((column) => mostly(column, isNumber));
  const dated = columns.filter((column) =>
    mostly(column, (cell) => isTextDate(cell) || (/^(19|20)\d{4,6}$/.test(cell) && isDate(cell))),
  );
  const texts = columns.filter(
    (column) => !numeric.includes(column) && !dated.includes(column) && mostly(column, Boolean),
  );
  const quantity = numeric.find(isQuantity);
  // Beside a bar's quotes, a product is the day's turnover.
  const hasBars = countOf(columns, ({ header }) => isOfKind(header, "quote")) > 1;
  const few = numeric.length <= MOST_MULTIPLIED && !hasBars && texts.length > 0 ? numeric : [];
  const hasAmount = () =>
    few.some((a, i) => few.slice(i + 1).some((b) => few.some((c) => c !== a && c !== b && isProduct(a, b, c, 0.02))));
  // B and S are tickers too, so letters count only under a header that says what they are.
  const isSide = (cell: string, { header }: Sampled) =>
    SIDE.test(fold(cell)) && (cell.length > 1 || /^(side|b\/s|buy.?sell|action)$/i.test(header));
  const hasSides = texts.some((column) => idRank(column.header) < 0 && mostly(column, (cell) => isSide(cell, column)));
  if (hasSides && dated.length > 0 && (quantity || hasAmount() || areUneven(dated[0]))) return "trades";
  const listsTickers = (column: Sampled) =>
    isTickerWord(column.header) && new Set(column.cells).size === column.cells.length;
  const isList = dated.length === 0 && !columns.some(({ header }) => isDateWord(header)) && texts.some(listsTickers);
  if (!quantity && !isList && !hasAmount()) return undefined;

  // The first rows of a long table may all have one date, so the whole file is sampled.
  const rows = spread(
    new Int32Array(grid.length).map((_, row) => row),
    200,
  );
  const dates = dated.find(({ index }) => new Set(rows.map((row) => grid.text(row, index)).filter(isDate)).size > 1);
  if (!dates) {
    const isNames = (column: Sampled) => mostly(column, (cell) => !/^\D{0,7}\d+$/.test(cell) || cell.length > 9);
    const hasOtherDates = numeric.some((column) => column.index < 3 && column !== quantity && mostly(column, isDate));
    return texts.some(isNames) && !hasOtherDates ? "positions" : undefined;
  }
  if (columns.some(({ header }) => isOfKind(header, "adjusted", "close", "return"))) return undefined;
  const hasCharges = columns.some(({ header }) => CHARGE.test(fold(header)));
  const isSigned = quantity !== undefined && knownNumbersIn(quantity).some((value) => value < 0);
  // A history has a row for nearly every name on nearly every date.
  const names = best(texts, ({ cells }) => new Set(cells).size);
  const isSparse = names && dates.cells.length < 0.5 * new Set(dates.cells).size * new Set(names.cells).size;
  const isDealt = quantity && (hasCharges || (isSparse && (isSigned || changesName(names))));
  return isDealt || areUneven(dates) ? "trades" : undefined;
}

/** Refuses such a file under prices or returns. If `column` is set, the user has looked at it, and is only warned. */
export function checkNotAccount(grid: Grid, reading: Reading): void {
  if (!isTraded(reading)) return;
  const head = headOf(grid);
  const firstWith = (numbers: number) => head.findIndex(({ cells }) => countOf(cells, isNumber) >= numbers);
  const start = firstWith(2) >= 0 ? firstWith(2) : firstWith(1);
  const header = head[start - 1];
  if (!header || header.cells.length > MOST_COLUMNS) return;
  const body = head.slice(start).filter(({ cells }) => cells.some(isNumber));
  const columns = header.cells.map((text, index) => ({
    header: text,
    index,
    cells: body.map(({ cells }) => cells[index] ?? ""),
  }));
  const kind = kindOf(columns, grid);
  if (!kind) return;
  const what = {
    trades: "a list of trades or other transactions, whose prices cover only the days on which you dealt",
    positions: "a list of positions on one day. What you hold belongs under holdings.file",
  }[kind];
  const message = `this is no history of prices, but ${what}. Download each asset's prices, and list those here.`;
  const line = grid.line(header.index);
  if (reading.settings.column === undefined) refuseFile(reading, "not-a-history", message, { line });
  reading.remarks.push({ code: "not-a-history", severity: "warning", line, message });
}
