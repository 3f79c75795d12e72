// The scores of the signals in a window. Each period has those that were known when it began, and no later ones.
import { count } from "../../contract/wording.js";
import { signalOfColumns, signalsOn } from "../../estimators/signals.js";
import type { WindowData } from "../../estimators/window.js";
import { type Finding, finding } from "../../findings/finding.js";
import { indices, others, sum, type Vector } from "../../numerics/dense.js";
import type { Scores, Universe } from "../plan.js";
import { positionsIn, type Selection } from "./selection.js";

/** A row for each period of the window, and one for the period to come: the scores that were known when it began. */
export function scoresBefore(scores: Scores, { assets, rows = [], merged, asOf = 0 }: Selection): Vector {
  const ends = [...(merged?.starts ?? rows).map((start) => start - 1), asOf];
  const matrix = new Float64Array(ends.length * assets.length);
  assets.forEach((asset, i) => {
    const series = scores.get(asset);
    ends.forEach((end, t) => (matrix[t * assets.length + i] = series?.[end] ?? NaN));
  });
  return matrix;
}

/** After a screen the slopes come from all candidates, and the scores keep their standing among those. */
export function signalsOf({ signals }: Universe, selection: Selection, data: WindowData): WindowData["signals"] {
  const { assets, returns, added, riskless, screen } = data;
  if (!signals) return undefined;
  if (screen)
    return screen.candidates.signals?.map((signal) =>
      signalOfColumns(signal, positionsIn(screen.candidates.assets, assets)),
    );
  const raw = new Map([...signals].map(([name, scores]) => [name, scoresBefore(scores, selection)]));
  return signalsOn(raw, returns, assets.length, others(assets.length, [...added, ...riskless]));
}

export function missingScores({ signals, data }: Universe, selection: Selection): Finding[] {
  const assets = (selection.screened ?? selection.assets).filter((asset) => !selection.added.includes(asset));
  const m = assets.length;
  return [...(signals ?? [])].flatMap(([name, scores]) => {
    const matrix = scoresBefore(scores, { ...selection, assets });
    const lacking = indices(matrix.length / m).map(
      (t) => matrix.subarray(t * m, (t + 1) * m).filter(Number.isNaN).length,
    );
    const [today, scored] = [lacking[lacking.length - 1], lacking.filter((some) => some < m)];
    const at = { path: ["signals", name], part: "key" } as const;
    const end = data?.history.periods[selection.asOf ?? 0];
    if (today === m) {
      const message = `No asset has a score of ${name} when ${end} ends, so it has no say in these weights. Bring the scores up to date, or add history.`;
      return finding("scores-missing", at, message, { severity: "warning" });
    }
    const message = `Of the ${count(scored.length * m, "score")} of ${name}, ${sum(scored).toLocaleString("en-US")} are missing, ${today} of them in the latest period. Each counts as that period's average.`;
    return sum(scored) > 0 ? finding("scores-missing", at, message) : [];
  });
}
