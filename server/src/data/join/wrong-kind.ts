// Tables that hold neither plain prices nor plain returns: a mixture, cumulative returns, or basis points.
import { Refusal, type Finding, type Fix } from "../../findings/finding.js";
import { isKnown } from "../../studies/window/periods.js";
import { countOf, median } from "../grid.js";
import { findingIn, quoted, type Source, type Table } from "../model.js";
import { mayBeYield, spansPeriods, unitsStatedIn } from "../parse/header-units.js";
import { DIVISORS } from "../units.js";
import { ENOUGH, example, FOR_RATES, isLikeReturns, SIZE, type Profile } from "./profile.js";

/** Such a table is wrong under either key, so moving it is no remedy. */
export function refuseMixture(profiles: Profile[], table: Table, source: Source): void {
  const level = profiles.find((one) => one.isLevel && !isLikeReturns(one));
  const returns = profiles.find((one) => isLikeReturns(one) && !one.isLevel);
  if (!level || !returns) return;
  const remedy = table.input.file
    ? "Keep prices and returns in files of their own, or list this one once for each column, with column set."
    : "Give prices under prices, and returns under returns.";
  const message = `${quoted(level.series.name)} looks like prices or a yield, and ${quoted(returns.series.name)} like returns. ${remedy}`;
  const code = source.role === "prices" ? "looks-like-returns" : "looks-like-prices";
  throw new Refusal(findingIn(table.input, source.at, { code, line: level.series.definedAt?.line, message }));
}

/** Returns since the start wander as prices do, but from zero. */
export function checkCumulative(profiles: Profile[], table: Table, source: Source): Finding[] {
  const isFromZero = ({ series: { name, header = name, values }, wanders }: Profile) => {
    if (!wanders || mayBeYield(header, values)) return false;
    const early = values.filter(isKnown).subarray(0, 2 * ENOUGH);
    return Math.abs(early[0]) <= 4 * median(early.subarray(1).map((value, i) => Math.abs(value - early[i])));
  };
  const suspect =
    profiles.find(isFromZero) ??
    profiles.find((one) => (one.wanders && !one.isSteady && !one.isLevel) || spansPeriods(one.series.header ?? ""));
  if (!suspect) return [];
  const { series, wanders } = suspect;
  const sign = wanders
    ? `each value of ${quoted(series.name)} stays near the one before`
    : `the header is ${quoted(series.header ?? "")}`;
  const others = table.input.file ? FOR_RATES : "";
  const message = `${sign}, so these look like cumulative returns. Give each period's own return; or, if they run from one start, add 100% to each and list them as plain numbers under prices.${others}`;
  const remark = { code: "looks-like-prices", line: example(suspect, Number.isFinite).line, message } as const;
  const isMost = 2 * countOf(profiles, (one) => one.wanders) >= profiles.length;
  if (isMost && isFromZero(suspect)) throw new Refusal(findingIn(table.input, source.at, remark));
  return [findingIn(table.input, source.at, { ...remark, severity: "warning" })];
}

/** `units` outranks a header, but should not do so unnoticed where the numbers bear the header out. */
export function checkHeaders(profiles: Profile[], table: Table, source: Source): Finding[] {
  for (const { series, scale, size } of profiles) {
    const stated = unitsStatedIn(series.header ?? "").scale;
    if (!stated || stated === scale || series.hasPercentSigns) continue;
    if ((size * DIVISORS[scale]) / DIVISORS[stated] < SIZE.despiteHeader) continue;
    const message = `the header ${quoted(series.header ?? "")} says ${stated}, but units is ${scale}. Remove units to follow the header, or mend the header.`;
    const fixes: Fix[] = [{ title: "Remove units", edits: [{ op: "remove", path: [...source.at, "units"] }] }];
    const remark = { code: "wrong-units", line: series.definedAt?.line, message } as const;
    if (size > SIZE.surelyPercent) throw new Refusal(findingIn(table.input, source.at, remark, fixes));
    return [findingIn(table.input, source.at, { ...remark, severity: "warning" }, fixes)];
  }
  return [];
}

/** Too large even for percent. No setting says basis points, but a header can. */
export function refuseBasisPoints(profiles: Profile[], table: Table, source: Source): void {
  const isHuge = (one: Profile) =>
    one.values.length >= ENOUGH &&
    isLikeReturns(one) &&
    !one.series.hasPercentSigns &&
    one.scale !== "basis points" &&
    one.values.some((value) => value * DIVISORS[one.scale] < -100) &&
    (one.size * DIVISORS[one.scale]) / 100 > SIZE.surelyPercent;
  const huge = profiles.filter(isHuge);
  if (2 * huge.length <= profiles.length) return;
  const { line, text } = example(huge[0], (value) => value < -100);
  const remedy = table.input.file ? 'end each header with "(bp)", and set no units' : "divide them by 10,000";
  const message = `${text}, and the values are too large even for percent. If they are basis points, ${remedy}.`;
  throw new Refusal(findingIn(table.input, source.at, { code: "wrong-units", line, message }));
}
