import { fixed, percentage } from "../contract/format.js";
import type { BacktestResult, DataResult, Realized, SimulateResult, Track } from "../contract/results.js";
import { count, listOf } from "../contract/wording.js";
import { settingText } from "./optimize-text.js";
import { table } from "./terminal.js";

const ratioCell = ({ informationRatio, margin }: Realized) =>
  `${fixed(informationRatio)}${margin === null ? "" : ` ± ${fixed(margin)}`}`;

const TRACK_HEADER = [
  "",
  "mean",
  "volatility",
  "IR realised",
  "IR est.",
  "reward",
  "drawdown",
  "turnover",
  "fallbacks",
];

const trackRow = (label: string, { realized, estimatedRatio, reward, maxDrawdown, turnover, fallbacks }: Track) => [
  label,
  percentage(realized.mean, 2),
  percentage(realized.volatility, 2),
  ratioCell(realized),
  fixed(estimatedRatio),
  percentage(reward, 2),
  percentage(maxDrawdown, 1),
  percentage(turnover, 0),
  String(fallbacks),
];

export function backtestText({ name, periods, methods }: BacktestResult): string[] {
  const [main] = methods;
  const defined = methods.flatMap(({ name, whenAllDefined: figures }) =>
    figures && figures.periods < periods.length
      ? [[name, percentage(figures.mean, 2), percentage(figures.volatility, 2), ratioCell(figures)]]
      : [],
  );
  const fixedRows = main.fixed.map((track) => trackRow(settingText(track), track));
  return [
    ...(name ? [name] : []),
    `${count(periods.length, "test period")} from ${periods[0]} to ${periods.at(-1)}`,
    "",
    "Realised per year, over the benchmark and after costs, with 95% intervals",
    ...table([TRACK_HEADER, ...methods.map((method) => trackRow(method.name, method))]),
    ...methods.flatMap(({ versusMain }) => (versusMain ? `  ${versusMain.verdict}` : [])),
    ...(fixedRows.length > 1
      ? ["", `${main.name}, with each setting held fixed`, ...table([TRACK_HEADER, ...fixedRows])]
      : []),
    ...(defined.length > 0
      ? [
          "",
          `In the ${count(main.whenAllDefined?.periods ?? 0, "period")} in which every method had a solution`,
          ...table([TRACK_HEADER.slice(0, 4), ...defined]),
        ]
      : []),
  ];
}

export function simulateText({ name, truth, periods, runs, methods }: SimulateResult): string[] {
  const rows = methods.flatMap((method) =>
    method.points.flatMap((point) => {
      const rewards = point.target === undefined && point.rewards ? point.rewards : [point];
      return rewards.map(({ lambda, reward, standardError }) => [
        method.name,
        settingText({ ...point, lambda }),
        ...[point.mean, point.volatility, reward, standardError].map((figure) => percentage(figure, 3)),
      ]);
    }),
  );
  return [
    ...(name ? [name] : []),
    `${runs.toLocaleString("en-US")} simulated histories of ${count(periods, "period")}, from the ${truth}. The oracle knows the true moments.`,
    "",
    ...table([["", "", "mean", "volatility", "reward", "standard error"], ...rows], [0, 1]),
  ];
}

export function dataText({ periods, periodsPerYear, series, sources }: DataResult): string[] {
  const understood = sources.flatMap(
    ({ file, role, shape, column, units, frequency, from, to, rows, series: names, notes }) => [
      `${file} (${role})`,
      `  ${[shape, column && `column ${column}`, units, frequency, `${count(rows, "row")}${from ? ` from ${from} to ${to}` : ""}`].filter(Boolean).join("; ")}`,
      `  series: ${listOf(names)}`,
      ...notes.map((note) => `  ${note}`),
      "",
    ],
  );
  const rows = Object.entries(series).map(([name, values]) => {
    const known = values.filter((value) => value !== null);
    const [first, last] = [
      values.findIndex((value) => value !== null),
      values.findLastIndex((value) => value !== null),
    ];
    if (known.length === 0) return [name, "", "", "0"];
    const mean = known.reduce((a, b) => a + b) / known.length;
    const variance = known.reduce((total, value) => total + (value - mean) ** 2, 0) / known.length;
    const extremes = [Math.min, Math.max].map((most) => known.reduce((a, b) => most(a, b)));
    const figures = [periodsPerYear * mean, Math.sqrt(periodsPerYear * variance), ...extremes];
    return [
      name,
      periods[first],
      periods[last],
      String(known.length),
      String(last - first + 1 - known.length),
      ...figures.map((figure) => percentage(figure, 1)),
    ];
  });
  return [
    ...understood,
    `Returns: ${count(periods.length, "period")} from ${periods[0]} to ${periods.at(-1)}, ${periodsPerYear} a year`,
    ...table([["", "first", "last", "periods", "gaps", "mean a year", "volatility", "worst", "best"], ...rows]),
  ];
}
