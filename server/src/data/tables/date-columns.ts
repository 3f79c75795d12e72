import { fold, textOf, type Grid } from "../grid.js";
import { isDate } from "../parse/dates.js";
import { headOf, isTextDate } from "./layout.js";

const HEADER_ROWS = 30;
const YEAR = /^(year|yr|yyyy|jahr|annee|ano|anno|jaar|rok)$/;
const MONTH = /^(month|mo|mm|monat|mois|mes|mese|maand|miesiac)$/;
const DAY = /^(day|dd|tag|jour|dia|giorno|dag|dzien)$/;
const QUARTER = /^(quarter|qtr|quartal|trimestre)$/;
const TIME = /^(time|zeit|uhrzeit|heure|hora)$/;

const isYear = (text: string) => /^(1[6-9]|2[01])\d\d$/.test(text);

/** A view in which the columns `parts` give way to one date, in the place of the first. */
function withDate(grid: Grid, header: number, parts: number[], join: (texts: string[]) => string | undefined): Grid {
  const row = (index: number) => {
    const cells = [...grid.row(index)];
    const date = index === header ? "Date" : index > header && join(parts.map((c) => textOf(cells[c])));
    if (date) parts.forEach((c, i) => (cells[c] = i === 0 ? date : ""));
    return cells;
  };
  return { ...grid, row, text: (index, column) => textOf(row(index)[column]) };
}

/** Joins year, month and day, or date and time, that have columns of their own. Undefined if there are none. */
export function joinDateColumns(grid: Grid): Grid | undefined {
  const head = headOf(grid);
  for (const [position, { index, cells }] of head.slice(0, HEADER_ROWS).entries()) {
    const words = cells.slice(0, 12).map(fold);
    const find = (word: RegExp) => words.findIndex((header) => word.test(header));
    const [year, month, day, quarter, time] = [YEAR, MONTH, DAY, QUARTER, TIME].map(find);
    const below = head[position + 1]?.cells ?? [];
    if (time > 0 && isDate(below[time - 1] ?? "") && /^(\d\d?:\d\d|\d{6}$)/.test(below[time] ?? ""))
      return withDate(grid, index, [time - 1, time], ([date, clock]) =>
        isDate(date) ? `${date} ${clock.replace(/^(\d\d)(\d\d)(\d\d)$/, "$1:$2:$3")}`.trim() : undefined,
      );
    if (year < 0 || below.some(isTextDate) || find(/^date$/) >= 0) continue;
    if (month >= 0)
      return withDate(grid, index, day < 0 ? [year, month] : [year, month, day], (texts) =>
        isYear(texts[0]) ? texts.join("-") : undefined,
      );
    if (quarter >= 0)
      return withDate(grid, index, [year, quarter], ([y, q]) =>
        isYear(y) ? `${y}-Q${q.replace(/q/i, "")}` : undefined,
      );
  }
  return undefined;
}
