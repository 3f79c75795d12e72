import { average, dot, normalized, pick, tabulate, times, type Vector } from "../numerics/dense.js";
import { once } from "../numerics/once.js";
import type { Random } from "../numerics/random.js";
import { emptyMoments, type Moments, weightedMoments } from "../numerics/weighted-moments.js";
import { benchmarkReturns, excessMoments, excessReturns, shifted, trackingMix } from "./benchmark.js";
import { type BlackLitterman, blackLitterman } from "./black-litterman.js";
import type { Beliefs, Estimation } from "./estimation.js";
import { type Estimate, momentsOf, needsOwnReturns, SAMPLE } from "./moments.js";
import {
  type Block,
  extendedRows,
  independentRows,
  type Innovations,
  type ReturnModel,
  timeSeries,
} from "./return-model.js";
import { meansWithSignals, signalEffect } from "./signals.js";
import { withStated } from "./stated.js";
import type { Benchmark, WindowData } from "./window.js";

/** The moments of the objective's returns and, for the information ratio, of the excess returns if those differ. */
export interface ScoringMoments {
  objective: Moments;
  excess?: Moments;
}

/** The models of the assets' own returns and of those over the benchmark, each fitted when first asked for. */
function returnModels(data: WindowData, { models }: Estimation, sampleOf?: (isExcess: boolean) => Moments | undefined) {
  const fit = (isExcess: boolean) => {
    if (data.young && !models) return extendedRows(data, isExcess);
    const returns = isExcess ? excessReturns(data) : data.returns;
    return models ? timeSeries(returns, data, models) : independentRows(returns, data, sampleOf?.(isExcess));
  };
  return {
    own: once(() => fit(false)),
    excess: once(() => fit(true)),
    tracking: once(() => trackingMix(benchmarkReturns(data), data.returns)),
  };
}

/** One method's estimates from one window, and from its resamples. Means are net of fees, unless it says otherwise. */
export class Estimator {
  private readonly scratch = once(() => emptyMoments(this.data.assets.length));
  private readonly benchmark: Benchmark;

  constructor(
    private readonly data: WindowData,
    readonly estimation: Estimation,
    private readonly models = returnModels(data, estimation),
    private readonly draw?: Int32Array,
    /** The window's estimate, where that follows from another's. */
    private readonly derived?: () => Estimate,
  ) {
    this.benchmark = data.benchmark;
  }

  ofResample(draw: Int32Array): Estimator {
    return new Estimator(this.data, this.estimation, this.models, draw);
  }

  /** For `fold`, which is this window without a block of periods. */
  without(fold: WindowData, estimation: Estimation, block: Block): Estimator {
    const sampleOf = (isExcess: boolean) => this.models[isExcess ? "excess" : "own"]().sampleWithout?.(block);
    return new Estimator(fold, estimation, returnModels(fold, estimation, sampleOf));
  }

  /** For a period with other scores, which change the means alone. */
  withScores(scores: Vector[]): Estimator {
    const { data, estimation, benchmark } = this;
    const { signals } = data;
    if (!signals || estimation.mean.kind !== "signals") return this;
    const rescored = { ...data, signals: signals.map((signal, k) => ({ ...signal, next: scores[k] })) };
    return new Estimator(rescored, estimation, this.models, undefined, () => {
      const rows = this.models.own().window;
      const change = signalEffect(signals, rows, ({ next }, k) => scores[k].map((score, i) => score - next[i]));
      const common =
        estimation.objective === "excess" && benchmark.kind === "weights" ? dot(change, benchmark.weights) : 0;
      const estimate = this.beforeFees();
      return { ...estimate, mean: estimate.mean.map((value, i) => value + change[i] - common) };
    });
  }

