import { average, dot, normalized, tabulate, tabulateMatrix, times, type Vector } from "../numerics/dense.js";
import { once } from "../numerics/once.js";
import { emptyMoments, type Moments } from "../numerics/weighted-moments.js";
import { type BlackLitterman, blackLitterman } from "./black-litterman.js";
import type { Beliefs, Benchmark, Estimation, Evidence } from "./choices.js";
import { type Estimate, momentsOf, SAMPLE } from "./moments.js";
import { independentRows, type ReturnModel, timeSeries } from "./return-model.js";

/** The moments of the objective's returns and, for the information ratio, of the excess returns if those differ. */
export interface Yardstick {
  objective: Moments;
  excess?: Moments;
}

export function benchmarkReturns(returns: Vector, size: number, benchmark: Benchmark): Vector {
  if (benchmark.kind === "series") return benchmark.returns;
  if (benchmark.kind === "weights") return times(returns, benchmark.weights);
  return new Float64Array(returns.length / size).fill(benchmark.rate);
}

export function excessReturns(returns: Vector, size: number, benchmark: Benchmark): Vector {
  if (benchmark.kind === "rate" && benchmark.rate === 0) return returns;
  const u = benchmarkReturns(returns, size, benchmark);
  const excess = new Float64Array(returns.length);
  for (let t = 0; t < u.length; t++) for (let k = t * size; k < (t + 1) * size; k++) excess[k] = returns[k] - u[t];
  return excess;
}

const shifted = (mean: Vector, by: number) => mean.map((value) => value + by);

/** The moments of r − u, for a benchmark that those of r determine. */
function excessMoments({ mean, covariance }: Moments, benchmark: Exclude<Benchmark, { kind: "series" }>): Moments {
  if (benchmark.kind === "rate") return { mean: shifted(mean, -benchmark.rate), covariance };
  const m = mean.length;
  const cross = times(covariance, benchmark.weights);
  const variance = dot(cross, benchmark.weights);
  return {
    mean: shifted(mean, -dot(mean, benchmark.weights)),
    covariance: tabulateMatrix(m, m, (i, j) => covariance[i * m + j] - (cross[i] + cross[j]) + variance),
  };
}

/** One method's estimates from one window, and from its resamples. */
export class Estimator {
  private readonly scratch = once(() => emptyMoments(this.evidence.size));
  private readonly ownModel = once(() => this.modelOf(this.returns()));
  private readonly excessModel = once(() =>
    this.modelOf(excessReturns(this.returns(), this.evidence.size, this.benchmark)),
  );

  constructor(
    private readonly evidence: Evidence,
    private readonly benchmark: Benchmark,
    private readonly estimation: Estimation,
  ) {}

  /** Of the objective's returns. */
  readonly moments = once((): Estimate => {
    const { evidence, benchmark, estimation } = this;
    if (evidence.kind === "sample") return this.estimate();
    const overBenchmark = estimation.objective === "excess" && benchmark.kind !== "series";
    const { mean, covariance } = overBenchmark ? excessMoments(evidence, benchmark) : evidence;
    const beliefs = this.beliefs();
    return { mean: beliefs ? this.believedMean(beliefs, evidence.covariance) : mean, covariance };
  });

  readonly fitted = once((): Yardstick => {
    const objective = this.moments();
    return this.yardstick(objective, () => this.otherCovariance(this.excessModel()));
  });

  /** The covariance of the assets' own returns, by the same estimator. */
  readonly ownCovariance = once((): Vector => {
    if (this.evidence.kind === "known") return this.evidence.covariance;
    return this.objectiveIsOwnRisk() ? this.moments().covariance : this.otherCovariance(this.ownModel());
  });

  /** The window's plain moments, on which resampled portfolios are scored. */
  readonly scoring = once(() => this.plainYardstick((model) => model.window));

  /** The same from the rows that `draw` leaves out. */
  leftOut(draw: Int32Array): Yardstick {
    const unused = new Float64Array(draw.length).fill(1);
    for (const t of draw) unused[t] = 0;
    return this.plainYardstick((model) => ({ ...model.window, weights: normalized(unused) }));
  }

