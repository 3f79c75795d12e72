// Repeats the regressions of extension.ts on a fold or a resample, from the seen periods that it has.
import { placed } from "../numerics/dense.js";
import { type SplitMatrix, splitMatrix } from "../numerics/split-regression.js";
import type { Moments } from "../numerics/weighted-moments.js";
import {
  designOf,
  fill,
  fillInTurn,
  type Panel,
  type Unfitted,
  valuesOf,
  withCorrections,
  writeInto,
  type YoungAsset,
} from "./extension.js";

function seenAmong<Asset extends Unfitted>(asset: Asset, rows: ArrayLike<number>): Asset {
  const isSeen = new Uint8Array(rows.length);
  for (let k = 0; k < rows.length; k++) isSeen[k] = asset.isSeen[rows[k]];
  return { ...asset, isSeen };
}

/** The same regressions, for some of the rows that `young` was fitted on. `isSeen` is still of all those. */
function onRows(young: YoungAsset[], rows: ArrayLike<number>): Unfitted[] {
  const isDrawn = new Uint8Array(young[0]?.isSeen.length ?? 0);
  for (let k = 0; k < rows.length; k++) isDrawn[rows[k]] = 1;
  return young.map((asset): Unfitted => {
    const { column, regressors, isFull, isSeen: wasSeen } = asset;
    const needed = 1.25 * regressors.length + 4;
    let distinct = 0;
    for (let t = wasSeen.length - 1; t >= 0 && distinct < needed; t--) distinct += isDrawn[t] & wasSeen[t];
    const borrowed = distinct >= needed ? undefined : asset;
    return { column, isSeen: wasSeen, regressors, isFull, borrowed };
  });
}

/** Fills a panel again in place. It holds these rows of the one that `young` was fitted on. */
const fillAgain = (panel: Panel, young: YoungAsset[], rows: ArrayLike<number>) =>
  fillInTurn(
    panel,
    onRows(young, rows).map((asset) => seenAmong(asset, rows)),
  );

/** The same, for rows that are to be a window of their own. */
export const extendAgain = (panel: Panel, young: YoungAsset[], rows: ArrayLike<number>): YoungAsset[] =>
  withCorrections(fillAgain(panel, young, rows));

/** The design has every column but the riskless ones. The benchmark's series comes last in the result. */
function momentsOfDesign(
  design: SplitMatrix,
  { returns, size, benchmark }: Panel,
  last: Unfitted,
): Moments | undefined {
  const columns = [...last.regressors.map(([i]) => i), last.column];
  const moments = design.moments(columns.length);
  if (!moments) return undefined;
  const m = benchmark ? size + 1 : size;
  const covariance = new Float64Array(m * m);
  columns.forEach((i, k) =>
    placed(covariance.subarray(i * m), moments.covariance.subarray(k * columns.length), columns),
  );
  return { mean: placed(returns.slice(0, m), moments.mean, columns), covariance };
}

/**
 * Fills a resample of the panel that `young` was fitted on, which must not change. Full regressions sum all products
 * anyway, and so give its moments. Its returns are written out only by `fillDrawn`, into a panel of the drawn rows.
 */
export function fillResample(
  panel: Panel,
  young: YoungAsset[],
  draw: Int32Array,
): { joint?: Moments; fillDrawn(drawn: Panel): void } {
  if (young.length === 0 || !young.every(({ isFull }) => isFull))
    return { fillDrawn: (drawn) => void fillAgain(drawn, young, draw) };
  const assets = onRows(young, draw);
  const last = assets[assets.length - 1];
  const design = splitMatrix(panel.returns.length / panel.size, last.regressors.length + 2);
  design.draw(draw, panel, () => designOf(panel, assets, (regressor) => valuesOf(panel, regressor)));
  const filled = assets.map((asset) => fill(design, asset, true));
  return {
    joint: momentsOfDesign(design, panel, last),
    fillDrawn: (drawn) => filled.forEach((one) => writeInto(drawn, seenAmong(one, draw))),
  };
}