  /** Of the objective's returns. */
  readonly beforeFees = once(() => this.derived?.() ?? this.estimateBeforeFees(this.draw));
  readonly moments = once(() => this.net(this.beforeFees()));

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
    this.withExcess(this.beforeFees(), () => {
      const own = this.beyondReturns(() => this.models.own().window);
      if (own) return this.overSeries(own);
      const { mean, covariance } = this.otherMoments(this.models.excess());
      const viaOwn = this.viaOwnReturns();
      return {
        mean: viaOwn.mean ? this.meanOverBenchmark(this.beforeFees().mean) : mean,
        covariance: viaOwn.covariance ? this.covarianceOverBenchmark(this.moments()) : covariance,
      };
    }),
  );

  /** The covariance of the assets' own returns, by the same estimator. */
  readonly ownCovariance = once((): Vector => {
    if (this.objectiveIsOwnRisk()) return this.moments().covariance;
    return (this.beyondReturns(() => this.rowsOf(this.models.own())) ?? this.otherMoments(this.models.own()))
      .covariance;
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
    return this.sampleMoments((model) => ({ ...model.window, weights: normalized(unused), sample: undefined }));
  }

  model(): ReturnModel {
    return this.estimation.objective === "excess" ? this.models.excess() : this.models.own();
  }

  views(): BlackLitterman | undefined {
    const beliefs = this.beliefs();
    return beliefs && blackLitterman(beliefs, this.ownCovariance());
  }

  /** From the window, or from a resample of it. A resample's arrays are valid until the next one. */
  estimate(draw?: Int32Array, random?: Random): Estimate {
    const { known, meanErrors } = this.data;
    const estimate = known ? this.moments() : this.net(this.estimateBeforeFees(draw));
    if (!meanErrors || !random) return estimate;
    const { benchmark } = this;
    const errors = times(
      meanErrors,
      tabulate(estimate.mean.length, () => random.normal()),
    );
    const common =
      this.estimation.objective === "excess" && benchmark.kind === "weights" ? dot(errors, benchmark.weights) : 0;
    return { ...estimate, mean: estimate.mean.map((value, i) => value + errors[i] - common) };
  }

  private net<M extends Moments>(moments: M): M {
    const { fees } = this.data;
    return fees ? { ...moments, mean: moments.mean.map((value, i) => value - fees[i]) } : moments;
  }

  private rowsOf(model: ReturnModel, draw = this.draw): Innovations {
    return draw ? model.resample(draw) : model.window;
  }

  /** The assets' own moments, where they rest on more than the returns: on what is stated, or on signals. */
  private beyondReturns(rowsOf: () => Innovations, choice = this.estimation.covariance): Estimate | undefined {
    const { known, stated, signals } = this.data;
    const { mean } = this.estimation;
    if (known || (!stated && mean.kind !== "signals")) return known;
    const rows = rowsOf();
    const sample = rows.sample ?? weightedMoments(rows.values, rows.size, rows.weights);
    const estimate = momentsOf({ ...rows, sample }, stated?.mean ? SAMPLE : mean, choice);
    if (mean.kind === "signals") estimate.mean = meansWithSignals(sample, rows, signals).mean;
    return stated ? withStated(estimate, stated) : estimate;
  }

  /** The objective's moments from those of the assets' own returns. */
  private fromOwn(own: Estimate, draw?: Int32Array): Estimate {
    const { benchmark } = this;
    const beliefs = this.beliefs();
    const over = () => (benchmark.kind === "series" ? this.overSeries(own, draw) : excessMoments(own, benchmark));
    const estimate = this.estimation.objective === "total" ? own : { ...own, ...over() };
    return beliefs ? { ...estimate, mean: this.believedMean(beliefs, own.covariance) } : estimate;
  }

  private overSeries(own: Moments, draw?: Int32Array): Moments {
    const mean = this.meanOverBenchmark(own.mean, this.data.stated?.mean ? undefined : draw);
    return { mean, covariance: this.covarianceOverBenchmark(own) };
  }

  private estimateBeforeFees(draw?: Int32Array): Estimate {
    const beyond = this.beyondReturns(() => this.rowsOf(this.models.own(), draw));
    if (beyond) return this.fromOwn(beyond, draw);
    const { objective, mean, covariance, models } = this.estimation;
    const direct = once(() => momentsOf(this.rowsOf(this.model(), draw), mean, covariance, draw && this.scratch()));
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
    const rows = this.rowsOf(model, draw);
    return momentsOf(rows, mean.kind === "bayes" ? SAMPLE : mean, covariance.kind === "bayes" ? SAMPLE : covariance);
  }

  private sampleMoments(rowsOf: (model: ReturnModel) => ReturnModel["window"]): ScoringMoments {
    const own = this.beyondReturns(() => rowsOf(this.models.own()), SAMPLE);
    const plain = own ? this.fromOwn(own) : this.asActive(momentsOf(rowsOf(this.model()), SAMPLE, SAMPLE));
    if (this.beliefs()) plain.mean = this.beforeFees().mean;
    return this.withExcess(plain, () =>
      own ? this.overSeries(own) : momentsOf(rowsOf(this.models.excess()), SAMPLE, SAMPLE),
    );
  }

  /** A forecast for the assets says nothing of a series, so returns over one are estimated from their own rows. */
  private withExcess(objective: Moments, fromExcessRows: () => Moments): ScoringMoments {
    const { benchmark } = this;
    if (this.estimation.objective === "excess") return { objective: this.net(objective) };
    const overSeries = () => {
      const { mean, covariance } = fromExcessRows();
      const believed = this.views();
      return { mean: believed ? shifted(objective.mean, -this.impliedBenchmarkMean(believed)) : mean, covariance };
    };
    const excess = benchmark.kind === "series" ? overSeries() : excessMoments(objective, benchmark);
    return { objective: this.net(objective), excess: this.net(excess) };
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
