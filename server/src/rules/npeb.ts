// The paper's rule (3.3): the θ whose portfolios do best over resampled data sets, or over those drawn from a prior.
import { dot } from "../numerics/dense.js";
import { weightsAt } from "../solver/path.js";
import type { Rule } from "./rule.js";
import type { Situation } from "./situation.js";
import { bestThetas } from "./sweep.js";

const thetaOfLeastVariance = (situation: Situation) =>
  dot(weightsAt(situation.path(false), { by: "theta", value: 0 }), situation.estimator.moments().mean);

export const npeb: Rule = {
  basis: "bootstrap",
  needsResamples: true,
  honoursConstraints: true,

  resampling(situation) {
    situation.requireMaximum();
    return situation.resampling("second-moment", situation.method.scoring);
  },

  aims(situation, resamples) {
    if (!resamples) throw new Error("This rule needs resamples.");
    const { lambdas } = situation.problem;
    const least = situation.method.scoring === "out-of-bag" ? thetaOfLeastVariance(situation) : -Infinity;
    const thetas = bestThetas(resamples.curves, lambdas, least);
    return lambdas.map((lambda, k) => ({ lambda, setting: { by: "theta", value: thetas[k] } }));
  },

  portfolio(situation, { setting }) {
    const moments = situation.estimator.moments();
    const goal = { objective: { ...moments, secondMoment: true }, theta: setting.value };
    const finished = situation.finish(goal, weightsAt(situation.path(true), setting));
    return { ...finished, tolerance: setting.value - dot(finished.weights, moments.mean) };
  },
};

export const bayes: Rule = {
  ...npeb,
  basis: "posterior",
  resampling: (situation) => situation.resampling("second-moment", "prior"),
};
