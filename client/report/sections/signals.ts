import type { OptimizeResult, SignalReport } from "../../../server/src/contract/results.js";
import { count } from "../../../server/src/contract/wording.js";
import { periodNoun } from "../../../server/src/present/phrases.js";
import { movingAverage } from "../../../server/src/present/series.js";
import { signalsOf, signalsSection } from "../../../server/src/present/signals.js";
import { type Child, grid } from "../parts/dom.js";
import { tableFigure } from "../parts/figure.js";
import { GREY, POSITIVE } from "../parts/palette.js";
import type { View } from "../view.js";
import { type Series, timeline } from "./time-axis.js";

/** One period's coefficient is mostly noise, so a year's average is drawn over it. */
function coefficients(view: View, result: OptimizeResult, name: string, { byPeriod }: SignalReport, position: number) {
  const values = byPeriod.map(({ correlation }) => correlation);
  const length = Math.max(4, Math.round(result.periodsPerYear));
  const period = periodNoun(result);
  const average: Series = {
    key: { name: `Average of ${count(length, period)}`, shape: "line", color: POSITIVE, width: 2 },
    values: movingAverage(values, length),
  };
  const each: Series = { key: { name: `Each ${period}`, shape: "line", color: GREY, width: 1, opacity: 0.6 }, values };
  return timeline(view, {
    id: `information-coefficient-${position + 1}`,
    title: `The information coefficient over time: ${name}`,
    sentences: ["Above zero, the assets with higher scores went on to do better."],
    periods: byPeriod.map((one) => one.period),
    series: values.length > length ? [average, each] : [each],
    unit: "correlation",
  });
}

export function signals(view: View, result: OptimizeResult): Child {
  const all = signalsOf(result);
  const charts = all.map(
    ([name, report], k) => report.byPeriod.length > 1 && coefficients(view, result, name, report, k),
  );
  return (
    all.length > 0 && [
      tableFigure(view, signalsSection(result), { id: "signal-figures", title: "How well each has forecast" }),
      grid(charts),
    ]
  );
}
