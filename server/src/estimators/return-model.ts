// How a window's rows come about, and so how they are resampled: i.i.d., or (5.2)–(5.5).
import { LRUCache } from "lru-cache";
import { average, column, dot, indices, pick, pickRows, submatrix, tabulate, type Vector } from "../numerics/dense.js";
import { once, remembered, required } from "../numerics/once.js";
import { emptyMoments, equalWeights, type Moments, momentsWithout } from "../numerics/weighted-moments.js";
import { benchmarkReturns, excessMoments, excessReturns } from "./benchmark.js";
import type { AssetModel, Rows } from "./estimation.js";
import { fillResample } from "./extend-again.js";
import { likeliestMoments } from "./extension.js";
import { fitGarch, type Garch } from "./garch.js";
import { refitter } from "./refit.js";
import { Regression } from "./regression.js";
import { panelOf } from "./rows.js";
import type { WindowData } from "./window.js";

export interface AssetFit {
  terms: string[];
  coefficients: number[];
  standardErrors: number[];
  redundantTerms: string[];
  /** "constant" where GARCH was asked of residuals that are all zero. */
  garch?: Garch | "constant";
}

/** The rows, and what turns their moments into the next period's. Beside a `sample`, `values` may be dear to read. */
export interface Innovations extends Rows {
  forecast?: { mean: Vector; deviations: Vector };
  /** The rows' sample moments, where those are already known. */
  sample?: Moments;
}

/** The rows from ≤ t < to, which a fold leaves out. */
export interface Block {
  from: number;
  to: number;
  /** The fold is done with before the next is made, which may then overwrite its arrays. */
  isPassing: boolean;
}

export interface ReturnModel {
  window: Innovations;
  /** The result is valid until the next call. */
  resample(draw: Int32Array): Innovations;
  /** The same fit, with the forecast for a later period of longer data from the rows before it. */
  forecastFor(returns: Vector, whole: WindowData, period: number): ReturnModel;
  /** For independent rows: the sample moments without a block of them, where those are quickly had. */
  sampleWithout?(block: Block): Moments | undefined;
  fits?: () => AssetFit[];
}

type EvenRows = Pick<Rows, "weights" | "periods">;

/** Windows and folds share these, which nobody may change. They come in few lengths at a time. */
const evenRows = new LRUCache<number, EvenRows>({ max: 8 });

const plainRows = (
  values: Vector,
  { assets, series, riskless }: WindowData,
  skipped: number,
  sample?: Moments,
): Innovations => {
  const n = values.length / assets.length;
  const { weights, periods } = remembered<number, EvenRows>(evenRows, n + 2 ** 20 * skipped, () => ({
    weights: equalWeights(n),
    periods: new Int32Array(n).map((_, t) => skipped + t),
  }));
  return { size: assets.length, values, weights, periods, series, riskless, sample };
};

export function independentRows(returns: Vector, data: WindowData, sample?: Moments): ReturnModel {
  const window = plainRows(returns, data, 0, sample);
  const scratch = once(() => ({ ...plainRows(returns, data, 0), weights: window.weights.slice() }));
  const m = data.assets.length;
  const room = once(() => emptyMoments(m));
  return {
    window,
    sampleWithout: ({ from, to, isPassing }) => momentsWithout(returns, m, from, to, isPassing ? room() : undefined),
    forecastFor: () => independentRows(returns, data),
    resample(draw) {
      const drawn = scratch();
      drawn.weights.fill(0);
      for (let t = 0; t < draw.length; t++) drawn.weights[draw[t]] += 1 / draw.length;
      return drawn;
    },
  };
}

/** From the moments of the assets' own returns, with a benchmark's series as the last column. */
function sampleOf(
  { benchmark, assets }: WindowData,
  joint: Moments | undefined,
  isExcess: boolean,
): Moments | undefined {
  if (!joint) return undefined;
  if (benchmark.kind !== "series") return isExcess ? excessMoments(joint, benchmark) : joint;
  const m = assets.length;
  const weights = tabulate(m + 1, (i) => Number(i === m));
  const { mean, covariance } = isExcess ? excessMoments(joint, { kind: "weights", weights }) : joint;
  return { mean: mean.slice(0, m), covariance: submatrix(covariance, m + 1, indices(m)) };
}

/** Independent rows with young assets. A resample fills them anew from the seen periods that it has drawn. */
export function extendedRows(data: WindowData, isExcess: boolean): ReturnModel {
  const rowsOf = (some: WindowData) => plainRows(isExcess ? excessReturns(some) : some.returns, some, 0);
  const [panel, young] = [panelOf(data), data.young ?? []];
  const scratch = once(() => new Float64Array(data.returns.length));
  const model: ReturnModel = {
    window: { ...rowsOf(data), sample: sampleOf(data, likeliestMoments(panel, young), isExcess) },
    forecastFor: () => model,
    resample(draw) {
      const { benchmark, assets, returns } = data;
      const { joint, fillDrawn } = fillResample(panel, young, draw);
      const drawnValues = once(() => {
        const drawn: WindowData = {
          ...data,
          // A new view of the same buffer, since `weightedMoments` knows its data by identity.
          returns: pickRows(returns, assets.length, draw, scratch()),
          benchmark:
            benchmark.kind === "series" ? { kind: "series", returns: pick(benchmark.returns, draw) } : benchmark,
        };
        fillDrawn(panelOf(drawn));
        return rowsOf(drawn).values;
      });
      return {
        ...plainRows(returns.subarray(0, draw.length * assets.length), data, 0, sampleOf(data, joint, isExcess)),
        periods: draw,
        get values() {
          return drawnValues();
        },
      };
    },
  };
  return model;
}

