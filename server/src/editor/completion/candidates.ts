// The names that fit a place: from the strategy itself, its data, its tables and its last results.
import { CASH, listOf } from "../../contract/wording.js";
import type { KeyPath } from "../../findings/finding.js";
import { isRecord, valueAt } from "../../strategy/syntax/schema.js";
import { type Analysis, pathIs } from "../analysis.js";
import { sourceAt } from "../hover/data.js";
import { definitionsOf, mentionsOf } from "../sites.js";
import { attributesOf, tableAt, type TableColumn } from "../tables.js";
import type { Completion } from "./item.js";

export interface Candidate extends Pick<Completion, "kind" | "detail"> {
  name: string;
  /** The word that tells it from others of its name in an expression, as in asset(Energy). */
  qualifier?: string;
}

const candidates = (names: string[], kind: Candidate["kind"], detail: string, qualifier = detail): Candidate[] =>
  names.map((name) => ({ name, kind, detail, qualifier }));

const namesOf = (entries: { name: string }[] = []) => entries.map(({ name }) => name);

const keysIn = (value: unknown) => (isRecord(value) ? Object.keys(value) : []);

function inData({ catalog }: Analysis, wanted: "returns" | "predictor"): string[] {
  const rates = new Set(catalog?.sources.flatMap(({ path, series }) => (path[1] === "exchangeRates" ? series : [])));
  return namesOf(catalog?.series.filter(({ kind, name }) => kind === wanted && !rates.has(name)));
}

const assumedInTable = (analysis: Analysis) => namesOf(tableAt(analysis, ["assumptions", "mean"])?.rows);

/** Without data or a list of assets, the table of means says which assets there are. */
function seriesOf(analysis: Analysis): string[] {
  const series = [...namesOf(definitionsOf(analysis.document, "asset")), ...inData(analysis, "returns")];
  return series.length > 0 ? series : assumedInTable(analysis);
}

function assetsOf(analysis: Analysis): Candidate[] {
  const listed = (key: string) =>
    namesOf(mentionsOf(analysis.document).filter(({ site }) => pathIs(site.path, "universe", key, "*")));
  const [universe, excluded] = [listed("assets"), new Set<unknown>(listed("exclude"))];
  if (universe.length === 0) excluded.add(valueAt(analysis.document.value, ["cash", "series"]));
  const eligible = (universe.length > 0 ? universe : seriesOf(analysis)).filter((name) => !excluded.has(name));
  return candidates(eligible, "series", "asset");
}

const attributes = (analysis: Analysis, wanted: "text" | "number") =>
  attributesOf(analysis)?.columns.filter(({ kind }) => kind === wanted) ?? [];

const FEW_VALUES = 20;

/** Leaves out a column that tells the rows apart, such as the companies' full names. */
function groupingColumns(analysis: Analysis): TableColumn[] {
  const most = Math.max(FEW_VALUES, (attributesOf(analysis)?.rows.length ?? 0) / 2);
  return attributes(analysis, "text").filter(({ values }) => values.length <= most);
}

const groupsAndAssetsOf = (analysis: Analysis): Candidate[] => [
  ...candidates(namesOf(definitionsOf(analysis.document, "group")), "group", "group"),
  ...groupingColumns(analysis).flatMap(({ name, values }) => candidates(values, "group", name)),
  ...assetsOf(analysis),
];

/** By the name of the schema's definition. */
const BY_ROLE: Record<string, ((analysis: Analysis) => Candidate[]) | undefined> = {
  seriesName: (analysis) => candidates(seriesOf(analysis), "series", "series"),
  regressorName: (analysis) => [
    ...candidates(["benchmark"], "word", "the benchmark's return"),
    ...candidates(inData(analysis, "predictor"), "series", "predictor"),
    ...candidates(seriesOf(analysis), "series", "series"),
  ],
  assetName: assetsOf,
  assetOrGroupName: groupsAndAssetsOf,
  view: groupsAndAssetsOf,
  linearConstraint: (analysis) => [
    ...candidates(namesOf(attributes(analysis, "number")), "column", "exposure", "column"),
    ...groupsAndAssetsOf(analysis),
  ],
  attributeName: (analysis) =>
    attributes(analysis, "text").map(({ name, values }) => ({ name, kind: "column", detail: listOf(values, 3) })),
  signalName: ({ document }) => candidates(keysIn(valueAt(document.value, ["signals"])), "series", "signal"),
  period: ({ catalog }) =>
    (catalog?.sources ?? []).flatMap(({ file, from, to }) =>
      from && to
        ? [...candidates([from], "word", `start of ${file}`), ...candidates([to], "word", `end of ${file}`)]
        : [],
    ),
};

