// A table of results as plain data. The terminal, a hover, the report and CSV each lay out the same one.
import { amount, brief, fixed, money, percentage, quantity, roughly, signed } from "../contract/format.js";

const FORMATS = {
  percent: (value: number) => percentage(value),
  wholePercent: (value: number) => percentage(value, 0),
  finePercent: (value: number) => percentage(value, 2),
  finestPercent: (value: number) => percentage(value, 3),
  tinyPercent: (value: number) => percentage(value, 4),
  signedPercent: (value: number) => signed(percentage(value)),
  signedFinePercent: (value: number) => signed(percentage(value, 2)),
  ratio: (value: number) => fixed(value),
  /** A weighted sum of any size, from a beta to a market cap. */
  quantity: (value: number) => quantity(value),
  /** An information coefficient, which is small even where it is real. */
  correlation: (value: number) => fixed(value, 3),
  number: (value: number) => brief(value),
  count: amount,
  frequency: (value: number) => fixed(value, 1),
  money: (value: number) => money(value),
  price: (value: number) => money(value, 4),
  /** A number of shares keeps every decimal that a broker would take. */
  shares: (value: number) => value.toLocaleString("en-US", { maximumFractionDigits: 8 }),
  wealth: roughly,
  /** A chance from simulated paths is never shown as certain. */
  chance: (value: number) => (value < 0.01 ? "under 1%" : value > 0.99 ? "over 99%" : percentage(value, 0)),
  pValue: (value: number) => (value < 0.01 ? "< 0.01" : fixed(value)),
};

export type Unit = keyof typeof FORMATS;

export const formatted = (value: number | null | undefined, unit: Unit): string =>
  value == null ? "n/a" : FORMATS[unit](value);

export interface Figure {
  /** Null for a figure that was sought and does not exist. */
  value: number | null;
  unit: Unit;
  margin?: number | null;
  /** What is shown in place of the value, such as a weight that is rounded along with its portfolio. */
  text?: string;
}

/** Undefined where the column does not apply to the row. */
export type Cell = string | Figure | undefined;

export const figure = (value: number | null | undefined, unit: Unit, margin?: number | null): Figure | undefined =>
  value === undefined ? undefined : { value, unit, margin };

export function cellText(cell: Cell): string {
  if (typeof cell !== "object") return cell ?? "";
  const { value, unit, margin, text = formatted(value, unit) } = cell;
  return value !== null && margin ? `${text} ± ${formatted(margin, unit).replace("+", "")}` : text;
}

/** At the start of a row's name, it stands for the name above. */
export const DITTO = "…";

export interface Table {
  /** Titles are in lower case, but for names. The first column names the rows. */
  columns: { title: string; isNumeric: boolean }[];
  rows: Cell[][];
}

export interface Section extends Table {
  id: string;
  title: string;
  /** What a reader needs in order to read the table. */
  sentences: string[];
}

export type Column<Row> = [title: string, cell: (row: Row) => Cell | false | null];

/** A column with nothing in it is left out, so a feature takes no room until it is used. */
export function tabulate<Row>(rows: readonly Row[], wanted: (Column<Row> | false | undefined)[]): Table {
  const columns = wanted
    .filter((column) => column !== false && column !== undefined)
    .map(([title, cell]) => ({ title, cells: rows.map((row) => cell(row) || undefined) }))
    .filter(({ cells }) => cells.some(Boolean));
  return {
    columns: columns.map(({ title, cells }) => ({ title, isNumeric: cells.some((cell) => typeof cell === "object") })),
    rows: rows.map((_, row) => columns.map(({ cells }) => cells[row])),
  };
}

export type Sentence = string | false | null | undefined;

/** Those of the sentences that apply. */
export const said = (...all: Sentence[]): string[] => all.filter((one): one is string => Boolean(one));

/** There is no section without rows. */
export const section = (id: string, title: string, table: Table, ...sentences: Sentence[]): Section | undefined =>
  table.rows.length > 0 ? { id, title, ...table, sentences: said(...sentences) } : undefined;

/** The table as it reads, the header first. */
export const textRows = ({ columns, rows }: Table): string[][] => [
  columns.map(({ title }) => title),
  ...rows.map((row) => row.map(cellText)),
];

export const figureText = (value: number | null, unit: Unit, margin?: number | null): string =>
  cellText({ value, unit, margin });
