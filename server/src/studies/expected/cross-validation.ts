// Refits a method on each fold, and collects what its portfolios earn in the periods that they did not see.
import type { Window, WindowData } from "../../estimators/window.js";
import { checkpoint } from "../../numerics/checkpoint.js";
import { pick, type Vector } from "../../numerics/dense.js";
import type { Problem } from "../../rules/rule.js";
import { findingsOf } from "../method-findings.js";
import type { Fold } from "./folds.js";

const FEWEST_HELD_OUT = 8;

type Returns = Record<"own" | "excess", Vector>;

/** One portfolio's returns in some periods, before costs. */
export interface Earned extends Returns {
  /** With young assets: what makes filled returns count for no more than is known. See `YoungAsset.correction`. */
  corrections?: Returns;
}

/** What it earned in the held-out periods. */
export interface HeldOut extends Earned {
  /** Where a measure of risk is asked for: that of each fold's portfolio, as the fold saw it. */
  risks: number[];
}

/** The folds that had a portfolio. Their held-out periods follow each other in `rows`. */
export interface Validated {
  rows: number[];
  folds: Pick<Fold, "heldOut" | "kept">[];
  heldOut: HeldOut[];
}

/** The returns of fixed weights in some periods. They are written into `earned`, from `at` on. */
export function returnsIn(
  { returns }: WindowData,
  rows: number[],
  w: Vector,
  earned: Vector = new Float64Array(rows.length),
  at = 0,
): Vector {
  const m = w.length;
  earned.fill(0, at, at + rows.length);
  for (let i = 0; i < m; i++) {
    const weight = w[i];
    if (weight !== 0) for (let k = 0; k < rows.length; k++) earned[at + k] += weight * returns[rows[k] * m + i];
  }
  return earned;
}

function benchmarkIn(data: WindowData, rows: number[]): Vector {
  const { benchmark } = data;
  if (benchmark.kind === "weights") return returnsIn(data, rows, benchmark.weights);
  return benchmark.kind === "rate" ? new Float64Array(rows.length).fill(benchmark.rate) : pick(benchmark.returns, rows);
}

function correctionsIn({ young, benchmark }: WindowData, rows: number[], w: Vector): Returns | undefined {
  if (!young) return undefined;
  const of = (weightOf: (i: number) => number) => {
    const total = new Float64Array(rows.length);
    for (const { column, correction } of young)
      for (let k = 0, weight = weightOf(column); weight !== 0 && k < rows.length; k++)
        total[k] += weight * correction[rows[k]];
    return total;
  };
  return { own: of((i) => w[i]), excess: of((i) => w[i] - (benchmark.kind === "weights" ? benchmark.weights[i] : 0)) };
}

export function earnedIn(data: WindowData, rows: number[], w: Vector): Earned {
  const [own, benchmark] = [returnsIn(data, rows, w), benchmarkIn(data, rows)];
  return { own, excess: own.map((earned, t) => earned - benchmark[t]), corrections: correctionsIn(data, rows, w) };
}

/** `ours`, with a share of what cross-validation took from another portfolio: its held-out less its fitted returns. */
export function takingOn(ours: Earned, share: number, heldOut: Earned, fitted: Earned): Earned {
  const moved = (from: Returns, after?: Returns, before?: Returns): Returns => {
    const of = (part: keyof Returns) =>
      from[part].map((earned, t) => earned + share * ((after?.[part][t] ?? 0) - (before?.[part][t] ?? 0)));
    return { own: of("own"), excess: of("excess") };
  };
  const corrections = ours.corrections && moved(ours.corrections, heldOut.corrections, fitted.corrections);
  return { ...moved(ours, heldOut, fitted), corrections };
}

/** A fold on which the method has no portfolio is left out. If most are, this says why. */
export function crossValidate(
  folds: Iterable<Fold>,
  n: number,
  hasModels: boolean,
  problemFor: (seen: Window) => Problem,
  portfoliosOf: (problem: Problem) => Vector[],
  riskOf?: (w: Vector, fold: Fold, problem: Problem) => number,
): Validated | { reason: string } {
  const fewest = (hasModels ? 2 : 1) * FEWEST_HELD_OUT;
  if (n < fewest)
    return { reason: `That takes at least ${fewest} periods, and the window has ${n}. Lengthen the window.` };
  const rows: number[] = [];
  const heldOut: HeldOut[] = [];
  let [tried, fault] = [0, ""];
  const used: Validated["folds"] = [];
  for (const fold of folds) {
    const { seen, whole, heldOut: periods, kept } = fold;
    checkpoint();
    tried += periods.length;
    try {
      const problem = problemFor(seen);
      const benchmark = benchmarkIn(whole, periods);
      portfoliosOf(problem).forEach((w, k) => {
        const into = (heldOut[k] ??= { own: new Float64Array(n), excess: new Float64Array(n), risks: [] });
        returnsIn(whole, periods, w, into.own, rows.length);
        for (let t = 0; t < periods.length; t++)
          into.excess[rows.length + t] = into.own[rows.length + t] - benchmark[t];
        const corrections = correctionsIn(whole, periods, w);
        if (corrections) {
          into.corrections ??= { own: new Float64Array(n), excess: new Float64Array(n) };
          into.corrections.own.set(corrections.own, rows.length);
          into.corrections.excess.set(corrections.excess, rows.length);
        }
        if (riskOf) into.risks.push(riskOf(w, fold, problem));
      });
      rows.push(...periods);
      used.push({ heldOut: periods, kept });
    } catch (error) {
      fault ||= findingsOf(error)[0].message;
    }
  }
  if (rows.length < Math.max(tried / 2, FEWEST_HELD_OUT))
    return {
      reason: fault ? `On part of the window: ${fault}` : `That takes scores before ${FEWEST_HELD_OUT} of its periods.`,
    };
  const cut = ({ own, excess }: Returns) => ({
    own: own.subarray(0, rows.length),
    excess: excess.subarray(0, rows.length),
  });
  const trimmed = (one: HeldOut): HeldOut => ({
    ...cut(one),
    corrections: one.corrections && cut(one.corrections),
    risks: one.risks,
  });
  return { rows, folds: used, heldOut: heldOut.map(trimmed) };
}
