// What the user states about the returns beside `assumptions`: a prior, and Black–Litterman's views.
import { count, percent } from "../contract/wording.js";
import { attempt, type Finding, type KeyPath, refuse, setFix } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import { sum } from "../numerics/dense.js";
import type { BeliefsPlan, BenchmarkPlan, PriorPlan, ViewPlan } from "../studies/plan.js";
import { indexIn, isTableColumn } from "./columns.js";
import { parseComparisons, spanFix, VIEW_FORM } from "./comparison.js";
import { fraction, likelyPercentage } from "./fraction.js";
import type { Names } from "./names.js";
import { matrixFrom, mixFrom, totalOf, vectorFrom } from "./tables.js";

type Views = NonNullable<Strategy["blackLitterman"]>;

export function resolvePrior({ prior = {} }: Strategy, names: Names, k: number, findings: Finding[]): PriorPlan {
  const { candidates } = names;
  const { kappa, n0, units, nu = "empirical", psi = "empirical" } = prior;
  const inPercent = units === "percent";
  const expected = { suspectFrom: 1, inPercent, unitsAt: ["prior", "units"] };
  const m = candidates.length;
  attempt(findings, () => {
    if (psi === "empirical" || (n0 !== undefined && n0 > m + 1)) return;
    const at = ["prior", "n0"];
    const message = `With ${count(m, "asset")}, n0 must be ${n0 === undefined ? "given with psi, and " : ""}more than ${m + 1}: the prior's mean covariance is psi / (n0 − ${m + 1}).`;
    refuse(n0 === undefined ? "missing-setting" : "out-of-range", at, message, {
      fixes: [setFix(`Set n0 to ${m + 2}`, at, m + 2)],
    });
  });
  const means =
    nu === "empirical"
      ? undefined
      : attempt(findings, () => vectorFrom(nu, candidates, ["prior", "nu"], expected, names));
  const scale =
    psi === "empirical" ? undefined : attempt(findings, () => matrixFrom(psi, candidates, ["prior", "psi"], true));
  return {
    assets: candidates,
    kappa,
    n0,
    nu: means?.map((mean) => mean / k),
    psi: scale?.map((entry) => entry / (inPercent ? 1e4 * k : k)),
  };
}

function doubtOf(entry: NonNullable<Views["views"]>[number], at: KeyPath, k: number): ViewPlan["doubt"] {
  const { confidence, uncertainty } = typeof entry === "string" ? ({} as Exclude<typeof entry, string>) : entry;
  if (uncertainty === undefined)
    return {
      confidence: fraction(confidence ?? 0.5, [...at, "confidence"], { suspectFrom: 1.000001, least: 1e-6, most: 1 }),
    };
  if (confidence !== undefined)
    refuse("incompatible-settings", [...at, "uncertainty"], "Give a view either confidence or uncertainty.");
  // Ω scales as Σ does, so that a view weighs the same against τΣ at every frequency.
  return { variance: fraction(uncertainty, [...at, "uncertainty"], { suspectFrom: 1, least: 0 }) ** 2 / k };
}

function resolveView(entry: NonNullable<Views["views"]>[number], position: number, names: Names, k: number): ViewPlan {
  const at = ["blackLitterman", "views", position];
  const [text, path] = typeof entry === "string" ? [entry, at] : [entry.view, [...at, "view"]];
  const [{ terms, sense, constant, bare }, ...more] = parseComparisons(text, path, names.isKnown, true);
  if (sense !== "=" || more.length > 0) refuse("expression-syntax", path, VIEW_FORM);
  if (bare && Math.abs(constant) >= 1) {
    refuse("likely-percentage", { path, span: bare.span }, likelyPercentage(bare.text), {
      fixes: [spanFix(path, bare.span, `${bare.text}%`)],
    });
  }
  if (Math.abs(constant) > 1000)
    refuse("out-of-range", path, `A return of ${percent(constant)} a year is too large. Check its units.`);
  const resolved = terms.map(({ name, qualifier, coefficient, span }) => ({
    name,
    coefficient,
    members: names.members(name, { path, span }, qualifier),
  }));
  const net = (name: string, qualifier?: string) =>
    sum(terms.map((term) => (term.name === name && term.qualifier === qualifier ? term.coefficient : 0)));
  if (terms.every(({ name, qualifier }) => net(name, qualifier) === 0))
    refuse("expression-syntax", path, "The names in this view cancel out. Compare different assets.");
  return { at, text, terms: resolved, value: constant / k, doubt: doubtOf(entry, at, k) };
}

export function resolveBeliefs(
  section: Views,
  names: Names,
  benchmark: BenchmarkPlan,
  k: number,
  findings: Finding[],
): BeliefsPlan {
  const { equilibrium: written, riskAversion = 1.2, tau = 0.05, views = [] } = section;
  const at = ["blackLitterman", "equilibrium"];
  const ofBenchmark = benchmark.kind === "weights" ? benchmark.weights : undefined;
  const isWithin = typeof ofBenchmark !== "object" || [...ofBenchmark.keys()].every((name) => names.assets.has(name));
  const weightsOf = (map: Parameters<typeof mixFrom>[0]) => {
    if (isTableColumn(map, names)) return indexIn(map, at, names, names.assets);
    const weights = mixFrom(map, at, names);
    totalOf(weights, at, "used as they are", findings);
    return weights;
  };
  const given = typeof written === "object" ? weightsOf(written) : written;
  return {
    equilibrium: given ?? (isWithin ? ofBenchmark : undefined) ?? "market-cap",
    riskAversion,
    tau,
    views: views.flatMap((entry, position) => attempt(findings, () => resolveView(entry, position, names, k)) ?? []),
  };
}
