// How a window is cut for cross-validation: what each refit sees, and the periods on which it is scored.
import type { Signal } from "../../estimators/signals.js";
import { periodsIn, Window, type WindowData } from "../../estimators/window.js";
import { indices, others, type Vector } from "../../numerics/dense.js";
import { remembered } from "../../numerics/once.js";
import { dataOfPicked, leadingByScore, screenedOn } from "../window/screen.js";

const FOLDS = 10;
/** With a time-series model, about this many forecasts are scored. */
const MOST_FORECASTS = 60;
/** Scores that change more often than this in a window are read at even steps. */
const MOST_SCORED = 260;

export interface Fold {
  seen: Window;
  /** All periods of the fold's assets, and the ones that are held out. */
  whole: WindowData;
  heldOut: number[];
  /** The periods that `seen` has. */
  kept: number[];
}

/** About how many refits the cross-validation of a window takes. */
export const refitsIn = (data: WindowData): number => (data.signals ? Math.min(periodsIn(data), MOST_SCORED) : FOLDS);

function range(from: number, to: number): number[] {
  const periods: number[] = [];
  for (let t = from; t < to; t++) periods.push(t);
  return periods;
}

/** The windows of a backtest are mostly of one length. */
let latest: { n: number; blocks: ReturnType<typeof blocks> } = { n: 0, blocks: [] };

/** Contiguous blocks, so that a period's neighbours are mostly held out with it. */
function blocks(n: number): Pick<Fold, "kept" | "heldOut">[] {
  if (latest.n === n) return latest.blocks;
  const folds = Math.min(FOLDS, n);
  const edge = (k: number) => Math.round((k * n) / folds);
  const all = indices(folds).map((k) => ({
    heldOut: range(edge(k), edge(k + 1)),
    kept: [...range(0, edge(k)), ...range(edge(k + 1), n)],
  }));
  latest = { n, blocks: all };
  return all;
}

/** Unless they are kept, each fold's returns overwrite those of the one before. */
export function* blockFolds(data: WindowData, areKept = true): Generator<Fold> {
  const room = areKept || data.screen ? undefined : new Float64Array(data.returns.length);
  const window = new Window(data);
  for (const { kept, heldOut } of blocks(periodsIn(data))) {
    const whole = screenedOn(data, kept);
    yield {
      seen: data.screen ? new Window(whole).rows(kept) : window.without(heldOut, kept, room),
      whole,
      heldOut,
      kept,
    };
  }
}

/** The periods, in runs that share the scores of their first. */
function runsOfScores(signals: Signal[], periods: number[], step: number): number[][] {
  const [runs, m]: [number[][], number] = [[], signals[0].next.length];
  for (const t of periods) {
    const run = runs.at(-1);
    const isAlike = (first: number) =>
      t - first < step ||
      signals.every(({ scores }) =>
        scores.subarray(t * m, (t + 1) * m).every((score, i) => score === scores[first * m + i]),
      );
    if (run && isAlike(run[0])) run.push(t);
    else runs.push([t]);
  }
  return runs;
}

/** Scores change from period to period, so each held-out period has its own decision, with the scores known before it. */
export function* signalFolds(data: WindowData, signals: Signal[]): Generator<Fold> {
  const [n, { screen }] = [periodsIn(data), data];
  const all = screen?.candidates ?? data;
  const step = runsOfScores(signals, indices(n), 1).length > MOST_SCORED ? Math.ceil(n / MOST_SCORED) : 1;
  for (const { kept, heldOut: block } of blocks(n)) {
    const fits = new Map<string, Pick<Fold, "seen" | "whole">>();
    for (const heldOut of runsOfScores(signals, block, step)) {
      const rowOf = (matrix: Vector, { assets: { length: m } }: WindowData) =>
        matrix.subarray(heldOut[0] * m, (heldOut[0] + 1) * m);
      const leading =
        screen?.signal &&
        leadingByScore(
          rowOf(screen.signal.scores, all),
          others(all.assets.length, all.added),
          screen.top,
          screen.signal.above,
        );
      if (screen?.signal && !leading) continue;
      const { seen, whole } = remembered(fits, String(leading?.toSorted()), () => {
        const whole = screen && leading ? dataOfPicked(screen, leading) : screenedOn(data, kept);
        return { seen: new Window(whole).rows(kept), whole };
      });
      yield {
        seen: seen.withScores(whole.signals?.map(({ scores }) => rowOf(scores, whole)) ?? []),
        whole,
        heldOut,
        kept,
      };
    }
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
    const kept = indices(edges[k]);
    const whole = screenedOn(data, kept);
    const earlier = new Window(whole).rows(kept);
    for (let t = edges[k]; t < edges[k + 1]; t += step) {
      yield { seen: earlier.forecastFor(whole, t), whole, heldOut: range(t, Math.min(t + step, edges[k + 1])), kept };
    }
  }
}