const namesFor = (analysis: Analysis, role: string | undefined) => BY_ROLE[role ?? ""]?.(analysis) ?? [];

/** What is held: as written, or as the last run found it in the broker's file. */
function heldNames({ document, results }: Analysis): Candidate[] {
  const written = mentionsOf(document).filter(({ site }) => site.path[0] === "holdings" && site.keyRole);
  const found = results?.optimize?.trades?.trades.filter(({ heldWeight }) => heldWeight !== 0) ?? [];
  return candidates([...namesOf(written), ...found.map(({ asset }) => asset)], "series", "holding");
}

/** The calendar years that the data reaches into, the latest first. */
function yearsOf({ catalog }: Analysis): Candidate[] {
  const ends = (catalog?.sources ?? []).flatMap(({ from, to }) => [from, to]);
  const years = ends.flatMap((end) => /^\d{4}(?=-)/.exec(end ?? "") ?? []).map(Number);
  const last = years.reduce((a, b) => Math.max(a, b), 0);
  const first = years.reduce((a, b) => Math.min(a, b), Infinity);
  const all = Array.from({ length: Math.max(0, last - first + 1) }, (_, i) => String(last - i));
  return candidates(all, "word", "year");
}

/** The sheets, sections or columns of the file that is named beside `key`. */
function partsOfFile(analysis: Analysis, path: KeyPath, key: "sheet" | "section" | "column"): Candidate[] {
  const table = tableAt(analysis, path);
  if (!table) return candidates(sourceAt(analysis, path)?.[`${key}s`] ?? [], "word", key);
  if (key !== "column") return candidates(table.sheets, "word", key);
  return candidates(namesOf(table.columns.filter(({ kind }) => kind === "number")), "column", table.file);
}

/** For the value at `path`, which may have any of these roles. */
export function valueCandidates(analysis: Analysis, path: KeyPath, roles: string[]): Candidate[] {
  const key = path.at(-1);
  const isListOf = (...steps: string[]) => pathIs(path, ...steps, "*");
  if (isListOf("universe", "groups", "*")) return assetsOf(analysis);
  if (isListOf("holdings", "keep") || isListOf("holdings", "noSell")) return heldNames(analysis);
  if (isListOf("holdings", "tax", "accounts"))
    return candidates(keysIn(analysis.results?.optimize?.trades?.accounts), "word", "account");
  if (isListOf("assumptions", "assets")) return candidates(assumedInTable(analysis), "series", "asset");
  if (pathIs(path, "stress", "*")) return yearsOf(analysis);
  const parts =
    key === "sheet" || key === "section" || key === "column" ? partsOfFile(analysis, path.slice(0, -1), key) : [];
  return [...parts, ...roles.flatMap((role) => namesFor(analysis, role))];
}

/** For a key of the map by name at `path`. */
export function keyCandidates(analysis: Analysis, path: KeyPath, role: string | undefined): Candidate[] {
  const isMix = role && path.at(-1) === "weights" && (path[0] === "method" || path[0] === "compare");
  if (isMix && valueAt(analysis.document.value, ["cash"]) !== undefined)
    return [...assetsOf(analysis), ...candidates([CASH], "word", "as the cash section says")];
  if (!pathIs(path, "holdings", "names")) return namesFor(analysis, role);
  // Only a holding that matches no series needs another name.
  const series = new Set(seriesOf(analysis));
  return heldNames(analysis).filter(({ name }) => !series.has(name));
}
