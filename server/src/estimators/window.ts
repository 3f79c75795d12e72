// What one decision rests on. Its assets are sorted by name, so that their order in the strategy changes nothing.
import { isDeepStrictEqual } from "node:util";
import type { Vector } from "../numerics/dense.js";
import type { Moments } from "../numerics/weighted-moments.js";
import type { Estimation } from "./estimation.js";
import { Estimator } from "./estimator.js";
import type { YoungAsset } from "./extension.js";
import { SAMPLE } from "./moments.js";
import { dataOfRows } from "./rows.js";
import type { Signal } from "./signals.js";
import type { StatedMoments } from "./stated.js";

export type Benchmark =
  { kind: "rate"; rate: number } | { kind: "weights"; weights: Vector } | { kind: "series"; returns: Vector };

/** Plain data, so that it can be hashed and sent to a worker. */
export interface WindowData {
  assets: string[];
  /** The assets' own returns, periods × assets. Empty where the moments are known. */
  returns: Vector;
  known?: Moments;
  /** What is stated beside the returns, which are shifted and scaled to agree with it. */
  stated?: StatedMoments;
  /** Where stated means are uncertain: a root L of the covariance LLᵀ of their errors. */
  meanErrors?: Vector;
  /** What holding each asset costs in a period. The benchmark pays none. */
  fees?: Vector;
  signals?: Signal[];
  /** The share of the places under universe.select for which no asset qualified. */
  emptyShare?: number;
  /** The columns that are no part of the universe: cash, what a budget leaves uninvested, and kept holdings. */
  added: number[];
  /** The columns whose return is constant, such as cash. They are never shrunk or clustered. */
  riskless: number[];
  /** The columns that lack some periods, whose returns there are filled. */
  young?: YoungAsset[];
  benchmark: Benchmark;
  /** The weights of a benchmark that also holds assets outside the window, and so is a series here. */
  benchmarkWeights?: Map<string, number>;
  /** Factors and regressors. */
  series: Map<string, Vector>;
  /** For each of those that lacks values, the periods that lack one, in words. */
  seriesGaps?: Map<string, string>;
  /** Market capitalisations, where the strategy needs them. */
  caps?: Vector;
  screen?: Screen;
}

/** Where the assets were picked for their returns or their scores in these periods: all that they were picked from. */
export interface Screen {
  candidates: WindowData;
  top: number;
  benchmarkFollows: boolean;
  /** For a signal: the raw scores of the candidates before each period, and what a score must exceed. */
  signal?: { name: string; scores: Vector; above: number };
}

export const periodsIn = ({ returns, assets }: WindowData): number => returns.length / assets.length;

const PLAIN: Estimation = { objective: "total", mean: SAMPLE, covariance: SAMPLE };

export class Window {
  private readonly estimators: Estimator[] = [];

  constructor(
    readonly data: WindowData,
    private readonly estimate = (estimation: Estimation) => new Estimator(data, estimation),
  ) {}

  /** Estimates are computed when asked for, and are shared by the methods that estimate alike. */
  estimates(estimation: Estimation): Estimator {
    const shared = this.estimators.find(
      (other) => other.estimation === estimation || isDeepStrictEqual(other.estimation, estimation),
    );
    return shared ?? this.estimators[this.estimators.push(this.estimate(estimation)) - 1];
  }

  /** The window of some periods alone, such as a fold. */
  rows(kept: ArrayLike<number>): Window {
    return new Window(dataOfRows(this.data, kept));
  }

  /** The same where the other periods are one block. Given `room` for its returns, it is valid until the next. */
  without(others: number[], kept: number[], room?: Vector): Window {
    const data = dataOfRows(this.data, kept, room);
    const block = { from: others[0], to: others[0] + others.length, isPassing: room !== undefined };
    // The sample's moments are the same under any estimation.
    return new Window(data, (estimation) => this.estimates(PLAIN).without(data, estimation, block));
  }

  /** The window of a bootstrap resample. A time-series model draws its residuals, and keeps its fit. */
  resample(draw: Int32Array): Window {
    return new Window(dataOfRows(this.data, draw), (estimation) => this.estimates(estimation).ofResample(draw));
  }

  /** The same estimates, with other scores of the signals for the period to come. */
  withScores(scores: Vector[]): Window {
    return new Window(this.data, (estimation) => this.estimates(estimation).withScores(scores));
  }

  /** This window's first rows are those of `whole`. Its time-series models keep their fit, and forecast a later period. */
  forecastFor(whole: WindowData, period: number): Window {
    return new Window(this.data, (estimation) => this.estimates(estimation).forecastFor(whole, period));
  }
}
