import { average, dot, normalized, pick, type Vector } from "../numerics/dense.js";
import { once } from "../numerics/once.js";
import { emptyMoments, type Moments } from "../numerics/weighted-moments.js";
import { benchmarkReturns, excessMoments, excessReturns, shifted, trackingMix } from "./benchmark.js";
import { type BlackLitterman, blackLitterman } from "./black-litterman.js";
import type { Beliefs, Estimation } from "./estimation.js";
import { type Estimate, momentsOf, needsOwnReturns, SAMPLE } from "./moments.js";
import { extendedRows, independentRows, type ReturnModel, timeSeries } from "./return-model.js";
import type { Benchmark, WindowData } from "./window.js";

/** The moments of the objective's returns and, for the information ratio, of the excess returns if those differ. */
export interface ScoringMoments {
  objective: Moments;
  excess?: Moments;
}

/** The models of the assets' own returns and of those over the benchmark, each fitted when first asked for. */
function returnModels(data: WindowData, { models }: Estimation) {
  const fit = (isExcess: boolean) => {
    if (data.young && !models) return extendedRows(data, isExcess);
    const returns = isExcess ? excessReturns(data) : data.returns;
    return models ? timeSeries(returns, data, models) : independentRows(returns, data);
  };
  return {
    own: once(() => fit(false)),
    excess: once(() => fit(true)),
    tracking: once(() => trackingMix(benchmarkReturns(data), data.returns)),
  };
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

  /** With the parameters of this window's models, the estimates for a later period of `whole` from the rows before it. */
  forecastFor(whole: WindowData, period: number): Estimator {
    const { own, excess, tracking } = this.models;
    const later = {
      own: once(() => own().forecastFor(whole.returns, whole, period)),
      excess: once(() => excess().forecastFor(excessReturns(whole), whole, period)),
    };
    return new Estimator(this.data, this.estimation, { ...later, tracking });
  }

  readonly fitted = once(() =>
    this.withExcess(this.moments(), () => {
      const { mean, covariance } = this.otherMoments(this.models.excess());
      const viaOwn = this.viaOwnReturns();
      return {
        mean: viaOwn.mean ? this.meanOverBenchmark(this.moments().mean) : mean,
        covariance: viaOwn.covariance ? this.covarianceOverBenchmark(this.moments()) : covariance,
      };
    }),
  );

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
    if (this.data.young && !this.estimation.models) {
      const rows = Int32Array.from(unused.keys()).filter((t) => unused[t]);
      return this.sampleMoments((model) => model.resample(rows));
    }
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
    const { objective, mean, covariance, models } = this.estimation;
    const direct = once(() =>
      momentsOf(draw ? this.model().resample(draw) : this.model().window, mean, covariance, draw && this.scratch()),
    );
    const viaOwn = objective === "excess" ? this.viaOwnReturns() : { mean: false, covariance: false };
    if (mean.kind !== "black-litterman" && !viaOwn.mean && !viaOwn.covariance) return this.asActive(direct());
    const own = this.objectiveIsOwnRisk() && !viaOwn.mean ? direct() : this.otherMoments(this.models.own(), draw);
    const meanOf = () => {
      if (mean.kind === "black-litterman") return this.believedMean(mean.beliefs, own.covariance);
      return viaOwn.mean || (mean.kind === "sample" && !models)
        ? this.meanOverBenchmark(own.mean, draw)
        : direct().mean;
    };
    const risk = viaOwn.covariance ? { ...own, covariance: this.covarianceOverBenchmark(own) } : direct();
    return this.asActive({ ...risk, mean: meanOf() });
  }

  /** Which estimates are made on the assets' own returns, before the benchmark is subtracted. */
  private viaOwnReturns(): { mean: boolean; covariance: boolean } {
    const { mean, covariance } = this.estimation;
    const isRisky = this.benchmark.kind !== "rate";
    return {
      mean: mean.kind === "shrunk" || (mean.kind === "jorion" && isRisky && this.data.riskless.length > 0),
      covariance: isRisky && needsOwnReturns(covariance, this.data),
    };
  }

  private meanOverBenchmark(mean: Vector, draw = this.draw): Vector {
    const { benchmark } = this;
    if (benchmark.kind === "series")
      return shifted(mean, -average(draw ? pick(benchmark.returns, draw) : benchmark.returns));
    return shifted(mean, benchmark.kind === "rate" ? -benchmark.rate : -dot(mean, benchmark.weights));
  }

  /** A series is taken as its tracking mix and an independent rest. `asActive` subtracts a weight benchmark. */
  private covarianceOverBenchmark(own: Moments): Vector {
    if (this.benchmark.kind !== "series") return own.covariance;
    const { mix, unexplained } = this.models.tracking();
    return excessMoments(own, { kind: "weights", weights: mix }).covariance.map((value) => value + unexplained);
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
  private otherMoments(model: ReturnModel, draw = this.draw): Estimate {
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

  private impliedBenchmarkMean(believed: BlackLitterman): number {
    const { benchmark } = this;
    if (benchmark.kind === "rate") return 0;
    if (benchmark.kind === "weights") return dot(benchmark.weights, believed.mean);
    // The sample's covariances supply what the ridge leaves out of the tracking mix.
    const { mix, ridge } = this.models.tracking();
    return dot(mix, believed.mean) + ridge * dot(mix, believed.exposure);
  }
}
