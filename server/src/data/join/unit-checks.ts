import { Refusal, setFix, type Finding, type Fix } from "../../findings/finding.js";
import { percent } from "../../contract/wording.js";
import type { Frequency } from "../calendar.js";
import { best, countOf, median } from "../grid.js";
import { findingIn, quoted, type Source, type Table } from "../model.js";
import { checkCumulative, checkHeaders, refuseBasisPoints, refuseMixture } from "./wrong-kind.js";
import { tradesAllWeek } from "./trading-year.js";
import { ENOUGH, example, FOR_RATES, isLikeReturns, profile, SIZE, type Profile } from "./profile.js";

const COIN = /^(BTC|ETH|XRP|DOGE|SOL)$|^[A-Z]{2,6}[-/]?USD[TC]?$|coin/i;

function checkPrices(profiles: Profile[], table: Table, source: Source, move: Fix[]): Finding[] {
  const suspects = profiles.filter(isLikeReturns);
  if (2 * suspects.length >= profiles.length) {
    refuseMixture(profiles, table, source);
    const { line, text } = example(suspects[0], (value) => value < 0);
    const sign = suspects[0].series.hasPercentSigns
      ? "the values are percentages"
      : `${text}, and many values are negative`;
    const message = `${sign}, so these look like returns, not prices. List them under returns.`;
    throw new Refusal(findingIn(table.input, source.at, { code: "looks-like-returns", line, message }, move));
  }
  // Prices wander, but one plus a return comes back to 1 at every step.
  const isGross = ({ values, step }: Profile) =>
    values.length >= 2 * ENOUGH &&
    step > 0.002 &&
    Math.abs(median(values) - 1) < 0.05 &&
    step > 0.9 * median(values.map((value) => Math.abs(value - 1)));
  if (!profiles.every(isGross)) return [];
  const message =
    "the values keep coming back to 1, as 1 + return does. If they are that, subtract 1 and list them under returns.";
  return [findingIn(table.input, source.at, { code: "looks-like-returns", severity: "warning", message })];
}

function checkReturns(profiles: Profile[], table: Table, source: Source, move: Fix[]): Finding[] {
  const { units } = source.settings;
  const unitsFix = (value: string) => setFix(`Set units: ${value}`, [...source.at, "units"], value);
  // Data in memory has no settings, and is in decimals.
  const hasUnits = table.input.file !== undefined;
  const others = hasUnits ? FOR_RATES : "";
  const refuseLevels = (level: Profile, fixes: Fix[]) => {
    const { line, text } = example(level, (value) => value > 0);
    const message = `${text} and stays near that, so it looks like prices, not returns. List prices under prices.${others}`;
    return new Refusal(findingIn(table.input, source.at, { code: "looks-like-prices", line, message }, fixes));
  };
  const levels = profiles.filter(({ isLevel }) => isLevel);
  if (2 * levels.length > profiles.length) {
    refuseMixture(profiles, table, source);
    const areLow = levels.every(({ series }) => median(series.values.filter((value) => value > 0)) < 20);
    throw refuseLevels(levels[0], areLow ? [...move, unitsFix("annual-percent")] : move);
  }
  const isScaled = (one: Profile) => one.scale !== "decimal";
  const rest = profiles.filter((one) => !one.isLevel && !isScaled(one));
  const losesAll = ({ values }: Profile) =>
    units !== "log" && countOf(values, (value) => value < -1) >= Math.max(2, 0.02 * values.length);
  const isLarge = (one: Profile) =>
    units !== "decimal" && one.size > SIZE.surelyPercent && one.typical > (one.values.length < ENOUGH ? 0.4 : 0.1);
  const suspects = rest.filter((one) => losesAll(one) || isLarge(one));
  const isMost = 2 * suspects.length >= rest.length;
  const worst = best(
    suspects.filter((one) => isMost || (one.values.length >= 2 * ENOUGH && losesAll(one))),
    ({ size }) => size,
  );
  const tooLarge = (one: Profile, remedy: string, severity?: "warning") => {
    const message = `read as decimals, ${quoted(one.series.name)} typically moves by ${percent(one.typical, 0)} in a period, so the values look like percent. ${hasUnits ? remedy : "If they are, divide them by 100."}`;
    return findingIn(
      table.input,
      source.at,
      { code: "wrong-units", message, severity },
      isMost || severity ? (units === "log" ? [] : [unitsFix("percent")]) : [],
    );
  };
  if (worst)
    throw new Refusal(
      tooLarge(
        worst,
        units === "log"
          ? "Divide logarithmic returns by 100."
          : isMost
            ? "Set units to percent."
            : "Give all columns the same units.",
      ),
    );
  refuseMixture(profiles, table, source);
  if (levels.length > 0) throw refuseLevels(levels[0], []);

  const long = profiles.filter(({ values }) => values.length >= ENOUGH);
  // Only a fund as calm as cash moves this little in percent, and such funds have no prices on weekends. Coins do.
  const isCoin = ({ series, size }: Profile) =>
    series.frequency === "daily" && size < SIZE.wildestCoin && (tradesAllWeek(series) || COIN.test(series.name));
  const large = long.filter((one) => !isScaled(one) && one.size > SIZE.perhapsPercent && !isCoin(one));
  if (units === undefined && 2 * large.length > long.length)
    return [tooLarge(large[0], "Set units to percent, or to decimal if they are right.", "warning")];
  const warn = (message: string, fix: string) => [
    findingIn(table.input, source.at, { code: "wrong-units", severity: "warning", message }, [unitsFix(fix)]),
  ];
  const steady = long.find((one) => one.isSteady && one.step > 0);
  if (steady)
    return warn(
      `${quoted(steady.series.name)} gains about ${percent(steady.typical)} in every period. If it is an annual yield, ${hasUnits ? "set units to annual-percent" : "divide it by the periods in a year"}.`,
      "annual-percent",
    );
  const isTiny = (one: Profile) =>
    one.size < (units ? SIZE.perhapsDecimal : SIZE.despiteHeader) && !one.series.hasPercentSigns;
  if (
    long.every((one) => isScaled(one) && isTiny(one)) &&
    long.some(({ negatives, values }) => negatives > 0.15 * values.length)
  )
    return warn(
      `read as ${long[0].scale}, ${quoted(long[0].series.name)} typically moves by only ${percent(long[0].typical, 4)} in a period. If 0.01 means 1%, set units to decimal.`,
      "decimal",
    );
  return [];
}

/** Whether a table's numbers can be what the strategy says they are. `move` lists its source under the other key. */
export function checkUnits(table: Table, source: Source, frequency: Frequency, move: Fix[]): Finding[] {
  const profiles = table.series
    .map((series) => profile(series, source, frequency))
    .filter(({ values }) => values.length > 0);
  if (profiles.length === 0) return [];
  if (source.role === "prices") return checkPrices(profiles, table, source, move);
  const warnings = [...checkHeaders(profiles, table, source), ...checkCumulative(profiles, table, source)];
  refuseBasisPoints(profiles, table, source);
  return [...warnings, ...checkReturns(profiles, table, source, move)];
}
