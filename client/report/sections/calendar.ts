// A backtest's returns by year and by month.
import * as Plot from "@observablehq/plot";
import type { BacktestMethod, BacktestResult } from "../../../server/src/contract/results.js";
import { type Column, figure, tabulate } from "../../../server/src/present/cells.js";
import { byMonth } from "../../../server/src/present/series.js";
import type { Child } from "../parts/dom.js";
import { chart } from "../parts/figure.js";
import { type Key, NEGATIVE, POSITIVE } from "../parts/palette.js";
import { axis, plot, ROW_HEIGHT, TIME_MARGINS, tooltip, zeroLine } from "../parts/plot.js";
import { shown } from "../parts/text.js";
import type { View } from "../view.js";

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

function partYearsText({ periods, periodsPerYear }: BacktestResult, years: readonly string[]): string | false {
  const isPart = (year: string) => periods.filter((period) => period.startsWith(year)).length < 0.95 * periodsPerYear;
  const parts = [...new Set([years[0], years[years.length - 1]])].filter(isPart);
  return parts.length > 0 && `The test covers only part of ${parts.join(" and ")}.`;
}

export function calendarYears(
  view: View,
  result: BacktestResult,
  all: readonly { key: Key; calendarYears: Record<string, number> }[],
): Child {
  const years = Object.keys(all[0].calendarYears);
  if (years.length === 0) return null;
  const width = 0.8 / all.length;
  const bars = ({ key, calendarYears }: (typeof all)[number], i: number) =>
    Plot.rectY(years, {
      x1: (year: string) => Number(year) - 0.4 + i * width,
      x2: (year: string) => Number(year) - 0.4 + (i + 1) * width,
      y1: 0,
      y2: (year: string) => calendarYears[year],
      fill: key.color,
    });
  const lines = (year: string) => [
    year,
    ...all.map(({ key, calendarYears }) => `${key.name}: ${shown(calendarYears[year], "percent")}`),
  ];
  return chart(view, {
    id: "calendar-years",
    title: "Calendar years",
    sentences: [partYearsText(result, years)],
    legend: all.map(({ key }) => ({ ...key, shape: "box" })),
    height: 170,
    draw(size) {
      const step = Math.ceil((years.length * 36) / (size.width - 56));
      return plot(size, {
        ...TIME_MARGINS,
        x: {
          ...axis(null, String),
          ticks: years.filter((_, i) => i % step === 0).map(Number),
          grid: false,
          nice: false,
          inset: 4,
        },
        y: { ...axis(null), tickSpacing: 32, nice: false },
        marks: [all.map(bars), zeroLine("x"), tooltip(years, { x: Number, y: () => 0 }, lines, "x")],
      });
    },
    table: () =>
      tabulate(years, [
        ["year", (year) => year],
        ...all.map(({ key, calendarYears }): Column<string> => [
          key.name,
          (year) => figure(calendarYears[year], "percent"),
        ]),
      ]),
  });
}

export function monthlyReturns(view: View, { periods, periodsPerYear }: BacktestResult, method: BacktestMethod): Child {
  const months = byMonth(periods, method.returns);
  const years = Object.keys(method.calendarYears);
  if (months.size === 0 || years.length === 0 || periodsPerYear < 12) return null;
  const columns = [...MONTHS, "Year"];
  const valueAt = (year: string, x: number) =>
    x < MONTHS.length ? months.get(`${year}-${String(x + 1).padStart(2, "0")}`) : method.calendarYears[year];
  const cells = years.flatMap((year, y) =>
    columns.flatMap((_, x) => {
      const value = valueAt(year, x);
      return value === undefined ? [] : { x, y, value };
    }),
  );
  type Cell = (typeof cells)[number];
  const place = { x: (cell: Cell) => cell.x, y: (cell: Cell) => cell.y };
  const inMonths = cells.filter(({ x }) => x < MONTHS.length);
  const largest = Math.max(...inMonths.map(({ value }) => Math.abs(value))) || 1;
  const band = (labels: string[]) =>
    ({
      type: "band",
      domain: [...labels.keys()],
      tickFormat: (i: number) => labels[i],
      label: null,
      tickSize: 0,
      padding: 0.05,
      round: false,
    }) as const;
  return chart(view, {
    id: "monthly-returns",
    title: `Monthly returns, in %: ${method.name}`,
    sentences: [periodsPerYear === 52 && "A week counts in the month of its date."],
    height: (years.length + 1) * (ROW_HEIGHT - 2),
    draw(size) {
      const text = ({ value }: Cell) => shown(value, size.width < 500 ? "wholePercent" : "percent").replace("%", "");
      return plot(size, {
        marginTop: ROW_HEIGHT - 2,
        marginBottom: 0,
        marginRight: 0,
        x: { ...band(columns), axis: "top", tickPadding: 4 },
        y: band(years),
        color: { type: "identity" },
        opacity: { type: "identity" },
        marks: [
          Plot.cell(inMonths, {
            ...place,
            fill: ({ value }: Cell) => (value < 0 ? NEGATIVE : POSITIVE),
            fillOpacity: ({ value }: Cell) => 0.05 + (0.6 * Math.abs(value)) / largest,
          }),
          Plot.text(inMonths, { ...place, text, fontSize: 10 }),
          Plot.text(
            cells.filter(({ x }) => x === MONTHS.length),
            { ...place, text, fontSize: 10, fontWeight: 600 },
          ),
        ],
      });
    },
    table: () =>
      tabulate(years, [
        ["period", (year) => year],
        ...columns.map((name, x): Column<string> => [name, (year) => figure(valueAt(year, x), "percent")]),
      ]),
  });
}
