import { backtestReturnsCsv } from "../../../server/src/present/csv.js";
import type { BacktestMethod, BacktestResult, OptimizeResult } from "../../../server/src/contract/results.js";
import { count, sentences } from "../../../server/src/contract/wording.js";
import { growthOf, rolling } from "../compounding.js";
import { button, checkbox, type Child, grid, h, menu } from "../parts/dom.js";
import { fold } from "../parts/fold.js";
import { whole } from "../parts/format.js";
import { GREY, type Key, lineLook } from "../parts/palette.js";
import { inSentence, periodName, termsOf } from "../reading.js";
import type { View } from "../view.js";
import { assetHistory } from "./asset-history.js";
import { fixedSettings, whenAllDefined, worstDrawdowns } from "./backtest-tables.js";
import { calendarYears, monthlyReturns } from "./calendar.js";
import { fallbacks, lambdaOverTime, weightsOverTime } from "./rebalances.js";
import { differencesText, tearSheet } from "./tear-sheet.js";
import { timeline } from "./time-axis.js";

const START = 10_000;

const keyOf = ({ name }: BacktestMethod, index: number): Key => ({ ...lineLook(index), name, shape: "line" });

/** The methods, and the benchmark if there is one. */
function recordsOf({ methods, benchmark, benchmarkReturns, benchmarkCalendarYears }: BacktestResult) {
  const records = methods.map((method, i) => ({
    key: keyOf(method, i),
    returns: method.returns,
    calendarYears: method.calendarYears,
  }));
  if (benchmark.name === null) return records;
  const key: Key = { name: benchmark.name, shape: "line", color: GREY };
  return [...records, { key, returns: benchmarkReturns, calendarYears: benchmarkCalendarYears }];
}

function growth(view: View, result: BacktestResult): Child {
  const series = recordsOf(result).map(({ key, returns }) => ({ key, values: growthOf(returns, START) }));
  // A logarithmic scale has no place for a ruined portfolio.
  const isPositive = series.every(({ values }) => values.every((value) => value > 0));
  const isLogarithmic = isPositive && view.choices["growth-log"] !== false;
  const toggle = () => view.choose({ "growth-log": !isLogarithmic });
  const saveReturns = () =>
    view.host.request({ type: "save", name: "backtest-returns", format: "csv", text: backtestReturnsCsv(result) });
  return timeline(view, {
    id: "growth",
    title: `Growth of ${whole(START)}${isLogarithmic ? ", on a log scale" : ""}`,
    about: !view.isPrinting && [
      isPositive && [checkbox("growth-log", "Log scale", isLogarithmic, toggle), " · "],
      button("save-returns", "Export the returns as CSV", saveReturns, { class: "link" }),
    ],
    periods: result.periods,
    series,
    height: 240,
    start: START,
    isLogarithmic,
  });
}

function drawdowns(view: View, result: BacktestResult, method: BacktestMethod): Child {
  const all = recordsOf(result);
  const shown = [all[result.methods.indexOf(method)], ...all.slice(result.methods.length)];
  const series = shown.map(({ key, returns }) => {
    let peak = 1;
    return { key, values: growthOf(returns, 1).map((value) => value / (peak = Math.max(peak, value)) - 1) };
  });
  return timeline(view, { id: "drawdowns", title: "Drawdowns", periods: result.periods, series });
}

function rollingCharts(view: View, result: BacktestResult): Child {
  const { periods, periodsPerYear } = result;
  const fits = (years: number) => years * periodsPerYear >= 3 && periods.length >= 2 * years * periodsPerYear;
  const years = [3, 1].find(fits);
  if (years === undefined) return null;
  const length = Math.round(years * periodsPerYear);
  const all = recordsOf(result).map(({ key, returns }) => ({ key, ...rolling(returns, length, periodsPerYear) }));
  const figure = (field: "cagr" | "volatility", name: string) =>
    timeline(view, {
      id: `rolling-${field}`,
      title: `Rolling ${name}, over ${count(years, "year")}`,
      periods,
      series: all.map((record) => ({ key: record.key, values: record[field] })),
    });
  return grid(figure("cagr", "CAGR"), figure("volatility", "volatility"));
}

function cumulativeExcess(view: View, result: BacktestResult): Child {
  const series = result.methods.map((method, i) => {
    let total = 0;
    return { key: keyOf(method, i), values: method.excessReturns.map((value) => (total += value)) };
  });
  const title = `Running sum of the ${inSentence(termsOf(result).mean)}`;
  return timeline(view, { id: "cumulative-excess-returns", title, periods: result.periods, series, height: 220 });
}

/** Several methods that each sweep target returns make a study of methods, whose point is the table of settings. */
export const isStudyOfSettings = ({ methods }: BacktestResult): boolean =>
  methods.filter(({ fixed }) => fixed.length > 1 && fixed[0].target !== undefined).length > 1;

export function backtestSection(view: View, result: BacktestResult, optimize?: OptimizeResult): Child {
  const { periods, methods } = result;
  const span = `${count(periods.length, periodName(result))}, ${periods[0]} to ${periods[periods.length - 1]}`;
  const names = methods.map(({ name }) => name);
  const withTested = (render: (method: BacktestMethod) => Child) =>
    view.following(["tested"], () => render(methods.find(({ name }) => name === view.choices.tested) ?? methods[0]));
  const pick = (tested: string) => view.choose({ tested });
  const hasSettings = methods.some(({ fixed }) => fixed.length > 1);
  const settings = () => [
    hasSettings && fixedSettings(view, result),
    grid(
      cumulativeExcess(view, result),
      withTested((method) => lambdaOverTime(view, result, method)),
    ),
  ];
  const isStudy = isStudyOfSettings(result);
  return [
    h("p", {}, sentences(`Over ${span}, weights were chosen from earlier data only.`, differencesText(result))),
    isStudy && settings(),
    view.following(["growth-log"], () => growth(view, result)),
    tearSheet(view, result, optimize),
    whenAllDefined(view, result),
    calendarYears(view, result, recordsOf(result)),
    rollingCharts(view, result),
    withTested((method) => [
      names.length > 1 && h("div", { class: "controls" }, menu("tested", "A closer look at", names, method.name, pick)),
      grid(drawdowns(view, result, method), worstDrawdowns(view, method)),
      monthlyReturns(view, result, method),
      weightsOverTime(view, result, method),
    ]),
    !isStudy &&
      fold(
        view,
        {
          id: "settings",
          summary: hasSettings
            ? "Each setting held fixed, and the choice of λ over time"
            : "The running sum of returns",
        },
        settings,
      ),
    methods.some((method) => method.fallbacks > 0) &&
      fold(view, { id: "fallbacks-fold", summary: "When a method had no solution" }, () => fallbacks(view, result)),
    fold(view, { id: "asset-history", summary: "One asset’s returns and autocorrelations" }, () =>
      view.following(["asset"], () => assetHistory(view, result)),
    ),
  ];
}
