import { countOf } from "../grid.js";
import { isNumber } from "../parse/numbers.js";

/** A column of a table, with what its header says and a sample of its cells. */
export interface Column {
  index: number;
  /** The column of its dates or labels. */
  key?: number;
  /** What `column` calls it. Empty where the header has no cell for it. */
  header: string;
  /** Whose values it holds, where `header` only says what they are. */
  asset?: string;
  /** The row that names it. */
  namedIn?: number;
  /** Its cell in a row of units, where that states a scale. */
  unit?: string;
  /** Its cell in a row of currencies above the data. */
  currency?: string;
  /** The cells over its header, where that takes several rows. */
  above?: string;
  /** Its cells in an even sample of the rows. */
  cells: string[];
  /** The same without the gaps. */
  sample: string[];
}

/** All that the header says of a column's values. */
export const captionOf = ({ header, unit }: Column): string => (unit ? `${header} (${unit})` : header);

export const hasNumbers = (column: Column): boolean => column.sample.some(isNumber);

const MOST_COMPARED = 24;

/** The columns of numbers, if they are few enough to compare each with each other. Otherwise none. */
export const fewOf = (columns: Column[]) =>
  countOf(columns, hasNumbers) <= MOST_COMPARED ? columns.filter(hasNumbers) : [];
