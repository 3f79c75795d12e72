// Which assets and periods of a window are kept, under data.missing.
import { count, listOf } from "../../contract/wording.js";
import { type Finding, finding, refuse, setFix } from "../../findings/finding.js";
import type { DataPlan, Universe } from "../plan.js";
import { isKnown, labelled, lastKnown, seriesOf } from "./periods.js";

export interface Eligible {
  rows: number[];
  assets: string[];
  leftOut: { asset: string; reason: string }[];
  /** Present where the strategy needs market caps. */
  caps?: Map<string, number>;
}

const LONGEST_HOLIDAY_IN_YEARS = 0.03;
const MISSING = ["data", "missing"];
const keepAssets = () => setFix("Keep the assets, and use the periods that all have", MISSING, "drop-period");

function reportLeftOut(universe: Universe, data: DataPlan, { leftOut, assets }: Eligible, findings: Finding[]): void {
  if (leftOut.length === 0) return;
  const names = leftOut.map(({ asset }) => asset);
  const details =
    leftOut.length > 3
      ? ` for gaps in the window; ${names[0]} has ${leftOut[0].reason}`
      : `: ${leftOut.map(({ asset, reason }) => `${asset} has ${reason}`).join("; ")}`;
  const { benchmark } = universe;
  const ofBenchmark = benchmark.kind === "weights" && typeof benchmark.weights === "string";
  const isDropAsset = data.missing === "drop-asset";
  const remedy = `A shorter window${isDropAsset ? ", or data.missing: drop-period," : ""} may keep ${names.length > 1 ? "them" : "it"}.`;
  const message = `${listOf(names, 20)} ${names.length > 1 ? "are" : "is"} left out${ofBenchmark ? " of the portfolio and the benchmark" : ""}${details}. ${remedy}`;
  const at = universe.listedAt.get(names[0]) ?? (data.window ? data.windowAt : ["data"]);
  const fixes = isDropAsset ? [keepAssets()] : [];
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

export function eligible(universe: Universe, data: DataPlan, span: number[], findings: Finding[]): Eligible {
  const { history, missing } = data;
  const kept: Eligible = { rows: span, assets: [], leftOut: [], caps: universe.needsCaps ? new Map() : undefined };
  for (const asset of universe.candidates) {
    const series = seriesOf(history, asset);
    let [gaps, firstGap] = [0, 0];
    for (const t of span) if (Number.isNaN(series[t]) && gaps++ === 0) firstGap = t;
    const reason = () =>
      `no return in ${gaps} of the ${span.length} periods, the first being ${history.periods[firstGap]}`;
    if (gaps > 0 && missing === "error") {
      const fixes = [setFix("Leave out such assets", MISSING, "drop-asset"), keepAssets()];
      refuse(
        "missing-values",
        universe.listedAt.get(asset) ?? MISSING,
        `${asset} has ${reason()}. Move the window, or set data.missing to drop-asset or drop-period.`,
        { fixes },
      );
    }
    const cap = kept.caps && lastKnown(history.marketCaps.get(asset), span[span.length - 1], span[0])?.value;
    if (missing === "drop-period" ? gaps === span.length : gaps > 0) kept.leftOut.push({ asset, reason: reason() });
    else if (kept.caps && !(cap && cap > 0)) kept.leftOut.push({ asset, reason: "no market cap in the window" });
    else {
      kept.assets.push(asset);
      if (cap) kept.caps?.set(asset, cap);
    }
  }
  reportLeftOut(universe, data, kept, findings);

  if (missing === "drop-period") {
    const needed = [...kept.assets, ...universe.series].map((name) => seriesOf(history, name));
    const isWhole = (t: number) => needed.every((series) => isKnown(series[t]));
    const dropped = span.filter((t) => !isWhole(t));
    kept.rows = span.filter(isWhole);
    const lags = universe.hasModels ? " A model's lags count the periods that are kept." : "";
    const message = `${dropped.length} of the window's ${count(span.length, "period")} lack a value for some series and are left out (${labelled(history, dropped)}).${lags}`;
    if (dropped.length > 0) findings.push(finding("periods-left-out", MISSING, message, { severity: "info" }));
    findings.push(...earlyEnd(data, span, kept));
  }
  if (kept.rows.length < 2) {
    const message = `The window has ${count(kept.rows.length, "usable period")}, and a variance needs at least 2. Add history, or leave out the assets that have little.`;
    refuse("too-few-periods", ["data"], message);
  }
  return kept;
}
