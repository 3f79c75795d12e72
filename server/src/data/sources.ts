import { listOf } from "../contract/wording.js";
import { type Edit, type Finding, finding, type Fix, type KeyPath, setFix } from "../findings/finding.js";
import type { Sources, SourceSettings } from "../generated/strategy.js";
import { stemOf } from "./formats/file-names.js";
import { groupBy } from "./grid.js";
import {
  type DataSettings,
  type FileFinding,
  findingIn,
  isExchangeRate,
  isYield,
  type Role,
  ROLES,
  type Source,
  type Table,
} from "./model.js";

const MOST_REMARKS = 10;

/** Every source under `data`, in the order in which they are written, with no tables yet. */
export function listSources(data: DataSettings): Source[] {
  const from = (role: Role, written: Sources, at: KeyPath): Source[] =>
    Array.isArray(written)
      ? written.flatMap((one, i) => from(role, one, [...at, i]))
      : [{ role, at, settings: typeof written === "string" ? { file: written } : written, tables: [] }];
  const roles = Object.keys(data).flatMap((key) => ROLES.filter((role) => role === key));
  const rates = data.exchangeRates === undefined ? [] : from("prices", data.exchangeRates, ["data", "exchangeRates"]);
  const series = roles.flatMap((role) => {
    const written = data[role];
    if (written === undefined) return [];
    const isProduct = typeof written === "object" && "multiply" in written;
    return isProduct ? from(role, written.multiply, ["data", role, "multiply"]) : from(role, written, ["data", role]);
  });
  return [...series, ...rates];
}

/** Applies `name`. Files of one series each that all give it the same header go by their stems. */
export function nameTables(tables: Table[], { name }: SourceSettings): Table[] {
  if (tables.some(({ series }) => series.length !== 1)) return tables;
  const renamed = (table: Table, to: string) => ({ ...table, series: [{ ...table.series[0], name: to }] });
  if (tables.length === 1) return name === undefined ? tables : [renamed(tables[0], name)];
  const areDistinct = new Set(tables.map(({ series }) => series[0].name)).size === tables.length;
  return areDistinct ? tables : tables.map((table) => renamed(table, stemOf(table.input.label)));
}

/** What the readers remarked on, and the settings that have no effect. */
export function findingsOf(source: Source, data: DataSettings): Finding[] {
  const { role, at, settings, tables } = source;
  const unused = (key: keyof SourceSettings, reason: string) =>
    settings[key] === undefined
      ? []
      : [
          finding("setting-unused", [...at, key], `${key} has no effect: ${reason}.`, {
            fixes: [{ title: `Remove ${key}`, edits: [{ op: "remove", path: [...at, key] }] }],
          }),
        ];
  const fixesFor = ({ column, moves, encodings }: FileFinding) => {
    if (column) return [setFix(`Set column: ${column}`, [...at, "column"], column)];
    if (encodings) return encodings.map((one) => setFix(`Set encoding: ${one}`, [...at, "encoding"], one));
    return moves ? moveFix(data, source) : [];
  };
  // The files of a glob tend to have the same thing to say.
  const all = tables.flatMap(({ input, remarks }) => remarks.map((remark) => ({ input, remark })));
  const remarks = [...groupBy(all, ({ remark }) => remark.message).values()].map(([{ input, remark }, ...others]) => {
    const files = listOf([...new Set(others.map((other) => other.input.label))].filter((one) => one !== input.label));
    const message = `${remark.message}${files && ` Likewise ${files}.`}`;
    return findingIn(input, at, { ...remark, message }, fixesFor(remark));
  });
  return [
    ...remarks
      .slice(0, MOST_REMARKS)
      .map((one, i) =>
        i === MOST_REMARKS - 1 && remarks.length > MOST_REMARKS
          ? { ...one, message: `${one.message} There are ${remarks.length - MOST_REMARKS} more such remarks.` }
          : one,
      ),
    ...(role === "predictors" || isExchangeRate(source)
      ? unused("currency", "these series are taken as they are")
      : []),
    ...(isExchangeRate(source) ? [] : unused("base", "it applies to exchangeRates only")),
    ...(role === "marketCaps" ? [] : unused("timing", "it applies to marketCaps only")),
    ...(role === "returns" || isYield(source) || settings.units === "decimal"
      ? []
      : unused("units", `${role} are taken as they are`)),
    ...(tables.length > 1 || tables[0]?.series.length > 1 ? unused("name", "the source holds several series") : []),
  ];
}

/** Moves a source from `prices` to `returns`, or back. */
export function moveFix(data: DataSettings, { role, at, settings }: Source): Fix[] {
  const to = role === "prices" ? "returns" : "prices";
  const [here, there] = [data[role], data[to]];
  const isAlone = !Array.isArray(here) || here.length === 1;
  const title = `List ${settings.file} under ${to}`;
  const kept = Object.entries(settings).filter(([key]) => key !== "units");
  if (isAlone && there === undefined) {
    const units: Edit[] = settings.units ? [{ op: "remove", path: [...at, "units"] }] : [];
    return [{ title, edits: [...units, { op: "rename-key", path: ["data", role], to }] }];
  }
  const value = kept.length === 1 ? settings.file : Object.fromEntries(kept);
  const path = ["data", to];
  const add: Edit = Array.isArray(there)
    ? { op: "append", path, value }
    : { op: "set", path, value: there === undefined ? value : [there, value] };
  return [{ title, edits: [add, { op: "remove", path: isAlone ? ["data", role] : at }] }];
}
