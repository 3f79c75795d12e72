// Which assets and periods of a window are kept, under data.missing.
import { count, listOf } from "../../contract/wording.js";
import { type Finding, finding, refuse, setFix } from "../../findings/finding.js";
import type { History } from "../history.js";
import type { DataPlan, Universe } from "../plan.js";
import { isKnown, labelled, lastKnown, seriesOf } from "./periods.js";
import { extendFix, isEnough, seenIn } from "./short-history.js";

export interface LeftOut {
  asset: string;
  /** A young asset has gaps that data.missing: extend could fill. */
  cause: "gaps" | "young" | "total-loss" | "not-selected";
  reason: string;
}

export interface Eligible {
  rows: number[];
  assets: string[];
  leftOut: LeftOut[];
  /** Present where the strategy needs market caps. */
  caps?: Map<string, number>;
}

const LONGEST_HOLIDAY_IN_YEARS = 0.03;
const MISSING = ["data", "missing"];
const keepAssets = () => setFix("Keep the assets, and use the periods that all have", MISSING, "drop-period");

function reportLeftOut(universe: Universe, data: DataPlan, { leftOut, assets }: Eligible, findings: Finding[]): void {
  if (leftOut.length === 0) return;
  const isAnyYoung = leftOut.some(({ cause }) => cause === "young");
  const names = leftOut.map(({ asset }) => asset);
  const details =
    leftOut.length > 3
      ? ` for gaps in the window; ${names[0]} has ${leftOut[0].reason}`
      : `: ${leftOut.map(({ asset, reason }) => `${asset} has ${reason}`).join("; ")}`;
  const { benchmark } = universe;
  const ofBenchmark = benchmark.kind === "weights" && typeof benchmark.weights === "string";
  const isDropAsset = data.missing === "drop-asset";
  const remedy = `A shorter window${isDropAsset ? `, or data.missing: ${isAnyYoung ? "extend or " : ""}drop-period,` : ""} may keep ${names.length > 1 ? "them" : "it"}.`;
  const message = `${listOf(names, 20)} ${names.length > 1 ? "are" : "is"} left out${ofBenchmark ? " of the portfolio and the benchmark" : ""}${details}.${leftOut.every(({ cause }) => cause === "total-loss") ? "" : ` ${remedy}`}`;
  const at = universe.listedAt.get(names[0]) ?? (data.window ? data.windowAt : ["data"]);
  const fixes = [...(isAnyYoung ? [extendFix()] : []), ...(isDropAsset ? [keepAssets()] : [])];
  if (assets.length === 0) refuse("no-assets", at, `No asset is left. ${message}`, { fixes });
  findings.push(finding("assets-left-out", at, message, { fixes }));
}

/** One asset that has stopped takes every later period away from the others. */
function earlyEnd({ history }: DataPlan, span: number[], { rows, assets }: Eligible): Finding[] {
  const [end, last] = [rows[rows.length - 1], span[span.length - 1]];
  const stopped = assets.filter((asset) => !lastKnown(seriesOf(history, asset), last, end + 1));
  if (stopped.length === 0 || !((last - end) / history.periodsPerYear > LONGEST_HOLIDAY_IN_YEARS)) return [];
  const message = `${listOf(stopped)} ${stopped.length > 1 ? "have" : "has"} no return after ${history.periods[end]}, so the window ends there, though the data runs to ${history.periods[last]}. Exclude what is no longer traded, or set data.missing to drop-asset.`;
  return [
    finding("window-ends-early", MISSING, message, { fixes: [setFix("Leave out such assets", MISSING, "drop-asset")] }),
  ];
}

/** Whether the asset still trades when the window ends, and has enough returns of its own to have the rest filled. */
function canBeExtended(history: History, asset: string, span: number[]): boolean {
  const last = span[span.length - 1];
  const holiday = Math.floor(LONGEST_HOLIDAY_IN_YEARS * history.periodsPerYear);
  const isAlive = lastKnown(seriesOf(history, asset), last, Math.max(0, last - holiday)) !== undefined;
  return isAlive && isEnough(seenIn(history, asset, { rows: span }));
}

