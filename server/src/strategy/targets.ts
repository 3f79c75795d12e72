// What a method's portfolios aim at: lambda, target, targetVolatility or targetTrackingError.
import { CASH } from "../contract/wording.js";
import { type Finding, finding, type KeyPath, refuse, setFix } from "../findings/finding.js";
import type { Method, Strategy } from "../generated/strategy.js";
import { indices } from "../numerics/dense.js";
import { traitsOf } from "../rules/registry.js";
import { requireWithin } from "../studies/limits.js";
import { type BenchmarkPlan, type MandatePlan, type MethodPlan } from "../studies/plan.js";
import { fraction } from "./fraction.js";
import { keyAt } from "./names.js";
import { type LongForm, presetOf } from "./presets.js";

export const LEVEL_KEYS = ["targetVolatility", "targetTrackingError"] as const;

type Aim = Pick<MethodPlan, "targets" | "level" | "lambdaAt" | "objective">;

interface Scope {
  strategy: Strategy;
  mandate: MandatePlan;
  benchmark: BenchmarkPlan;
  findings: Finding[];
  isMember?: boolean;
}

/** The grid that is written under `within`. */
export function resolveLambdas(lambda: Strategy["lambda"] = {}, within: KeyPath = []): number[] {
  if (typeof lambda === "number" || Array.isArray(lambda)) return [lambda].flat();
  const { base = 2, from = -3, to = 6 } = lambda === "best" ? {} : lambda;
  if (to < from) {
    const message = `The powers run from ${from} to ${to}, so the grid is empty. Make to at least as large as from.`;
    refuse("out-of-range", keyAt(...within, "lambda"), message);
  }
  const size = Math.floor(to - from + 1e-9) + 1;
  requireWithin("lambdas", size, "The values of λ", [...within, "lambda"], "Narrow the grid.");
  const grid = indices(size).map((step) => base ** (from + step));
  if (grid[0] < 0.999e-6 || grid[size - 1] > 1e6)
    refuse("out-of-range", keyAt(...within, "lambda"), "λ must lie between 0.000001 and 1,000,000. Narrow the grid.");
  return grid;
}

/** The level that is written under `within`. Refuses a second aim beside it. */
export function levelIn(section: Pick<LongForm, (typeof LEVEL_KEYS)[number] | "lambda" | "target">, within: KeyPath) {
  const key = LEVEL_KEYS.find((one) => section[one] !== undefined);
  if (!key) return undefined;
  const other = ([...LEVEL_KEYS, "lambda", "target"] as const).find((one) => one !== key && section[one] !== undefined);
  if (other) {
    const fixes = [other, key].map((one) => ({
      title: `Remove ${one}`,
      edits: [{ op: "remove", path: [...within, one] } as const],
    }));
    refuse("incompatible-settings", keyAt(...within, other), `${key} stands in place of ${other}. Keep one of them.`, {
      fixes,
    });
  }
  const [at, written = []] = [[...within, key], section[key]];
  const values = [written]
    .flat()
    .map((one, k) =>
      fraction(one, Array.isArray(written) ? [...at, k] : at, { suspectFrom: 1, least: 1e-4, most: 10 }),
    );
  return { key, at, values };
}

/** A simulation scores every method at each λ, so there `lambda` may stand beside a level. */
export const topLevel = (strategy: Strategy) =>
  levelIn(strategy.simulation ? { ...strategy, lambda: undefined } : strategy, []);

function atLevel(
  { key, at, values }: NonNullable<ReturnType<typeof levelIn>>,
  settings: LongForm,
  methodAt: KeyPath,
  scope: Scope,
): Aim {
  const { benchmark, findings } = scope;
  const { usesLambda, isWritten, objective: ofRule = "excess" } = traitsOf(settings);
  const isVolatility = key === "targetVolatility";
  if (!isVolatility && benchmark.name === null) {
    const fixes = [
      { title: "Write targetVolatility", edits: [{ op: "rename-key", path: at, to: "targetVolatility" } as const] },
    ];
    refuse("missing-setting", keyAt(...at), "There is no benchmark to track. Add one, or write targetVolatility.", {
      fixes,
    });
  }
  const implied = isVolatility ? "total" : "excess";
  const { objective = isVolatility || usesLambda ? implied : ofRule } = settings;
  if (usesLambda && objective !== implied && !benchmark.isRiskless) {
    const message = `${key} is of ${isVolatility ? "the portfolio's own return" : "the return over the benchmark"}, which needs objective: ${implied}. Remove this, or give the method a λ of its own.`;
    refuse("incompatible-settings", [...methodAt, "objective"], message);
  }
  const isOwn = at.length > 1;
  // Against a benchmark with risk, cash adds to the tracking error.
  const cashServes = isVolatility || benchmark.isRiskless;
  const hasCash = scope.mandate.cash.includes(CASH) && !scope.mandate.emptyPlaces?.areOnlyCash;
  if (usesLambda || (hasCash && cashServes && (isOwn || !isWritten)))
    return {
      objective,
      level: { measure: isVolatility ? "volatility" : "trackingError", at },
      targets: values.map((level) => ({ lambda: null, level })),
    };
  if (isOwn || (methodAt[0] === "method" && !isWritten)) {
    const message = cashServes
      ? `${settings.name ?? settings.rule} has no λ, so it can meet this level only by holding cash, and it stays as it is. Add a cash section, or use a rule that optimises.`
      : `${settings.name ?? settings.rule} has no λ, so it cannot meet a tracking error, and it stays as it is. Use a rule that optimises.`;
    const fixes = cashServes ? [setFix("Allow cash that earns nothing", ["cash", "rate"], "0%")] : [];
    findings.push(finding("level-needs-cash", keyAt(...at), message, { fixes }));
  }
  return { objective, targets: [{ lambda: null }] };
}

/** A method's own aim goes before that of the top level. The members of a blend take no level, since the blend meets it. */
export function aimOf(written: Method | undefined, settings: LongForm, at: KeyPath, scope: Scope): Aim {
  const { strategy, mandate, isMember } = scope;
  const { target, lambda } = settings;
  const traits = traitsOf(settings);
  const hasOwn = target !== undefined || (lambda !== undefined && traits.usesLambda);
  const level = levelIn(settings, at) ?? (hasOwn || isMember ? undefined : topLevel(strategy));
  if (level) return atLevel(level, settings, at, scope);

  const { objective = traits.objective ?? "excess" } = settings;
  if (target !== undefined) {
    const targetAt = (point: number) => [...at, "target", ...(Array.isArray(target) ? [point] : [])];
    const means = [target].flat().map((annual, point) => fraction(annual, targetAt(point), { suspectFrom: 1 }));
    return { objective, targets: means.map((mean) => ({ lambda: null, mean: mean / mandate.periodsPerYear })) };
  }
  if (!traits.usesLambda) return { objective, targets: [{ lambda: null }] };
  const [asked, within] = lambda === undefined ? [strategy.lambda, []] : [lambda, at];
  // This preset leaves out the grid that `lambda: best` comes with.
  const isBestAlone = presetOf(written) === "max-sharpe" && asked === "best";
  const grid = isBestAlone ? [] : resolveLambdas(asked, within).map((value) => ({ lambda: value }));
  return {
    objective,
    lambdaAt: asked === undefined ? undefined : [...within, "lambda"],
    targets: asked === "best" ? [...grid, { lambda: null, isBest: true }] : grid,
  };
}
