import { dot, normalized, type Vector } from "../numerics/dense.js";
import { once } from "../numerics/once.js";
import { emptyMoments, type Moments } from "../numerics/weighted-moments.js";
import { benchmarkReturns, excessMoments, excessReturns, impliedMeanOf, shifted } from "./benchmark.js";
import { type BlackLitterman, blackLitterman } from "./black-litterman.js";
import type { Beliefs, Estimation } from "./estimation.js";
import { type Estimate, momentsOf, SAMPLE } from "./moments.js";
import { independentRows, type ReturnModel, timeSeries } from "./return-model.js";
import type { Benchmark, WindowData } from "./window.js";

/** The moments of the objective's returns and, for the information ratio, of the excess returns if those differ. */
export interface ScoringMoments {
  objective: Moments;
  excess?: Moments;
}

/** The models of the assets' own returns and of those over the benchmark, each fitted when first asked for. */
function returnModels(data: WindowData, { models }: Estimation) {
  const fit = (returns: Vector) => (models ? timeSeries(returns, data, models) : independentRows(returns, data));
  return { own: once(() => fit(data.returns)), excess: once(() => fit(excessReturns(data))) };
}

/** One method's estimates from one window, and from its resamples. */
export class Estimator {
  private readonly scratch = once(() => emptyMoments(this.data.assets.length));
  private readonly benchmark: Benchmark;

  constructor(
    private readonly data: WindowData,
    readonly estimation: Estimation,
    private readonly models = returnModels(data, estimation),
    private readonly draw?: Int32Array,
  ) {
    this.benchmark = data.benchmark;
  }

  ofResample(draw: Int32Array): Estimator {
    return new Estimator(this.data, this.estimation, this.models, draw);
  }

  /** Of the objective's returns. */
  readonly moments = once((): Estimate => {
    const { benchmark, estimation } = this;
    const { known } = this.data;
    if (!known) return this.estimate(this.draw);
    const overBenchmark = estimation.objective === "excess" && benchmark.kind !== "series";
    const { mean, covariance } = overBenchmark ? excessMoments(known, benchmark) : known;
    const beliefs = this.beliefs();
    return { mean: beliefs ? this.believedMean(beliefs, known.covariance) : mean, covariance };
  });

  readonly fitted = once(() => this.withExcess(this.moments(), () => this.otherMoments(this.models.excess())));

  /** The covariance of the assets' own returns, by the same estimator. */
  readonly ownCovariance = once((): Vector => {
    if (this.data.known) return this.data.known.covariance;
    return this.objectiveIsOwnRisk() ? this.moments().covariance : this.otherMoments(this.models.own()).covariance;
  });

  /** The window's plain moments, on which resampled portfolios are scored. */
  readonly scoring = once(() => this.sampleMoments((model) => model.window));

  /** The same from the rows that `draw` leaves out. */
  leftOut(draw: Int32Array): ScoringMoments {
    const unused = new Float64Array(draw.length).fill(1);
    for (const t of draw) unused[t] = 0;
    return this.sampleMoments((model) => ({ ...model.window, weights: normalized(unused) }));
  }

  model(): ReturnModel {
    return this.estimation.objective === "excess" ? this.models.excess() : this.models.own();
  }

  views(): BlackLitterman | undefined {
    const beliefs = this.beliefs();
    return beliefs && blackLitterman(beliefs, this.ownCovariance());
  }

  /** From the window, or from a resample of it. A resample's arrays are valid until the next one. */
  estimate(draw?: Int32Array): Estimate {
    const { mean, covariance } = this.estimation;
    const model = this.model();
    const estimate = momentsOf(draw ? model.resample(draw) : model.window, mean, covariance, draw && this.scratch());
    // The benchmark's residual is in every excess return, and a factor model of those would diversify it away.
    const needsOwnRisk = covariance.kind === "factors" && this.benchmark.kind === "weights";
    if (mean.kind !== "black-litterman" && !needsOwnRisk) return this.asActive(estimate);
    const own = this.objectiveIsOwnRisk() ? estimate : this.otherMoments(this.models.own(), draw);
    return this.asActive({
      ...estimate,
      ...(needsOwnRisk && { covariance: own.covariance }),
      ...(mean.kind === "black-litterman" && { mean: this.believedMean(mean.beliefs, own.covariance) }),
    });
  }

  /**
   * (6.2): a weight benchmark has no mean and no risk over itself. The sample's moments say so already; shrinkage, a
   * prior or a model of each asset do not.
   */
  asActive(estimate: Estimate): Estimate {
    const { benchmark } = this;
    const { objective, mean, covariance, models } = this.estimation;
    const isPlain = mean.kind === "sample" && covariance.kind === "sample" && !models;
    if (benchmark.kind !== "weights" || objective === "total" || isPlain) return estimate;
    return { ...estimate, ...excessMoments(estimate, benchmark) };
  }

  private beliefs(): Beliefs | undefined {
    return this.estimation.mean.kind === "black-litterman" ? this.estimation.mean.beliefs : undefined;
  }

  private objectiveIsOwnRisk(): boolean {
    return this.estimation.objective === "total" || this.benchmark.kind === "rate";
  }

  /** A prior describes the objective's returns only, so the others get the sample's moments. */
  private otherMoments(model: ReturnModel, draw = this.draw): Moments {
    const { mean, covariance } = this.estimation;
    const rows = draw ? model.resample(draw) : model.window;
    return momentsOf(rows, mean.kind === "bayes" ? SAMPLE : mean, covariance.kind === "bayes" ? SAMPLE : covariance);
  }

  private sampleMoments(rowsOf: (model: ReturnModel) => ReturnModel["window"]): ScoringMoments {
    const plain = this.asActive(momentsOf(rowsOf(this.model()), SAMPLE, SAMPLE));
    if (this.beliefs()) plain.mean = this.moments().mean;
    return this.withExcess(plain, () => momentsOf(rowsOf(this.models.excess()), SAMPLE, SAMPLE));
  }

  /** A forecast for the assets says nothing of a series, so returns over one are estimated from their own rows. */
  private withExcess(objective: Moments, fromExcessRows: () => Moments): ScoringMoments {
    const { benchmark } = this;
    if (this.estimation.objective === "excess") return { objective };
    if (benchmark.kind !== "series") return { objective, excess: excessMoments(objective, benchmark) };
    const { mean, covariance } = fromExcessRows();
    const believed = this.views();
    return {
      objective,
      excess: { mean: believed ? shifted(objective.mean, -this.impliedBenchmarkMean(believed)) : mean, covariance },
    };
  }

  /** Black–Litterman's means are over cash, and a rate is taken to be cash. */
  private believedMean(beliefs: Beliefs, ownCovariance: Vector): Vector {
    const { benchmark, estimation } = this;
    const believed = blackLitterman(beliefs, ownCovariance);
    if (estimation.objective === "excess") return shifted(believed.mean, -this.impliedBenchmarkMean(believed));
    return shifted(believed.mean, benchmark.kind === "rate" ? benchmark.rate : 0);
  }

  private readonly impliedSeriesMean = once(() => impliedMeanOf(benchmarkReturns(this.data), this.data.returns));

  private impliedBenchmarkMean(believed: BlackLitterman): number {
    const { benchmark } = this;
    if (benchmark.kind === "rate") return 0;
    return benchmark.kind === "weights" ? dot(benchmark.weights, believed.mean) : this.impliedSeriesMean()(believed);
  }
}