function gapsIn(series: Float64Array, rows: number[]): number {
  let gaps = 0;
  for (let k = 0; k < rows.length; k++) if (Number.isNaN(series[rows[k]])) gaps++;
  return gaps;
}

export function eligible(universe: Universe, data: DataPlan, span: number[], findings: Finding[]): Eligible {
  const { history, missing } = data;
  const kept: Eligible = { rows: span, assets: [], leftOut: [], caps: universe.needsCaps ? new Map() : undefined };
  const extended: string[] = [];
  let isAnyYoung = false;
  for (const asset of universe.candidates) {
    const series = seriesOf(history, asset);
    const gaps = gapsIn(series, span);
    const firstGap = () => history.periods[span.find((t) => !isKnown(series[t])) ?? 0];
    const reason = () => `no return in ${gaps} of the ${span.length} periods, the first being ${firstGap()}`;
    const isYoung = gaps > 0 && !universe.hasModels && canBeExtended(history, asset, span);
    isAnyYoung ||= isYoung && missing !== "extend";
    if (gaps > 0 && missing === "error") {
      const fixes = [
        ...(isYoung ? [extendFix()] : []),
        setFix("Leave out such assets", MISSING, "drop-asset"),
        keepAssets(),
      ];
      refuse(
        "missing-values",
        universe.listedAt.get(asset) ?? MISSING,
        `${asset} has ${reason()}. Move the window, or set data.missing to drop-asset or drop-period.`,
        { fixes },
      );
    }
    const cap = kept.caps && lastKnown(history.marketCaps.get(asset), span[span.length - 1], span[0])?.value;
    const isExtended = isYoung && missing === "extend";
    if (missing === "drop-period" ? gaps === span.length : gaps > 0 && !isExtended)
      kept.leftOut.push({ asset, cause: isYoung && missing === "drop-asset" ? "young" : "gaps", reason: reason() });
    // A window that ends on the loss has no gap yet.
    else if (lastKnown(series, span[span.length - 1], span[0])?.value === -1)
      kept.leftOut.push({ asset, cause: "total-loss", reason: "lost all its value" });
    else if (kept.caps && !(cap && cap > 0))
      kept.leftOut.push({ asset, cause: "gaps", reason: "no market cap in the window" });
    else {
      kept.assets.push(asset);
      if (isExtended) extended.push(`${asset} (${count(span.length - gaps, "period")})`);
      if (cap) kept.caps?.set(asset, cap);
    }
  }
  reportLeftOut(universe, data, kept, findings);
  if (extended.length > 0) {
    const message = `${listOf(extended, 20)} ${extended.length > 1 ? "have" : "has"} returns in only part of the window's ${span.length} periods. The rest is estimated from how each moved with the older assets, and the margins allow for that.`;
    findings.push(finding("history-extended", MISSING, message));
  }

  if (missing === "drop-period") {
    const needed = [...kept.assets, ...universe.series].map((name) => seriesOf(history, name));
    const isWhole = (t: number) => needed.every((series) => isKnown(series[t]));
    const dropped = span.filter((t) => !isWhole(t));
    kept.rows = span.filter(isWhole);
    const lags = universe.hasModels ? " A model's lags count the periods that are kept." : "";
    const message = `${dropped.length} of the window's ${count(span.length, "period")} lack a value for some series and are left out (${labelled(history, dropped)}).${lags}`;
    const fixes = isAnyYoung ? [extendFix()] : [];
    if (dropped.length > 0) findings.push(finding("periods-left-out", MISSING, message, { severity: "info", fixes }));
    findings.push(...earlyEnd(data, span, kept));
  }
  if (kept.rows.length < 2) {
    const message = `The window has ${count(kept.rows.length, "usable period")}, and a variance needs at least 2. Add history, or leave out the assets that have little.`;
    refuse("too-few-periods", ["data"], message);
  }
  return kept;
}
