// How a window is cut for cross-validation: what each refit sees, and the periods on which it is scored.
import { periodsIn, Window, type WindowData } from "../../estimators/window.js";
import { indices } from "../../numerics/dense.js";
import { screenedOn } from "../window/screen.js";

export const FOLDS = 10;
/** With a time-series model, about this many forecasts are scored. */
const MOST_FORECASTS = 60;

export interface Fold {
  seen: Window;
  /** All periods of the fold's assets, and the ones that are held out. */
  whole: WindowData;
  heldOut: number[];
}

const range = (from: number, to: number) => indices(to - from).map((k) => from + k);

/** Contiguous blocks, so that a period's neighbours are mostly held out with it. */
export function* blockFolds(data: WindowData): Generator<Fold> {
  const n = periodsIn(data);
  const folds = Math.min(FOLDS, n);
  for (let k = 0; k < folds; k++) {
    const [from, to] = [k, k + 1].map((edge) => Math.round((edge * n) / folds));
    const kept = indices(n).filter((t) => t < from || t >= to);
    const whole = screenedOn(data, kept);
    yield { seen: new Window(whole).rows(kept), whole, heldOut: range(from, to) };
  }
}

/**
 * A time-series model may see only earlier rows. It is fitted on the first half of the window and again on three
 * quarters, and each fit forecasts the quarter after it, one period at a time.
 */
export function* forwardFolds(data: WindowData): Generator<Fold> {
  const n = periodsIn(data);
  const edges = [0.5, 0.75, 1].map((share) => Math.round(share * n));
  const step = Math.ceil((n - edges[0]) / MOST_FORECASTS);
  for (const k of [0, 1]) {
    const whole = screenedOn(data, indices(edges[k]));
    const earlier = new Window(whole).rows(indices(edges[k]));
    for (let t = edges[k]; t < edges[k + 1]; t += step) {
      yield { seen: earlier.forecastFor(whole, t), whole, heldOut: range(t, Math.min(t + step, edges[k + 1])) };
    }
  }
}
