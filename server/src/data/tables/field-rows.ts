import { groupBy, type Grid } from "../grid.js";
import type { Reading } from "../model.js";
import { areFields, fieldOf, idRank } from "../parse/fields.js";
import { areDifferentAssets } from "./column-behaviour.js";
import { hasNumbers } from "./column.js";
import type { Header } from "./header.js";
import type { Section } from "./sections.js";
import { chooseFields } from "./shapes.js";

const SAMPLED_ROWS = 200;

/** Where a column says which field each row holds (Close, Volume…), keeps the rows of the one field that is wanted. */
export function keepOneField(
  grid: Grid,
  { rows }: Section,
  header: Header,
  reading: Reading,
): { rows: number[]; header: Header } {
  const values = header.columns.filter(
    (column) => hasNumbers(column) && column.header !== "" && idRank(column.header) < 0,
  );
  const kinds = header.columns.find(
    ({ sample }) => sample.some(fieldOf) && areFields(sample) && sample.every((cell) => !/\d[.,]\d/.test(cell)),
  );
  if (!kinds || values.length !== 1) return { rows, header };
  const [value] = values;
  const byField = groupBy(rows, (row) => grid.text(row, kinds.index));
  const fields = [...byField.keys()];
  if (fields.length < 2 || !areFields(fields)) return { rows, header };
  const asColumns = [...byField].map(([field, own]) => {
    const cells = own.slice(0, SAMPLED_ROWS).map((row) => grid.text(row, value.index));
    return { ...value, header: field, cells };
  });
  if (areDifferentAssets(asColumns)) return { rows, header };
  const chosen = chooseFields(asColumns, undefined, reading).value;
  reading.notes.push(`only the rows where ${kinds.header} is ${chosen.header}`);
  const columns = header.columns.map((column) =>
    column === value ? chosen : column === kinds ? { ...kinds, header: "", cells: [], sample: [] } : column,
  );
  return { rows: byField.get(chosen.header) ?? rows, header: { ...header, columns } };
}
