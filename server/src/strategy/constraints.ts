// constraints and costs.
import { CASH, listOf } from "../contract/wording.js";
import { attempt, type Finding, finding, type KeyPath } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import { type ConstraintPlan, type MandatePlan, type Weights } from "../studies/plan.js";
import { figuresIn, isTableColumn, knownIn, requireAll } from "./columns.js";
import { type Expected, fraction } from "./fraction.js";
import { activeLimit, eachLimits, linearLimits } from "./linear.js";
import { keyAt, type Names } from "./names.js";

function bound(
  kind: "min" | "max",
  written: number | string,
  at: KeyPath,
  suspectFrom: number,
  asset?: string,
): ConstraintPlan {
  const limit = written === "none" ? (kind === "min" ? -Infinity : Infinity) : fraction(written, at, { suspectFrom });
  return { kind, at, limit, asset, text: `${asset === undefined ? "" : `${asset} `}${kind}: ${written}` };
}

function cashLimits({ cash }: Strategy): ConstraintPlan[] {
  if (!cash) return [];
  return (["min", "max"] as const).map((kind) => {
    const written = cash[kind] ?? (kind === "min" ? 0 : "100%");
    const limit = bound(kind, written, ["cash", kind], kind === "min" ? 10 : 3, CASH);
    return cash[kind] === undefined ? { ...limit, text: `${limit.text}, the default`, implied: true } : limit;
  });
}

/** `own` are those of the method at `methodAt`, which replace the top level's key by key. */
export function resolveConstraints(
  strategy: Strategy,
  names: Names,
  findings: Finding[],
  own: NonNullable<Strategy["constraints"]> = {},
  methodAt: KeyPath = [],
): Pick<MandatePlan, "constraints" | "budget"> {
  const constraints = { ...strategy.constraints, ...own };
  const resolved: ConstraintPlan[] = [];
  const add = (resolve: () => ConstraintPlan | ConstraintPlan[]) =>
    resolved.push(...[attempt(findings, resolve) ?? []].flat());
  const at = (...path: KeyPath) => [...(path[0] in own ? methodAt : []), "constraints", ...path];
  const { min, max, assets = {}, each = {}, maxActive, maxAssets } = constraints;
  const isShort = (least: number | string | undefined) => least === "none" || String(least).startsWith("-");
  const allowsShorts = isShort(min) || Object.values(assets).some((limits) => isShort(limits.min));
  // Without short sales or borrowing no weight passes 100%, so anything larger is a percentage.
  const suspectFrom = allowsShorts || isShort(strategy.cash?.min) ? 3 : 1.000001;

  add(() =>
    min === undefined
      ? { kind: "min", at: at("min"), limit: 0, text: "min: 0, the default", implied: true }
      : bound("min", min, at("min"), 2),
  );
  if (max !== undefined) add(() => bound("max", max, at("max"), suspectFrom));
  for (const [asset, limits] of Object.entries(assets)) {
    if (attempt(findings, () => names.requireAsset(asset, keyAt(...at("assets", asset)))) === undefined) continue;
    for (const kind of ["min", "max"] as const) {
      const written = limits[kind];
      if (written !== undefined) add(() => bound(kind, written, at("assets", asset, kind), suspectFrom, asset));
    }
  }
  constraints.linear?.forEach((text, position) =>
    add(() => linearLimits(text, at("linear", position), names, suspectFrom)),
  );
  if (maxActive !== undefined) add(() => activeLimit(maxActive, at("maxActive"), names));
  for (const [header, limits] of Object.entries(each))
    add(() => eachLimits(header, limits, at("each", header), names, suspectFrom));

  const wholes = {
    maxGross: { suspectFrom: 20, least: 0 },
    maxTurnover: { suspectFrom: allowsShorts ? 5 : 2.000001, least: 0 },
    maxVolatility: { suspectFrom: 1, least: 0 },
    maxTrackingError: { suspectFrom: 1, least: 0 },
    maxCvar: { suspectFrom: 1, least: 0 },
    minPosition: { suspectFrom: 1, least: 0, most: 1 },
  } satisfies Record<string, Expected>;
  for (const kind of Object.keys(wholes) as (keyof typeof wholes)[]) {
    const written = constraints[kind];
    if (written !== undefined)
      add(() => ({
        kind,
        at: at(kind),
        text: `${kind}: ${written}`,
        limit: fraction(written, at(kind), wholes[kind]),
      }));
  }
  if (maxAssets !== undefined)
    resolved.push({ kind: "maxAssets", at: at("maxAssets"), text: `maxAssets: ${maxAssets}`, limit: maxAssets });
  add(() => cashLimits(strategy));
  const budget = attempt(findings, () =>
    fraction(constraints.budget ?? 1, at("budget"), { suspectFrom: 5, least: -10, most: 10 }),
  );
  return { constraints: resolved, budget: budget ?? 1 };
}

/** What trading costs, of the value traded; or with `fees`, what holding costs in a year. */
export function resolveCosts(
  { costs }: Strategy,
  names: Names,
  held: Set<string>,
  findings: Finding[],
  key: "trading" | "fees" = "trading",
): MandatePlan["costs"] {
  const written = costs?.[key];
  if (written === undefined) return undefined;
  const at = ["costs", key];
  const expected = { suspectFrom: 0.1, least: 0, most: 0.5 };
  const rate = (figure: number | string | undefined, ...key: KeyPath) =>
    fraction(figure ?? 0, [...at, ...key], expected);
  if (typeof written !== "object") return { byAsset: new Map(), otherwise: rate(written) };
  const warnOfUnlisted = (byAsset: Weights, remedy: string) => {
    const unlisted = [...new Set([...names.candidates, ...held])].filter((asset) => !byAsset.has(asset));
    const [noun, verb] = key === "fees" ? ["fee", "holding"] : ["cost", "trading"];
    const message = `No ${noun} is given for ${listOf(unlisted)}, so ${verb} there counts as free. ${remedy}`;
    if (unlisted.length > 0) findings.push(finding("missing-setting", at, message, { severity: "warning" }));
  };
  if (isTableColumn(written, names)) {
    const column = figuresIn(written, at, names, expected);
    requireAll(column, names.candidates, names);
    const byAsset = knownIn(column, new Set([...names.series, ...held]));
    warnOfUnlisted(byAsset, `Add a row to ${column.table.label}.`);
    return { byAsset, otherwise: 0 };
  }

  const entries = Object.entries(written).flatMap(([name, figure]): [string, number][] =>
    name === "default" ? [] : [[name, rate(figure, name)]],
  );
  // What is held outside the universe has a cost of sale too.
  const isOutside = ([name]: [string, number]) =>
    !names.assets.has(name) && !names.isGroup(name) && (held.has(name) || names.series.has(name));
  const byAsset = new Map([
    ...names.byAsset(
      entries.filter((entry) => !isOutside(entry)),
      at,
      (a, b) => a === b,
    ),
    ...entries.filter(isOutside),
  ]);
  if (written.default === undefined) warnOfUnlisted(byAsset, "Add a default.");
  return { byAsset, otherwise: rate(written.default, "default") };
}
