// Headers that name both an asset and one of its fields.
import { groupBy } from "../grid.js";
import { areFields, fieldOf, isOfKind, splitBracketed, splitHeader } from "../spelling/fields.js";
import { isNumber } from "../spelling/numbers.js";
import { areApart, areOwnFields } from "./evidence.js";
import type { Column } from "./header.js";

type Split = typeof splitHeader;

const holdsValues = ({ header }: Column) => isOfKind(header, "adjusted", "close", "price", "return");

function splitBy(split: Split, column: Column): Column {
  const part = split(column.header);
  return part ? { ...column, header: part.field, owner: part.name } : column;
}

const byOwner = (columns: Column[]) =>
  groupBy(
    columns.filter(({ owner }) => owner !== undefined),
    ({ owner }) => owner,
  );

/** Close (SPY), Close (AGG). Brackets hold names only where they tell two columns of one field apart. */
function splitInBrackets(columns: Column[], valued: Column[]): Column[] | undefined {
  const parts = valued.map((column) => splitBy(splitBracketed, column));
  // Beside "Growth (US)", "Value (US)" is a name.
  const areAllSplit = parts.every(({ owner }) => owner !== undefined);
  const candidates = parts.filter(
    (part) => holdsValues(part) || (areAllSplit && isOfKind(part.header, "value", "cap")),
  );
  const alike = groupBy(candidates, ({ header }) => fieldOf(header)?.rank);
  if (![...alike.values()].some((group) => byOwner(group).size > 1)) return undefined;
  return columns.map((column) => splitBy(splitBracketed, column));
}

/** AAPL.Open, AAPL.Close, MSFT.Open… Headers such as "Small Value" and "US Mid" stay whole. */
function splitAtJoints(columns: Column[], valued: Column[]): Column[] {
  if (areFields(valued.map(({ header }) => header))) return columns;
  const groups = [...byOwner(valued.map((column) => splitBy(splitHeader, column))).values()].filter(areOwnFields);
  const parts = groups.flat();
  if (!parts.some(holdsValues) || parts.length < 0.7 * valued.length || 1.5 * groups.length > parts.length)
    return columns;
  const owners = new Set(parts.map(({ owner }) => owner));
  return columns.map((column) => {
    const part = splitBy(splitHeader, column);
    return owners.has(part.owner) || !column.sample.some(isNumber) ? part : column;
  });
}

/** Gives the columns their owners, where one row of headers names both. */
export function splitOwners(columns: Column[]): Column[] {
  const valued = columns.filter(({ sample }) => sample.some(isNumber));
  return splitInBrackets(columns, valued) ?? splitAtJoints(columns, valued);
}

/** "Small" over "Low", "Mid" and "High" heads three assets, each named by both rows. */
export function joinFalseOwners(columns: Column[]): Column[] {
  const apart = new Set([...byOwner(columns).values()].filter(areApart).flat());
  return columns.map((column) =>
    apart.has(column) ? { ...column, header: `${column.owner} ${column.header}`, owner: undefined } : column,
  );
}
