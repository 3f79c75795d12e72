import { listOf } from "../contract/wording.js";
import type { Positions } from "../data/positions/model.js";
import type { DataUse, Files } from "../data/types.js";
import { attempt, type Finding, finding, type KeyPath, refuse } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import type { History } from "../studies/history.js";
import type { Plan } from "../studies/plan.js";
import type { AttributesPlan } from "../studies/window/limit-plan.js";
import { assetsNamedIn } from "./assumptions.js";
import { Attributes } from "./attributes.js";
import { keyAt, Names } from "./names.js";
import { mayBeHeld } from "./symbols.js";

/** The series that the strategy uses as its benchmark, as cash, as factors or as regressors. */
function supportingSeries({ benchmark, cash, model, method, compare }: Strategy): Set<string> {
  const found = new Set(typeof benchmark === "string" ? [benchmark] : [benchmark?.series ?? []].flat());
  if (cash?.series !== undefined) found.add(cash.series);
  const search = (value: unknown): void => {
    if (typeof value !== "object" || value === null) return;
    for (const [key, inner] of Object.entries(value)) {
      if ((key === "regressors" || key === "factors") && Array.isArray(inner)) inner.forEach((name) => found.add(name));
      else search(inner);
    }
  };
  search([model, method, compare]);
  return found;
}

/** Every key and value within a part of the strategy. */
const entriesIn = (value: unknown): [string, unknown][] =>
  typeof value === "object" && value !== null
    ? Object.entries(value).flatMap((entry) => [entry, ...entriesIn(entry[1])])
    : [];

/** The series and periods in which a fault matters to this strategy. */
export function seriesInUse(strategy: Strategy, positions?: Positions): DataUse {
  const { universe, backtest, method, compare } = strategy;
  // Any mention counts, so that a key that is added later cannot use a series whose faults were passed over.
  const named = new Set(entriesIn({ ...strategy, data: undefined, universe: undefined }).flat());
  const [listed, excluded] = [universe?.assets && new Set(universe.assets), new Set(universe?.exclude)];
  const supporting = supportingSeries(strategy);
  const weights = typeof strategy.benchmark === "object" ? strategy.benchmark.weights : undefined;
  for (const [name] of entriesIn(weights)) supporting.add(name);
  // A table of weights may give the benchmark any series.
  const hasIndex = typeof weights === "object" && "column" in weights;
  const windows = entriesIn([method, compare]).flatMap(([key, value]) => (key === "window" ? Number(value) : []));
  const isHeld = mayBeHeld(positions?.rows ?? []);
  return {
    isAskedFor: (name) => supporting.has(name) || listed?.has(name) === true,
    isUsed: (name) =>
      hasIndex || named.has(name) || (!excluded.has(name) && (listed?.has(name) ?? true)) || isHeld(name),
    isSupporting: (name) => supporting.has(name),
    longestWindow: Math.max(0, ...windows),
    testsFrom: backtest?.expanding ? undefined : backtest?.from,
  };
}

/** The names of a list that exist, each with its place. */
function listed(list: string[], at: KeyPath, known: Names | undefined, findings: Finding[]): Map<string, KeyPath> {
  const places = new Map<string, KeyPath>();
  let faults = 0;
  list.forEach((name, position) => {
    const path = [...at, position];
    if (places.has(name)) {
      const fixes = [{ title: "Remove this one", edits: [{ op: "remove", path } as const] }];
      findings.push(finding("duplicate-name", path, `${name} is listed twice. Remove one.`, { fixes }));
    } else if (!known || known.series.has(name)) places.set(name, path);
    else if (faults++ < 50) attempt(findings, () => known.requireSeries(name, path));
  });
  return places;
}

const NO_FILES: Files = {
  find: (pattern, at) => refuse("file-not-found", at, `There is no folder in which to look for ${pattern}.`),
  open: (file, at) => refuse("file-not-found", at, `There is no file ${file}.`),
};

export function resolveUniverse(
  strategy: Strategy,
  history: History | undefined,
  findings: Finding[],
  files = NO_FILES,
) {
  const { universe = {}, assumptions } = strategy;
  const attributes = typeof universe.attributes === "string" ? { file: universe.attributes } : universe.attributes;
  const none = new Names([], new Set(), new Set(history?.predictors.keys()), {
    ...{ files, findings, attributes },
    hasBacktest: strategy.backtest !== undefined,
    portfolioColumns: new Set(),
  });
  const declared =
    history || !assumptions
      ? undefined
      : assumptions.assets
        ? listed(assumptions.assets, ["assumptions", "assets"], undefined, findings)
        : assetsNamedIn(assumptions, none);
  const series = new Set(history?.returns.keys() ?? declared?.keys() ?? universe.assets);
  const everything = none.over(series);

  const listedAt = universe.assets ? listed(universe.assets, ["universe", "assets"], everything, findings) : declared;
  const excludable = none.over([...series, ...(history?.skippedColumns ?? [])]);
  const excluded = listed(universe.exclude ?? [], ["universe", "exclude"], excludable, findings);
  const supporting = supportingSeries(strategy);
  const offered = listedAt ? [...listedAt.keys()] : [...series].filter((name) => !supporting.has(name));
  const names = none.over(
    series,
    offered.filter((name) => !excluded.has(name)),
  );
  if (names.candidates.length === 0 && findings.every(({ severity }) => severity !== "error")) {
    refuse(
      "no-assets",
      [strategy.universe ? "universe" : "data"],
      "No asset is left to hold: every series is excluded, or serves as benchmark, factor or regressor. Add series, or list them under universe.assets.",
    );
  }
  return { names, listedAt: listedAt ?? new Map<string, KeyPath>() };
}

/** Adds the groups and the attributes to `names`, whose assets by now include the kept holdings. */
export function resolveGroups({ universe = {} }: Strategy, names: Names, findings: Finding[]): void {
  const { series, assets, tables } = names;
  const source = tables.attributes;
  if (source) names.attributes = attempt(findings, () => new Attributes(names, source));
  const everything = names.over([...series, ...assets]);
  for (const [group, written] of Object.entries(universe.groups ?? {})) {
    const at = ["universe", "groups", group];
    if (series.has(group))
      findings.push(
        finding("duplicate-name", keyAt(...at), `${group} is both a group and a series. Rename the group.`),
      );
    const members = [...listed(written, at, everything, findings).keys()];
    const outside = members.filter((name) => !names.assets.has(name));
    if (outside.length > 0) {
      findings.push(
        finding(
          "outside-universe",
          keyAt(...at),
          `${listOf(outside)} in ${group} ${outside.length > 1 ? "are" : "is"} not in the universe, and ${outside.length > 1 ? "count" : "counts"} as a weight of 0.`,
        ),
      );
    }
    names.wholeGroups.set(group, members);
    names.groups.set(
      group,
      members.filter((name) => names.assets.has(name)),
    );
  }
}

/** The ways of dividing the assets, which universe.groups is if no asset is in two. Call it after all else is resolved. */
export function groupingsAndExposures(names: Names): Pick<Plan, "groupings"> & { attributes?: AttributesPlan } {
  const attributes = names.attributes?.plan();
  const members = [...names.groups.values()].flat();
  const isDivision = members.length > 0 && new Set(members).size === members.length;
  const groupings = new Map([
    ...(isDivision ? [["groups", names.groups] as const] : []),
    ...(attributes?.groupings ?? []),
  ]);
  return { groupings, attributes };
}