export const longestLag = (models: Pick<AssetModel, "lags" | "regressors">[]): number =>
  models.reduce((most, { lags, regressors }) => Math.max(most, lags, Math.sign(regressors.length)), 0);

function fitAsset(series: Vector, regressors: Map<string, Vector>, model: AssetModel, skipped: number) {
  const n = series.length - skipped;
  const sources = [
    ...Array.from({ length: model.lags }, (_, k) => ({ name: `lag ${k + 1}`, values: series, lag: k + 1 })),
    ...model.regressors.map((name) => ({ name, values: required(regressors, name), lag: 1 })),
  ];
  const regression = new Regression(
    sources.map(({ values, lag }) => values.subarray(skipped - lag, skipped - lag + n)),
    n,
  );
  const next = regression.centredRow(sources.map(({ values, lag }) => values[series.length - lag]));
  const [residuals, slopes] = [series.slice(skipped), new Float64Array(next.length)];
  regression.removeFit(residuals, slopes);
  const varies = dot(residuals, residuals) > 1e-22 * dot(series, series);
  const garch = model.garch && varies ? fitGarch(residuals) : undefined;
  const deviations = garch?.deviations ?? new Float64Array(n + 1).fill(1);
  const standardised = residuals.map((value, t) => value / deviations[t]);
  const centre = average(standardised);
  const describe = (): AssetFit => ({
    terms: ["intercept", ...sources.map(({ name }) => name)],
    ...regression.summary(slopes, residuals, model.garch),
    redundantTerms: regression.redundant.map((k) => sources[k].name),
    garch: model.garch ? (garch ?? "constant") : undefined,
  });
  const intercept = once(() => dot(regression.centredRow(sources.map(() => 0)), slopes));
  /** The mean and deviation of a period after the window, by running the fitted recursions on to it. */
  const forecastFor = (returnIn: (t: number) => number, laterRegressors: Map<string, Vector>, period: number) => {
    const others = model.regressors.map((name) => required(laterRegressors, name));
    const meanAt = (t: number) => {
      let mean = intercept();
      for (let k = 0; k < sources.length; k++)
        mean += slopes[k + 1] * (k < model.lags ? returnIn(t - k - 1) : others[k - model.lags][t - 1]);
      return mean;
    };
    let variance = deviations[n] ** 2;
    for (let t = series.length; garch && t < period; t++)
      variance = garch.omega + garch.alpha * (returnIn(t) - meanAt(t)) ** 2 + garch.beta * variance;
    return { mean: meanAt(period), deviation: Math.sqrt(variance) };
  };
  return {
    forecastFor,
    regression,
    next,
    mean: dot(next, slopes),
    deviations,
    shocks: standardised.map((value) => value - centre),
    describe,
  };
}

const regressorsOf = (data: WindowData) => new Map([...data.series, ["benchmark", benchmarkReturns(data)]]);

export function timeSeries(returns: Vector, data: WindowData, models: AssetModel[]): ReturnModel {
  const m = models.length;
  const skipped = longestLag(models);
  const n = returns.length / m - skipped;
  const regressors = regressorsOf(data);
  const assets = models.map((model, i) => fitAsset(column(returns, m, i), regressors, model, skipped));
  const next = {
    mean: tabulate(m, (i) => assets[i].mean),
    deviations: tabulate(m, (i) => assets[i].deviations[n]),
  };
  const shocks = new Float64Array(n * m);
  assets.forEach((asset, i) => asset.shocks.forEach((value, t) => (shocks[t * m + i] = value)));
  const window = plainRows(shocks, data, skipped);
  const [refit, values] = [refitter(assets, shocks), once(() => new Float64Array(n * m))];
  const periods = new Int32Array(n);
  const withForecast = (forecast: typeof next): ReturnModel => ({
    window: { ...window, forecast },
    forecastFor(longer, whole, period) {
      const later = regressorsOf(whole);
      const each = assets.map((asset, i) => asset.forecastFor((t) => longer[t * m + i], later, period));
      return withForecast({
        mean: tabulate(m, (i) => each[i].mean),
        deviations: tabulate(m, (i) => each[i].deviation),
      });
    },
    fits: () => assets.map(({ describe }) => describe()),
    resample(draw) {
      const mean = forecast.mean.slice();
      refit(draw, values(), mean);
      const { size, weights, series, riskless } = window;
      for (let t = 0; t < n; t++) periods[t] = skipped + draw[t];
      // A new view of the same buffer, since `weightedMoments` knows its data by identity.
      const drawn = values().subarray();
      return {
        size,
        values: drawn,
        weights,
        periods,
        series,
        riskless,
        forecast: { mean, deviations: forecast.deviations },
      };
    },
  });
  return withForecast(next);
}
