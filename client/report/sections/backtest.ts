import { amount } from "../../../server/src/contract/format.js";
import type { BacktestMethod, BacktestResult, OptimizeResult } from "../../../server/src/contract/results.js";
import { count } from "../../../server/src/contract/wording.js";
import {
  backtestVerdicts,
  fixedSettingsSection,
  testSpanText,
  withoutFallbacksSection,
} from "../../../server/src/present/backtest.js";
import { isFixedMix } from "../../../server/src/present/comparison.js";
import { backtestReturnsCsv } from "../../../server/src/present/csv.js";
import { termsOf } from "../../../server/src/present/phrases.js";
import { drawdownsOf, growthOf, rolling, runningSum } from "../../../server/src/present/series.js";
import { tearSheetSection } from "../../../server/src/present/tear-sheet.js";
import { button, checkbox, type Child, grid, h, menu, paragraph } from "../parts/dom.js";
import { tableFigure } from "../parts/figure.js";
import { fold } from "../parts/fold.js";
import { GREY, type Key, methodColor } from "../parts/palette.js";
import { methodKeys, methodWithKey } from "../selection.js";
import type { View } from "../view.js";
import { assetHistory } from "./asset-history.js";
import { attribution } from "./attribution.js";
import { calendarYears, monthlyReturns } from "./calendar.js";
import { fallbacks, lambdaOverTime, weightsOverTime, worstDrawdowns } from "./rebalances.js";
import { timeline } from "./time-axis.js";

const START = 10_000;

const keyOf = ({ name }: BacktestMethod, index: number): Key => ({ name, shape: "line", color: methodColor(index) });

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
    title: `Growth of ${amount(START)}${isLogarithmic ? ", on a log scale" : ""}`,
    controls: [
      isPositive && [checkbox("growth-log", "Log scale", isLogarithmic, toggle), " · "],
      button("save-returns", "Export the returns as CSV", saveReturns, { class: "link" }),
    ],
    periods: result.periods,
    series,
    height: 240,
    start: START,
    unit: "money",
    isLogarithmic,
  });
}

function drawdowns(view: View, result: BacktestResult, method: BacktestMethod): Child {
  const all = recordsOf(result);
  const shown = [all[result.methods.indexOf(method)], ...all.slice(result.methods.length)];
  const series = shown.map(({ key, returns }) => ({ key, values: drawdownsOf(returns) }));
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
  const series = result.methods.map((method, i) => ({
    key: keyOf(method, i),
    values: runningSum(method.excessReturns),
  }));
  const title = `Running sum of the ${termsOf(result).mean}`;
  return timeline(view, { id: "cumulative-excess-returns", title, periods: result.periods, series, height: 220 });
}

/** Several methods that each sweep target returns make a study of methods, whose point is the table of settings. */
export const isStudyOfSettings = ({ methods }: BacktestResult): boolean =>
  methods.filter(({ fixed }) => fixed.length > 1 && fixed[0].target !== undefined).length > 1;

export function backtestSection(view: View, result: BacktestResult, optimize?: OptimizeResult): Child {
  const { methods } = result;
  const names = methods.map(({ name }) => name);
  const withTested = (render: (method: BacktestMethod, position: number) => Child) =>
    view.following(["tested"], () => {
      const method = methodWithKey(methods, view.choices.tested);
      return render(method, methods.indexOf(method));
    });
  const pick = (position: number) => view.choose({ tested: methodKeys(methods)[position] });
  const hasSettings = methods.some(({ fixed }) => fixed.length > 1);
  const settings = () => [
    tableFigure(view, fixedSettingsSection(result), { whole: true }),
    grid(
      cumulativeExcess(view, result),
      withTested((method) => lambdaOverTime(view, result, method)),
    ),
  ];
  const isStudy = isStudyOfSettings(result);
  const isFitted = !methods.every(isFixedMix);
  return [
    paragraph(
      testSpanText(result),
      isFitted && "Weights were fitted to earlier data only.",
      ...backtestVerdicts(result),
    ),
    isStudy && settings(),
    view.following(["growth-log"], () => growth(view, result)),
    tableFigure(view, tearSheetSection(result, optimize), { whole: true }),
    tableFigure(view, withoutFallbacksSection(result), { whole: true }),
    calendarYears(view, result, recordsOf(result)),
    rollingCharts(view, result),
    withTested((method, position) => [
      names.length > 1 && h("div", { class: "controls" }, menu("tested", "A closer look at", names, position, pick)),
      grid(drawdowns(view, result, method), worstDrawdowns(view, method)),
      monthlyReturns(view, result, method),
      weightsOverTime(view, result, method),
      attribution(view, method, methodColor(position)),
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
