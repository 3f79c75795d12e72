// Runs of a simulation: draw a history from the truth, let each method choose, and score the choice on the truth.
import { drawFrom, type FullPrior, type Normal, squared, truthSampler } from "../estimators/bayes.js";
import type { Evidence } from "../estimators/choices.js";
import { Estimator } from "../estimators/estimator.js";
import { SAMPLE } from "../estimators/moments.js";
import type { Finding } from "../findings/finding.js";
import { checkpoint } from "../numerics/checkpoint.js";
import { cholesky, type Vector } from "../numerics/dense.js";
import { Random } from "../numerics/random.js";
import type { Moments } from "../numerics/weighted-moments.js";
import type { Aim } from "../rules/rule.js";
import { type Method, type Problem, Situation } from "../rules/situation.js";
import { performanceOf, ruleOf } from "../rules/solve.js";
import { findingsOf } from "./method.js";
import { onOneThread } from "./shared-resamples.js";

export interface Experiment {
  truth: Moments | FullPrior;
  problem: Omit<Problem, "evidence">;
  methods: Method[];
  periods: number;
}

/** Over runs, the sums of E, Q, E², EQ and Q², where E and Q are the return's first two moments given the weights. */
export type Sums = [number, number, number, number, number];

/** For each method and then the oracle, each point's sums; or the first run on which a method has no portfolio. */
export type Runs = { sums: Sums[][] } | { method: number; run: number; findings: Finding[] };

const oracleFor = ({ estimation: { objective } }: Method): Method => ({
  rule: "plug-in",
  scoring: "bootstrap",
  estimation: { objective, mean: SAMPLE, covariance: SAMPLE },
});

export const knowing = (truth: Moments, { problem, methods }: Experiment, method = methods[0]): Situation =>
  new Situation(
    { ...problem, evidence: { kind: "known", size: problem.assets.length, ...truth } },
    oracleFor(method),
    true,
  );

function history(truth: Normal, n: number, random: Random): Evidence {
  const size = truth.mean.length;
  const returns = new Float64Array(n * size);
  for (let t = 0; t < n; t++) returns.set(drawFrom(truth, random), t * size);
  return { kind: "sample", size, returns };
}

/** Under a prior that is written out, the Bayes rule's θ does not depend on the data. */
const hasFixedAims = ({ rule, estimation: { mean } }: Method) =>
  rule === "bayes" && mean.kind === "bayes" && mean.prior.mean !== undefined && mean.prior.covariance !== undefined;

export function simulator(experiment: Experiment): (from: number, to: number) => Runs {
  const { truth, problem, methods, periods } = experiment;
  const m = problem.assets.length;
  const { seed, samples } = problem.bootstrap;
  const fixedTruth = "kappa" in truth ? undefined : { mean: truth.mean, root: cholesky(truth.covariance, m) };
  const drawTruth = "kappa" in truth ? truthSampler(truth) : undefined;
  const fixedAims = new Map<Method, Aim[]>();
  let fixedOracle: Vector[] | undefined;

  function weightsOf(situation: Situation, resamplesFor: ReturnType<typeof onOneThread>["resamplesFor"]): Vector[] {
    const { method } = situation;
    const rule = ruleOf(situation);
    if (hasFixedAims(method) && !fixedAims.has(method)) {
      const alone = onOneThread({ ...situation.problem, bootstrap: problem.bootstrap }, [method]);
      fixedAims.set(method, rule.aims(situation, alone.resamplesFor(alone.situations[0])));
    }
    const resamples = rule.needsResamples && !fixedAims.has(method) ? resamplesFor(situation) : undefined;
    const aims = fixedAims.get(method) ?? rule.aims(situation, resamples);
    return aims.map((aim) => rule.portfolio(situation, aim, resamples).weights);
  }

  return (from, to) => {
    const sums: Sums[][] = [...methods, undefined].map(() => []);
    for (let run = from; run < to; run++) {
      checkpoint();
      const random = new Random("simulation", seed, run);
      const normal = drawTruth?.(random) ?? fixedTruth;
      if (!normal) throw new Error("There is no truth.");
      const moments = drawTruth ? { mean: normal.mean, covariance: squared(normal.root, m) } : truth;
      const oracle = knowing(moments, experiment);
      const drawn = {
        ...problem,
        evidence: history(normal, periods, random),
        bootstrap: { samples, seed: random.bits() },
      };
      const { situations, resamplesFor } = onOneThread(drawn, methods);
      for (const [position, situation] of [...situations, oracle].entries()) {
        try {
          const portfolios = (situation === oracle && fixedOracle) || weightsOf(situation, resamplesFor);
          if (situation === oracle && fixedTruth) fixedOracle = portfolios;
          const judge = new Estimator(
            oracle.problem.evidence,
            problem.benchmark,
            oracleFor(situation.method).estimation,
          );
          portfolios.forEach((w, point) => {
            const { mean, variance } = performanceOf(situation, w, { objective: judge.moments() });
            const square = variance + mean * mean;
            const total = (sums[position][point] ??= [0, 0, 0, 0, 0]);
            [mean, square, mean * mean, mean * square, square * square].forEach((term, k) => (total[k] += term));
          });
        } catch (error) {
          return { method: position, run, findings: findingsOf(error) };
        }
      }
    }
    return { sums };
  };
}