  model(): ReturnModel {
    return this.estimation.objective === "excess" ? this.excessModel() : this.ownModel();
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
    if (mean.kind !== "black-litterman") return estimate;
    const own = this.objectiveIsOwnRisk() ? estimate.covariance : this.otherCovariance(this.ownModel(), draw);
    return { ...estimate, mean: this.believedMean(mean.beliefs, own) };
  }

  resampledOwnCovariance(draw: Int32Array): Vector {
    return this.otherCovariance(this.ownModel(), draw);
  }

  private beliefs(): Beliefs | undefined {
    return this.estimation.mean.kind === "black-litterman" ? this.estimation.mean.beliefs : undefined;
  }

  private objectiveIsOwnRisk(): boolean {
    return this.estimation.objective === "total" || this.benchmark.kind === "rate";
  }

  private returns(): Vector {
    if (this.evidence.kind === "known") throw new Error("Known moments have no rows.");
    return this.evidence.returns;
  }

  private modelOf(returns: Vector): ReturnModel {
    const { models } = this.estimation;
    const { size } = this.evidence;
    if (!models) return independentRows(returns, size);
    return timeSeries(returns, benchmarkReturns(this.returns(), size, this.benchmark), models);
  }

  /** A prior describes the objective's returns only, so the others get the sample's covariance. */
  private otherCovariance(model: ReturnModel, draw?: Int32Array): Vector {
    const { covariance } = this.estimation;
    const rows = draw ? model.resample(draw) : model.window;
    return momentsOf(rows, SAMPLE, covariance.kind === "bayes" ? SAMPLE : covariance).covariance;
  }

  private plainYardstick(rowsOf: (model: ReturnModel) => ReturnModel["window"]): Yardstick {
    const plain = momentsOf(rowsOf(this.model()), SAMPLE, SAMPLE);
    if (this.beliefs()) plain.mean = this.moments().mean;
    const excess = once(() => momentsOf(rowsOf(this.excessModel()), SAMPLE, SAMPLE));
    const measured = this.yardstick(plain, () => excess().covariance);
    const comesFromRows = this.benchmark.kind === "series" && !this.beliefs() && !this.estimation.models;
    return measured.excess && comesFromRows ? { objective: plain, excess: excess() } : measured;
  }

  private yardstick(objective: Moments, excessCovariance: () => Vector): Yardstick {
    const { benchmark } = this;
    if (this.estimation.objective === "excess") return { objective };
    if (benchmark.kind !== "series") return { objective, excess: excessMoments(objective, benchmark) };
    const believed = this.views();
    const benchmarkMean = believed ? this.impliedBenchmarkMean(believed) : average(benchmark.returns);
    return { objective, excess: { mean: shifted(objective.mean, -benchmarkMean), covariance: excessCovariance() } };
  }

  /** Black–Litterman's means are over cash, and a rate is taken to be cash. */
  private believedMean(beliefs: Beliefs, ownCovariance: Vector): Vector {
    const { benchmark, estimation } = this;
    const believed = blackLitterman(beliefs, ownCovariance);
    if (estimation.objective === "excess") return shifted(believed.mean, -this.impliedBenchmarkMean(believed));
    return shifted(believed.mean, benchmark.kind === "rate" ? benchmark.rate : 0);
  }

  private readonly covarianceWithBenchmark = once((): Vector => {
    const [returns, m] = [this.returns(), this.evidence.size];
    const u = benchmarkReturns(returns, m, this.benchmark);
    const centred = shifted(u, -average(u));
    return tabulate(m, (i) => centred.reduce((total, value, t) => total + value * returns[t * m + i], 0) / u.length);
  });

  private impliedBenchmarkMean({ mean, exposure }: BlackLitterman): number {
    const { benchmark } = this;
    if (benchmark.kind === "rate") return 0;
    return benchmark.kind === "weights" ? dot(benchmark.weights, mean) : dot(this.covarianceWithBenchmark(), exposure);
  }
}
