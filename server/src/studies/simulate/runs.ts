// Runs of a simulation: draw a history from the truth, let each method choose, and score the choice on the truth.
import type { Account } from "../../account/account.js";
import { drawFrom, type FullPrior, type Normal, squared, truthSampler } from "../../estimators/bayes.js";
import { Window, type WindowData } from "../../estimators/window.js";
import { type Finding, Refusal } from "../../findings/finding.js";
import { checkpoint } from "../../numerics/checkpoint.js";
import { cholesky, indices, type Vector } from "../../numerics/dense.js";
import { once, remembered } from "../../numerics/once.js";
import { Random } from "../../numerics/random.js";
import type { Moments } from "../../numerics/weighted-moments.js";
import type { BootstrapSettings } from "../../rules/bootstrap/jobs.js";
import { figuresUnder } from "../../rules/figures.js";
import { traitsOf } from "../../rules/registry.js";
import type { Portfolio, Problem, Purpose, Target } from "../../rules/rule.js";
import { portfoliosAt } from "../../rules/solve.js";
import { aimOf } from "../decide/decide.js";
import { findingsOf } from "../method-findings.js";
import type { MethodPlan } from "../plan.js";
import { problemOn, problemsOn } from "../window/problems.js";

export interface Experiment {
  truth: Moments | FullPrior;
  /** The assets and the benchmark, without returns. */
  data: WindowData;
  methods: MethodPlan[];
  /** The rule that knows the truth. */
  oracle: MethodPlan;
  held?: Account;
  bootstrap: BootstrapSettings;
  periods: number;
}

/**
 * Over runs, the sums of E, Q, E², EQ and Q², where E and Q are the return's first two moments given the weights.
 * Then those of EE′, EQ′, QE′ and QQ′ for each of its matching points, where E′ and Q′ are of that point.
 */
export type Sums = number[];

/** The points of the main method that a point's reward is set against: that of its own λ, or all if it has none. */
export const matchingPoints = ({ targets }: MethodPlan, { lambda }: Target): number[] =>
  indices(targets.length).filter(
    (k) => targets[k].lambda !== null && (lambda ?? targets[k].lambda) === targets[k].lambda,
  );

/** For each method and then the oracle, each point's sums; or the first run on which a method has no portfolio. */
export type Runs = { sums: Sums[][] } | { method: number; run: number; findings: Finding[] };

export const oracleProblem = (
  known: Moments,
  { data, oracle, held, bootstrap }: Experiment,
  purpose?: Purpose,
): Problem => problemOn(new Window({ ...data, known }), oracle, held, bootstrap, purpose);

function history(truth: Normal, n: number, random: Random): Vector {
  const m = truth.mean.length;
  const returns = new Float64Array(n * m);
  for (let t = 0; t < n; t++) returns.set(drawFrom(truth, random), t * m);
  return returns;
}

/** Under a prior that is written out, the Bayes rule's θ does not depend on the data. */
const hasFixedSettings = (method: MethodPlan) => traitsOf(method).isBayesian && method.prior.nu && method.prior.psi;

export function simulator(experiment: Experiment): (from: number, to: number) => Runs {
  const { truth, data, methods, held, bootstrap, periods } = experiment;
  const m = data.assets.length;
  const normalTruth = () => ({ mean: truth.mean, root: cholesky(truth.covariance, m) });
  const drawTruth = "kappa" in truth ? truthSampler(truth) : once(normalTruth);
  const fixedOracle = once(() => oracleProblem(truth, experiment));
  const fixedTargets = new Map<MethodPlan, Target[]>();

  function portfoliosOf(problem: Problem, method: MethodPlan): Portfolio[] {
    if (method.level) return portfoliosAt(problem, aimOf(problem, method, held, bootstrap.seed).targets);
    if (!hasFixedSettings(method)) return portfoliosAt(problem);
    const search = () => portfoliosAt(problemOn(problem.window, method, held, bootstrap)).map(({ target }) => target);
    return portfoliosAt(problem, remembered(fixedTargets, method, search));
  }
  const all = [...methods, experiment.oracle];
  const matches = all.map(({ targets }) => targets.map((target) => matchingPoints(methods[0], target)));

  return (from, to) => {
    const sums: Sums[][] = all.map(() => []);
    for (let run = from; run < to; run++) {
      checkpoint();
      const random = new Random("simulation", bootstrap.seed, run);
      const normal = drawTruth(random);
      const oracle =
        "kappa" in truth
          ? oracleProblem({ mean: normal.mean, covariance: squared(normal.root, m) }, experiment)
          : fixedOracle();
      const window = new Window({ ...data, returns: history(normal, periods, random) });
      const problems = problemsOn(window, methods, held, { ...bootstrap, seed: random.bits() });
      const ofMain: number[][] = [];
      for (const [position, problem] of [...problems, oracle].entries()) {
        try {
          if (problem instanceof Refusal) throw problem;
          const { objective } = problem.spec.estimation;
          const trueMoments = oracle.window.estimates({ ...oracle.spec.estimation, objective }).moments();
          portfoliosOf(problem, all[position]).forEach(({ weights }, point) => {
            const { mean, variance } = figuresUnder(weights, { objective: trueMoments }, problem.context.mandate);
            const square = variance + mean * mean;
            if (position === 0) ofMain[point] = [mean, square];
            const terms = [mean, square, mean * mean, mean * square, square * square];
            for (const [mainMean, mainSquare] of matches[position][point].map((match) => ofMain[match] ?? [0, 0]))
              terms.push(mean * mainMean, mean * mainSquare, square * mainMean, square * mainSquare);
            const total = (sums[position][point] ??= terms.map(() => 0));
            terms.forEach((term, k) => (total[k] += term));
          });
        } catch (error) {
          return { method: position, run, findings: findingsOf(error) };
        }
      }
    }
    return { sums };
  };
}
