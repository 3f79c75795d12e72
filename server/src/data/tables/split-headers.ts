// Headers that name both an asset and one of its fields.
import { groupBy } from "../grid.js";
import { areFields, fieldOf, isOfKind, splitBracketed, splitHeader } from "../parse/fields.js";
import { areDifferentAssets, areOwnFields } from "./column-behaviour.js";
import { hasNumbers, type Column } from "./column.js";

type Split = typeof splitHeader;

const holdsValues = ({ header }: Column) => isOfKind(header, "adjusted", "close", "price", "return");

function splitBy(split: Split, column: Column): Column {
  const part = split(column.header);
  return part ? { ...column, header: part.field, asset: part.name } : column;
}

const byAsset = (columns: Column[]) =>
  groupBy(
    columns.filter(({ asset }) => asset !== undefined),
    ({ asset }) => asset,
  );

/** Close (SPY), Close (AGG). Brackets hold names only where they tell two columns of one field apart. */
function splitInBrackets(columns: Column[], valued: Column[]): Column[] | undefined {
  const parts = valued.map((column) => splitBy(splitBracketed, column));
  // Beside "Growth (US)", "Value (US)" is a name.
  const areAllSplit = parts.every(({ asset }) => asset !== undefined);
  const candidates = parts.filter(
    (part) => holdsValues(part) || (areAllSplit && isOfKind(part.header, "value", "cap")),
  );
  const alike = groupBy(candidates, ({ header }) => fieldOf(header)?.rank);
  if (![...alike.values()].some((group) => byAsset(group).size > 1)) return undefined;
  return columns.map((column) => splitBy(splitBracketed, column));
}

/** AAPL.Open, AAPL.Close, MSFT.Open… Headers such as "Small Value" and "US Mid" stay whole. */
function splitAtJoints(columns: Column[], valued: Column[]): Column[] {
  if (areFields(valued.map(({ header }) => header))) return columns;
  const groups = [...byAsset(valued.map((column) => splitBy(splitHeader, column))).values()].filter(areOwnFields);
  const parts = groups.flat();
  if (!parts.some(holdsValues) || parts.length < 0.7 * valued.length || 1.5 * groups.length > parts.length)
    return columns;
  const assets = new Set(parts.map(({ asset }) => asset));
  return columns.map((column) => {
    const part = splitBy(splitHeader, column);
    return assets.has(part.asset) || !hasNumbers(column) ? part : column;
  });
}

/** Splits each header into an asset and a field, where one row of headers names both. */
export function splitAssetNames(columns: Column[]): Column[] {
  const valued = columns.filter(hasNumbers);
  return splitInBrackets(columns, valued) ?? splitAtJoints(columns, valued);
}

/** "Small" over "Low", "Mid" and "High" heads three assets, each named by both rows. */
export function joinAssetNames(columns: Column[]): Column[] {
  const apart = new Set([...byAsset(columns).values()].filter(areDifferentAssets).flat());
  return columns.map((column) =>
    apart.has(column) ? { ...column, header: `${column.asset} ${column.header}`, asset: undefined } : column,
  );
}
