// What the user states about the returns: assumptions, a prior, and Black–Litterman's views.
import { count, percent } from "../contract/wording.js";
import { attempt, type Finding, type KeyPath, refuse, setFix } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import { pick, submatrix, tabulate, tabulateMatrix, type Vector } from "../numerics/dense.js";
import type { BeliefsPlan, BenchmarkPlan, PriorPlan, Universe, ViewPlan } from "../studies/plan.js";
import { parseComparisons, spanFix, VIEW_FORM } from "./comparison.js";
import { fraction, likelyPercentage } from "./fraction.js";
import { Names } from "./names.js";
import { matrixFrom, totalOf, vectorFrom, weightsFrom } from "./tables.js";

type Assumptions = NonNullable<Strategy["assumptions"]>;
type Views = NonNullable<Strategy["blackLitterman"]>;

function assumedCovariance({ assets, units, covariance, volatility, correlation }: Assumptions): Vector {
  const at = (key: string) => ["assumptions", key];
  const m = assets.length;
  if (covariance && (volatility || correlation))
    refuse("incompatible-settings", at("covariance"), "Give either covariance, or volatility with correlation.");
  if (covariance)
    return matrixFrom(covariance, assets, at("covariance"), false).map((entry) =>
      units === "percent" ? entry / 1e4 : entry,
    );
  if (!volatility || !correlation) {
    const message = "The assumptions need a covariance, or both volatility and correlation.";
    refuse("missing-setting", ["assumptions"], message);
  }

  const deviations = vectorFrom(volatility, assets, at("volatility"), {
    suspectFrom: 2,
    least: 0,
    inPercent: units === "percent",
    unitsAt: at("units"),
  });
  correlation.forEach((row, i) =>
    row.forEach((entry, j) => {
      if (i === j ? Math.abs(entry - 1) <= 1e-9 : Math.abs(entry) <= 1) return;
      refuse(
        "invalid-matrix",
        [...at("correlation"), i, j],
        `Expected ${i === j ? "1 on the diagonal" : "a correlation from −1 to 1"}, not ${entry}. Correlations are never in percent.`,
      );
    }),
  );
  const correlations = matrixFrom(correlation, assets, at("correlation"), false);
  return tabulateMatrix(m, m, (i, j) => correlations[i * m + j] * (deviations[i] * deviations[j]));
}

export function resolveAssumptions(assumptions: Assumptions, { candidates }: Names): Universe["assumed"] {
  const { assets, units, mean } = assumptions;
  const expected = { suspectFrom: 1, inPercent: units === "percent", unitsAt: ["assumptions", "units"] };
  const means = vectorFrom(mean ?? 0, assets, ["assumptions", "mean"], expected);
  const kept = candidates.map((asset) => assets.indexOf(asset));
  return {
    mean: pick(means, kept),
    covariance: submatrix(assumedCovariance(assumptions), assets.length, kept),
    meanIsImplied: !mean,
  };
}

export function resolvePrior(
  { prior = {} }: Strategy,
  { candidates }: Names,
  k: number,
  findings: Finding[],
): PriorPlan {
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
    nu === "empirical" ? undefined : attempt(findings, () => vectorFrom(nu, candidates, ["prior", "nu"], expected));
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
  const resolved = terms.map(({ name, coefficient, span }) => ({
    name,
    coefficient,
    members: names.members(name, { path, span }),
  }));
  const net = (name: string) => terms.reduce((total, term) => total + (term.name === name ? term.coefficient : 0), 0);
  if (terms.every(({ name }) => net(name) === 0))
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
  const given =
    typeof written === "object" ? weightsFrom(written, at, (name, place) => names.requireAsset(name, place)) : written;
  if (typeof given === "object") totalOf(given, at, "used as they are", findings);
  return {
    equilibrium: given ?? (isWithin ? ofBenchmark : undefined) ?? "market-cap",
    riskAversion,
    tau,
    views: views.flatMap((entry, position) => attempt(findings, () => resolveView(entry, position, names, k)) ?? []),
  };
}

/** The moments of the candidates, and then of the added columns. One without assumptions earns what cash does. */
export function assumedWith(
  assumptions: NonNullable<Strategy["assumptions"]>,
  { candidates, series, predictors }: Names,
  added: string[],
  cashReturn: number,
): Universe["assumed"] {
  const all = [...new Set([...candidates, ...added])];
  const covered = all.filter((name) => series.has(name));
  const assumed = resolveAssumptions(assumptions, new Names(covered, series, predictors));
  if (!assumed || covered.length === all.length) return assumed;
  const at = all.map((name) => covered.indexOf(name));
  const entry = (i: number, j: number) =>
    at[i] < 0 || at[j] < 0 ? 0 : assumed.covariance[at[i] * covered.length + at[j]];
  return {
    ...assumed,
    mean: tabulate(all.length, (i) => (at[i] < 0 ? cashReturn : assumed.mean[at[i]])),
    covariance: tabulateMatrix(all.length, all.length, entry),
  };
}
