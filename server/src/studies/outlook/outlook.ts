// What is believed about the next period. History and assumptions differ here, so that no study need ask which it has.
import { trackingMix } from "../../estimators/benchmark.js";
import { SAMPLE } from "../../estimators/moments.js";
import type { Signal } from "../../estimators/signals.js";
import type { WindowData } from "../../estimators/window.js";
import { dot, quadratic, tabulate, type Vector } from "../../numerics/dense.js";
import { once } from "../../numerics/once.js";
import { meanAndDeviation } from "../../numerics/ratios.js";
import { withMembers } from "../../rules/registry.js";
import type { Problem } from "../../rules/rule.js";
import { type Earned, earnedIn } from "../expected/cross-validation.js";
import { type Forecast, historyForecaster, type ReturnForecast, withRatio } from "../expected/forecast.js";

/** A method's portfolio, a point of its frontier, a fixed mix or the holdings. */
export interface Candidate {
  weights: Vector;
  /** What such weights earned in periods that their fit did not see, and the next period's variance over that of those. */
  heldOut?: { rows: number[]; earned: Earned; varianceRatio: number };
}

export interface Outlook {
  /** Something is estimated, so a fitted portfolio needs its held-out returns. */
  needsRefits: boolean;
  /** Before costs and fees. */
  forecast(candidate: Candidate): Forecast;
}

type Beliefs = Pick<Problem, "spec" | "window">;

/** Those that a method forecasts from, or else the one that its assets were selected by. They are of all candidates. */
export function signalsUsed({ spec, window: { data } }: Beliefs): Signal[] {
  const { signals = [] } = data.screen?.candidates ?? data;
  if (withMembers(spec).some(({ estimation }) => estimation.mean.kind === "signals")) return signals;
  return signals
    .filter(({ name }) => name === data.screen?.signal?.name)
    .map((signal) => ({ ...signal, slopes: signal.slopesAlone }));
}

function isWhollyStated({ known, stated, riskless, assets: { length: m } }: WindowData): boolean {
  const isStated = (value: number, i: number) =>
    !Number.isNaN(value + (stated?.correlation?.[i * m + i] ?? NaN)) || riskless.includes(i);
  return known !== undefined || (stated?.mean !== undefined && stated.deviation?.every(isStated) === true);
}

/** Lᵀw, for the root L of the covariance of the errors in the means. */
function errorsOf({ meanErrors }: WindowData, w: Vector): Vector {
  const m = meanErrors ? w.length : 0;
  return tabulate(m, (j) => w.reduce((total, weight, i) => total + weight * (meanErrors?.[i * m + j] ?? 0), 0));
}

export function outlookOf(beliefs: Beliefs): Outlook {
  const { spec, window } = beliefs;
  const { data } = window;
  const { known, stated, benchmark } = data;
  const history = once(() => historyForecaster(data, signalsUsed(beliefs)));
  // The errors in the means move the benchmark too, as far as the assets track it.
  const benchmarkMix = once(() =>
    benchmark.kind === "series"
      ? trackingMix(benchmark.returns, data.returns).mix
      : benchmark.kind === "weights"
        ? benchmark.weights
        : undefined,
  );
  // Beside data, a method's way of estimating shapes its weights, and not what is believed.
  const estimation = known ? spec.estimation : { mean: SAMPLE, covariance: SAMPLE };

  function asStated(
    { weights, heldOut }: Candidate,
    part: "own" | "excess",
    byHistory?: ReturnForecast,
  ): ReturnForecast {
    const moments = window.estimates({ ...estimation, objective: part === "own" ? "total" : "excess" }).beforeFees();
    const fitted = Math.max(0, quadratic(moments.covariance, weights));
    // A stated risk is used as given, but for what the fit gained from the part that is estimated.
    const inSample = heldOut && meanAndDeviation(earnedIn(data, heldOut.rows, weights)[part]).deviation ** 2;
    const optimism = byHistory && inSample && inSample > 1e-24 ? byHistory.variance / inSample : 1;
    const variance = byHistory && !stated?.deviation && !stated?.correlation ? byHistory.variance : fitted * optimism;
    if (byHistory && !stated?.mean) return { ...byHistory, variance };
    const neutral = part === "excess" && data.meanErrors ? benchmarkMix() : undefined;
    const active = neutral ? weights.map((weight, i) => weight - neutral[i]) : weights;
    return {
      mean: dot(weights, moments.mean),
      variance,
      heldOut: byHistory?.heldOut,
      statedErrors: errorsOf(data, active),
    };
  }

  const needsRefits = !isWhollyStated(data);
  return {
    needsRefits,
    forecast(candidate) {
      const { weights, heldOut } = candidate;
      const byHistory = needsRefits && heldOut ? history()(heldOut.earned, weights, heldOut.varianceRatio) : undefined;
      if (byHistory && !stated) return byHistory;
      if (!known && !stated) throw new Error("A forecast from history needs held-out returns.");
      return withRatio(asStated(candidate, "own", byHistory?.own), asStated(candidate, "excess", byHistory?.excess));
    },
  };
}
