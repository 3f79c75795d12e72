// What a user who has not asked for a level of risk should know of the risk that came out.
import { CASH, listOf, percent, sentences } from "../../contract/wording.js";
import { type Edit, type Finding, finding, type Fix } from "../../findings/finding.js";
import { sum } from "../../numerics/dense.js";
import { traitsOf } from "../../rules/registry.js";
import { hasDefaultGrid, type MethodPlan, type Plan } from "../plan.js";
import { startingPoint } from "../starting-point.js";
import { valuesOver } from "../window/gaps.js";
import type { Contender } from "./answer.js";

/** With more than this in one asset, or in bills, the portfolio is a corner. */
export const CORNER = 0.5;
/** An expected risk this far from its ceiling is worth a word. */
const NOTABLE_SHARE = 0.05;

/** A level stands in place of λ, so it goes where that is written. */
export function levelFix(title: string, { lambdaAt }: MethodPlan, key: string, level: string, more: Edit[] = []): Fix {
  const path = [...(lambdaAt?.slice(0, -1) ?? []), key];
  const edits: Edit[] = [
    { op: "set", path, value: level },
    ...(lambdaAt ? [{ op: "remove", path: lambdaAt } as const] : []),
  ];
  return { title, edits: [...edits, ...more] };
}

/** The default takes the best in-sample ratio, which often lies in a corner. */
function cornerWarning({ universe, periodsPerYear }: Plan, { method, selection, result }: Contender): Finding[] {
  const { data, benchmark } = universe;
  const { rows, merged, listed, added } = selection;
  const isBare = hasDefaultGrid(method) && method.mandate.constraints.every(({ implied }) => implied);
  const assets = listed.filter((asset) => !added.includes(asset));
  if (!isBare || !data || !rows || assets.length < 2 || universe.select) return [];
  const { weights } = result.points[result.chosen];
  const [largest] = assets.toSorted((a, b) => weights[b] - weights[a]);
  const returns = new Map(assets.map((asset) => [asset, valuesOver(data.history, asset, { rows, merged })]));
  const { cash, riskless, max, level } = startingPoint(returns, periodsPerYear);
  const inBills = sum(riskless.map((asset) => weights[asset]));
  if (inBills <= CORNER && weights[largest] <= Math.max(CORNER, max ?? 0.9)) return [];

  const asCash = universe.cash.includes(CASH) ? undefined : cash;
  const others = riskless.filter((asset) => asCash && (asset !== asCash || universe.listedAt.has(asset)));
  const lines: [path: string[], value: string][] = [];
  if (level !== undefined && benchmark.isRiskless) lines.push([["targetVolatility"], percent(level)]);
  if (max !== undefined) lines.push([["constraints", "max"], percent(max)]);
  if (asCash) lines.push([["cash", "series"], asCash]);
  const edits: Edit[] = [
    ...lines.map(([path, value]): Edit => ({ op: "set", path, value })),
    ...others.map((value): Edit => ({ op: "append", path: ["universe", "exclude"], value })),
  ];
  const written = listOf(lines.map(([path, value]) => `${path.join(".")}: ${value}`));
  const message = sentences(
    inBills > CORNER
      ? `${percent(inBills, 0)} is in ${listOf(riskless)}. With no level of risk, the best ratio on the window is chosen, and over ${benchmark.name ?? "a rate of 0"} what is all but riskless has it.`
      : `${percent(weights[largest], 0)} is in ${largest}. With no level of risk and no cap, the best ratio on the window is chosen, and that backs what happened to do best.`,
    lines.length > 0 && `Say what you want, such as ${written}.`,
  );
  return [
    finding("corner-portfolio", method.at, message, {
      fixes: lines.length > 0 ? [{ title: `Write ${written}`, edits }] : [],
    }),
  ];
}

const CEILINGS = {
  maxVolatility: ["volatility", "targetVolatility"],
  maxTrackingError: ["tracking error", "targetTrackingError"],
};

/** A ceiling holds in sample, and is no aim. */
function ceilingNotices({ method, result, scores, problem }: Contender): Finding[] {
  const forecast = scores?.[result.chosen].forecast;
  if (!forecast || method.level || method.mix) return [];
  return method.mandate.constraints.flatMap(({ kind, at, limit }) => {
    if (kind !== "maxVolatility" && kind !== "maxTrackingError") return [];
    const [risk, key] = CEILINGS[kind];
    const expected = Math.sqrt(
      method.mandate.periodsPerYear * forecast[kind === "maxVolatility" ? "own" : "excess"].variance,
    );
    if (Math.abs(expected - limit) <= NOTABLE_SHARE * limit) return [];
    const isPassed = expected > limit;
    const canAim = traitsOf(method).usesLambda && method.targets[0].mean === undefined && !method.targets[0].isBest;
    const message = sentences(
      isPassed
        ? `This ceiling holds in sample, where risk looks smaller than it is: the expected ${risk} is ${percent(expected, 1)}.`
        : `This is a ceiling, and no aim: the expected ${risk} is ${percent(expected, 1)}.`,
      canAim && `To expect ${percent(limit)}, write ${key}.`,
    );
    const fixes = canAim
      ? [levelFix(`Write ${key}: ${percent(limit)}`, method, key, percent(limit), [{ op: "remove", path: at }])]
      : [];
    const isNotable = traitsOf(problem.spec).honoursConstraints && expected > (1 + 2 * NOTABLE_SHARE) * limit;
    return finding("ceiling-not-target", at, message, { fixes, ...(isNotable && { severity: "warning" }) });
  });
}

/** `said` are the findings so far. With cash, one of them may already ask for a level. */
export const riskAdvice = (plan: Plan, main: Contender, said: Finding[]): Finding[] => [
  ...(said.some(({ code }) => code === "choose-lambda") ? [] : cornerWarning(plan, main)),
  ...ceilingNotices(main),
];
